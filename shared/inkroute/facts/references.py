"""The runs of letters and digits in mail that could be a reference, and what the words around each say.

Only a list can tell which of them is one. Finding them is cheap, and their context is read on demand.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import Final

from inkroute.facts import identifiers
from inkroute.facts.addressee import address_block
from inkroute.facts.layout import Line, Sheet, has_postcode, is_prose
from inkroute.facts.lexicon import phrases
from inkroute.facts.reference_keys import reference_key, shape_of
from inkroute.names import IN_MESSAGE
from inkroute.text.folding import fold
from inkroute.values import Box, MarkedPage

KINDS: Final = ("claim", "policy", "case", "order", "contract", "customer", "invoice")
SHORTEST, LONGEST = 4, 40
"""In letters and digits."""

_OURS, _YOUR, _CURRENCY = (phrases(f"references.{key}") for key in ("ours", "your", "currency"))
_SUBJECT = phrases("addressee.subject")
_GROUP = re.compile(r"[^\W_]+(?:(?:[-./_'\u2010-\u2015\u2212]{1,2}|(?<=\d),(?=\d))[^\W_]+)*")
"""What is written without a space."""
_PIECE, _GAP = re.compile(r"[^\W_]+"), re.compile(r" ?[-./\u2010-\u2015\u2212·]? ?")
_DAY, _MONTH, _YEAR = r"(?:0?[1-9]|[12]\d|3[01])", r"(?:0?[1-9]|1[0-2])", r"(?:19|20)\d\d"
_DATE = re.compile(
    rf"(?:{_DAY}[./ -] ?{_MONTH}|{_MONTH}[./-]{_DAY})[./ -] ?(?:19|20)?\d\d|{_YEAR}[./-]{_MONTH}[./-]{_DAY}"
    rf"|{_MONTH}[./]{_YEAR}"
)
_COMPACT_DATE = re.compile(rf"(?=\d{{8}}$)(?:{_YEAR}{_MONTH}{_DAY}|{_DAY}{_MONTH}{_YEAR})")
_AMOUNT = re.compile(r"(?:\d+|\d{1,3}(?:[' ]\d{3})+)[.,]\d\d|\d{1,3}(?:(?:,\d{3})+\.|(?:\.\d{3})+,)\d\d")
_THOUSANDS = re.compile(r"\d{1,3}(?:[.,']\d{3})+")
_STATE_AND_ZIP = re.compile(r"[^\W\d_],? [A-Z]{2} \d{5}(?:-\d{4})?\W*$")
_MOST_GROUPS, _MOST_PIECES, _LONGEST_PREFIX = 8, 10, 8
_SUBJECT_REACH = 6
"""In line heights above the salutation."""


@dataclass(frozen=True, eq=False)
class Number:
    """The characters from `start` to `end` of a folded line. A message's subject is on no `sheet`."""

    key: str
    line: Line
    start: int
    end: int
    sheet: Sheet | None = None

    @cached_property
    def shape(self) -> str:
        return shape_of(self.key)

    @property
    def written(self) -> str:
        return self.line.folded[self.start : self.end]

    @property
    def page(self) -> int | None:
        return self.sheet.page.number if self.sheet and self.sheet.page.number != IN_MESSAGE else None

    @property
    def box(self) -> Box | None:
        return self.sheet.shown(self.line.box) if self.sheet and self.page else None

    @property
    def label(self) -> str | None:
        """A kind, `yours`, `number` for a bare "No.", `ours` for the writer's own, or `other`."""
        return self._labelled[0]

    @property
    def is_the_readers(self) -> bool:
        """As in "Your ref" and "Your claim no."."""
        return self.label == "yours" or bool(self.label and _YOUR.fills(_last_word(self._labelled[1])))

    @property
    def is_whole(self) -> bool:
        """Whether it is not a piece of a longer number. Initials or a word may follow it."""
        goes_on = re.match(r"[-./_,\u2010-\u2015]+[^\W\d_]*\d|[^\W_]", self._after)
        glued = re.search(r"[^\W_][-./_,\u2010-\u2015]*$", self._before) and not self.label
        # In a row of a table numbers stand side by side. Only short groups are those of one number.
        grouped = " " in self.written or len(self.key) <= SHORTEST
        beside = re.match(r" \d{1,4}(?![\d.,/:-]\d|\w)", self._after) or (
            self.key[0].isdigit() and re.search(r"\d $", self._before)
        )
        return not (goes_on or glued or (grouped and beside))

    @property
    def is_date_or_amount(self) -> bool:
        """By its form alone."""
        return bool(
            _DATE.fullmatch(self.written) or _AMOUNT.fullmatch(_CURRENCY.remove(self.written).strip())
        )

    @property
    def is_money(self) -> bool:
        """By a currency beside it, or decimals after it."""
        currency = _CURRENCY.pattern + r"|[€$£¥%]"
        beside = re.search(rf"(?:{currency}) ?$", self._before) or re.match(
            rf" ?(?:{currency})(?! ?\d)", self._after
        )
        return self.key.isdigit() and bool(beside or re.match(r"[.,](\d\d\b|-)", self._after))

    @property
    def is_something_else(self) -> bool:
        """Money; or a postcode, a telephone number or the like, unless a label says otherwise."""
        if self.is_money:
            return True
        # "AZ" is a state as well as a label.
        if self.label in (*KINDS, "yours") and not _STATE_AND_ZIP.search(self.line.text):
            return False
        folded, digits = self.line.folded, identifiers.digits(self.key)
        beside = self.sheet and not self._before.strip() and self.sheet.left_of(self.line)
        known = identifiers.find(f"{beside.folded} {folded}" if beside else folded)
        without = f"{self._before}{'x' * len(self.written)}{self._after}"
        return bool(
            self.label == "other"
            or any(n.kind != "number" and digits in identifiers.digits(n.value) for n in known)
            or (has_postcode(folded) and not has_postcode(without) and self.label != "number")
            or (
                not self.label
                and (_COMPACT_DATE.fullmatch(self.written) or _THOUSANDS.fullmatch(self.written))
            )
        )

    @cached_property
    def in_subject(self) -> bool:
        sheet, line = self.sheet, self.line
        if sheet is None:
            return True
        if any(_SUBJECT.labels(each.folded) for each in (line, sheet.left_of(line)) if each):
            return not sheet.salutation or line.box.y0 < sheet.salutation.box.y0
        if not sheet.salutation or line in address_block(sheet):
            return False
        greeting = sheet.salutation.box
        near = 0 < greeting.y0 - line.box.y0 < _SUBJECT_REACH * greeting.height
        return near and abs(line.box.x0 - greeting.x0) < 2 * greeting.height

    @property
    def is_a_field(self) -> bool:
        """Whether it stands by itself with a label, as "Your ref: 4711" does above the text."""
        salutation = self.sheet and self.sheet.salutation
        if (
            not self.label
            or is_prose(self.line.text)
            or (salutation and salutation.box.y0 < self.line.box.y0)
        ):
            return False
        leading = self._labelled[1] if _PIECE.search(self._before) else ""
        return len(f"{leading} {self._after}".split()) < 2

    @property
    def _before(self) -> str:
        return self.line.folded[: self.start]

    @property
    def _after(self) -> str:
        return self.line.folded[self.end :]

    @cached_property
    def _labelled(self) -> tuple[str | None, str]:
        """The label, and the words before that. It stands in its line, to the left, or above."""
        if _PIECE.search(self._before) or self.sheet is None:
            return label_ending(self._before)
        for near in (self.sheet.left_of(self.line), self.sheet.above(self.line)):
            label, rest = label_ending(near.folded) if near else (None, "")
            if label and len(rest.split()) < 3 and not re.search(r"\d\d", rest):
                return label, rest
        return ("number" if "#" in self._before else None), ""


