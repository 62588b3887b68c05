"""Whom a page is for: its address block, attention line and salutation, and the person and unit in them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from inkroute.facts.layout import Line, Sheet, has_postcode, is_prose, is_street
from inkroute.facts.lexicon import phrases
from inkroute.text.order import same_row
from inkroute.values import Box

_TO, _BUYER, _SHIP_TO, _ISSUER = (phrases(f"addressee.{key}") for key in ("to", "buyer", "ship_to", "issuer"))
_OTHER_FIELDS = [phrases(f"addressee.{key}") for key in ("issuer", "copy_to", "subject", "date", "contact")]
_ATTENTION, _CARE_OF = phrases("addressee.attention"), phrases("addressee.care_of")
_TITLES = phrases("addressee.title"), phrases("addressee.firm_title")
_CONTACT, _MEMO = phrases("addressee.contact"), phrases("addressee.memo")
_SUBJECT = phrases("addressee.subject")
_LONGEST_LINE = 60
_MOST_LINES = 9
_LEAST_RATING = 2


class Address(NamedTuple):
    """`block` is where the mail is sent. `others` are the buyer's and the delivery address beside it."""

    block: tuple[Line, ...] = ()
    attention: tuple[Line, ...] = ()
    others: tuple[Line, ...] = ()


def address_block(sheet: Sheet) -> list[Line]:
    """Every line that belongs to the addressee, labels included, downwards."""
    found = {line for lines in find_address(sheet) for line in lines}
    return [line for line in sheet.lines if line in found]


def addressed_lines(sheet: Sheet) -> list[Line]:
    """The address block, the attention line and the salutation, downwards."""
    address = find_address(sheet)
    found = {*address.block, *address.attention, sheet.salutation}
    return [line for line in sheet.lines if line in found]


@lru_cache(maxsize=64)
def find_address(sheet: Sheet) -> Address:
    """The letterhead, the subject and the body are never part of it."""
    lines = _head(sheet)
    to, buyer, ship_to, issuer = (
        [field for line in lines if label.labels(line.folded) and (field := _field(sheet, line, lines))]
        for label in (_TO, _BUYER, _SHIP_TO, _ISSUER)
    )
    theirs = {line for field in issuer for line in field}
    attention = [
        each
        for line in lines
        if line not in theirs and _is_attention(line) and not _is_till_slip(sheet)
        for each in (_field(sheet, line, lines)[:2] if _ATTENTION.fills(line.folded) else [line])
    ]
    others = [line for field in (*to, *buyer, *ship_to) for line in field]
    block = to[0] if to else _likeliest_block(sheet, lines, theirs | set(others), sure=not buyer)
    block = block or next((field for field in buyer if any(has_postcode(n.folded) for n in field)), ())
    others = [line for line in dict.fromkeys(others) if line not in block]
    return Address(block, tuple(line for line in attention if line not in others), tuple(others))


def _head(sheet: Sheet) -> list[Line]:
    """The short lines above the salutation, or else in the upper part. An envelope is all head."""
    end = 0.55 * sheet.height if len(sheet.lines) > 2 * _MOST_LINES else sheet.height
    if sheet.salutation:
        end = min(end, sheet.salutation.box.y0)
    return [line for line in sheet.lines if line.box.y0 < end and len(line.text) <= _LONGEST_LINE]


def _is_till_slip(sheet: Sheet) -> bool:
    return sheet.slip and sheet.height > sheet.width and not sheet.salutation


def _is_attention(line: Line) -> bool:
    found = _ATTENTION.opens(line.folded)
    return found is not None and not is_prose(line.text[found.end() :])


def _is_other_field(line: Line) -> bool:
    return any(label.labels(line.folded) for label in _OTHER_FIELDS)


def _is_label(line: Line) -> bool:
    return any(label.labels(line.folded) for label in (_TO, _BUYER, _SHIP_TO, *_OTHER_FIELDS))


