"""What happens to a stored document: it is started, decided, reopened or failed. Callers lock it first."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.columns import NOW
from inkroute.catalog.mail import outbox, spot_checks, waiting
from inkroute.catalog.mail.documents import Document, search_text
from inkroute.catalog.schema.directory import senders
from inkroute.catalog.schema.mail import documents, marks, messages, pages, steps
from inkroute.catalog.schema.search import page_words
from inkroute.errors import InkrouteError
from inkroute.names import DISCARDED, PARTS, REVIEW
from inkroute.pages import PAGING
from inkroute.results import Extraction, Route, SenderMatch

_IS = documents.c.id == sa.bindparam("document")

_UPDATE = documents.update().where(_IS)

_START = documents.update().where(_IS, documents.c.status == "queued").values(status="processing")


def _own_id(name: object) -> sa.ScalarSelect[Any]:
    return sa.select(senders.c.own_id).where(senders.c.name == name).scalar_subquery()


_FINISH = (
    documents.update()
    .where(_IS)
    .values(
        revision=sa.func.coalesce(sa.bindparam("counted", type_=sa.Integer), documents.c.revision + 1),
        finished_at=NOW,
        # A person may have named the sender before a list gave them an id.
        sender_own_id=sa.case(
            (documents.c.sender_named_by.is_(None), documents.c.sender_own_id),
            else_=_own_id(documents.c.sender),
        ),
    )
)


def set_duplicate(db: sa.Connection, id_: str, of: str | None) -> None:
    """Record which stored document a locked one repeats."""
    _update(db, id_, duplicate_of=of)


def describe(
    db: sa.Connection, document: Document, page_count: int, metadata: Mapping[str, str], depth: int
) -> None:
    """Record how a locked document opens today. What was decided, indexed or begun by its old pages goes."""
    for table in (steps, page_words, messages):
        db.execute(table.delete().where(table.c.document_id == document.id))
    reopen(db, document.id)
    found = {"page_count": page_count, "paging": PAGING, "reading_depth": depth, "metadata": dict(metadata)}
    _update(db, document.id, search_text=search_text(document.source, metadata), **found)


def set_split(db: sa.Connection, id_: str, split: str, depth: int) -> None:
    """Give a locked document another mode. What was decided, indexed or begun in the old one goes."""
    for table in (steps, page_words):
        db.execute(table.delete().where(table.c.document_id == id_))
    reopen(db, id_)
    _update(db, id_, split=split, reading_depth=depth)


def start(db: sa.Connection, id_: str) -> None:
    """Note that work on a queued document has begun."""
    db.execute(_START, {"document": id_})


def reopen(db: sa.Connection, id_: str) -> None:
    """Take a document out of review, to be worked on again."""
    undecided = dict.fromkeys(
        ("destination", "rule", "because", "suggested", "confidence", "holds", "decided_by", "finished_at")
    )
    _update(db, id_, status="processing", started_at=NOW, reroute_due=False, **undecided)


def revise(db: sa.Connection, id_: str) -> None:
    """Count a person's change to locked mail, before any new outcome is known."""
    _update(db, id_, revision=documents.c.revision + 1)


def postpone(db: sa.Connection, id_: str) -> None:
    _update(db, id_, postponed=documents.c.postponed + 1)


def decide(
    db: sa.Connection,
    id_: str,
    route: Route,
    rules_version: int,
    decided_by: str | None = None,
    due: bool = False,
    revision: int | None = None,
    versions: dict[str, Any] | None = None,
) -> None:
    """Record a locked document's route and the delivery or event that it calls for.

    Mail in review that is `due` is routed again without waiting for a change. `revision` is that of this
    outcome, if `revise` may have counted it already. `versions` are of what it was routed by.
    """
    _finish(
        db,
        id_,
        status="review" if route.to == REVIEW else "routed",
        destination=route.to,
        rule=route.rule,
        because=list(route.because),
        suggested=route.suggested,
        confidence=route.confidence,
        holds=[hold.to_json() for hold in route.holds] or None,
        rules_version=rules_version,
        versions=versions,
        decided_by=decided_by,
        reroute_due=due and route.to == REVIEW,
        postponed=0,
        counted=revision,
    )
    spot_checks.note(db, id_, route.to, by_a_person=decided_by is not None)
    if route.to != REVIEW:
        waiting.forget_keys(db, id_)
    if route.to not in (PARTS, DISCARDED):
        outbox.add(db, id_, route.to)


def set_sender(db: sa.Connection, id_: str, sender: SenderMatch | None, named_by: str | None = None) -> None:
    """Record who sent a locked document. A sender that a person named stays when it is routed again."""
    _update(
        db,
        id_,
        sender=sender and sender.name,
        sender_score=sender and sender.score,
        sender_because=sender and list(sender.because),
        sender_own_id=sender and (_own_id(sender.name) if named_by else sender.id),
        sender_named_by=named_by,
    )


def set_extraction(db: sa.Connection, id_: str, extraction: Extraction, urgent: bool) -> None:
    _update(db, id_, urgent=urgent, corrected=sorted(extraction.corrected) or None, **extraction.to_json())


def keep_route(db: sa.Connection, id_: str, rules_version: int, due: bool = False) -> None:
    _update(db, id_, rules_version=rules_version, reroute_due=due)


def fail(db: sa.Connection, id_: str, error: InkrouteError) -> None:
    db.execute(steps.delete().where(steps.c.document_id == id_))
    _finish(db, id_, status="failed", error_code=error.code, error_message=error.message)


def start_over(db: sa.Connection, id_: str) -> None:
    for table in (marks, pages):
        db.execute(table.delete().where(table.c.document_id == id_))
    _update(db, id_, status="queued", error_code=None, error_message=None, started_at=NOW, finished_at=None)


def _update(db: sa.Connection, id_: str, **values: Any) -> None:
    computed = {name: value for name, value in values.items() if isinstance(value, sa.ColumnElement)}
    plain = {name: value for name, value in values.items() if name not in computed}
    db.execute(_UPDATE.values(computed) if computed else _UPDATE, {"document": id_} | plain)


def _finish(db: sa.Connection, id_: str, **values: Any) -> None:
    db.execute(_FINISH, {"document": id_, "counted": None} | values)
