"""Reading the text of a file without storing it."""

import io
from pathlib import Path

from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute.facts.notes import notes_of
from inkroute.mailroom.services import Services
from inkroute.pages import count_pages, read_messages, read_pages
from inkroute.pages.sniff import check_name
from inkroute.pipeline.pages import run_stages
from inkroute.pipeline.state import Context
from inkroute.text.transcript import Transcript


def read_text(
    services: Services, source: bytes | Path, name: str, most_pages: int | None = None
) -> Transcript:
    """Every line, seal and barcode of every page. A file of more than `most_pages` is refused."""
    if isinstance(source, bytes):
        check_name(io.BytesIO(source), name)
    if most_pages and (count := count_pages(source)) > most_pages:
        raise InputError(
            "too_many_pages",
            f"The file has {count} pages, and at most {most_pages} are read at once. "
            "Submit it as a document, then ask for the document's text.",
        )
    # Nothing is cut here, so no page's layout needs measuring.
    context, pages = Context(services.method, single_page=True), []
    for page in read_pages(source, layer=True):
        # A page that passes for blank is read too: it may hold a few words.
        pages.append(services.method.reader.read(page, run_stages(context, page).result()))
    return Transcript(
        storable(name), tuple(pages), tuple(note.to_json() for note in notes_of(read_messages(source)))
    )
