"""A person's cuts and joins, in a stack or in a file that was sent as one document."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.mail import documents, history, lifecycle, marks, parts, steps
from inkroute.catalog.mail.documents import UNFINISHED, Document
from inkroute.catalog.mail.parts import StoredPart
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.records import audit, erasures
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.errors import ConflictError, InputError
from inkroute.mailroom.flow.parts import routing_step
from inkroute.mailroom.services import Services
from inkroute.results import Part
from inkroute.values import MarkedPage


@dataclass(frozen=True)
class Cuts:
    """How a file is cut. A file that is not cut has its proposed parts, or else one; they have its own id.

    `revision` rises when a person changes the file, and `changed_by` is the last who did.
    """

    file: Document
    pages: tuple[MarkedPage, ...]
    parts: list[StoredPart]
    revision: int
    changed_by: str | None

    def to_json(self) -> dict[str, Any]:
        return {
            "file": self.file.id,
            "status": self.file.status,
            "revision": self.revision,
            "changed_by": self.changed_by,
            "pages": [{"number": p.number, "blank": p.blank, "separator": p.separator} for p in self.pages],
            "parts": [_part_json(part) for part in self.parts],
        }


def read_cuts(services: Services, id_: str, visible: Scope = ALL_MAIL) -> Cuts:
    """The cuts of a file, given its id or that of one of its parts."""
    with services.catalog.reading() as db:
        file = documents.get(db, _file_id(db, id_, visible))
        # First, so that whatever is read after it is at least as new.
        last_change = _last_change(db, file)
        pages = marks.marked_pages(db, file.id)
        cut = parts.of_file(db, file.id, "pending", "stored")
        if not cut and (numbers := tuple(page.number for page in pages if page.has_content)):
            proposed = [part.pages for part in parts.of_file(db, file.id, "proposed")]
            cut = [StoredPart(each, not proposed, "proposed", file) for each in proposed or [numbers]]
    return Cuts(file, pages, cut, *last_change)


def cut(
    services: Services,
    id_: str,
    actor: str,
    new: Sequence[Sequence[int]],
    *,
    replaces: Collection[str] = (),
    blank: Collection[int] = (),
    revision: int | None = None,
    visible: Scope = ALL_MAIL,
) -> list[Step]:
    """Replace documents that wait in review by `new` parts: all of it or none. Gives the steps to run.

    `replaces` are documents of the same file as `id_`, and by default only that one. Each of their pages
    must be in one new part, or in `blank`. A new part may also take a blank page or a separator. Pages
    are numbered as in the file. A part whose pages stay the same keeps its id, and is only confirmed.
    `revision` is that of the `Cuts` which the person saw.
    """
    wanted = [tuple(sorted(part)) for part in new]
    with services.catalog.writing() as db:
        file = documents.get(db, _file_id(db, id_, visible), lock=True)
        revisions.check(revision, _last_change(db, file)[0], "This file")
        old = sorted(set(replaces) or {id_})
        for each in old:
            _lock_waiting(db, file, each)
        stored = parts.of_file(db, file.id, "pending", "stored")
        pages = marks.marked_pages(db, file.id)
        printed = {page.number for page in pages if page.has_content}
        replaced = {part.pages: part for part in stored if part.document and part.document.id in old}
        fixed = {n for part in stored if part.pages not in replaced for n in part.pages}
        _check_pages(wanted, blank, {page.number for page in pages} - fixed, printed - fixed)

        parts.set_blank(db, file.id, {n for part in wanted for n in part} - printed, False)
        parts.set_blank(db, file.id, blank, True)
        parts.drop_proposal(db, file.id)
        history.record(db, file, actor, "cut", None)
        audit.record(db, actor, "document.cut", file.id, parts=wanted, replaces=old)
        if not stored and len(wanted) == 1 and not blank and file.split in ("check", "none"):
            parts.set_mode(db, file.id, "none")
            return _route_again(db, file)

        follow = []
        for part in replaced.values():
            assert part.document
            if part.pages in wanted:
                wanted.remove(part.pages)
                parts.confirm(db, part.document.id)
                follow += [] if part.sure else _route_again(db, part.document)
            else:
                parts.take_back(db, file.id, part.pages, part.document.id)
                documents.remove(db, part.document.id)
                erasures.add(db, part.document.id, at_once=True)
        parts.add(db, file.id, (Part(numbers, True) for numbers in wanted), "pending")
        # A stack that is still being stored has a step already, which will find the new parts.
        if wanted and file.status not in UNFINISHED:
            lifecycle.reopen(db, file.id)
            follow += steps.add(db, [routing_step(file)])
        return follow


def _file_id(db: sa.Connection, id_: str, visible: Scope) -> str:
    file = documents.get(db, id_).file_id or id_
    visible.check(db, file)
    return file


def _last_change(db: sa.Connection, file: Document) -> tuple[int, str | None]:
    """The file's own revision would not do: it rises when the workers have stored the last cuts' parts."""
    changes = history.of_document(db, file.id)
    return len(changes) + 1, changes[-1].actor if changes else None


def _lock_waiting(db: sa.Connection, file: Document, id_: str) -> None:
    """Lock a document that is to be replaced."""
    if file.status == "failed":
        raise ConflictError("not_in_review", "The file has failed. Retry it before you change its cuts.")
    document = documents.find(db, id_)
    if document and file.id in (document.id, document.file_id):
        document = documents.find(db, id_, lock=True)
    if document is None or file.id not in (document.id, document.file_id):
        raise ConflictError("changed", "The cuts have changed since you opened them. Look at them again.")
    if document.status != "review":
        raise ConflictError(
            "not_in_review",
            f"Document {id_} is not in review (status: {document.status}). "
            "Only mail that waits in review can be cut or joined.",
        )


def _check_pages(new: Sequence[Sequence[int]], blank: Collection[int], free: set[int], due: set[int]) -> None:
    """`free` are the pages that may be used, and `due` those that must be."""
    used = [*blank, *(number for part in new for number in part)]
    if not new or not all(new):
        problem = "There must be at least one part, and no part may be empty"
    elif len(used) != len(set(used)):
        problem = "A page is listed twice"
    elif foreign := set(used) - free:
        problem = f"Page {min(foreign)} is not a page of the documents that are replaced"
    elif missing := due - set(used):
        problem = f"Page {min(missing)} is left out"
    else:
        return
    raise InputError("bad_cuts", f"{problem}. Put each page in exactly one part, or list it as blank.")


def _route_again(db: sa.Connection, document: Document) -> list[Step]:
    """Mail that a person sent back to review stays there."""
    if document.decided_by:
        return []
    lifecycle.reopen(db, document.id)
    return steps.add(db, [routing_step(document)])


def _part_json(part: StoredPart) -> dict[str, Any]:
    document = part.document
    if document is None:
        known = {"id": None, "status": "processing" if part.state == "pending" else "deleted"}
    else:
        known = {"id": document.id, "status": document.status}
    return {"pages": list(part.pages), "sure": part.sure} | known
