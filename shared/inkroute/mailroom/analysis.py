"""Every stage in order, in this process, storing nothing."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute.facts.notes import linked_files
from inkroute.mailroom.services import Services
from inkroute.names import SPLIT_MODES, SplitMode
from inkroute.pages import UNREAD, Outline, read_outline
from inkroute.pipeline.reading import read_file
from inkroute.pipeline.routing import Mail, mode_for, route_mail
from inkroute.pipeline.state import Context
from inkroute.routing import Rules
from inkroute.values import Analysis, MarkedPage, Page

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
    on_page: Callable[[Page, MarkedPage], None] | None = None,
) -> Analysis:
    """Mark, cut and route a file, by the saved rules unless others are given."""
    page_count, known, messages = outline_of(file, source, checked_metadata(metadata or {}))
    split = mode_for(checked_split(split), page_count)
    depth = services.reading_depth(None, known, split, page_count, rules)
    stages = replace(context(services, split, min_score), single_page=page_count == 1)
    pages = read_file(stages, file, depth, on_page)
    mail = Mail(pages, known, split, messages=messages)
    route = partial(route_mail, services.method, services.knowledge(rules=rules))
    found = route(mail)
    routed = ((part, route(mail.part(part))) for part in found.parts)
    return Analysis(
        storable(source),
        pages,
        found.route,
        sender=found.sender,
        parts=tuple(
            replace(
                part,
                sender=each.sender,
                route=each.route,
                extraction=each.extraction,
                urgent=each.urgent,
                references=each.references,
            )
            for part, each in routed
        ),
        extraction=found.extraction,
        urgent=found.urgent,
        references=found.references,
        proposed=tuple(part.pages for part in found.proposed),
    )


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
    if unread := [*filter(None, [found.get(UNREAD)]), *linked_files(messages)]:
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
