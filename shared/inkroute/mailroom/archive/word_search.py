"""Search by words."""

from dataclasses import dataclass
from typing import Any

from inkroute.catalog.mail import documents, marks, messages
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.catalog.search import words
from inkroute.errors import InputError
from inkroute.facts.message_page import searched_page
from inkroute.mailroom.records import access_log
from inkroute.mailroom.services import Services
from inkroute.names import IN_MESSAGE, MOST_HITS
from inkroute.text.matching.query import parse_query, places
from inkroute.values import Box


@dataclass(frozen=True)
class WordHit:
    """A document that holds the words. `text` is the first line of `page` with one, and `box` its place.

    A line of a message's own text is on no page, so its place is all of the first.
    """

    id: str
    source: str
    page: int
    box: Box
    text: str

    def to_json(self) -> dict[str, Any]:
        found = {"id": self.id, "source": self.source, "page": self.page, "box": list(self.box)}
        # Every hit holds all the words; the score is there for programs that read both kinds of search.
        return found | {"score": 1.0, "text": self.text}


def search_words(
    services: Services, query: str, top: int = 10, scope: Scope = ALL_MAIL, reader: str | None = None
) -> list[WordHit]:
    """The newest documents that hold every word, and every phrase in double quotes.

    Each hit quotes a line, so the audit trail records that the `reader` saw it.
    """
    terms = parse_query(query)
    if not 1 <= top <= MOST_HITS:
        raise InputError("bad_top", f"A search cannot give {top} hits. Ask for 1 to {MOST_HITS}.")
    if services.catalog.absent:
        return []
    hits = []
    with services.catalog.reading() as db:
        found = words.matching_pages(db, query, top, scope)
        sources = documents.sources(db, [id_ for id_, _ in found])
        for id_, number in found:
            shown = max(number, 1)
            for page in marks.marked_pages(db, id_, shown, shown) if id_ in sources else ():
                read = searched_page(messages.of_document(db, id_)) if number == IN_MESSAGE else page
                whole = Box(0, 0, page.width, page.height)
                text, box = next(iter(places(read, terms)), ("", whole))
                hits.append(WordHit(id_, sources[id_], shown, box if read is page else whole, text))
    if reader:
        access_log.record(services, reader, [hit.id for hit in hits], "search")
    return hits
