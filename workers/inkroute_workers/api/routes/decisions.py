"""What people decide about mail: reviewing, discarding, forwarding, and naming its sender."""

from typing import Annotated, Any, Self

from fastapi import BackgroundTasks
from pydantic import BaseModel, Field, model_validator

from inkroute.catalog.columns import iso
from inkroute.catalog.mail import documents, history, outbox
from inkroute.catalog.mail.documents import Status
from inkroute.common.strings import storable
from inkroute.errors import ConflictError, InputError, NotFoundError
from inkroute.mailroom.directory import overruling
from inkroute.mailroom.review import corrections, reviewing
from inkroute.mailroom.review.corrections import NamedSender
from inkroute_workers.api import schemas, showing
from inkroute_workers.api.context import (
    LIMIT_LONG_WORK,
    LIMIT_PICTURES,
    Actor,
    AppServices,
    Visible,
    WithDestination,
    Workers,
)
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("decisions")
_ON_ONE_DOCUMENT = needs("review", confined="document")

Revision = Annotated[int, Field(description="The document's revision as the person saw it.")]


class Verdict(schemas.Request):
    mark: int
    name: str | None = Field(description="Whose mark it is; null for a stranger's.")
    enrol: bool = Field(False, description="Also add it to the gallery under that name.")


class SenderName(schemas.Request):
    name: str | None = Field(description="Who sent it; null if the stored sender is wrong and none is known.")
    person: bool | None = Field(None, description="A person, not an organisation. Guessed if null.")
    learn: bool = Field(True, description="Recognise their other mail by this document.")

    def named(self) -> NamedSender:
        return NamedSender(self.name, self.person, self.learn)


class Decision(schemas.Request):
    revision: Revision
    marks: tuple[Verdict, ...] = ()
    to: str | None = Field(None, description="A department. Without one, the mail is routed again.")
    sender: SenderName | None = None
    remember: bool | None = Field(
        None,
        description="Make `to` the sender's department. If null, only if named here and it has none.",
    )
    accept_account: bool = Field(False, description="Put the new accounts in `holds` on file for the sender.")
    remember_addressee: bool = Field(
        False, description="Send all mail for the person or unit in `holds` to `to`."
    )


class Discarding(schemas.Request):
    revision: Revision


class Forwarding(schemas.Request):
    revision: Revision
    to: str = Field(description="A department, or `review`.")
    note: str | None = Field(None, max_length=500, description="Why, for both departments to read.")
    sender: SenderName | None = None
    remember: bool = Field(False, description="Make `to` the sender's department; `review` clears it.")

    def teaching(self) -> dict[str, Any]:
        return {
            "note": self.note,
            "sender": self.sender.named() if self.sender else None,
            "remember": self.remember,
        }


class SenderCorrection(SenderName):
    revision: Revision


class BatchItem(schemas.Request):
    id: str
    revision: Revision
    to: str | None = None
    discard: bool = False

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.discard == (self.to is not None):
            raise ValueError("give either `to` or `discard`")
        return self


class Batch(schemas.Request):
    items: list[BatchItem] = Field(max_length=500)


class BatchResult(BaseModel):
    id: str
    status: Status | None = Field(None, description="Null if it was refused.")
    to: str | None = None
    revision: int | None = None
    error: schemas.Error | None = None


class Decided(schemas.WholeDocument):
    notes: list[str] = Field([], description="Why the sender's like mail will not follow, if it will not.")


class HistoryEntry(BaseModel):
    at: schemas.Time
    actor: str
    action: history.Action
    before: str | None = Field(description="A department, or a name if the action is `sender`.")
    after: str | None
    because: list[str] = Field(description="The reasons for `before`.")
    was_automatic: bool = Field(description="No person had chosen `before`.")
    note: str | None


class SentEvent(schemas.Delivery):
    event: outbox.Event
    destination: str
    superseded: bool = Field(description="The mail has moved on since.")
    created_at: schemas.Time


class History(BaseModel):
    changes: list[HistoryEntry]
    deliveries: list[SentEvent]