def _field(sheet: Sheet, label: Line, lines: Sequence[Line]) -> tuple[Line, ...]:
    """A label such as "To:", the line beside it and those right below; nothing unless they hold a word."""
    box, written = label.box, label.folded.partition(":")[2].strip()
    beside = None if written else sheet.right_of(label)
    # A line beside it that is a label itself heads the next column.
    found = [beside] if beside and ":" not in beside.text and not _is_label(beside) else []
    labels = [line for line in lines if line.box.x0 < box.x1 and line != label and _is_other_field(line)]
    for line in lines:
        last = found[-1].box if found else box
        if (
            line.box.y0 <= last.y0
            or same_row(last, line.box)
            or not box.x0 - box.height < line.box.x0 < last.x1
        ):
            continue
        reach = (0.9 if found or written else 1.6) * max(last.height, line.box.height)
        ends = ":" in line.text and not _is_attention(line)
        if ends or line.box.y0 - last.y1 > reach or any(same_row(line.box, each.box) for each in labels):
            break
        found.append(line)
    first = written or (found[0].folded if found else "")
    return (label, *found[:_MOST_LINES]) if re.search(r"[^\W\d]{2}", first) else ()


def _likeliest_block(sheet: Sheet, head: Sequence[Line], taken: set[Line], sure: bool) -> tuple[Line, ...]:
    """An address without a label. Of two, or unless `sure` that there is one, the topmost is the issuer's."""
    # In a memo whose labels are illegible, the writer's name looks just like the addressee's.
    if not sheet.salutation and any(_MEMO.within(line.folded[-11:]) for line in head):
        return ()
    free = set(head) - taken
    blocks = [block for whole in sheet.blocks for block in _addresses(whole, free)]
    rated = [(rating, block) for block in blocks if (rating := _rating(sheet, block)) >= _LEAST_RATING]
    two = len(rated) > 1 and (sheet.salutation or sheet.width > sheet.height)
    if (two or not sure) and not any(
        has_postcode(line.folded) for line in head if line.box.y1 <= _top(rated)
    ):
        rated = rated[1:]
    return max(reversed(rated), key=lambda each: each[0])[1] if rated else ()


def _top(rated: Sequence[tuple[float, tuple[Line, ...]]]) -> int:
    return rated[0][1][0].box.y0 if rated else 0


def _addresses(block: Sequence[Line], free: set[Line]) -> Iterator[tuple[Line, ...]]:
    """A block's lines, without the return address in one line that may stand right above them."""
    lines = [line for line in block if line in free and not _is_other_field(line)]
    if len(lines) > 2 and has_postcode(lines[0].folded) and len(lines[0].text.split()) > 4:
        del lines[0]
    if 2 <= len(lines) <= _MOST_LINES:
        yield tuple(lines)


def _rating(sheet: Sheet, block: Sequence[Line]) -> float:
    """How much a block looks like the addressee's."""
    texts, box = [line.folded for line in block], Box.around(line.box for line in block)
    if sum(is_prose(line.text) for line in block) > (len(block) > 3):
        return 0
    named = (opening.opens(text) for text in texts[:3] for opening in (*_TITLES, _ATTENTION, _CARE_OF))
    rating = 2.5 * any(map(has_postcode, texts[1:])) + 2 * any(named)
    rating += 0.5 * any(map(is_street, texts[1:]))
    whole = sheet.block_of(block[0])
    rating -= 1.5 * any("@" in line.text or _CONTACT.within(line.folded) for line in whole)
    rating -= 1.5 * (sum(":" in text for text in texts) > 1)
    # An address at the very top, or on a till receipt, is the sender's own.
    rating -= 3 * (box.y0 < 0.1 * sheet.height or _is_till_slip(sheet))
    rating -= 0.5 * (box.x0 > sheet.width / 2)
    if sheet.salutation and not _SUBJECT.opens(texts[0]):
        greeting = sheet.salutation.box
        if abs(greeting.x0 - box.x0) < 2 * greeting.height and greeting.y0 - box.y1 < 0.2 * sheet.height:
            rating += 1 + (len(block) > 2) + box.y1 / max(greeting.y0, 1) / 2
    return rating
