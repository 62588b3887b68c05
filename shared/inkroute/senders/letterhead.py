"""The print with which an organisation identifies itself: the head and foot, without the addressee."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from inkroute.senders import identifiers
from inkroute.senders.records import Clue
from inkroute.senders.spelling import shapes
from inkroute.senders.titles import has_legal_form
from inkroute.text.addressee import addressee_lines
from inkroute.text.folding import fold
from inkroute.text.order import rows, same_row
from inkroute.text.zones import around, lines_in, upright, upright_size
from inkroute.values import Box, MarkedPage, TextLine

_SALUTATION = re.compile(r"\W*(dear|sehr geehrte\w*|gentlemen|ladies and|chere?s?|estimad[oa]|geachte)\b")
_MENTION = re.compile(
    r"\W*((re|ref|subject|betr|betreff|objet|asunto|cc|copy|copies|via|bank|payee|insurer|carrier) ?[:.]|"
    r"regarding\b|concerning\b|on behalf of\b|powered by\b|printed by\b)"
)
_THE_CUSTOMERS = re.compile(
    r"\b(your|ihre?[mnrs]?|votre|vostra|uw|client[e']?s?|buyer|purchaser|recipient|kunden?(?!service|dienst)\w*|"
    r"\w*empfanger\w*|debit(ed)?|lastschrift|abgebucht|mandat\w*|customer(?! (service|care|support)))\b"
)
_POSTCODE = r"(?:[a-z]{1,2} ?- ?)?(?:\d{4,5}|[\do]\d[\do]{3})(?:-\d{4})?|[a-z]{1,2}\d[a-z\d]? ?\d[a-z][a-z\d]"
_TOWN = re.compile(
    rf"(?:^|[,|•·/*-] ?)(?:(?:{_POSTCODE})\b ?(?P<after>[^\d,|•·:]{{3,30}})"
    rf"|(?P<before>[^\d,|•·:]{{3,30}})(?:, ?[a-z. ]{{2,15}})?,? (?:{_POSTCODE}))\W*(?:$|[,|•·])"
)
_SEPARATORS = re.compile(r"\s*[|•·]\s*|\s+[-\u2013\u2014*/]\s+|,\s+(?=\D*\d)")
_TOP_ROWS = 6
_LARGE = 1.35
_LINES_ACROSS_A_SLIP = 30
"""A page narrower than this many times the height of its lines is a till slip, which has no addressee."""


class Line(NamedTuple):
    """`box` is on the upright page. A `prominent` line is one of the first, or in large print."""

    text: str
    box: Box
    prominent: bool = False
    large: bool = False
    score: float = 1.0


@dataclass(frozen=True)
class Letterhead:
    """What has been read of a document's own print. `addressed` are the identifiers of its addressee."""

    head: tuple[Line, ...] = ()
    foot: tuple[Line, ...] = ()
    identifiers: tuple[Clue, ...] = ()
    addressed: tuple[Clue, ...] = ()
    slip: bool = False

    def titles(self) -> Iterator[Line]:
        """Wherever a name may stand in the head: each line, its parts, and two lines read together."""
        lines = [line for line in self.head if not (line.text[:1].isdigit() and is_town(line.text))]
        for line in lines:
            yield from parts_of(line)
        for first, second in pairwise(lines):
            gap = max(
                second.box.y0 - first.box.y1, second.box.x0 - first.box.x1, first.box.x0 - second.box.x1
            )
            if gap < max(first.box.height, second.box.height) and len(first.text + second.text) < 40:
                yield first._replace(text=f"{first.text} {second.text}", box=around((first.box, second.box)))

    def places(self) -> frozenset[str]:
        """The words beside a postcode. A branch adds one of them to its name."""
        towns = (town for line in (*self.head, *self.foot) for town in _TOWN.finditer(fold(line.text)))
        return frozenset(word for town in towns for word in shapes(town["after"] or town["before"]))


def is_town(text: str) -> bool:
    """Whether a line is only a postcode and a place."""
    return _TOWN.fullmatch(fold(text)) is not None and not has_legal_form(text)


def parts_of(line: Line) -> list[Line]:
    """A line, and the first part of one such as "Name · Street · Town"."""
    first = _SEPARATORS.split(re.sub(r"(?i)^\W*(from|von|absender) ?:", "", line.text))[0]
    return [line] if first in ("", line.text) else [line, line._replace(text=first)]


def first_page(pages: Sequence[MarkedPage]) -> MarkedPage | None:
    return next((page for page in pages if not page.blank and not page.separator), None)


def last_page(pages: Sequence[MarkedPage]) -> MarkedPage | None:
    return first_page(pages[::-1])


