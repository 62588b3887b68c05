"""Retention, legal holds, and a person's request. A name is sent in a body, which no log keeps."""

from typing import Annotated, Any, Literal

from fastapi import Query
from pydantic import BaseModel, Field, StrictInt

from inkroute.mailroom.archive import erasing
from inkroute.mailroom.records import holding, person_requests, person_search, retention_times
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import MEGABYTE, GuardedRouter
from inkroute_workers.api.responses import Zip, zip_download

router = GuardedRouter("records")
Days = StrictInt | Literal["forever", "default"]


class Retention(BaseModel):
    department: str
    revision: int
    setting: Days
    days: float | None = Field(description="What follows from the setting. Null is for ever.")


class Retentions(schemas.Listing[Retention]):
    default: float | None = Field(description="INKROUTE_RETENTION_DAYS.")


class NewRetention(schemas.Change):
    days: Days

    delete_now: bool = Field(False, description="Needed if stored mail is already past that time.")


class LegalHold(BaseModel):
    id: int
    document: str | None
    source: str | None = Field(description="The document's file name.")
    sender: str | None
    reason: str
    created_by: str
    created_at: schemas.Time


class NewHold(schemas.Request):
    document: str | None = Field(None, description="A document's id. Give this or `sender`.")
    sender: str | None = Field(None, description="A sender's name.")
    reason: str


class Deletion(BaseModel):
    held: bool = Field(description="A legal hold forbids it.")
    remains: list[str] = Field(description="What it would not reach.")


class Person(schemas.Request):
    name: str = Field(max_length=200)


class Export(Person):
    keys: list[str] | None = Field(None, description="Only these items of the search.")


class Erasure(Person):
    keys: list[str] = Field(description="The items of the search to erase.")


class Item(BaseModel):
    key: str
    kind: person_search.Kind
    id: str
    title: str
    excerpt: str
    held: bool


class Findings(BaseModel):
    items: list[Item]
    limits: list[str] = Field(description="What the search cannot see, and an erasure cannot reach.")


class Erased(BaseModel):
    erased: list[str]
    kept: list[str] = Field(description="Under a legal hold.")
    remains: list[str]


@router.endpoint("GET /retention", "admin", Retentions)
def list_retention(ctx: Context) -> Any:
    """How long each department's mail is kept."""
    items = [each.to_json() for each in retention_times.listing(ctx.services)]
    return {"items": items, "default": ctx.services.settings.retention_days}


@router.endpoint("PUT /retention/{department}", "admin", Retention)
def set_retention(ctx: Context, department: str, new: NewRetention) -> Any:
    """Keep a department's mail for some days after it was routed, for ever, or as long as the default."""
    kept = retention_times.set_retention(
        ctx.services, department, new.days, ctx.actor, new.delete_now, new.revision
    )
    return kept.to_json()


@router.endpoint("GET /legal-holds", "admin", schemas.Listing[LegalHold])
def list_legal_holds(
    ctx: Context,
    document: Annotated[str | None, Query(description="Only those that keep this document.")] = None,
) -> Any:
    """The legal holds, oldest first."""
    return {"items": [each.to_json() for each in holding.holds(ctx.services, document)]}


@router.endpoint("POST /legal-holds", "admin", LegalHold, status=201)
def place_legal_hold(ctx: Context, new: NewHold) -> Any:
    """Keep a document, or all of a sender's mail, from retention and deletion."""
    return holding.hold(
        ctx.services, new.reason, ctx.actor, document=new.document, sender=new.sender
    ).to_json()


@router.endpoint("DELETE /legal-holds/{id}", "admin", status=204)
def release_legal_hold(ctx: Context, id: int) -> None:
    """Release a hold. Retention then takes the mail that is past its time."""
    holding.release(ctx.services, id, ctx.actor)


@router.endpoint("GET /documents/{id}/deletion", "admin", Deletion, confined="document")
def preview_deletion(ctx: Context, id: str) -> Any:
    """Whether the document may be deleted, and what would remain of it."""
    return {"remains": erasing.remains(ctx.services, id), "held": bool(holding.holds(ctx.services, id))}


@router.endpoint("POST /records/search", "admin", Findings, pool="long work")
def search_records(ctx: Context, person: Person) -> Any:
    """All that holds a person's name: mail, sorted mail, senders, lists, notes and logs."""
    return person_search.find(ctx.services, person.name, ctx.actor).to_json()


@router.endpoint("POST /records/export", "admin", Zip, body=8 * MEGABYTE, pool="long work")
def export_records(ctx: Context, wanted: Export) -> Zip:
    """The same as a ZIP, with the documents' originals."""
    return zip_download(
        "records.zip",
        lambda file: person_requests.export(ctx.services, wanted.name, file, ctx.actor, wanted.keys),
    )


@router.endpoint("POST /records/erase", "admin", Erased, body=8 * MEGABYTE, pool="long work")
def erase_records(ctx: Context, wanted: Erasure) -> Any:
    """Erase items of a search, but for those under a legal hold."""
    return person_requests.erase(ctx.services, wanted.name, wanted.keys, ctx.actor).to_json()
