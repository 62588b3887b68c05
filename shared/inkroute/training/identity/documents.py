"""The labelled mail that identity is fitted on, with its text read and its marks described."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from inkroute import pipeline
from inkroute.methods import Method
from inkroute.pages import read_pages
from inkroute.training.mail import Listed, MailReader
from inkroute.values import Descriptor, Mark, MarkedPage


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


def read_documents(method: Method, reader: MailReader, listed: Iterable[Listed]) -> Iterator[Document]:
    """A letter whose signer is not known is left out, since it may be any sender's."""
    for each in listed:
        if each.sender or not each.person:
            firsts = [(file, page) for file in each.files for page in reader.file(file)[:1]]
            pages = tuple(replace(page, number=number) for number, (_, page) in enumerate(firsts, 1))
            descriptors = dict(found for first in firsts for found in _described(method, *first))
            if pages:
                yield Document(each.sender, each.family, each.person, pages, descriptors)


def _described(method: Method, file: Path, page: MarkedPage) -> Iterator[tuple[Mark, Descriptor]]:
    for scan in read_pages(file, page.number, page.number) if page.marks else ():
        for mark in page.marks:
            crop = pipeline.cut_out(scan, mark.box, page.text.turns)
            yield mark, pipeline.describe(method, mark.kind, crop)
