"""Which mail a key or a person may see."""

from collections.abc import Collection
from dataclasses import dataclass

import sqlalchemy as sa

from inkroute.catalog.queries import any_row, insert_new, is_serial
from inkroute.catalog.schema.access import resubmissions
from inkroute.catalog.schema.directory import samples, senders
from inkroute.catalog.schema.mail import documents, marks
from inkroute.errors import NotFoundError
from inkroute.names import DISCARDED, REVIEW

_ADVICE = {
    "document": "Check the id; it may have been deleted.",
    "mark": "Its document may have been deleted.",
    "sample": "`inkroute gallery list` shows their ids.",
}


@dataclass(frozen=True)
class Scope:
    """The mail of some `departments`, and the mail that `submitter` sent. With neither, all mail.

    The department `review` stands for all mail that has no department: unfinished, failed, in review or
    discarded. The whole file of a stack holds mail of any department, so only its submitter sees it.
    """

    departments: tuple[str, ...] = ()
    submitter: str | None = None

    @property
    def confined(self) -> bool:
        return bool(self.departments or self.submitter)

    def includes(self, department: str | None) -> bool:
        """Whether it holds all the mail of this department. None counts as `review`."""
        return not self.confined or (department or REVIEW) in self.departments

    def condition(self) -> sa.ColumnElement[bool]:
        """For the WHERE clause of a query on `documents`."""
        if not self.confined:
            return sa.true()
        column = documents.c
        ways: list[sa.ColumnElement[bool]] = [column.destination.in_(self.departments)]
        if REVIEW in self.departments:
            ways += [column.destination.is_(None), column.destination == DISCARDED]
        if self.submitter:
            again = sa.select(resubmissions.c.document_id).where(resubmissions.c.actor == self.submitter)
            ways += [column.submitted_by == self.submitter, column.id.in_(again), column.file_id.in_(again)]
        return sa.or_(*ways)

    def document_ids(self) -> sa.Select[str]:
        """A subquery, as in `marks.c.document_id.in_(scope.document_ids())`."""
        return sa.select(documents.c.id).where(self.condition()).correlate(None)

    def sample_condition(self) -> sa.ColumnElement[bool]:
        """For a query on `samples`: those cut from this mail, and its senders' that came from no mail."""
        if not self.confined:
            return sa.true()
        theirs = samples.c.name.in_(
            sa.select(senders.c.name).where(senders.c.department.in_(self.departments))
        )
        return samples.c.document_id.in_(self.document_ids()) | (samples.c.document_id.is_(None) & theirs)

    def visible(self, db: sa.Connection, ids: Collection[str]) -> set[str]:
        """Those of the documents that exist and may be seen."""
        return set(db.scalars(self.document_ids().where(documents.c.id.in_(ids))))

    def check(self, db: sa.Connection, id_: str) -> None:
        if self.confined and not self.visible(db, [id_]):
            raise no_such("document")

    def check_mark(self, db: sa.Connection, id_: int) -> None:
        its = marks.c.id == id_, marks.c.document_id == documents.c.id
        if self.confined and not (is_serial(id_) and any_row(db, *its, self.condition())):
            raise no_such("mark")

    def check_sample(self, db: sa.Connection, id_: str) -> None:
        if self.confined and not any_row(db, samples.c.id == id_, self.sample_condition()):
            raise no_such("sample")


ALL_MAIL = Scope()


def no_such(what: str) -> NotFoundError:
    """One error for what is missing and for what is hidden, so that nobody can tell them apart."""
    return NotFoundError("not_found", f"There is no such {what}. {_ADVICE[what]}")


def add_submitter(db: sa.Connection, document: str, actor: str) -> None:
    """Count a stored document as the own mail of someone who has sent the same bytes again."""
    insert_new(db, resubmissions, document_id=document, actor=actor)
