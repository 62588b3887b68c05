"""One document: submitting, reading, retrying and deleting it."""

import json
import logging
from typing import Annotated, Any, Literal

from fastapi import Form, Header, Query, UploadFile
from fastapi.responses import JSONResponse

from inkroute.catalog import scopes
from inkroute.catalog.mail import documents, marks
from inkroute.errors import InputError
from inkroute.mailroom.analysis import checked_metadata
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.flow import submission
from inkroute.names import SplitMode
from inkroute_workers.api import schemas, showing
from inkroute_workers.api.context import (
    LIMIT_LARGE_UPLOADS,
    ONE_FILE,
    WITH_A_FILE,
    Actor,
    AppServices,
    Caller,
    Visible,
    Workers,
    name_of,
)
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("documents")
_log = logging.getLogger(__name__)


@router.post(
    "/documents",
    status_code=202,
    response_model=schemas.Receipt,
    dependencies=[ONE_FILE, LIMIT_LARGE_UPLOADS],
    openapi_extra=needs("submit", WITH_A_FILE, confined="allowed"),
)
def submit_document(
    services: AppServices,
    workers: Workers,
    caller: Caller,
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
        services,
        file.file.read(),
        name_of(file),
        actor=caller.name,
        metadata=_metadata(metadata),
        bulk=priority == "bulk",
        split=split,
        fields=fields,
        idempotency_key=idempotency_key,
    )
    document = receipt.document
    if caller.own_mail and document.submitted_by != caller.name:
        with services.catalog.writing() as db:
            documents.get(db, document.id, lock=True)
            scopes.add_submitter(db, document.id, caller.name)
    workers.queue(receipt.steps)
    _log.info("Accepted" if receipt.new else "Already stored", extra={"document_id": document.id})
    answer = schemas.Receipt(
        id=document.id, status=document.status, duplicate=not receipt.new, duplicate_of=document.duplicate_of
    )
    # As a response, or FastAPI would check it again in yet another thread, for every piece of mail.
    return JSONResponse(answer.model_dump(), 202, {"Location": f"/v1/documents/{document.id}"})


@router.get(
    "/documents/{id}",
    response_model=schemas.WholeDocument,
    openapi_extra=needs("submit", confined="document"),
)
def read_document(services: AppServices, visible: Visible, id: str) -> Any:
    """The document, with the pages read so far."""
    return showing.whole(services, id, visible)


@router.get(
    "/documents/{id}/marks",
    response_model=schemas.Listing[schemas.StoredMark],
    openapi_extra=needs("review", confined="document"),
)
def list_marks(services: AppServices, id: str) -> Any:
    """Its marks, with the ids that their pictures and a review go by."""
    with services.catalog.reading() as db:
        documents.get(db, id)
        return {"items": [mark.to_json() for mark in marks.of_document(db, id)]}


@router.post(
    "/documents/{id}/retry",
    status_code=202,
    response_model=schemas.WholeDocument,
    openapi_extra=needs("review", confined="document"),
)
def retry_document(services: AppServices, visible: Visible, workers: Workers, actor: Actor, id: str) -> Any:
    """Start a failed document again, or its failed delivery."""
    workers.queue(submission.retry(services, id, actor))
    return showing.whole(services, id, visible)


@router.delete("/documents/{id}", status_code=204, openapi_extra=needs("admin", confined="document"))
def delete_document(
    services: AppServices,
    actor: Actor,
    id: str,
    revision: Annotated[int | None, Query(description="As the person saw it. A stale one is 409.")] = None,
) -> None:
    """Delete the document, its pictures, its index entries and the samples enrolled from it."""
    erasing.delete(services, id, actor, revision=revision)


def _metadata(text: str) -> dict[str, str]:
    try:
        return checked_metadata(json.loads(text))
    except (ValueError, RecursionError):
        raise InputError(
            "bad_metadata", 'The metadata is not JSON. Send an object of strings, such as {"site": "north"}.'
        ) from None
