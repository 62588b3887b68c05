"""The author of a memo, whose name is typed in its heading and not under the signature."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from inkroute.senders.letterhead import first_page
from inkroute.senders.signers import SignatureBlock, personal_name
from inkroute.text.folding import fold
from inkroute.text.zones import lines_in, upright, upright_size
from inkroute.values import MarkedPage, TextLine

_MEMO = re.compile(r"\bmemo(randum)?\b|inter-? ?office|internal corr|hausmitteilung|vermerk|note de service")
_FROM = re.compile(r"(?i)\W*(from\b|f\w{1,2}m\W*$|(fro\w|\wrom)\W*$|(von|de) ?:)\W*")
_PRINTED_TITLE = re.compile(r"(?i)^(mrs?|ms|dr|herrn?|frau)\W*$")
"""On a printed form it is part of the label."""
_TO = re.compile(r"(?i)\W*(to|an) ?(:|$)")
_SENTENCE = re.compile(r"( [a-z]+){5}")
_RECIPIENTS = re.compile(r"\W*(to ?:|mr\b|messrs\b|see\b|distribution\b|files?$|all )")


def is_memo(pages: Sequence[MarkedPage]) -> bool:
    """By as much of the first page's top as has been read."""
    return any(_MEMO.search(fold(line.text)) or _TO.match(line.text) for line in _heading(pages))


def author(pages: Sequence[MarkedPage]) -> SignatureBlock:
    """The name after "From". If that label is not legible, the second field is given as an unclear name."""
    lines = _heading(pages) if is_memo(pages) else []
    for label in lines:
        if found := _FROM.match(label.text):
            rest = _PRINTED_TITLE.sub("", label.text[found.end() :])
            value = replace(label, text=rest) if rest else _beside(label, lines)
            # The typist's initials and a file number may follow, as in "I. Brandl/kb/316".
            if value and (name := personal_name(value.text.partition("/")[0])):
                return SignatureBlock(name, value.score >= 0.92)
            return SignatureBlock()
    name = _second_field(lines)
    return SignatureBlock(others=(name,) if name else ())


def _heading(pages: Sequence[MarkedPage]) -> list[TextLine]:
    """The upright lines above the body, from top to bottom."""
    page = first_page(pages)
    if page is None:
        return []
    lines = (
        replace(line, box=upright(page, line.box))
        for line in lines_in(page, "address") or lines_in(page, "head")
    )
    top = (
        line
        for line in sorted(lines, key=lambda line: line.box.y0)
        if 3 * line.box.y0 < upright_size(page)[1]
    )
    return list(takewhile(lambda line: not _SENTENCE.search(line.text), top))


def _beside(label: TextLine, lines: list[TextLine]) -> TextLine | None:
    """A typist does not always hit the line of a printed label."""
    box = label.box
    right = [line for line in lines if box.x0 < line.box.x0 < box.x1 + 8 * line.box.height]
    nearest = min(right, key=lambda line: abs(line.box.y0 - box.y0), default=None)
    return nearest if nearest and abs(nearest.box.y0 - box.y0) < 1.3 * nearest.box.height else None


def _second_field(lines: list[TextLine]) -> str | None:
    """The name that follows the recipients in their column, after a gap. The labels are often tiny."""
    first = next(
        (n for n in lines if _RECIPIENTS.match(fold(n.text)) or (personal_name(n.text) and "." in n.text)),
        None,
    )
    if first is None:
        return None
    above, height = first.box, first.box.height
    for line in lines:
        if (
            line.box.y0 <= first.box.y0
            or len(line.text) < 6
            or not -4 * height < line.box.x0 - first.box.x0 < height
        ):
            continue
        if line.box.y0 - above.y1 > 0.6 * height:
            # What is left of a label may have been read with the name.
            text = line.text.partition(" ")[2] if line.box.x0 < first.box.x0 - height else line.text
            for_someone = any(_TO.match(label.text) and _beside(label, lines) is line for label in lines)
            return None if for_someone or _RECIPIENTS.match(fold(line.text)) else personal_name(text)
        above = line.box
    return None
