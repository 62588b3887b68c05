"""The whole documents of a labelled folder, and their pages as the page stages give them."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any, NamedTuple

from inkroute.errors import InputError
from inkroute.evaluation.labelled import LabelledPage, labelled_pages, naming
from inkroute.methods import Method
from inkroute.models import SHIPPED
from inkroute.names import FIELDS
from inkroute.pages import read_pages
from inkroute.pipeline.pages import run_stages
from inkroute.pipeline.reading import with_text
from inkroute.pipeline.state import Context
from inkroute.training.datasets import rows
from inkroute.values import Box, Mark, MarkedPage, PageText, TextLine

CHECKPOINT = "mail.checkpoint"
MOST_PAGES = 6
"""Of one document. Longer ones are few, and would outweigh the rest."""


class Listed(NamedTuple):
    """Senders of one `family` are sister firms. An empty `sender` is a one-off, or is not known.

    `labels` are its type and its fields, as far as they are known.
    """

    sender: str
    family: str
    person: bool
    files: tuple[Path, ...]
    labels: Mapping[str, str] = {}


def list_mail(data: Path, split: str = "train") -> dict[str, list[Listed]]:
    """By set: each `mail/<set>/<split>.tsv`, and each set of pages that has letters.

    In such a set `NAME_2` follows `NAME` or `NAME_1`, and a letter's sender is its signer.
    """
    sets = {index.parent.name: list(listed_in(index)) for index in sorted(data.glob(f"mail/*/{split}.tsv"))}
    letters: dict[str, dict[str, dict[int, LabelledPage]]] = defaultdict(lambda: defaultdict(dict))
    for page in labelled_pages(data, split) if any(data.glob(f"pages/*/{split}.json")) else ():
        name, number = re.findall(r"^(.*?)(?:_(\d+))?$", page.path.stem)[0]
        letters[page.set_name][name][int(number or 1)] = page
    for name, named in letters.items():
        whole = [
            _letter([pages[n] for n in sorted(pages)]) for pages in named.values() if max(pages) == len(pages)
        ]
        if any(letter.sender or len(letter.files) > 1 for letter in whole):
            sets.setdefault(name, []).extend(whole)
    return sets


def listed_in(index: Path, person: bool = False) -> Iterator[Listed]:
    for row in rows(index, "file"):
        sender = row.get("sender") or ""
        labels = {name: row[name] for name in ("type", *FIELDS) if row.get(name)}
        yield Listed(sender, row.get("family") or sender, person, (index.parent / row["file"],), labels)


class MailReader:
    """Reading takes most of the time, so each file's pages are kept in a checkpoint in `folder`.

    They are read again if a network has changed.
    """

    def __init__(self, method: Method, folder: Path) -> None:
        self._context, self._checkpoint = Context(method), folder / CHECKPOINT
        self._networks = method.models.fingerprint(*sorted(path.name for path in SHIPPED.glob("*.onnx")))
        self._known: dict[str, list[dict[str, Any]]] = {}
        for line in self._checkpoint.read_text().splitlines() if self._checkpoint.exists() else ():
            with suppress(ValueError):  # the last line of an interrupted run
                self._known |= json.loads(line)

    def document(self, listed: Listed) -> tuple[MarkedPage, ...]:
        """Its first pages that have content, numbered from 1."""
        pages = [page for file in listed.files[:MOST_PAGES] for page in self.file(file)]
        return tuple(replace(page, number=number) for number, page in enumerate(pages[:MOST_PAGES], 1))

    def file(self, file: Path) -> list[MarkedPage]:
        """Its first pages that have content, with their numbers in the file."""
        try:
            if (
                key := f"{self._networks} {hashlib.sha256(file.read_bytes()).hexdigest()}"
            ) not in self._known:
                self._known[key] = [_to_json(page) for page in self._read(file) if page.has_content]
                with self._checkpoint.open("a") as kept:
                    kept.write(f"\n{json.dumps({key: self._known[key]})}\n")
        except OSError as error:
            raise InputError(
                "unreadable", f"{error.filename}: {error.strerror}. Mend the list or the folder."
            ) from error
        return [_from_json(page) for page in self._known[key]]

    def _read(self, file: Path) -> Iterator[MarkedPage]:
        with naming(file):
            for page in read_pages(file, 1, MOST_PAGES, layer=True):
                yield with_text(self._context, page, run_stages(self._context, page).result())


def _letter(pages: Sequence[LabelledPage]) -> Listed:
    signers = {(n.identity, n.family) for page in pages for n in page.labels if n.kind == "signature"}
    sender, family = signers.pop() if len(signers) == 1 else (None, None)
    return Listed(sender or "", family or "", True, tuple(page.path for page in pages))


def _to_json(page: MarkedPage) -> dict[str, Any]:
    marks = [(mark.kind, mark.box, mark.score, mark.text) for mark in page.marks]
    text = {"lines": [astuple(line) for line in page.text.lines], "turns": page.text.turns}
    return {"page": (page.number, page.width, page.height), "marks": marks, "cues": page.cues} | text


def _from_json(page: dict[str, Any]) -> MarkedPage:
    marks = tuple(Mark(kind, Box(*box), score, text=words) for kind, box, score, words in page["marks"])
    lines = tuple(TextLine(text, Box(*box), score) for text, box, score in page["lines"])
    text, (number, width, height) = PageText(lines, is_read=True, turns=page["turns"]), page["page"]
    return MarkedPage(number, width, height, marks, cues=tuple(page["cues"]), text=text)
