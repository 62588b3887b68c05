"""How well the mail is routed, and what waits for people. The whole files of stacks are left out."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.directory import mark_groups, print_groups
from inkroute.catalog.queries import as_dict, insert_new
from inkroute.catalog.schema.mail import documents, history, marks
from inkroute.catalog.schema.records import past_mail
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.batching import batched
from inkroute.names import DISCARDED, PARTS, REVIEW

HOUR, DAY = 3600, 86_400
_AGES = {"hour": HOUR, "day": DAY, "week": 7 * DAY}
_QUARTER = 900
_IDS_AT_ONCE = 5000
_MOST_SENDERS = 10
_KINDS = ("logo", "print", "signature", "seal")
"""Of groups, by how much they tell about a sender."""

_column = documents.c
_FORWARDS = sa.select(history.c.document_id).where(
    history.c.action == "forward", history.c.before != DISCARDED
)


def _outcome(forwarded: Callable[[sa.Select[str]], sa.ColumnElement[bool]]) -> sa.ColumnElement[str]:
    return sa.case(
        (forwarded(_FORWARDS.where(history.c.was_automatic)), "misrouted"),
        (forwarded(_FORWARDS), "forwarded"),
        (_column.status == "review", "waiting"),
        (_column.status == "failed", "failed"),
        (_column.status != "routed", "unfinished"),
        (_column.destination == DISCARDED, "discarded"),
        (_column.decided_by.is_(None), "automatic"),
        else_="reviewed",
    )


# For many documents the forwards are best listed once, and for one document looked up.
_OUTCOME = _outcome(_column.id.in_)
_ITS_OUTCOME = _outcome(lambda forwards: forwards.where(history.c.document_id == _column.id).exists())


@dataclass(frozen=True)
class Outcomes:
    """Each document counts once, except that `misrouted` is a part of `forwarded`.

    `automatic` mail was routed with no person and has stayed there. `reviewed` mail was routed by a person.
    `forwarded` mail was moved after it was routed, and is `misrouted` if no person had routed it.
    """

    automatic: int = 0
    reviewed: int = 0
    forwarded: int = 0
    misrouted: int = 0
    waiting: int = 0
    discarded: int = 0
    failed: int = 0
    unfinished: int = 0

    @property
    def documents(self) -> int:
        return sum(vars(self).values()) - self.misrouted

    @property
    def automatic_share(self) -> float | None:
        """Of the finished mail; None if there is none."""
        finished = self.documents - self.unfinished
        return self.automatic / finished if finished else None

    @property
    def forwarded_share(self) -> float | None:
        """Of the mail that was ever routed; None if there is none."""
        routed = self.automatic + self.reviewed + self.forwarded
        return self.forwarded / routed if routed else None

    def to_json(self) -> dict[str, Any]:
        shares = {"automatic_share": self.automatic_share, "forwarded_share": self.forwarded_share}
        return {"documents": self.documents} | vars(self) | shares


class ReviewQueue(NamedTuple):
    """`ages` counts the mail received within an `hour`, else a `day`, else a `week`, else `older`."""

    documents: int
    oldest_seconds: float
    ages: dict[str, int]
    urgent: int
    oldest_urgent_seconds: float


class UnknownSender(NamedTuple):
    """A group from discovery, its most typical `mark` and `document`, and how many wait in review."""

    group: int | str
    kind: str
    mark: int | None
    document: str
    documents: int
    waiting: int


def outcomes(db: sa.Connection, since: float | None = None, scope: Scope = ALL_MAIL) -> Outcomes:
    """What became of all mail, or of the mail received from `since`. Mail that is deleted still counts."""
    return _tallies(db, lambda _: sa.literal(0), since, scope).get(0, Outcomes())


def by_period(
    db: sa.Connection, since: float, seconds: int, periods: int, scope: Scope = ALL_MAIL
) -> list[Outcomes]:
    """The same for the mail received in each of some periods of equal length, oldest first."""

    def period(received: sa.Column[float]) -> sa.ColumnElement[int]:
        elapsed = (received - float(since)) / float(seconds)
        # A cast rounds on PostgreSQL, and not every SQLite has floor().
        return sa.cast(elapsed if db.dialect.name == "sqlite" else sa.func.floor(elapsed), sa.Integer)

    found = _tallies(db, period, since, scope)
    return [found.get(index, Outcomes()) for index in range(periods)]


def keep_count(db: sa.Connection, id_: str) -> None:
    """Let a locked document go on counting once it is deleted, if it was ever decided."""
    mail = db.execute(sa.select(documents, _ITS_OUTCOME.label("outcome")).where(_column.id == id_)).one()
    if mail.destination != PARTS and mail.outcome not in ("waiting", "failed", "unfinished"):
        key = {
            "received": mail.created_at // _QUARTER * _QUARTER,
            "department": mail.destination or REVIEW,
            "submitted_by": mail.submitted_by,
            "outcome": mail.outcome,
        }
        insert_new(db, past_mail, documents=0, **key)
        db.execute(past_mail.update().filter_by(**key).values(documents=past_mail.c.documents + 1))


def review_queue(db: sa.Connection, scope: Scope = ALL_MAIL) -> ReviewQueue:
    age = NOW - _column.created_at
    band = sa.case(*((age < float(limit), name) for name, limit in _AGES.items()), else_="older")
    waiting = sa.select(band.label("band"), age.label("age"))
    found = waiting.where(_column.status == "review", scope.condition()).subquery()
    rows = db.execute(
        sa.select(found.c.band, sa.func.count(), sa.func.max(found.c.age)).group_by(found.c.band)
    ).all()
    ages = dict.fromkeys([*_AGES, "older"], 0) | {row[0]: row[1] for row in rows}
    return ReviewQueue(
        sum(ages.values()), max((row[2] for row in rows), default=0.0), ages, *urgent_in_review(db, scope)
    )


def urgent_in_review(db: sa.Connection, scope: Scope = ALL_MAIL) -> tuple[int, float]:
    """How many documents, and the seconds since the oldest was received."""
    query = sa.select(sa.func.count(), NOW - sa.func.min(_column.created_at))
    count, age = db.execute(
        query.where(_column.urgent == sa.true(), _column.status == "review", scope.condition())
    ).one()
    return count, age or 0.0


def unknown_senders(db: sa.Connection, scope: Scope = ALL_MAIL) -> list[UnknownSender]:
    """The groups that discovery last found, by how much of their mail waits in review, then by size.

    Of several groups with much the same documents, such as a firm's logo and seal, only the first is given.
    """
    of_marks, of_print = mark_groups.unnamed(db, scope=scope), print_groups.listing(db, scope=scope)
    by_mark = _rows(db, sa.select(marks.c.id, marks.c.kind, marks.c.document_id), of_marks.values())
    members: dict[tuple[int | str, str, int | None], list[str]] = {
        (group, "print", None): stored.documents for group, stored in of_print.items()
    }
    for group, ids in of_marks.items():
        if rows := [by_mark[id_] for id_ in ids if id_ in by_mark]:
            members[group, rows[0].kind, rows[0].id] = list(dict.fromkeys(row.document_id for row in rows))
    waiting = _rows(db, sa.select(_column.id).where(_column.status == "review"), members.values())
    found = [
        UnknownSender(*group, ids[0], len(ids), sum(id_ in waiting for id_ in ids))
        for group, ids in members.items()
        if len(ids) > 1
    ]
    found.sort(key=lambda each: (-each.waiting, -each.documents, _KINDS.index(each.kind), str(each.group)))
    kept: dict[UnknownSender, set[str]] = {}
    for each in found:
        mail = set(members[each.group, each.kind, each.mark])
        if len(kept) < _MOST_SENDERS and all(
            2 * len(mail & other) <= len(mail | other) for other in kept.values()
        ):
            kept[each] = mail
    return list(kept)


def waiting_by_sender(db: sa.Connection, scope: Scope = ALL_MAIL) -> dict[str, int]:
    """The known senders with the most mail in review, most first. Usually they lack a department."""
    query = sa.select(_column.sender, sa.func.count()).group_by(_column.sender).limit(_MOST_SENDERS)
    query = query.where(_column.status == "review", _column.sender.is_not(None), scope.condition())
    return as_dict(db, query.order_by(sa.func.count().desc(), _column.sender))


def _tallies(
    db: sa.Connection, key: Callable[[Any], sa.ColumnElement[int]], since: float | None, scope: Scope
) -> dict[int, Outcomes]:
    mail = sa.select(
        key(_column.created_at).label("key"), _OUTCOME.label("outcome"), sa.literal(1).label("mail")
    )
    mail = mail.where(_column.destination.is_distinct_from(PARTS), scope.condition())
    past = sa.select(key(past_mail.c.received), past_mail.c.outcome, past_mail.c.documents)
    if scope.confined:
        theirs = [*scope.departments, *([DISCARDED] if REVIEW in scope.departments else [])]
        past = past.where(past_mail.c.department.in_(theirs) | (past_mail.c.submitted_by == scope.submitter))
    if since is not None:
        mail = mail.where(_column.created_at >= float(since))
        past = past.where(past_mail.c.received >= float(since))
    found = sa.union_all(mail, past).subquery()
    by = (found.c.key, found.c.outcome)
    counted: dict[int, Counter[str]] = defaultdict(Counter)
    total = sa.cast(sa.func.sum(found.c.mail), sa.BigInteger)
    for value, outcome, count in db.execute(sa.select(*by, total).group_by(*by)):
        counted[value][outcome] += count
        if outcome == "misrouted":
            counted[value]["forwarded"] += count
    return {value: Outcomes(**counts) for value, counts in counted.items()}


def _rows(db: sa.Connection, query: Any, id_lists: Iterable[Sequence[Any]]) -> dict[Any, Any]:
    """The rows of a query whose first column is in any of the lists, by that column."""
    ids = [id_ for each in id_lists for id_ in each]
    found: dict[Any, Any] = {}
    for some in batched(ids, _IDS_AT_ONCE):
        batch = query.where(query.selected_columns[0].in_(some))
        found |= {row[0]: row for row in db.execute(batch)}
    return found