def label_ending(folded: str) -> tuple[str | None, str]:
    """The `Number.label` with which a text ends, and the words before it."""
    # OCR reads a capital I as l, as in "lhr Zeichen". No other slip is mended: "patent" is no "patient".
    tail = re.sub(r"\bl(?=[dhns])", "i", folded[-80:])
    if not (found := _labels().search(tail)):
        return None, tail
    rest = tail[: found.start()]
    ours = found.lastgroup != "other" and _OURS.fills(_last_word(rest))
    return "ours" if ours else found.lastgroup, rest


def numbers_on(page: MarkedPage) -> Iterator[Number]:
    """In its lines and its barcodes."""
    sheet = Sheet.of(page)
    for line in sheet.lines:
        yield from _numbers(_unbroken(sheet, line), sheet)
    for code in page.text.barcodes:
        yield from _numbers(Line(code.text, fold(code.text), code.box), sheet)


def numbers_in_subject(subject: str) -> Iterator[Number]:
    return _numbers(Line(subject, fold(subject), Box(0, 0, 0, 0)), None)


@cache
def _labels() -> re.Pattern[str]:
    number, link = (phrases(f"references.{key}").pattern for key in ("number", "link"))
    named = (f"(?P<{key}>{phrases(f'references.{key}').pattern})" for key in ("yours", *KINDS, "other"))
    return re.compile(
        rf"(?:{'|'.join(named)}|(?P<number>{number}|#))(?:\W{{0,3}}(?:{number}|{link})){{0,3}}\W{{0,5}}$"
    )


