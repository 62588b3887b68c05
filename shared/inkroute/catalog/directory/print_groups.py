"""The groups of documents that discovery last found by their print. An id is `p` and eight hex digits."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field

import sqlalchemy as sa

from inkroute.catalog.directory.mark_groups import ONCE_DECIDED
from inkroute.catalog.queries import insert_new
from inkroute.catalog.schema.directory import grouped_documents
from inkroute.catalog.schema.mail import documents, marks
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.names import DISCARDED, PARTS
from inkroute.senders.records import Clue

_ROW = grouped_documents.c
_UNKNOWN = documents.c.sender.is_(None)


@dataclass(frozen=True)
class StoredGroup:
    """`documents` are ids, the most typical first."""

    clues: list[Clue]
    documents: list[str] = field(default_factory=list)


def unknown_documents(db: sa.Connection, limit: int) -> list[tuple[str, int]]:
    """The id and page count of the newest decided mail with no sender, no named mark and no dismissal."""
    named = sa.exists().where(marks.c.document_id == documents.c.id, marks.c.match_name.is_not(None))
    dismissed = sa.exists().where(_ROW.document_id == documents.c.id, _ROW.dismissed)
    query = sa.select(documents.c.id, documents.c.page_count).where(_UNKNOWN, ~named, ~dismissed)
    query = query.where(
        ONCE_DECIDED, sa.func.coalesce(documents.c.destination, "").not_in((PARTS, DISCARDED))
    )
    return [(id_, count) for id_, count in db.execute(query.order_by(documents.c.id.desc()).limit(limit))]


def replace(db: sa.Connection, found: Sequence[StoredGroup]) -> None:
    """Keep these groups in place of those that are not dismissed."""
    db.execute(grouped_documents.delete().where(~_ROW.dismissed))
    wanted = documents.c.id.in_([id_ for group in found for id_ in group.documents])
    there = set(
        db.scalars(sa.select(documents.c.id).where(wanted).with_for_update(read=True, key_share=True))
    )
    for group in found:
        facts = {
            "group_id": f"p{hashlib.sha256(group.documents[0].encode()).hexdigest()[:8]}",
            "dismissed": False,
        }
        for position, id_ in enumerate(id_ for id_ in group.documents if id_ in there):
            insert_new(db, grouped_documents, document_id=id_, position=position, clues=group.clues, **facts)


def listing(
    db: sa.Connection, group: str | None = None, dismissed: bool = False, scope: Scope = ALL_MAIL
) -> dict[str, StoredGroup]:
    """Each group, with those of its documents that are in `scope` and still have no sender."""
    query = sa.select(_ROW.group_id, _ROW.document_id, _ROW.clues).join_from(grouped_documents, documents)
    query = query.where(_ROW.dismissed == dismissed, _UNKNOWN, scope.condition())
    if group is not None:
        query = query.where(_ROW.group_id == group)
    found: dict[str, StoredGroup] = {}
    for id_, document, clues in db.execute(query.order_by(_ROW.position)):
        found.setdefault(id_, StoredGroup([Clue(*clue) for clue in clues])).documents.append(document)
    return found


def waiting(db: sa.Connection, members: Sequence[str]) -> int:
    """How many of these documents are not yet routed."""
    query = sa.select(sa.func.count()).where(
        documents.c.id.in_(members), documents.c.status.not_in(("routed", "failed"))
    )
    return db.execute(query).scalar_one()


def remove(db: sa.Connection, group: str) -> bool:
    """False if another person was first."""
    return db.execute(grouped_documents.delete().where(_ROW.group_id == group, ~_ROW.dismissed)).rowcount > 0


def set_dismissed(db: sa.Connection, group: str, dismissed: bool) -> bool:
    """False if there is no such group to change."""
    its = (_ROW.group_id == group, _ROW.dismissed != dismissed)
    return db.execute(grouped_documents.update().where(*its).values(dismissed=dismissed)).rowcount > 0
