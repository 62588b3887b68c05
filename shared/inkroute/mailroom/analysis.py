"""Analysing or reading a file in this process, storing nothing."""

import hashlib
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute.facts.notes import linked_files, notes_of
from inkroute.mailroom.flow import parts, repeats
from inkroute.mailroom.services import Services
from inkroute.names import SPLIT_MODES, SplitMode
from inkroute.pages import UNREAD, Outline, read_outline, read_pages
from inkroute.pipeline.pages import run_stages
from inkroute.pipeline.reading import read_file
from inkroute.pipeline.routing import Conclusion, Mail, mode_for, route_mail
from inkroute.pipeline.state import Context
from inkroute.results import Analysis
from inkroute.routing import Rules
from inkroute.text.transcript import Transcript
from inkroute.values import MarkedPage, Page

_LONGEST_HEADER = 4000
_LONGEST_METADATA = 16_000


def analyze(
    services: Services,
    file: bytes | Path,
    source: str,
    *,
    metadata: Mapping[str, str] | None = None,
    rules: Rules | None = None,
    min_score: float | None = None,
    split: SplitMode = "check",
    fields: bool = False,
    on_page: Callable[[Page, MarkedPage], None] | None = None,
) -> Analysis:
    """Mark, cut and route a file, by the saved rules unless others are given.

    With `fields` its pages are read, even if routing has no use for them.
    """
    page_count, known, messages = outline_of(file, source, checked_metadata(metadata or {}))
    split = mode_for(checked_split(split), page_count)
    depth = page_count if fields else services.reading_depths(rules=rules)(known, split, page_count)
    stages = replace(context(services, split, min_score), single_page=page_count == 1)
    pages = read_file(stages, file, depth, on_page)
    mail, knowledge = Mail(pages, known, split, messages=messages), services.knowledge(rules=rules)

    def conclude(mail: Mail, sha256: str) -> Conclusion:
        found = route_mail(services.method, knowledge, mail)
        if services.catalog.absent:
            return found
        with services.catalog.reading() as db:
            return repeats.checked(db, found, sha256)

    found = conclude(mail, sha256 := _sha256(file))
    routed = ((part, conclude(mail.part(part), parts.hash_of(sha256, part))) for part in found.parts)
    return Analysis(
        storable(source),
        pages,
        parts=tuple(replace(part, **_results(each)) for part, each in routed),
        proposed=tuple(part.pages for part in found.proposed),
        duplicate_of=found.duplicate_of,
        **_results(found),
    )


def _results(found: Conclusion) -> dict[str, Any]:
    """What a whole file and a part both have."""
    return {name: getattr(found, name) for name in ("route", "sender", "extraction", "urgent", "references")}


def read_text(
    services: Services, source: bytes | Path, name: str, most_pages: int | None = None
) -> Transcript:
    """Every line, seal and barcode of every page. A file of more than `most_pages` is refused."""
    count, _, messages = read_outline(source, name)
    if most_pages and count > most_pages:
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
    return Transcript(storable(name), tuple(pages), tuple(note.to_json() for note in notes_of(messages)))


def _sha256(file: bytes | Path) -> str:
    """A pipe cannot be read twice, and gives the hash of nothing."""
    data = file if isinstance(file, bytes) else file.read_bytes() if file.is_file() else b""
    return hashlib.sha256(data).hexdigest()


def context(services: Services, split: SplitMode = "none", min_score: float | None = None) -> Context:
    """For the page stages in this process, with the galleries as they are now."""
    galleries, codes = services.galleries.all(), services.settings.separator_codes
    return Context(services.method, galleries.__getitem__, min_score, split, codes)


def checked_split(mode: str) -> SplitMode:
    if mode in SPLIT_MODES:
        return mode
    raise InputError("bad_split", f"{mode[:40]!r} is not a way to split. Use {', '.join(SPLIT_MODES)}.")


def outline_of(file: bytes | Path, source: str, given: Mapping[str, str]) -> Outline:
    """With the metadata that rules see: the file's name, a message's headers, and over both the `given`."""
    filename = re.split(r"[/\\]", source)[-1]
    page_count, found, messages = read_outline(file, filename)
    links = [linked_files([each]) for each in messages]
    # A part of a stack is held only for the links in its own messages.
    messages = tuple(
        replace(each, unread=(*each.unread, *own)) for each, own in zip(messages, links, strict=True)
    )
    if unread := [*filter(None, [found.get(UNREAD)]), *dict.fromkeys(chain.from_iterable(links))]:
        found[UNREAD] = ", ".join(unread)
    headers = {name: value[:_LONGEST_HEADER] for name, value in found.items()}
    known = {"filename": filename, **headers, **given}
    if UNREAD in headers:
        known[UNREAD] = headers[UNREAD]
    return Outline(page_count, {storable(name): storable(value) for name, value in known.items()}, messages)


def checked_metadata(metadata: object) -> dict[str, str]:
    if (
        isinstance(metadata, Mapping)
        and all(isinstance(part, str) for pair in metadata.items() for part in pair)
        and len(json.dumps(dict(metadata), ensure_ascii=False)) <= _LONGEST_METADATA
    ):
        return dict(metadata)
    raise InputError(
        "bad_metadata",
        f"The metadata cannot be used. Give only text, {_LONGEST_METADATA} characters at most.",
    )
