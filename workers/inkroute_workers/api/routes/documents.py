"""One document: submitting, reading, retrying and deleting it."""

import json
import logging
from typing import Annotated, Any, Literal

from fastapi import Form, Header, UploadFile
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from inkroute.catalog import scopes
from inkroute.catalog.columns import iso
from inkroute.catalog.mail import documents, history, marks, outbox
from inkroute.errors import InputError
from inkroute.mailroom.analysis import checked_metadata
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.flow import submission
from inkroute.names import SplitMode
from inkroute_workers.api import document_json, schemas
from inkroute_workers.api.context import ONE_FILE, Context, name_of
from inkroute_workers.api.guard import WITH_A_FILE, GuardedRouter

router = GuardedRouter("documents")
_log = logging.getLogger(__name__)
_Timestamp = Annotated[float, Field(description="The same in Unix time, with the fraction that orders it.")]


class HistoryEntry(BaseModel):
    at: schemas.Time
    timestamp: _Timestamp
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
    timestamp: _Timestamp


class History(BaseModel):
    changes: list[HistoryEntry]
    deliveries: list[SentEvent]


@router.endpoint(
    "POST /documents",
    "submit",
    schemas.Receipt,
    status=202,
    confined="allowed",
    body=WITH_A_FILE,
    pool="large uploads",
    dependencies=[ONE_FILE],
)
def submit_document(
    ctx: Context,
    file: UploadFile,
    metadata: Annotated[str, Form(description="A JSON object of strings, for the rules.")] = "{}",
    priority: Annotated[Literal["live", "bulk"], Form(description="Bulk mail yields to live mail.")] = "live",
    split: Annotated[SplitMode, Form(description="Whether the file is one document or a stack.")] = "check",
    fields: Annotated[bool, Form(description="Read its fields even if routing does not need them.")] = False,
    idempotency_key: Annotated[str | None, Header(max_length=255)] = None,
) -> Any:
    """Take a piece of mail. Once this answers, the mail cannot be lost.

    The same bytes with the same metadata are one document. With other metadata they are a `duplicate_of` it.
    """
    receipt = submission.submit(
        ctx.services,
        file.file.read(),
        name_of(file),
        actor=ctx.actor,
        metadata=_metadata(metadata),
        bulk=priority == "bulk",
        split=split,
        fields=fields,
        idempotency_key=idempotency_key,
    )
    document = receipt.document
    if ctx.key.own_mail and document.submitted_by != ctx.actor:
        with ctx.catalog.writing() as db:
            documents.get(db, document.id, lock=True)
            scopes.add_submitter(db, document.id, ctx.actor)
    ctx.broker.enqueue(receipt.steps)
    _log.info("Accepted" if receipt.new else "Already stored", extra={"document_id": document.id})
    answer = schemas.Receipt(
        id=document.id, status=document.status, duplicate=not receipt.new, duplicate_of=document.duplicate_of
    )
    # As a response, or FastAPI would check it again in yet another thread, for every piece of mail.
    return JSONResponse(answer.model_dump(), 202, {"Location": f"/v1/documents/{document.id}"})


@router.endpoint("GET /documents/{id}", "submit", schemas.WholeDocument, confined="document")
def read_document(ctx: Context, id: str) -> Any:
    """The document, with the pages read so far."""
    return document_json.whole(ctx, id)


@router.endpoint(
    "GET /documents/{id}/marks", "review", schemas.Listing[schemas.StoredMark], confined="document"
)
def list_marks(ctx: Context, id: str) -> Any:
    """Its marks, with the ids that their pictures and a review go by."""
    with ctx.catalog.reading() as db:
        documents.get(db, id)
        return {"items": [mark.to_json() for mark in marks.of_document(db, id)]}


@router.endpoint("GET /documents/{id}/history", "review", History, confined="document")
def read_history(ctx: Context, id: str) -> Any:
    """What people decided about the document, and every event that it caused, oldest first."""
    with ctx.catalog.reading() as db:
        documents.get(db, id)
        changes, events = history.of_document(db, id), outbox.events_of(db, id)
    return {
        "changes": [vars(change) | {"at": iso(change.at), "timestamp": change.at} for change in changes],
        "deliveries": [
            vars(event) | {"created_at": iso(event.created_at), "timestamp": event.created_at}
            for event in events
        ],
    }


@router.endpoint(
    "POST /documents/{id}/retry", "review", schemas.WholeDocument, status=202, confined="document"
)
def retry_document(ctx: Context, id: str) -> Any:
    """Start a failed document again, or its failed delivery."""
    ctx.broker.enqueue(submission.retry(ctx.services, id, ctx.actor))
    return document_json.whole(ctx, id)


@router.endpoint("DELETE /documents/{id}", "admin", status=204, confined="document")
def delete_document(ctx: Context, id: str, revision: schemas.Seen = None) -> None:
    """Delete the document, its pictures, its index entries and the samples enrolled from it."""
    erasing.delete(ctx.services, id, ctx.actor, revision=revision)


def _metadata(text: str) -> dict[str, str]:
    try:
        return checked_metadata(json.loads(text))
    except (ValueError, RecursionError):
        raise InputError(
            "bad_metadata", 'The metadata is not JSON. Send an object of strings, such as {"site": "north"}.'
        ) from None
