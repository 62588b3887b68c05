"""A stored document as callers see it."""

from dataclasses import dataclass
from typing import Any

from inkroute.catalog.mail import documents, found_references, marks, messages
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.marks import StoredMark
from inkroute.facts.notes import notes_of
from inkroute.mailroom.flow import parts
from inkroute.mailroom.services import Services
from inkroute.results import Part, Reference, cuts_json, references_json
from inkroute.values import MarkedPage


@dataclass(frozen=True)
class StoredMail:
    """`pages` are those detected so far; `marks` are the same marks with their ids.

    A stack has `parts`, a held file has `proposed` ones, and a part has its `file_pages` in its stack.
    """

    document: Document
    pages: tuple[MarkedPage, ...]
    marks: list[StoredMark]
    parts: tuple[Part, ...] = ()
    proposed: tuple[tuple[int, ...], ...] = ()
    file_pages: tuple[int, ...] = ()
    references: tuple[Reference, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """The JSON of `analyze`, with the document's own fields."""
        found = self.document.to_json() | {"pages": [page.to_json() for page in self.pages]}
        found |= references_json(self.references)
        in_stack = {"file": self.document.file_id, "file_pages": list(self.file_pages)}
        return found | cuts_json(self.parts, self.proposed) | (in_stack if self.file_pages else {})


def read(services: Services, id_: str) -> StoredMail:
    with services.catalog.reading() as db:
        document = documents.get(db, id_)
        return StoredMail(
            document,
            parts.marked_pages(db, id_),
            marks.of_document(db, id_),
            parts.of_file(db, id_),
            parts.proposed(db, id_) if document.status == "review" else (),
            parts.pages_in_file(db, document),
            found_references.of_documents(db, [id_])[id_],
        )


def messages_of(services: Services, id_: str) -> list[dict[str, Any]]:
    """What its messages say, as JSON. Not in the document's own, which whoever submitted it may read."""
    with services.catalog.reading() as db:
        documents.get(db, id_)
        stored = messages.of_document(db, id_)
    return [note.to_json() for note in notes_of(stored)]
