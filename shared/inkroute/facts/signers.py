"""The name that is typed under a signature, after a closing, or in a memo's heading."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from rapidfuzz import fuzz, process

from inkroute.facts.layout import Line, Sheet, is_closing, is_prose, joined_rows
from inkroute.facts.lexicon import phrases
from inkroute.facts.names import is_legal_form
from inkroute.facts.spelling import shape, shapes, vocabulary
from inkroute.facts.values import Fact
from inkroute.text.folding import words
from inkroute.text.upright import beside_signature, centred_in, upright
from inkroute.values import Box

CLEAR = 0.92
"""A typed name that was read with this confidence is clear enough to contradict a signature."""

_COPIES, _COPIES_UNLABELLED = phrases("signers.copies"), phrases("signers.copies_unlabelled")
_SOMEBODY_ELSE, _MEMO = phrases("signers.somebody_else"), phrases("signers.memo")
_FROM, _TO = phrases("signers.memo_from"), phrases("signers.memo_to")
_RECIPIENTS = phrases("signers.memo_recipients")
_MISREAD_FROM = re.compile(r"\W*(from\b|(f\w{1,2}m|fro\w|\wrom)\W*$)")
_BEFORE_A_TITLE = re.compile(r"(.*?\w\W+\w.*?\w\w)(?:,\s*\w\w|\s[(|\u2013-])")
_LONGEST_LINE = 100
_READABLE, _READABLE_IF_TALL = 0.75, 0.88
_TALLEST_TYPE, _FURTHEST_BELOW, _ROOM_TO_SIGN = 0.036, 0.045, 0.16
"""Shares of the page's shorter side."""


def read_signers(sheet: Sheet) -> Iterator[Fact]:
    """Facts in the `foot` belong to the signature whose box they have, and those in the `head` to a memo."""
    signatures = [mark.box for mark in sheet.page.marks if mark.kind == "signature"]
    for box in signatures:
        yield from _under_signature(sheet, box, [upright(sheet.page, each) for each in signatures])
    if not signatures:
        yield from _after_closing(sheet)
    yield from _author(sheet)


def name_parts(name: str) -> list[str]:
    """The shapes of the given names and the surname."""
    name = re.sub(r"(?i)(?<=\w{3}),? (ph|m)\. ?d\b|^i\. ?[av]\. ", "", name)
    parts = [
        shape(word.replace("1", "l") if len(word) == 1 else word) for word in words(_without_title(name))
    ]
    return [part for part in parts if part not in vocabulary("signers.honorific") and not part.isdigit()]


def personal_name(text: str) -> str | None:
    """The line without any title, if it has the form of a person's name."""
    name = _without_title(re.sub(r"(?i)^(name|by) ?: ?", "", text)).strip(" ,:;-_()")
    parts = name_parts(name)
    if not 2 <= len(parts) <= 5 or len(parts[-1]) < 2 or sum(map(len, parts)) < 5 or len(name) > 40:
        return None
    # Numbers, labels, and a typist's initials such as "ABC/de".
    if re.search(r"\d\d|@|\w\w:|\b[A-Z]{2,4}/", name) or (len(parts[-1]) > 2 and is_legal_form(parts[-1])):
        return None
    others = vocabulary("signers.no_name")
    for word in shapes(name):
        near = len(word) > 5 and process.extractOne(word, others, scorer=fuzz.ratio, score_cutoff=80)
        if word in others or (near and len(near[0]) > 6):
            return None
    return name if sum(word[0].islower() for word in name.split() if len(word) > 3) < 2 else None


def _without_title(text: str) -> str:
    """Without what follows two words or more and a comma, a bracket or a dash."""
    found = _BEFORE_A_TITLE.match(text[:_LONGEST_LINE])
    return found[1] if found else text


def _begins_the_copies(line: Line) -> bool:
    labelled = ":" in line.folded and _COPIES.labels(line.folded)
    return bool(labelled or _COPIES_UNLABELLED.opens(line.folded))


