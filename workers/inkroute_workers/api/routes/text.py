"""The text of a file or of stored mail."""

from typing import Annotated, Any

from fastapi import UploadFile
from pydantic import BaseModel, Field

from inkroute.catalog.mail import documents, marks
from inkroute.mailroom import analysis
from inkroute.mailroom.archive import stored_mail
from inkroute.mailroom.records import access_log
from inkroute.text.matching.query import parse_query, places
from inkroute.text.transcript import page_json
from inkroute_workers.api import schemas
from inkroute_workers.api.context import ONE_FILE, Context, name_of
from inkroute_workers.api.guard import WITH_A_FILE, GuardedRouter
from inkroute_workers.api.routes.search import WORDS

router = GuardedRouter("text")

_MOST_PAGES = 20


class TextLine(BaseModel):
    text: str
    box: schemas.Edges


class Barcode(TextLine):
    format: str


class TextPage(BaseModel):
    number: int
    width: int
    height: int
    lines: list[TextLine] = Field(description="In reading order.")
    seals: list[TextLine]
    barcodes: list[Barcode]


class Message(BaseModel):
    author: str = Field(alias="from", description="The bare address.")
    name: str = Field(description="The name that it was sent under, which anybody may choose.")
    to: str
    date: str = Field(description="As it is written.")
    subject: str
    text: str = Field(description="The writer's own words, as plain text.")
    signature: str
    quoted: str = Field(description="Quoted history and disclaimers, which nothing is routed by.")
    forwarded: bool = Field(description="It came within an earlier message of this list.")
    failed: list[str] = Field(description="Those of `SPF`, `DKIM` and `DMARC` that it failed.")
    pages: list[int] = Field(description="The pages that came with it.")


class Transcript(BaseModel):
    source: str
    error: None
    pages: list[TextPage]
    messages: list[Message] | None = Field(None, exclude_if=lambda value: value is None)


class StoredTextPage(TextPage):
    complete: bool = Field(description="False while only a part of the page has been read.")
    hits: list[TextLine] = Field(description="For each place of `words`: its line, and the words' own box.")


class StoredText(BaseModel):
    id: str
    source: str
    pages: list[StoredTextPage]


@router.endpoint(
    "POST /text",
    "submit",
    Transcript,
    confined="allowed",
    body=WITH_A_FILE,
    pool="long work",
    dependencies=[ONE_FILE],
)
def read_text(ctx: Context, file: UploadFile) -> Any:
    """Read the lines, seals and barcodes of a file of up to 20 pages. Nothing is stored."""
    return analysis.read_text(ctx.services, file.file.read(), name_of(file), _MOST_PAGES).to_json()


@router.endpoint("GET /documents/{id}/text", "review", StoredText, confined="document", view="text")
def stored_text(ctx: Context, id: str, words: Annotated[str | None, WORDS] = None) -> Any:
    """What has been read of a document so far, and where `words` stand on its pages."""
    terms = parse_query(words) if words else []
    with ctx.catalog.reading() as db:
        document, pages = documents.get(db, id), marks.marked_pages(db, id)
    shown = [
        page_json(page)
        | {
            "complete": page.text.is_read or not page.has_content,
            "hits": [place.to_json() for place in places(page, terms)],
        }
        for page in pages
    ]
    return {"id": document.id, "source": document.source, "pages": shown}


@router.endpoint(
    "GET /documents/{id}/messages", "review", schemas.Listing[Message], confined="document", view=None
)
def list_messages(ctx: Context, id: str) -> Any:
    """What the e-mail messages in a document say, the outermost first. A scan has none."""
    if messages := stored_mail.messages_of(ctx.services, id):  # the console asks of scans too
        access_log.record(ctx.services, ctx.actor, [id], "text")
    return {"items": messages}
