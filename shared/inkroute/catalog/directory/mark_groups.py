"""The groups of unknown marks that discovery last found. A group's id is that of its most typical mark."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import sqlalchemy as sa

from inkroute.catalog.queries import for_each
from inkroute.catalog.schema import directory
from inkroute.catalog.schema.directory import grouped_marks
from inkroute.catalog.schema.mail import documents, marks
from inkroute.catalog.schema.search import mark_vectors, spaces
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.catalog.search.descriptors import Space
from inkroute.names import Kind

_UNKNOWN = (marks.c.match_name.is_(None), marks.c.named_by.is_(None))
_OPEN = grouped_marks.c.sample_id.is_(None)
_DISMISSED = directory.dismissed_marks
_NOT_DISMISSED = ~sa.exists().where(_DISMISSED.c.mark_id == marks.c.id)
_TYPICAL = 3

ONCE_DECIDED = (documents.c.revision > 0) & (documents.c.status != "failed")
"""Includes the mail in review that is being routed again."""


def unknown_marks(db: sa.Connection, space: Space, limit: int, weak: bool = False) -> list[int]:
    """The newest marks of decided mail that have no name, and are in no named or dismissed group.

    With `weak`, such weak detections instead.
    """
    settled = sa.exists().where(grouped_marks.c.mark_id == marks.c.id, ~_OPEN)
    query = sa.select(marks.c.id).join_from(mark_vectors, marks).join(documents)
    query = query.where(mark_vectors.c.space_id == space.id, ONCE_DECIDED)
    query = query.where(*_UNKNOWN, marks.c.weak == weak, ~settled, _NOT_DISMISSED)
    return list(db.scalars(query.order_by(mark_vectors.c.id.desc()).limit(limit)))


def replace(db: sa.Connection, space: Space, found: Sequence[Sequence[int]]) -> None:
    """Keep these groups of mark ids in place of the unnamed groups of their kind."""
    # The space's row is the lock that keeps two runs from mixing their groups.
    db.execute(sa.select(spaces.c.id).where(spaces.c.id == space.id).with_for_update(key_share=True))
    db.execute(grouped_marks.delete().where(grouped_marks.c.kind == space.kind, _OPEN))
    wanted = marks.c.id.in_([mark for group in found for mark in group])
    settled = sa.exists().where(grouped_marks.c.mark_id == marks.c.id)
    free = set(
        db.scalars(sa.select(marks.c.id).where(wanted, ~settled, _NOT_DISMISSED).with_for_update(read=True))
    )
    rows = [
        {"mark_id": mark, "kind": space.kind, "group_id": group[0], "position": position}
        for group in found
        for position, mark in enumerate(group)
        if mark in free
    ]
    for_each(db, grouped_marks.insert(), rows)


def unnamed(
    db: sa.Connection, kind: Kind | None = None, group: int | None = None, scope: Scope = ALL_MAIL
) -> dict[int, list[int]]:
    """The marks of each group that are still unknown, most typical first."""
    only = [] if group is None else [grouped_marks.c.group_id == group]
    return _members(db, grouped_marks, kind, scope, _OPEN, *_UNKNOWN, *only)


def dismissed(db: sa.Connection, kind: Kind | None = None, scope: Scope = ALL_MAIL) -> dict[int, list[int]]:
    """The marks of each group that was dismissed."""
    return _members(db, _DISMISSED, kind, scope)


def dismissed_marks(db: sa.Connection, kind: Kind) -> list[int]:
    """The most typical marks of the groups that were dismissed."""
    return [mark for members in dismissed(db, kind).values() for mark in members[:_TYPICAL]]


def waiting(db: sa.Connection, members: Collection[int]) -> int:
    """How many documents that are not yet routed carry one of these marks."""
    query = sa.select(sa.func.count(documents.c.id.distinct())).join_from(marks, documents)
    return db.execute(
        query.where(marks.c.id.in_(members), documents.c.status.not_in(("routed", "failed")))
    ).scalar_one()


def settle(db: sa.Connection, group: int, sample: str, without: Collection[int]) -> bool:
    """Note that a group is now known by this sample; false if another person was first."""
    its = (grouped_marks.c.group_id == group, _OPEN)
    db.execute(grouped_marks.delete().where(*its, grouped_marks.c.mark_id.in_(without)))
    return db.execute(grouped_marks.update().where(*its).values(sample_id=sample)).rowcount > 0


def dismiss(db: sa.Connection, group: int) -> bool:
    """False if there is no such group."""
    taken = grouped_marks.delete().where(grouped_marks.c.group_id == group, _OPEN)
    rows = db.execute(taken.returning(*(grouped_marks.c[column.name] for column in _DISMISSED.c))).all()
    if rows:
        db.execute(_DISMISSED.insert(), [row._asdict() for row in rows])
    return bool(rows)


def restore(db: sa.Connection, group: int) -> bool:
    """Offer a dismissed group again; false if there is none."""
    kept = (
        sa.select(*_DISMISSED.c, marks.c.kind)
        .join_from(_DISMISSED, marks)
        .where(_DISMISSED.c.group_id == group)
    )
    db.execute(grouped_marks.insert().from_select([*_DISMISSED.c.keys(), "kind"], kept))
    return db.execute(_DISMISSED.delete().where(_DISMISSED.c.group_id == group)).rowcount > 0


def _members(
    db: sa.Connection, table: sa.Table, kind: Kind | None, scope: Scope, *conditions: sa.ColumnElement[bool]
) -> dict[int, list[int]]:
    query = sa.select(table.c.group_id, marks.c.id).join_from(table, marks).where(*conditions)
    if kind is not None:
        query = query.where(marks.c.kind == kind)
    if scope.confined:
        query = query.where(marks.c.document_id.in_(scope.document_ids()))
    found = defaultdict(list)
    for id_, mark in db.execute(query.order_by(table.c.position)):
        found[id_].append(mark)
    return dict(found)