@router.post(
    "/documents/{id}/review",
    response_model=Decided,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=_ON_ONE_DOCUMENT,
)
def review_document(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    visible: Visible,
    departments: WithDestination,
    later: BackgroundTasks,
    id: str,
    decision: Decision,
) -> Any:
    """Name the sender and marks, and route mail in review. A second decision on one revision is 409."""
    enrol = [each.mark for each in decision.marks if each.enrol]
    decided = reviewing.review(
        services,
        id,
        actor,
        names={each.mark: each.name for each in decision.marks},
        enrol=enrol,
        to=decision.to,
        revision=decision.revision,
        sender=decision.sender.named() if decision.sender else None,
        remember=decision.remember,
        accept_account=decision.accept_account,
        remember_addressee=decision.remember_addressee,
        scope=visible,
        with_destination=departments,
    )
    settled = decision.accept_account or decision.remember_addressee
    if enrol or decision.sender or decision.remember or settled or decided.status == "review":
        later.add_task(workers.route_waiting_mail)
    taught = decision.to and (decision.remember or (decision.remember is None and (enrol or decision.sender)))
    return showing.whole(services, id, visible) | {
        "notes": overruling.of_mail_like(services, id, visible) if taught else []
    }


@router.post("/documents/{id}/discard", response_model=schemas.WholeDocument, openapi_extra=_ON_ONE_DOCUMENT)
def discard_document(
    services: AppServices, visible: Visible, actor: Actor, id: str, discarding: Discarding
) -> Any:
    """Take junk out of review. It is delivered nowhere; forwarding it undoes this."""
    reviewing.discard(services, id, actor, discarding.revision)
    return showing.whole(services, id, visible)


@router.post(
    "/documents/{id}/forward",
    response_model=Decided,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=_ON_ONE_DOCUMENT,
)
def forward_document(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    visible: Visible,
    departments: WithDestination,
    later: BackgroundTasks,
    id: str,
    forwarding: Forwarding,
) -> Any:
    """Send routed mail to another department, or back to review. The department that had it is told."""
    corrections.forward(
        services,
        id,
        forwarding.to,
        actor,
        revision=forwarding.revision,
        scope=visible,
        with_destination=departments,
        **forwarding.teaching(),
    )
    return forwarded(services, workers, visible, later, id, forwarding)


def forwarded(
    services: AppServices,
    workers: Workers,
    visible: Visible,
    later: BackgroundTasks,
    id_: str,
    how: Forwarding,
) -> dict[str, Any]:
    """The answer to a forwarding. Waiting mail then meets whatever it taught."""
    if how.sender or how.remember:
        later.add_task(workers.route_waiting_mail)
    notes = overruling.of_mail_like(services, id_, visible) if how.remember else []
    return showing.whole(services, id_, visible) | {"notes": notes}


@router.put(
    "/documents/{id}/sender",
    response_model=schemas.WholeDocument,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=_ON_ONE_DOCUMENT,
)
def correct_sender(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    visible: Visible,
    later: BackgroundTasks,
    id: str,
    correction: SenderCorrection,
) -> Any:
    """Say who sent the mail. What it had taught about another sender is forgotten. Routed mail stays put."""
    corrections.correct_sender(
        services, id, correction.named(), actor, revision=correction.revision, scope=visible
    )
    later.add_task(workers.route_waiting_mail)
    return showing.whole(services, id, visible)


@router.post(
    "/decisions",
    response_model=schemas.Listing[BatchResult],
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("review", confined="filtered"),
)
def decide_documents(
    services: AppServices, actor: Actor, visible: Visible, departments: WithDestination, batch: Batch
) -> Any:
    """Route, discard or forward several documents. One that is refused has its `error`; the others go on."""

    def decide(item: BatchItem) -> documents.Document:
        with services.catalog.reading() as db:
            visible.check(db, item.id)
            routed = documents.get(db, item.id).status == "routed"
        if item.to is None:
            return reviewing.discard(services, item.id, actor, item.revision)
        terms: dict[str, Any] = {"revision": item.revision, "scope": visible, "with_destination": departments}
        if routed:
            return corrections.forward(services, item.id, item.to, actor, **terms)
        return reviewing.review(services, item.id, actor, to=item.to, **terms)

    results: list[showing.Json] = []
    for item in batch.items:
        try:
            done = decide(item)
            to = done.route and done.route.to
            results.append({"id": item.id, "status": done.status, "to": to, "revision": done.revision})
        except (InputError, NotFoundError, ConflictError) as error:
            results.append({"id": storable(item.id), "error": {"code": error.code, "message": error.message}})
    return {"items": results}


@router.get("/documents/{id}/history", response_model=History, openapi_extra=_ON_ONE_DOCUMENT)
def read_history(services: AppServices, id: str) -> Any:
    """What people decided about the document, and every event that it caused, oldest first."""
    with services.catalog.reading() as db:
        documents.get(db, id)
        changes, events = history.of_document(db, id), outbox.events_of(db, id)
    return {
        "changes": [change.to_json() for change in changes],
        "deliveries": [vars(event) | {"created_at": iso(event.created_at)} for event in events],
    }
