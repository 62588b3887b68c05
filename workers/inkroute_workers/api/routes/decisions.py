"""What people decide about mail: reviewing, discarding, forwarding, and naming its sender."""

from typing import Any, Self

from pydantic import BaseModel, Field, model_validator

from inkroute.catalog.mail import documents
from inkroute.catalog.mail.documents import Status
from inkroute.common.strings import storable
from inkroute.errors import ConflictError, InputError, NotFoundError
from inkroute.mailroom.directory import overruling
from inkroute.mailroom.review import corrections, reviewing
from inkroute.mailroom.review.corrections import NamedSender
from inkroute_workers.api import document_json, schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter

router = GuardedRouter("decisions")


class MarkName(schemas.Request):
    mark: int
    name: str | None = Field(description="Whose mark it is; null for a stranger's.")
    enrol: bool = Field(False, description="Also add it to the gallery under that name.")


class SenderName(schemas.Request):
    name: str | None = Field(description="Who sent it; null if the stored sender is wrong and none is known.")
    person: bool | None = Field(None, description="A person, not an organisation. Guessed if null.")
    learn: bool = Field(True, description="Recognise their other mail by this document.")

    def named(self) -> NamedSender:
        return NamedSender(self.name, self.person, self.learn)


class Decision(schemas.DocumentChange):
    marks: tuple[MarkName, ...] = ()
    to: str | None = Field(None, description="A department. Without one, the mail is routed again.")
    sender: SenderName | None = None
    remember: bool | None = Field(
        None, description="Make `to` the sender's department. If null, only if named here and it has none."
    )
    accept_account: bool = Field(False, description="Put the new accounts in `holds` on file for the sender.")
    remember_addressee: bool = Field(
        False, description="Send all mail for the person or unit in `holds` to `to`."
    )


class Forwarding(schemas.DocumentChange):
    to: str = Field(description="A department, or `review`.")
    note: str | None = Field(None, max_length=500, description="Why, for both departments to read.")
    sender: SenderName | None = None
    remember: bool = Field(False, description="Make `to` the sender's department; `review` clears it.")

    def options(self, ctx: Context) -> dict[str, Any]:
        """The keyword arguments of `corrections.forward`."""
        teaching = {"sender": self.sender and self.sender.named(), "remember": self.remember}
        return _terms(ctx, self.revision) | teaching | {"note": self.note}


class SenderCorrection(SenderName, schemas.DocumentChange):
    pass


class BatchItem(schemas.DocumentChange):
    id: str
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


@router.endpoint("POST /documents/{id}/review", "review", Decided, confined="document", pool="pictures")
def review_document(ctx: Context, id: str, decision: Decision) -> Any:
    """Name the sender and marks, and route mail in review. A second decision on one revision is 409."""
    enrol = [each.mark for each in decision.marks if each.enrol]
    decided = reviewing.review(
        ctx.services,
        id,
        ctx.actor,
        names={each.mark: each.name for each in decision.marks},
        enrol=enrol,
        to=decision.to,
        sender=decision.sender.named() if decision.sender else None,
        remember=decision.remember,
        accept_account=decision.accept_account,
        remember_addressee=decision.remember_addressee,
        **_terms(ctx, decision.revision),
    )
    settled = decision.accept_account or decision.remember_addressee
    if enrol or decision.sender or decision.remember or settled or decided.status == "review":
        ctx.reroute_later()
    taught = decision.to and (decision.remember or (decision.remember is None and (enrol or decision.sender)))
    return _with_notes(ctx, id, remembered=bool(taught))


@router.endpoint("POST /documents/{id}/discard", "review", schemas.WholeDocument, confined="document")
def discard_document(ctx: Context, id: str, discarding: schemas.DocumentChange) -> Any:
    """Take junk out of review. It is delivered nowhere; forwarding it undoes this."""
    reviewing.discard(ctx.services, id, ctx.actor, discarding.revision)
    return document_json.whole(ctx, id)


@router.endpoint("POST /documents/{id}/forward", "review", Decided, confined="document", pool="pictures")
def forward_document(ctx: Context, id: str, forwarding: Forwarding) -> Any:
    """Send routed mail to another department, or back to review. The department that had it is told."""
    corrections.forward(ctx.services, id, forwarding.to, ctx.actor, **forwarding.options(ctx))
    return forwarded(ctx, id, forwarding)


def forwarded(ctx: Context, id_: str, how: Forwarding) -> dict[str, Any]:
    """The answer to a forwarding. Waiting mail then meets whatever it taught."""
    if how.sender or how.remember:
        ctx.reroute_later()
    return _with_notes(ctx, id_, how.remember)


@router.endpoint(
    "PUT /documents/{id}/sender", "review", schemas.WholeDocument, confined="document", pool="pictures"
)
def correct_sender(ctx: Context, id: str, correction: SenderCorrection) -> Any:
    """Say who sent the mail. What it had taught about another sender is forgotten. Routed mail stays put."""
    corrections.correct_sender(
        ctx.services, id, correction.named(), ctx.actor, revision=correction.revision, scope=ctx.scope
    )
    ctx.reroute_later()
    return document_json.whole(ctx, id)


@router.endpoint(
    "POST /decisions", "review", schemas.Listing[BatchResult], confined="filtered", pool="long work"
)
def decide_documents(ctx: Context, batch: Batch) -> Any:
    """Route, discard or forward several documents. One that is refused has its `error`; the others go on."""

    channels = ctx.channels()

    def decide(item: BatchItem) -> documents.Document:
        with ctx.catalog.reading() as db:
            ctx.scope.check(db, item.id)
            routed = documents.get(db, item.id).status == "routed"
        if item.to is None:
            return reviewing.discard(ctx.services, item.id, ctx.actor, item.revision)
        terms: dict[str, Any] = {"revision": item.revision, "scope": ctx.scope, "with_destination": channels}
        if routed:
            return corrections.forward(ctx.services, item.id, item.to, ctx.actor, **terms)
        return reviewing.review(ctx.services, item.id, ctx.actor, to=item.to, **terms)

    results: list[document_json.Json] = []
    for item in batch.items:
        try:
            done = decide(item)
            to = done.route and done.route.to
            results.append({"id": item.id, "status": done.status, "to": to, "revision": done.revision})
        except (InputError, NotFoundError, ConflictError) as error:
            results.append({"id": storable(item.id), "error": {"code": error.code, "message": error.message}})
    return {"items": results}


def _terms(ctx: Context, revision: int) -> dict[str, Any]:
    return {"revision": revision, "scope": ctx.scope, "with_destination": ctx.channels()}


def _with_notes(ctx: Context, id_: str, remembered: bool) -> document_json.Json:
    notes = overruling.of_mail_like(ctx.services, id_, ctx.scope) if remembered else []
    return document_json.whole(ctx, id_) | {"notes": notes}