def letterhead(pages: Sequence[MarkedPage]) -> Letterhead:
    """From the top and the foot of the first page and the foot of the last, as far as they were read."""
    first, last = first_page(pages), last_page(pages)
    if first is None or last is None:
        return Letterhead()
    top = lines_in(first, "address") or lines_in(first, "head")
    height = median(upright(first, line.box).height for line in top) if top else 0
    slip = upright_size(first)[0] < _LINES_ACROSS_A_SLIP * height
    theirs = [] if slip or not top else _with_neighbours(first, addressee_lines(first), top)
    own = _own(first, [line for line in top if line not in theirs], _end_of_heading(first, top))
    boxes = [upright(first, line.box) for line in top]
    ranks = {boxes[i]: rank for rank, row in enumerate(rows(boxes, range(len(top)))) for i in row}
    in_head = {upright(first, line.box) for line in lines_in(first, "head")}
    head = []
    for line in sorted(own, key=lambda line: (ranks[line.box], line.box.x0)):
        large = line.box.height >= _LARGE * height
        if line.box in in_head or slip:
            head.append(line._replace(prominent=large or ranks[line.box] < _TOP_ROWS, large=large))
    foot = _own(first, [line for line in lines_in(first, "foot") if line not in top])
    foot += _own(last, lines_in(last, "foot")) if last is not first else []
    found, addressed = _identifiers([*head, *foot], [line for line in own if line.box not in in_head])
    addressed += [clue for line in theirs for clue in identifiers.find(line.text)]
    found = [clue for clue in found if clue not in addressed]
    return Letterhead(tuple(head), tuple(foot), tuple(found), tuple(dict.fromkeys(addressed)), slip)


def _end_of_heading(page: MarkedPage, lines: list[TextLine]) -> float:
    greetings = (upright(page, line.box).y0 for line in lines if _SALUTATION.match(fold(line.text)))
    return min(greetings, default=float("inf"))


def _with_neighbours(page: MarkedPage, block: list[TextLine], lines: list[TextLine]) -> list[TextLine]:
    """The addressee's lines, and the numbers printed right above or below them."""
    boxes = [upright(page, line.box) for line in block]

    def touches(line: TextLine) -> bool:
        own = upright(page, line.box)
        return any(
            abs(own.x0 - box.x0) < 2 * box.height and -3 * box.height < box.y0 - own.y0 < 1.8 * box.height
            for box in boxes
        )

    return block + [
        line for line in lines if touches(line) and len(line.text) < 45 and identifiers.find(line.text)
    ]


def _own(page: MarkedPage, lines: list[TextLine], end: float = float("inf")) -> list[Line]:
    """Without the body, and without lines that only mention somebody."""
    found = [Line(line.text, upright(page, line.box), score=line.score) for line in lines]
    labels = [line.box for line in found if _MENTION.match(fold(line.text)) and len(line.text.split()) == 1]

    def mentions(line: Line) -> bool:
        labelled = any(
            same_row(box, line.box) and 0 < line.box.x0 - box.x0 < 12 * box.height for box in labels
        )
        return labelled or bool(_MENTION.match(fold(line.text)) and "iban" not in fold(line.text))

    return [line for line in found if line.box.y0 < end and not _is_prose(line.text) and not mentions(line)]


def _is_prose(text: str) -> bool:
    parts = text.split()
    return len(parts) >= 8 and 2 * sum(part.isalpha() and part.islower() for part in parts) > len(parts)


def _identifiers(margins: list[Line], middle: list[Line]) -> tuple[list[Clue], list[Clue]]:
    """The sender's identifiers and the addressee's.

    The block of references below the head may hold either's, so it counts only for kinds that the head and
    foot lack.
    """
    own: dict[Clue, None] = {}
    addressed = []
    for lines in (margins, middle):
        kinds = {clue.kind for clue in own}
        for line in lines:
            text = f"{_label(line, lines)} {line.text}".strip()
            for clue in identifiers.find(text) if re.search(r"\d{3}|\w\. ?\w|@", line.text) else ():
                if _THE_CUSTOMERS.search(fold(text)):
                    addressed.append(clue)
                elif clue.kind not in kinds:
                    own[clue] = None
    return list(own), addressed


def _label(line: Line, lines: list[Line]) -> str:
    """The words to the left of a value that stands in a column of its own."""
    left = [each for each in lines if same_row(each.box, line.box) and each.box.x0 < line.box.x0]
    nearest = max(left, key=lambda each: each.box.x0, default=None)
    if (
        nearest is None
        or re.search(r"\d{3}", nearest.text)
        or line.box.x0 - nearest.box.x1 > 12 * line.box.height
    ):
        return ""
    return nearest.text
