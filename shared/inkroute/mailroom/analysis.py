"""Every stage in order, in this process, storing nothing."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute.mailroom.services import Services
from inkroute.names import SPLIT_MODES, STACK_MODES, SplitMode
from inkroute.pages import UNREAD, count_pages, read_metadata, read_pages
from inkroute.pipeline import documents
from inkroute.pipeline.documents import Conclusion
from inkroute.pipeline.reading import FileReading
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
    known = gather_metadata(file, source, checked_metadata(metadata or {}))
    split = documents.mode_for(checked_split(split), count_pages(file))
    reading = read_file(services, file, split, min_score, on_page)
    knowledge = services.knowledge(rules=rules)

    def settle(numbers: Sequence[int], mode: SplitMode) -> Conclusion:
        ask = partial(documents.conclude_file, services.method, knowledge, metadata=known, mode=mode)
        return reading.until_answered(numbers, ask)

    everything, name = list(reading.pages), storable(source)
    if split not in STACK_MODES:
        found = settle(everything, split)
        proposed = tuple(part.pages for part in found.proposed)
        return Analysis(name, reading.all(), found.route, sender=found.sender, proposed=proposed)
    cut = partial(
        documents.cut,
        services.method,
        knowledge,
        mode=split,
        blank_separates=services.settings.separator_blank,
    )
    parts = []
    for part in reading.until_answered(everything, cut).parts:
        found = settle(part.pages, "none")
        route = found.route if part.sure else documents.as_doubtful_part(found.route)
        parts.append(replace(part, sender=found.sender, route=route))
    return Analysis(name, reading.all(), documents.route_of_stack(parts), parts=tuple(parts))


def read_file(
    services: Services,
    file: bytes | Path,
    split: SplitMode = "none",
    min_score: float | None = None,
    on_page: Callable[[Page, MarkedPage], None] | None = None,
) -> FileReading:
    """Find and name the marks on every page. No text is read until it is asked for."""
    galleries, codes = services.galleries.all(), services.settings.separator_codes
    reading = FileReading(Context(services.method, galleries.__getitem__, min_score, split, codes), file)
    for page in read_pages(file, layer=True):
        marked = reading.add(page)
        if on_page:
            on_page(page, marked)
    return reading


def checked_split(mode: str) -> SplitMode:
    if mode in SPLIT_MODES:
        return mode
    raise InputError("bad_split", f"{mode[:40]!r} is not a way to split. Use {', '.join(SPLIT_MODES)}.")


def gather_metadata(file: bytes | Path, source: str, given: Mapping[str, str]) -> dict[str, str]:
    """What the rules see: the file's name, a message's headers, and over both what the caller gave."""
    headers = {name: value[:_LONGEST_HEADER] for name, value in read_metadata(file).items()}
    known = {"filename": re.split(r"[/\\]", source)[-1], **headers, **given}
    if UNREAD in headers:
        known[UNREAD] = headers[UNREAD]
    return {storable(name): storable(value) for name, value in known.items()}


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
