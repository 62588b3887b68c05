"""The JSON that several routes share. Fields are added over time, and never removed."""

from typing import Annotated, Generic, TypeVar

from fastapi import Query
from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from inkroute.catalog.mail.documents import Status
from inkroute.catalog.mail.outbox import Event, State
from inkroute.names import FIELDS, TYPES, Kind, Reason
from inkroute.stages import STAGES

T = TypeVar("T")
Edges = tuple[int, int, int, int]
Time = Annotated[str, WithJsonSchema({"type": "string", "format": "date-time"})]
Limit = Annotated[int, Query(ge=1, le=500, description="The most items on a page.")]
AS_SEEN = "The revision that the person saw. A stale one is 409."
Seen = Annotated[int | None, Query(description=AS_SEEN)]


def _is_none(value: object) -> bool:
    return value is None


class Request(BaseModel):
    """A body. A misspelt field is refused, since ignoring it could send mail the wrong way."""

    model_config = ConfigDict(extra="forbid")


class Change(Request):
    revision: int | None = Field(default=None, description=AS_SEEN)


class DocumentChange(Request):
    revision: int = Field(description=AS_SEEN)


class Warned(BaseModel):
    warnings: list[str] = Field(description="That the department is new, and the nearest known one.")


class Error(BaseModel):
    code: str = Field(description="Stable, for programs.")
    message: str = Field(description="The cause and the remedy, for people.")


class Problem(BaseModel):
    error: Error


class Listing(BaseModel, Generic[T]):
    items: list[T]
    next: str | None = Field(None, description="The `after` of the next page; null on the last.")


class Candidate(BaseModel):
    name: str
    score: float


class Mark(BaseModel):
    kind: Kind
    box: Edges = Field(description="x0, y0, x1, y1 in the page's pixels.")
    score: float
    match: Candidate | None = Field(description="Null unless the best candidate is safe to act on.")
    candidates: list[Candidate]
    text: str | None = Field(None, exclude_if=_is_none, description="A seal's words, if they were read.")


class StoredMark(Mark):
    id: int
    document: str
    page: int
    doubtful: bool = Field(description="The best candidate is likely, but not safe to act on.")
    sample: str | None = Field(description="The enrolled sample that it most resembles.")
    named_by: str | None = Field(description="Set when a person named it.")


class Page(BaseModel):
    number: int
    width: int
    height: int
    marks: list[Mark]
    blank: bool
    separator: bool = Field(description="It is a separator sheet.")


class Hold(BaseModel):
    reason: Reason
    text: str = Field(description="The reason, for people.")
    page: int | None
    box: Edges | None = Field(description="Where it stands on that page.")
    value: str | None = Field(description="The new account, the unit, the person, or the post's stamp.")
    known: list[str] = Field(description="The sender's accounts on file.")


class Route(BaseModel):
    to: str
    rule: str | None
    because: list[str]
    suggested: str | None = Field(description="The likeliest department of mail in review.")
    confidence: float | None = Field(
        description="The probability of `to`, or in review of `suggested`. Null if nothing was recognised."
    )
    holds: list[Hold] = Field(description="The reasons for care that hold it in review.")


class SenderMatch(BaseModel):
    name: str
    score: float
    because: list[str] = Field(description="The evidence.")
    id: str | None = Field(description="Their id in your own list of senders.")


class FieldValue(BaseModel):
    value: str = Field(description="Written like 2026-11-12, 1880.00 or EUR.")
    page: int | None
    box: Edges | None = Field(description="Null if the file states the value, or a person typed it.")
    score: float = Field(description="The probability that it is right.")
    by: str | None = Field(None, exclude_if=_is_none, description="Who corrected it.")


class Extracted(BaseModel):
    type: str | None = Field(json_schema_extra={"enum": [*TYPES, None]})
    fields: dict[str, FieldValue] = Field(
        description=f"Those of {', '.join(FIELDS)} that are safe to act on."
    )
    urgent: bool = Field(description="A rule has marked it urgent.")


class Reference(BaseModel):
    reference: str = Field(description="As it is listed.")
    department: str
    details: dict[str, str] = Field(description="Its other columns.")
    page: int | None = Field(description="Null in a message's own subject or text.")
    box: Edges | None


class Part(Extracted):
    id: str | None = Field(None, description="The document that it has become.")
    pages: list[int] = Field(description="Their numbers in the file.")
    sure: bool = Field(description="Both its ends are sure. Any other part goes to review.")
    sender: SenderMatch | None
    route: Route | None
    references: list[Reference]


class Progress(BaseModel):
    stage: str = Field(
        json_schema_extra={"enum": list(STAGES)}, description="The earliest stage that still has work."
    )
    pages: int = Field(description="How many pages have been through detection.")


class Delivery(BaseModel):
    event_id: str
    state: State
    attempts: int
    error: str | None


class Notice(Delivery):
    event: Event
    destination: str


class Receipt(BaseModel):
    id: str
    status: Status
    duplicate: bool = Field(
        description="These bytes and this metadata were already stored, as this document."
    )
    duplicate_of: str | None = Field(description="The stored document that this one repeats.")


class Document(Extracted):
    corrected: list[str] = Field(description="Which of the type and the fields people have set or removed.")
    id: str
    status: Status
    source: str
    error: Error | None
    route: Route | None
    sender: SenderMatch | None = Field(description="Who sent it, by all the evidence.")
    references: list[Reference] = Field(description="The listed ones that it quotes, the most telling first.")
    file: str | None = Field(description="The stack that it was cut from.")
    duplicate_of: str | None = Field(description="The stored document that this one repeats.")
    metadata: dict[str, str]
    page_count: int
    outdated: bool = Field(
        description="An earlier release left some of it unread, and a retry reads it again."
    )
    revision: int = Field(description="Rises with each outcome.")
    decided_by: str | None = Field(description="Set when a person chose the route.")
    versions: dict[str, int | str | None] | None = Field(description="Of all that it was routed by.")
    created_at: Time
    finished_at: Time | None
    senders: list[str] = Field(description="The names on its matched marks.")
    progress: Progress | None = Field(description="Null once it is finished.")
    delivery: Delivery | None = Field(description="To the department that has it now.")
    failing_notices: list[Notice] = Field(description="Withdrawals and other news that do not get through.")


class WholeDocument(Document):
    pages: list[Page]
    file_pages: list[int] | None = Field(
        None, exclude_if=_is_none, description="A part's pages in its stack."
    )
    parts: list[Part] | None = Field(None, exclude_if=_is_none, description="Only a file that was cut.")
    proposed: list[list[int]] | None = Field(
        None, exclude_if=_is_none, description="The pages of each document, if the file looks like several."
    )


class Sample(BaseModel):
    id: str
    kind: Kind
    name: str
    document: str | None = Field(description="The stored mail that it was enrolled from.")
    created_at: Time
