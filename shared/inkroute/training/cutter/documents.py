"""The whole documents of a labelled folder, measured and read as the cutter will meet them."""

import csv
import hashlib
import io
import json
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from inkroute import pipeline
from inkroute.common.textfiles import decode_text
from inkroute.errors import InputError
from inkroute.evaluation.labelled import labelled_pages
from inkroute.methods import Method
from inkroute.pages import read_pages
from inkroute.splitting.sheets import inspect
from inkroute.training.job import Job
from inkroute.values import Box, Mark, MarkedPage, PageText, TextLine

_MOST_PAGES = 6
"""Of one document. Longer ones are few, and would outweigh the rest."""
_MOST_DOCUMENTS = 400


class Document(NamedTuple):
    """`sender` keeps a sender's documents in one fold of cross-validation."""

    sender: str
    pages: tuple[MarkedPage, ...]


def list_documents(data: Path) -> dict[str, list[tuple[str, list[Path]]]]:
    """By source, each document's sender and files.

    A source is a `mail/<set>/train.tsv`, or a set of pages in which `NAME_2` follows `NAME` or `NAME_1`.
    """
    sources = {index.parent.name: _listed(index) for index in sorted(data.glob("mail/*/train.tsv"))}
    sets: dict[str, dict[str, dict[int, Path]]] = defaultdict(lambda: defaultdict(dict))
    signers: dict[tuple[str, str], str] = {}
    for page in labelled_pages(data, "train") if any(data.glob("pages/*/train.json")) else ():
        name, number = re.findall(r"^(.*?)(?:_(\d+))?$", page.path.stem)[0]
        sets[page.set_name][name][int(number or 1)] = page.path
        for label in page.labels:
            if label.kind == "signature" and label.identity:
                signers.setdefault((page.set_name, name), label.identity)
    for source, named in sets.items():
        whole = {name: pages for name, pages in named.items() if max(pages) == len(pages)}
        if any(len(pages) > 1 for pages in whole.values()):
            sources.setdefault(source, []).extend(
                (signers.get((source, name), name), [pages[number] for number in sorted(pages)])
                for name, pages in whole.items()
            )
    return sources


def read_documents(job: Job) -> dict[str, list[Document]]:
    """By source. Reading takes most of the time, so each file's result is kept in the checkpoint."""
    method, checkpoint = Method("default", job.models), job.out / "cutter.checkpoint"
    known: dict[str, list[dict[str, Any]]] = {}
    for line in checkpoint.read_text().splitlines() if checkpoint.exists() else ():
        with suppress(ValueError):
            known |= json.loads(line)
    sources: dict[str, list[Document]] = defaultdict(list)
    with checkpoint.open("a", buffering=1) as kept:
        for source, listed in list_documents(job.data).items():
            chosen = listed[: job.scaled(_MOST_DOCUMENTS)]
            job.report(f"cutter: reading {len(chosen)} documents of {source}")
            for sender, files in chosen:
                pages: list[MarkedPage] = []
                for file in files[:_MOST_PAGES]:
                    if (key := file_key(file)) not in known:
                        known[key] = [to_json(page) for page in _read(method, file)]
                        kept.write(f"\n{json.dumps({key: known[key]})}\n")
                    pages += map(_from_json, known[key])
                if pages:
                    sources[source].append(Document(sender, tuple(pages[:_MOST_PAGES])))
    return dict(sources)


def file_key(file: Path) -> str:
    try:
        return hashlib.sha256(file.read_bytes()).hexdigest()
    except OSError as error:
        raise InputError("unreadable", f"{file} cannot be read ({error.strerror}). Mend the list.") from error


def to_json(page: MarkedPage) -> dict[str, Any]:
    marks = [(mark.kind, mark.box, mark.score) for mark in page.marks]
    text = {"lines": [asdict(line) for line in page.text.lines], "turns": page.text.turns}
    return {"size": (page.width, page.height), "marks": marks, "cues": page.cues} | text


def _from_json(page: dict[str, Any]) -> MarkedPage:
    marks = tuple(Mark(kind, Box(*box), score) for kind, box, score in page["marks"])
    lines = tuple(TextLine(line["text"], Box(*line["box"]), line["score"]) for line in page["lines"])
    text, (width, height) = PageText(lines, is_read=True, turns=page["turns"]), page["size"]
    return MarkedPage(1, width, height, marks, cues=tuple(page["cues"]), text=text)


def _listed(index: Path) -> list[tuple[str, list[Path]]]:
    rows = list(csv.DictReader(io.StringIO(decode_text(index.read_bytes(), str(index))), delimiter="\t"))
    if not all(row.get("file") for row in rows):
        raise InputError(
            "bad_labels", f"{index} has a row without a `file`. Lay it out as docs/training.md describes."
        )
    return [(row.get("sender") or row["file"], [index.parent / row["file"]]) for row in rows]


def _read(method: Method, file: Path) -> list[MarkedPage]:
    """The pages that are not blank."""
    pages = []
    try:
        for page in read_pages(file, 1, _MOST_PAGES):
            if cues := inspect(page.pixels, "auto").cues:
                found = [each for each, _ in pipeline.detect(method, page) if not each.weak]
                marks = tuple(Mark(each.kind, each.box, each.score) for each in found)
                marked = MarkedPage(page.number, page.width, page.height, marks)
                pages.append(replace(method.reader.read(page, marked), cues=cues))
    except InputError as error:
        raise InputError(error.code, f"{file}: {error}") from error
    return pages
