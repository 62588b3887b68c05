"""What a search by words asks for, and where on a page it is found."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from inkroute.errors import InputError
from inkroute.text.folding import words
from inkroute.text.matching.spellings import (
    AMOUNT_SIGN,
    SPACED_IBAN,
    amount_of,
    amounts_in,
    as_umlauts,
    spellings,
    written_out_words,
)
from inkroute.text.upright import turned, upright, upright_size
from inkroute.values import Box, MarkedPage, TextLine

_LONGEST_WORD = 100
_MOST_WORDS = 32
_LEAST_COMB = 5
_UMLAUT_SIGN = "\u00a8"
_ENDS_IN_HANGUL = re.compile("[\uac00-\ud7a3]$")
_TERM = re.compile(f'["\u201c\u201e]([^"\u201c\u201d]*)["\u201c\u201d]|({SPACED_IBAN}|\\S+)')
_BROKEN = re.compile("[^\\W\\d_][-\u00ad\u2010]$")


class Term(NamedTuple):
    """Folded words that must follow one another. With `prefix`, the last may be the start of a word.

    `others` are other spellings of them. An `amount` has a word of its own in the index, so that 9,90 is
    not any 9 before a 90.
    """

    words: tuple[str, ...]
    prefix: bool = False
    others: tuple[tuple[str, ...], ...] = ()
    amount: str = ""

    @property
    def spellings(self) -> list["Term"]:
        return [Term(each, self.prefix) for each in (self.words, *self.others)]

    def umlauts_in(self, spelling: "Term") -> list["Term"]:
        """What the index must also hold, where this spelling takes a typed word for one with umlauts."""
        pairs = enumerate(zip(self.words, spelling.words, strict=False), 1)
        return [
            Term((_UMLAUT_SIGN, typed), self.prefix and place == len(self.words))
            for place, (typed, spelt) in pairs
            if typed != spelt == as_umlauts(typed)
        ]


class Place(NamedTuple):
    """Where a term was found: the whole line, and the box of the words within it."""

    text: str
    box: Box

    def to_json(self) -> dict[str, Any]:
        return {"text": self.text, "box": list(self.box)}


class _Word(NamedTuple):
    """`start` and `end` count the characters of `line`. Only a word with an umlaut has `written_out`."""

    folded: str
    line: TextLine
    start: int
    end: int
    written_out: str = ""


def parse_query(query: str) -> list[Term]:
    """Each word is a term, and so is each phrase in double quotes. A closing * makes it a prefix."""
    typed = [quoted or bare for quoted, bare in _TERM.findall(query)]
    terms = [_term(each) for each in typed if words(each)]
    if not 0 < sum(len(term.words) for term in terms) <= _MOST_WORDS:
        raise InputError("bad_words", f"A search needs 1 to {_MOST_WORDS} words. Type letters or digits.")
    return list(dict.fromkeys(terms))


def searchable_words(page: MarkedPage) -> list[str]:
    """The folded words of a page's lines, seals and barcodes, in reading order.

    First come the page's amounts, behind a sign that tells it from a page that stored format 2 indexed.
    Then come its words with umlauts, written out. Signs stand around each, so that they are in no phrase.
    """
    printed = list(_words(page))
    amounts = dict.fromkeys(word.folded for word in _amounts(page))
    long = dict.fromkeys(word.written_out for word in printed if word.written_out)
    apart = (each for word in long for each in (_UMLAUT_SIGN, word, AMOUNT_SIGN))
    return [AMOUNT_SIGN, *amounts, *apart, *(word.folded for word in printed)]


def places(page: MarkedPage, terms: list[Term]) -> list[Place]:
    """Every place of these terms on a page, in reading order. A phrase has a place on each of its lines."""
    found = [*_words(page), *_amounts(page)]
    held = {word.folded for word in found}
    sought = [
        each
        for term in terms
        for each in ([Term((term.amount,))] if term.amount in held else term.spellings)
        if not term.umlauts_in(each)
    ]
    spans: dict[tuple[TextLine, int], int] = {}
    for at in range(len(found)):
        for term in sought:
            run = found[at : at + len(term.words)]
            if _is(term, run):
                for line in dict.fromkeys(word.line for word in run):
                    within = [word for word in run if word.line is line]
                    spans[line, within[0].start] = within[-1].end
    return [Place(line.text, _part(page, line, start, end)) for (line, start), end in spans.items()]


def _term(typed: str) -> Term:
    first, *others = dict.fromkeys(tuple(word[:_LONGEST_WORD] for word in run) for run in spellings(typed))
    # Korean writes a particle onto the end of its word.
    prefix = typed.endswith("*") or bool(_ENDS_IN_HANGUL.search(first[-1]))
    return Term(first, prefix, tuple(others), amount_of(typed))


def _words_in(text: str, line: TextLine, start: int, end: int) -> Iterator[_Word]:
    plain = words(text)
    for word, long in zip(plain, plain if text.isascii() else written_out_words(text), strict=False):
        yield _Word(word[:_LONGEST_WORD], line, start, end, "" if long == word else long[:_LONGEST_WORD])


def _is(term: Term, run: list[_Word]) -> bool:
    if len(run) != len(term.words):
        return False
    *first, last = ((word.folded, word.written_out) for word in run)
    ends = (each.startswith(term.words[-1]) if term.prefix else each == term.words[-1] for each in last)
    return all(word in forms for word, forms in zip(term.words, first, strict=False)) and any(ends)


def _words(page: MarkedPage) -> Iterator[_Word]:
    lines = page.text.lines
    pieces = ((line, piece) for line in lines for piece in re.finditer(r"\S+", line.text))
    printed = [word for line, piece in pieces for word in _words_in(piece[0], line, *piece.span())]
    yield from printed
    # A number in a comb field, which has a box for each character, is also one word.
    for is_single, group in groupby(printed, lambda word: len(word.folded) == 1 and word.folded.isascii()):
        if is_single and len(run := list(group)) >= _LEAST_COMB:
            end = max(word.end for word in run if word.line is run[0].line)
            yield run[0]._replace(folded="".join(word.folded for word in run)[:_LONGEST_WORD], end=end)
    # A word that is broken at the end of a line is found whole as well.
    for number, line in enumerate(lines[:-1]):
        if _BROKEN.search(line.text) and lines[number + 1].text[:1].islower():
            start, rest = line.text.rfind(" ") + 1, lines[number + 1].text.split()[0]
            yield from _words_in(line.text[start:-1] + rest, line, start, len(line.text))
    for line in _seals_and_barcodes(page):
        yield from _words_in(line.text, line, 0, len(line.text))


def _amounts(page: MarkedPage) -> Iterator[_Word]:
    for line in (*page.text.lines, *_seals_and_barcodes(page)):
        yield from (_Word(word, line, start, end) for word, start, end in amounts_in(line.text))


def _seals_and_barcodes(page: MarkedPage) -> list[TextLine]:
    seals = [TextLine(mark.text, mark.box) for mark in page.marks if mark.text]
    return seals + [TextLine(code.text, code.box) for code in page.text.barcodes]


def _part(page: MarkedPage, line: TextLine, start: int, end: int) -> Box:
    """The box of some of a line's characters, taking them all to be equally wide."""
    box = upright(page, line.box)
    if box.height > box.width:
        return line.box
    each = box.width / len(line.text)
    part = Box(round(box.x0 + each * (start - 0.5)), box.y0, round(box.x0 + each * (end + 0.5)), box.y1)
    return turned(part.clipped(box), *upright_size(page), -page.text.turns)
