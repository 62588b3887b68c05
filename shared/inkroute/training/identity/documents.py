"""The labelled mail that identity is fitted on, with its marks described and its text read."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from inkroute import pipeline
from inkroute.common.textfiles import decode_text
from inkroute.evaluation.labelled import LabelledPage, labelled_pages
from inkroute.methods import Method
from inkroute.pages import read_pages
from inkroute.splitting.sheets import inspect
from inkroute.values import Descriptor, Mark, MarkedPage, Page

_MOST_PAGES = 2
"""Of a file in a list of mail. Its first page names the sender."""


class Listed(NamedTuple):
    """Senders of one `family` are sister firms, and an empty `sender` is a one-off."""

    sender: str
    family: str
    person: bool
    files: tuple[Path, ...]


@dataclass(frozen=True, eq=False)
class Document:
    """`weak` marks count only once they are matched."""

    sender: str
    family: str
    person: bool
    pages: tuple[MarkedPage, ...]
    descriptors: dict[Mark, Descriptor] = field(default_factory=dict)
    weak: frozenset[Mark] = frozenset()


def list_mail(data: Path, split: str = "train") -> dict[str, list[Listed]]:
    """By set: each `mail/<set>/<split>.tsv`, and the letters of a set of pages by their signer."""
    sets = {index.parent.name: list(listed_in(index)) for index in sorted(data.glob(f"mail/*/{split}.tsv"))}
    letters: dict[tuple[str, str], dict[int, LabelledPage]] = defaultdict(dict)
    for page in labelled_pages(data, split) if any(data.glob(f"pages/*/{split}.json")) else ():
        name, number = re.findall(r"^(.*?)(?:_(\d+))?$", page.path.stem)[0]
        letters[page.set_name, name][int(number or 1)] = page
    for (name, _), numbered in letters.items():
        pages = [numbered[number] for number in sorted(numbered)]
        signers = {(n.identity, n.family) for page in pages for n in page.labels if n.kind == "signature"}
        if max(numbered) == len(pages) and len(signers) == 1 and (signer := signers.pop())[0]:
            sets.setdefault(name, []).append(Listed(*signer, True, tuple(page.path for page in pages)))
    return sets


def listed_in(index: Path, person: bool = False) -> Iterator[Listed]:
    for row in csv.DictReader(io.StringIO(decode_text(index.read_bytes(), str(index))), delimiter="\t"):
        sender = row.get("sender") or ""
        yield Listed(sender, row.get("family") or sender, person, (index.parent / row["file"],))


def scans(files: Sequence[Path]) -> Iterator[Page]:
    """The pages that are not blank."""
    pages = (page for file in files for page in read_pages(file, 1, _MOST_PAGES, layer=True))
    return (page for page in pages if not inspect(page.pixels, "none").blank)


def described(method: Method, page: Page) -> list[tuple[Mark, bool, Descriptor]]:
    """Each mark, whether it is weak, and its descriptor."""
    return [
        (Mark(found.kind, found.box, found.score), found.weak, pipeline.describe(method, found.kind, crop))
        for found, crop in pipeline.detect(method, page)
    ]