def _under_signature(sheet: Sheet, shown: Box, signatures: Sequence[Box]) -> Iterator[Fact]:
    """The first name, since later ones did not sign. The lines above it include OCR's tries at the hand."""
    box, side = upright(sheet.page, shown), min(sheet.width, sheet.height)
    area = beside_signature(sheet.page, shown)
    for line in joined_rows(line for line in sheet.lines if centred_in(line.box, area)):
        if _begins_the_copies(line) or line.box.y0 > box.y1 + _FURTHEST_BELOW * side:
            return
        anothers = not _is_under(line.box, box, side) and any(
            _is_under(line.box, n, side) for n in signatures
        )
        if anothers or _SOMEBODY_ELSE.opens(line.folded):
            continue
        depth = ((line.box.y0 + line.box.y1) / 2 - box.y0) / box.height
        small = line.box.height <= _TALLEST_TYPE * side
        score = line.score if small else min(line.score, _READABLE_IF_TALL)
        readable = score >= (_READABLE if small else _READABLE_IF_TALL)
        if (name := personal_name(line.text)) and readable and depth > (0.55 if score >= CLEAR else 0.65):
            yield Fact("signer", name, "issuer", shown, score, "foot")
            return
        yield Fact("scrawl", line.text, "issuer", shown, score, "foot")


def _is_under(line: Box, signature: Box, side: int) -> bool:
    below = signature.y0 < line.y1 and line.y0 < signature.y1 + _FURTHEST_BELOW * side
    return below and signature.x0 < (line.x0 + line.x1) / 2 < signature.x1


def _after_closing(sheet: Sheet) -> Iterator[Fact]:
    closing = next((line.box for line in reversed(sheet.lines) if is_closing(line.folded)), None)
    if closing is None:
        return
    end = closing.y1 + _ROOM_TO_SIGN * min(sheet.width, sheet.height)
    for line in joined_rows(line for line in sheet.lines if closing.y0 < line.box.y0 < end):
        if line.box.x0 < closing.x1 and closing.x0 < line.box.x1:
            if _begins_the_copies(line) or _SOMEBODY_ELSE.opens(line.folded):
                return
            name = personal_name(re.sub(r"(?i)^\W*(s/|gez\.) ?", "", line.text))
            if name and line.score >= CLEAR:
                yield Fact("signer", name, "issuer", sheet.shown(line.box), line.score)
                return


def _author(sheet: Sheet) -> Iterator[Fact]:
    """The name after a memo's "From". If that label is not legible, the second field may be it."""
    top = (line for line in sheet.lines if 3 * line.box.y0 < sheet.height)
    lines = list(takewhile(lambda line: not is_prose(line.text) or ":" in line.text, top))
    if not any(_MEMO.within(line.folded) or _TO.labels(line.folded) for line in lines):
        return
    for label in lines:
        if found := _FROM.labels(label.folded) or _MISREAD_FROM.match(label.folded):
            rest = label.text[found.end() :].lstrip(" .:;")
            # On a printed form, "Mr." is a part of the label.
            value = label._replace(text=rest) if name_parts(rest) else _beside(label, lines)
            # The typist's initials and a file number may follow, as in "I. Brandl/kb/316".
            if value and (name := personal_name(value.text.partition("/")[0])):
                yield Fact("signer", name, "issuer", sheet.shown(value.box), value.score, "head")
            return
    if (second := _second_field(lines)) and (name := personal_name(second.text)):
        yield Fact("scrawl", name, "issuer", sheet.shown(second.box), second.score, "head")


def _beside(label: Line, lines: list[Line]) -> Line | None:
    """A typist does not always hit the line of a printed label."""
    box = label.box
    right = [line for line in lines if box.x0 < line.box.x0 < box.x1 + 8 * line.box.height]
    nearest = min(right, key=lambda line: abs(line.box.y0 - box.y0), default=None)
    return nearest if nearest and abs(nearest.box.y0 - box.y0) < 1.3 * nearest.box.height else None


def _second_field(lines: list[Line]) -> Line | None:
    """What follows the recipients in their column, after a gap. The labels are often tiny."""

    def addresses(line: Line) -> bool:
        return bool(_RECIPIENTS.opens(line.folded) or (":" in line.folded and _TO.labels(line.folded)))

    first = next((n for n in lines if addresses(n) or ("." in n.text and personal_name(n.text))), None)
    if first is None:
        return None
    above, height = first.box, first.box.height
    for line in lines:
        indent = line.box.x0 - first.box.x0
        if line.box.y0 <= first.box.y0 or len(line.text) < 6 or not -4 * height < indent < height:
            continue
        if line.box.y0 - above.y1 > 0.6 * height:
            if addresses(line) or any(_TO.labels(n.folded) and _beside(n, lines) is line for n in lines):
                return None
            # What is left of a label may have been read with the name.
            return line._replace(text=line.text.partition(" ")[2]) if indent < -height else line
        above = line.box
    return None
