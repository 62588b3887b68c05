"""A message as a page that routing reads like any other. It has no picture, and no place in the file."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from inkroute.facts import identifiers
from inkroute.facts.accounts import read_accounts
from inkroute.facts.layout import Sheet, is_closing
from inkroute.facts.letterhead import read_letterhead
from inkroute.facts.markings import is_marking, read_markings
from inkroute.facts.notes import Note, notes_of
from inkroute.facts.recipients import read_recipients
from inkroute.facts.signers import personal_name
from inkroute.facts.values import Fact
from inkroute.names import IN_MESSAGE
from inkroute.pages.messages import Message
from inkroute.text.folding import fold
from inkroute.values import Box, MarkedPage, PageText, TextLine

_WIDTH, _HEIGHT, _MARGIN = 1654, 2339, 150
_LINE, _PITCH, _LETTER = 28, 38, 13
_LONGEST_LINE = 100
_MOST_LINES = 3000
_LONGEST_SIGNATURE = 20
_NOWHERE = Box(0, 0, 0, 0)
_PIECES = re.compile(r"[\[\]():|*!]|\s[-\u2013\u2014/]\s")


@dataclass(frozen=True)
class MessagePage(MarkedPage):
    """Its lines are the subject and the writer's own words. Only if it `is_cover` does it say who wrote."""

    note: Note = field(kw_only=True, repr=False)
    is_cover: bool = field(default=False, kw_only=True)

    @classmethod
    def of(cls, note: Note) -> "MessagePage":
        page = _laid_out([note.message.subject, "", *note.lines])
        stated = {"type": note.automatic} if note.automatic and not note.message.depth else {}
        return cls(page.number, page.width, page.height, (), text=page.text, stated=stated, note=note)


def read_message(sheet: Sheet) -> Iterator[Fact]:
    """Whatever the text names is only mentioned. The signature is its letterhead."""
    page = sheet.page
    assert isinstance(page, MessagePage)
    if page.is_cover:
        yield from writer_of(page.note)
    message = page.note.message
    if message.personal or any(is_marking(fold(piece)) for piece in _PIECES.split(message.subject)):
        marking = "Sensitivity: private" if message.personal else message.subject
        yield Fact("personal", marking, "addressee", _NOWHERE)
    if sheet.lines:
        numbers = (fact for fact in read_letterhead(sheet) if fact.kind in identifiers.IDENTIFIERS)
        yield from (n if n.role == "addressee" else n._replace(role="mention", place="body") for n in numbers)
        yield from read_recipients(sheet)
        yield from (fact for fact in read_markings(sheet) if fact.kind == "personal")
        yield from read_accounts(sheet)


def writer_of(note: Note) -> list[Fact]:
    """Anybody can write any From, so it counts only beside a signature, or if a server vouches for it."""
    message = note.message
    lines = [line for line in note.signature if line and not is_closing(fold(line))][:_LONGEST_SIGNATURE]
    signer = personal_name(lines[0]) if lines else None
    # A firm's name has the form of a person's.
    head = [
        *lines[bool(signer and len(lines) > 1) :],
        *[message.name] * bool(message.verified and message.name),
    ]
    found = [Fact("signer", signer, "issuer", _NOWHERE, place="head")] if signer else []
    if head:
        found += read_letterhead(Sheet.of(_laid_out(head, tall=True)))
    if message.verified or (lines and not message.failed):
        found += address_facts(message.author)
    return found


def address_facts(address: str) -> list[Fact]:
    found = (each for each in identifiers.find(fold(address)) if each.kind == "domain")
    return [Fact("domain", each.value, "issuer", _NOWHERE, place="head") for each in found]


def searched_page(messages: Sequence[Message]) -> MarkedPage:
    """What a search finds of the messages that are no page themselves."""
    notes = [note for note in notes_of(messages) if not note.message.shown_on]
    heads = ((note.message.subject, note.message.name, note.message.author) for note in notes)
    return _laid_out(
        line for head, n in zip(heads, notes, strict=True) for line in (*head, *n.lines, *n.signature)
    )


def _laid_out(paragraphs: Iterable[str], tall: bool = False) -> MarkedPage:
    """On a `tall` page all the lines are in the head."""
    rows = [row for each in paragraphs for row in _wrapped(each)][:_MOST_LINES]
    tops = range(_MARGIN, _MARGIN + _PITCH * len(rows), _PITCH)
    lines = tuple(
        TextLine(row, Box(_MARGIN, top, _MARGIN + _LETTER * min(len(row), _LONGEST_LINE), top + _LINE))
        for row, top in zip(rows, tops, strict=True)
        if row
    )
    height = 3 * _WIDTH if tall else max(_HEIGHT, tops.stop + _HEIGHT // 2)
    return MarkedPage(IN_MESSAGE, _WIDTH, height, (), text=PageText(lines, is_read=True))


def _wrapped(paragraph: str) -> list[str]:
    """Never within a number that is written in groups."""
    tied = re.sub(r"(?<=[\dA-Z]) (?=[\dA-Z]*\d)", "\xa0", paragraph)
    rows = textwrap.wrap(tied, _LONGEST_LINE, break_long_words=False, break_on_hyphens=False)
    return [row.replace("\xa0", " ") for row in rows] or [""]
