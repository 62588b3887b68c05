"""Retention, legal holds, and a person's request. A name is sent in a body, which no log keeps."""

import tempfile
from collections.abc import Iterator
from typing import IO, Annotated, Any, Literal

from fastapi import Query
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, Field, StrictInt

from inkroute.mailroom.archive import erasing
from inkroute.mailroom.records import holding, person_requests, person_search, retention_times
from inkroute_workers.api import schemas
from inkroute_workers.api.context import LIMIT_LONG_WORK, Actor, AppServices
from inkroute_workers.api.guard import MEGABYTE, guarded_router, needs

router = guarded_router("records")
_WITH_KEYS = needs("admin", 8 * MEGABYTE)
Days = StrictInt | Literal["forever", "default"]


class Retention(BaseModel):
    department: str
    revision: int
    setting: Days
    days: float | None = Field(description="What follows from the setting. Null is for ever.")


class Retentions(schemas.Listing[Retention]):
    default: float | None = Field(description="INKROUTE_RETENTION_DAYS.")


class NewRetention(schemas.Request):
    days: Days
    revision: int | None = Field(None, description="As it was read. A stale one is 409.")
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


class _Zip(StreamingResponse):
    media_type = "application/zip"


@router.get("/retention", response_model=Retentions, openapi_extra=needs("admin"))
def list_retention(services: AppServices) -> Any:
    """How long each department's mail is kept."""
    items = [each.to_json() for each in retention_times.listing(services)]
    return {"items": items, "default": services.settings.retention_days}


@router.put("/retention/{department}", response_model=Retention, openapi_extra=needs("admin"))
def set_retention(services: AppServices, actor: Actor, department: str, new: NewRetention) -> Any:
    """Keep a department's mail for some days after it was routed, for ever, or as long as the default."""
    return retention_times.set_retention(
        services, department, new.days, actor, new.delete_now, new.revision
    ).to_json()


@router.get("/legal-holds", response_model=schemas.Listing[LegalHold], openapi_extra=needs("admin"))
def list_legal_holds(
    services: AppServices,
    document: Annotated[str | None, Query(description="Only those that keep this document.")] = None,
) -> Any:
    """The legal holds, oldest first."""
    return {"items": [each.to_json() for each in holding.holds(services, document)]}


@router.post("/legal-holds", status_code=201, response_model=LegalHold, openapi_extra=needs("admin"))
def place_legal_hold(services: AppServices, actor: Actor, new: NewHold) -> Any:
    """Keep a document, or all of a sender's mail, from retention and deletion."""
    return holding.hold(services, new.reason, actor, document=new.document, sender=new.sender).to_json()


@router.delete("/legal-holds/{id}", status_code=204, openapi_extra=needs("admin"))
def release_legal_hold(services: AppServices, actor: Actor, id: int) -> None:
    """Release a hold. Retention then takes the mail that is past its time."""
    holding.release(services, id, actor)


@router.get(
    "/documents/{id}/deletion", response_model=Deletion, openapi_extra=needs("admin", confined="document")
)
def preview_deletion(services: AppServices, id: str) -> Any:
    """Whether the document may be deleted, and what would remain of it."""
    return {"remains": erasing.remains(services, id), "held": bool(holding.holds(services, id))}


@router.post(
    "/records/search", response_model=Findings, dependencies=[LIMIT_LONG_WORK], openapi_extra=needs("admin")
)
def search_records(services: AppServices, actor: Actor, person: Person) -> Any:
    """All that holds a person's name: mail, sorted mail, senders, lists, notes and logs."""
    return person_search.find(services, person.name, actor).to_json()


@router.post("/records/export", response_class=_Zip, dependencies=[LIMIT_LONG_WORK], openapi_extra=_WITH_KEYS)
def export_records(services: AppServices, actor: Actor, wanted: Export) -> _Zip:
    """The same as a ZIP, with the documents' originals."""
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    try:
        person_requests.export(services, wanted.name, file, actor, wanted.keys)
    except BaseException:
        file.close()
        raise
    return _Zip(_chunks(file), headers={"Content-Disposition": 'attachment; filename="records.zip"'})


@router.post(
    "/records/erase", response_model=Erased, dependencies=[LIMIT_LONG_WORK], openapi_extra=_WITH_KEYS
)
def erase_records(services: AppServices, actor: Actor, wanted: Erasure) -> Any:
    """Erase items of a search, but for those under a legal hold."""
    return person_requests.erase(services, wanted.name, wanted.keys, actor).to_json()


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(MEGABYTE):
            yield chunk
