"""The labelled mail that identity is fitted on, with its marks described and its text read."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from inkroute import pipeline
from inkroute.common.textfiles import decode_text
from inkroute.evaluation.labelled import LabelledPage, labelled_pages
from inkroute.methods import Method
from inkroute.pages import read_pages
from inkroute.values import Descriptor, Mark, MarkedPage


class Listed(NamedTuple):
    """Senders of one `family` are sister firms, and an empty `sender` is a one-off."""

    sender: str
    family: str
    person: bool
    files: tuple[Path, ...]


@dataclass(frozen=True, eq=False)
class Document:
    """The first page of each file. With `known_by`, its sender is learnt by marks or by one clue alone."""

    sender: str
    family: str
    person: bool
    pages: tuple[MarkedPage, ...]
    descriptors: dict[Mark, Descriptor] = field(default_factory=dict)
    known_by: str | None = None
    weight: float = 1.0
    generated: bool = False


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


def read_document(method: Method, listed: Listed) -> Document:
    pages, descriptors = [], {}
    scans = (page for file in listed.files for page in read_pages(file, 1, 1, layer=True))
    for number, page in enumerate(scans, 1):
        found = pipeline.detect(method, page)
        marks = tuple(Mark(each.kind, each.box, each.score) for each, _ in found)
        pages.append(method.reader.read(page, MarkedPage(number, page.width, page.height, marks)))
        for mark, (_, crop) in zip(marks, found, strict=True):
            descriptors[mark] = pipeline.describe(method, mark.kind, crop)
    return Document(listed.sender, listed.family, listed.person, tuple(pages), descriptors)
