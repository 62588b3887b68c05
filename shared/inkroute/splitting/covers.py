"""What the messages in a file make of it: who speaks for it, and where one piece of mail ends."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from inkroute.facts.message_page import MessagePage
from inkroute.facts.notes import notes_of
from inkroute.pages.messages import Message
from inkroute.results import Part
from inkroute.senders.cover import Cover
from inkroute.splitting.contents import Contents, Stray, is_terms
from inkroute.splitting.features import Leaf
from inkroute.splitting.speaker import KnownAs, is_our_scanner, speaker_among
from inkroute.values import MarkedPage

if TYPE_CHECKING:
    from inkroute.splitting.cutter import Cutter


def contents_of(
    cutter: "Cutter",
    pages: Sequence[MarkedPage],
    messages: Sequence[Message],
    known_as: KnownAs = lambda _: (),
) -> Contents:
    """As `Cutter.contents`, for a file that may be a message or hold several."""
    if not messages:
        return cutter.contents(pages)
    first, *others = pieces = _pieces(pages, messages)
    found = _of_one(cutter, first, messages, known_as)
    if not others:
        return found
    strays = (Stray(piece[0], "came with another message") for piece in others)
    parts = [Part(tuple(page.number for page in piece), False) for piece in pieces]
    return replace(
        found,
        pages=(*found.pages, *(page for piece in others for page in piece)),
        strays=(*found.strays, *strays),
        parts=(*(found.parts or parts[:1]), *parts[1:]),
    )


def cut(
    cutter: "Cutter",
    pages: Sequence[MarkedPage],
    messages: Sequence[Message],
    known_as: KnownAs,
    *,
    judge: bool,
    blank_separates: bool,
) -> tuple[Part, ...]:
    """As `Cutter.cut`. Each message ends a document, and one that is a cover keeps what it encloses."""
    if not messages:
        return cutter.cut(pages, judge=judge, blank_separates=blank_separates)
    parts: list[Part] = []
    shown = {number for message in messages for number in message.shown_on}
    for piece in _pieces(pages, messages):
        numbers = tuple(page.number for page in piece if page.has_content or page.number in shown)
        has_sheets = any(page.separator or page.opens or (page.blank and blank_separates) for page in piece)
        is_covered = any(page.is_cover for page in _of_one(cutter, piece, messages, known_as).notes)
        if numbers and (is_covered or shown.issuperset(numbers[:1])) and not has_sheets:
            parts.append(Part(numbers, True))
        else:
            found = cutter.cut(piece, judge=judge, blank_separates=blank_separates, starts=_starts(messages))
            parts += found if has_sheets else _with_their_terms(found, piece)
    return tuple(parts)


def taught_by(
    cutter: "Cutter", pages: Sequence[MarkedPage], messages: Sequence[Message], name: str, known_as: KnownAs
) -> Contents:
    """As `contents_of`, for a file that a person says is from `name`. An attachment so headed is theirs."""
    found = contents_of(cutter, pages, messages, known_as)
    if found.enclosed and any(note.is_cover for note in found.notes):
        sent = cutter.contents(found.enclosed, _starts(messages))
        seen = (each for each in Cover(sent.own).sightings(name) if each.spelling != "alike")
        if any((each.line.role, each.line.place) == ("issuer", "title") for each in seen):
            return sent
    return found


def failed_checks(contents: Contents) -> list[str]:
    """Those of the messages that brought the mail. A scanner in the house claims to be nobody's sender."""
    own = (page.note.message for page in contents.notes if not is_our_scanner(page.note))
    return list(dict.fromkeys(check for message in own for check in message.failed))


def _with_their_terms(parts: Sequence[Part], pages: Sequence[MarkedPage]) -> list[Part]:
    """Terms and conditions go with the document before them, or else with the first."""
    by_number = {page.number: page for page in pages}
    joined: list[Part] = []
    only_terms = True
    for part in parts:
        terms = is_terms([Leaf(by_number[part.pages[0]])])
        if joined and (terms or only_terms):
            last = joined.pop()
            part = Part((*last.pages, *part.pages), len(parts) == 2 or (last.sure and part.sure))
        joined.append(part)
        only_terms = only_terms and terms
    return joined


def _pieces(pages: Sequence[MarkedPage], messages: Sequence[Message]) -> list[list[MarkedPage]]:
    """The pages of each message that stands beside others. What lies between goes with the one before it."""
    depth = 0
    while len(level := [each for each in messages if each.depth == depth]) == 1:
        depth += 1
    firsts = sorted(each.pages[0] for each in level if each.pages)[1:]
    pieces: list[list[MarkedPage]] = [[]]
    for page in pages:
        if pieces[-1] and page.number in firsts:
            pieces.append([])
        pieces[-1].append(page)
    return pieces


def _starts(messages: Sequence[Message]) -> set[int]:
    return {file[0] for message in messages for file in message.files}


def _of_one(
    cutter: "Cutter", pages: Sequence[MarkedPage], messages: Sequence[Message], known_as: KnownAs
) -> Contents:
    numbers = {page.number for page in pages}
    notes = notes_of([each for each in messages if numbers.intersection(each.pages)])
    shown = {number for note in notes for number in note.message.shown_on}
    sent = [page for page in pages if page.number not in shown]
    found, written = cutter.contents(sent, _starts(messages)), [MessagePage.of(note) for note in notes]
    if found.strays:
        # No page is in no part.
        first, *others = found.parts
        found = replace(found, parts=(Part(tuple(sorted({*first.pages, *shown})), False), *others))
    speaker = speaker_among(notes, found, known_as)
    if speaker is None:
        return replace(found, notes=tuple(written))
    written[speaker] = cover = replace(written[speaker], is_cover=True)
    return Contents(found.pages, own=(cover,), enclosed=found.pages, notes=tuple(written))