def _unbroken(sheet: Sheet, line: Line) -> Line:
    """With the rest of a number that a hyphen has broken at its end."""
    if not re.search(r"(\d|\b[A-Z]{1,4})[-/]$", line.text):
        return line
    block = sheet.block_of(line)
    rest = "".join(word for each in block[block.index(line) + 1 :][:1] for word in each.folded.split()[:1])
    return line._replace(folded=line.folded + rest)


def _numbers(line: Line, sheet: Sheet | None) -> Iterator[Number]:
    text = line.folded
    if re.search(r"\d", text):
        for start, end in dict.fromkeys(_spans(text)):
            key = reference_key(text[start:end])
            if SHORTEST <= len(key) <= LONGEST and re.search(r"\d", key):
                yield Number(key, line, start, end, sheet)


def _spans(text: str) -> Iterator[tuple[int, int]]:
    """Each group, the runs of its pieces, and the runs of groups that only a separator parts."""
    groups = list(_GROUP.finditer(text))
    for place, group in enumerate(groups):
        yield group.span()
        if _stands_alone(group[0]):
            continue
        pieces = list(_PIECE.finditer(text, *group.span()))[:_MOST_PIECES]
        starts = [piece.start() for piece in pieces]
        # OCR loses the space after a label.
        starts += [group.start() + n.end() for n in re.finditer(r"[^\W\d_]{2,}(?=\d)", group[0])][:1]
        yield from ((start, piece.end()) for start in starts for piece in pieces if start < piece.end())
        if not _is_word(pieces[-1][0]):
            ends = list(_run_ends(text, groups[place : place + _MOST_GROUPS]))
            yield from ((start, end) for start in {group.start(), starts[-1]} for end in ends)


def _run_ends(text: str, groups: Sequence[re.Match[str]]) -> Iterator[int]:
    for last, group in pairwise(groups):
        # Right after a prefix, a group may look like a date or an amount.
        apart = _is_word(group[0]) or (_stands_alone(group[0]) and not last[0].isalpha())
        if apart or not _GAP.fullmatch(text, last.end(), group.start()):
            return
        yield group.end()


def _last_word(text: str) -> str:
    return "".join(text.split()[-1:])


def _stands_alone(group: str) -> bool:
    return bool(_DATE.fullmatch(group) or _AMOUNT.fullmatch(group))


def _is_word(group: str) -> bool:
    return len(group) > _LONGEST_PREFIX and group.isalpha()
