"""The text of a file or of stored mail, and search by words."""

from typing import Annotated, Any

from fastapi import Query, UploadFile
from pydantic import BaseModel, Field

from inkroute.catalog.mail import documents, marks
from inkroute.mailroom import analysis
from inkroute.mailroom.archive import stored_mail, word_search
from inkroute.names import MOST_HITS
from inkroute.text.matching.query import parse_query, places
from inkroute.text.transcript import page_json
from inkroute_workers.api import schemas
from inkroute_workers.api.context import (
    LIMIT_LONG_WORK,
    ONE_FILE,
    WITH_A_FILE,
    Actor,
    AppServices,
    Visible,
    name_of,
)
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("text")

_MOST_PAGES = 20
_WORDS = Query(max_length=1000, description='Words, "a phrase" or a prefix*. Case and accents do not count.')


class TextLine(BaseModel):
    text: str
    box: tuple[int, int, int, int]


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


class WordHit(BaseModel):
    id: str
    source: str
    page: int
    box: tuple[int, int, int, int]
    score: float
    text: str


class WordHits(BaseModel):
    hits: list[WordHit]


@router.post(
    "/text",
    response_model=Transcript,
    dependencies=[LIMIT_LONG_WORK, ONE_FILE],
    openapi_extra=needs("submit", WITH_A_FILE, confined="allowed"),
)
def read_text(services: AppServices, file: UploadFile) -> Any:
    """Read the lines, seals and barcodes of a file of up to 20 pages. Nothing is stored."""
    return analysis.read_text(services, file.file.read(), name_of(file), _MOST_PAGES).to_json()


@router.get(
    "/documents/{id}/text", response_model=StoredText, openapi_extra=needs("review", confined="document")
)
def stored_text(services: AppServices, id: str, words: Annotated[str | None, _WORDS] = None) -> Any:
    """What has been read of a document so far, and where `words` stand on its pages."""
    terms = parse_query(words) if words else []
    with services.catalog.reading() as db:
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


@router.get(
    "/documents/{id}/messages",
    response_model=schemas.Listing[Message],
    openapi_extra=needs("review", confined="document"),
)
def list_messages(services: AppServices, id: str) -> Any:
    """What the e-mail messages in a document say, the outermost first. A scan has none."""
    return {"items": stored_mail.messages_of(services, id)}


@router.get("/search/words", response_model=WordHits, openapi_extra=needs("review", confined="filtered"))
def search_words(
    services: AppServices,
    visible: Visible,
    actor: Actor,
    words: Annotated[str, _WORDS] = "",
    top: Annotated[int, Query(ge=1, le=MOST_HITS)] = 10,
) -> Any:
    """The newest documents that hold all these words, each with a line and a box in which one stands."""
    return {"hits": [hit.to_json() for hit in word_search.search_words(services, words, top, visible, actor)]}
