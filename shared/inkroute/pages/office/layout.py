"""What a file without pages of its own says, and how that is broken into lines.

Lengths are pixels at 200 dpi. No font is measured here: stored page numbers rest on these lines, so they
must be the same on every machine and in every release.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Literal, NamedTuple

from inkroute.pages.document import Document

PIXELS_A_POINT = 200 / 72
USUAL_POINTS = 10.0
LEADING = 1.35
_POINTS = (8.0, 24.0)
_POINTS_A_UNIT = {"pt": 1, "cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72, "px": 0.75}
_ADVANCE = 0.54
"""Of a letter, in font sizes."""
_GUTTER = 44
_TALLEST_FIGURE = 1960
_PIECES = re.compile(r"\S+ *")
_COLUMN_GAP = re.compile(r"(?:\t| {3})\s*")
_LINE_ENDS = re.compile("\r\n|[\n\r\x0b\x0c\x85\u2028\u2029]")
_SYMBOL_FONT = re.compile("[\uf020-\uf0ff]")
"""Where Word keeps the bullets of Symbol and Wingdings."""
_UNSEEN = re.compile("[\0-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff]")

Align = Literal["left", "center", "right"]


class Paragraph(NamedTuple):
    """Its text may have line breaks. A tab, or three spaces, start a new column."""

    text: str
    points: float = USUAL_POINTS
    align: Align = "left"


class Figure(NamedTuple):
    """A picture, and the size at which the file shows it."""

    picture: Document
    width: int
    height: int
    align: Align = "left"


class Table(NamedTuple):
    """Rows of cells, each of which holds blocks."""

    rows: Sequence[Sequence[Sequence["Block"]]]


class PageBreak(NamedTuple):
    pass


Block = Paragraph | Figure | Table | PageBreak


class Placed(NamedTuple):
    """A line of text or a figure, and the room that it has across the page."""

    what: Paragraph | Figure
    left: int
    width: int


class Band(NamedTuple):
    """What stands side by side on a page. One with no height ends the page."""

    height: int
    placed: tuple[Placed, ...] = ()
    is_ruled: bool = False


def points_in(length: str) -> float:
    """Of a length such as "2.5cm"; 0 if it is none."""
    found = re.fullmatch(r"\s*(\d{0,6}\.?\d{1,20})(pt|cm|mm|in|px)\s*", length)
    return float(found[1]) * _POINTS_A_UNIT[found[2]] if found else 0


def aligned(blocks: Iterable[Block], side: Align) -> Iterator[Block]:
    """What a frame holds, on the side of the page where the frame stands."""
    for block in blocks:
        yield (
            block._replace(align=side) if side != "left" and isinstance(block, Paragraph | Figure) else block
        )


def font_size(line: Paragraph) -> int:
    return round(min(max(line.points, _POINTS[0]), _POINTS[1]) * PIXELS_A_POINT)


def bands(blocks: Sequence[Block], left: int, width: int) -> Iterator[Band]:
    for block in blocks:
        match block:
            case Paragraph():
                for line in _lines(block):
                    yield from _line_bands(block._replace(text=line), left, width)
            case Figure():
                scale = min(width / block.width, _TALLEST_FIGURE / block.height, 1)
                across, down = (max(round(side * scale), 1) for side in (block.width, block.height))
                yield Band(down + 12, (Placed(block._replace(width=across, height=down), left, width),))
            case Table():
                yield from _table_bands(block, left, width)
            case PageBreak():
                yield Band(0)


def _lines(paragraph: Paragraph) -> list[str]:
    text = unicodedata.normalize("NFC", _SYMBOL_FONT.sub("•", _UNSEEN.sub("", paragraph.text)))
    return [line.strip() for line in _LINE_ENDS.split(text)]


def _line_bands(line: Paragraph, left: int, width: int) -> Iterator[Band]:
    size = font_size(line)
    height, advance = round(size * LEADING), size * _ADVANCE
    columns = [" ".join(each.split()) for each in _COLUMN_GAP.split(line.text)]
    lengths = [round(_length(each) * advance) for each in columns]
    spare = width - sum(lengths) - _GUTTER * (len(columns) - 1)
    if len(columns) > 1 and spare >= 0:
        placed = []
        for text, length in zip(columns, lengths, strict=True):
            placed.append(Placed(Paragraph(text, line.points), left, length))
            # Columns start at common stops where there is room, so that those of several lines align.
            slack = min(-(length + _GUTTER) % (5 * _GUTTER), spare)
            left, spare = left + length + _GUTTER + slack, spare - slack
        yield Band(height, tuple(placed))
        return
    for text in _wrapped(" ".join(columns), max(round(width / advance), 2)):
        yield Band(height, (Placed(line._replace(text=text), left, width),) if text else ())


def _length(text: str) -> int:
    """In letters; a Chinese character counts as two."""
    return len(text) + (0 if text.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in text))


def _wrapped(text: str, room: int) -> Iterator[str]:
    line, used = "", 0
    for piece in _PIECES.findall(text) if _length(text) > room else [text]:
        length = _length(piece.rstrip())
        if line and used + length > room:
            yield line.rstrip()
            line, used = "", 0
        if length > room:
            step = max(room * len(piece.rstrip()) // length, 1)
            *whole, piece = (piece[start : start + step] for start in range(0, len(piece.rstrip()), step))
            yield from whole
            piece += " "
        line, used = line + piece, used + _length(piece)
    yield line.rstrip()


def _table_bands(table: Table, left: int, width: int) -> Iterator[Band]:
    """A row that is wider than the page goes on beneath itself. Empty columns take no room."""
    needs: dict[int, tuple[int, int]] = {}
    for row in table.rows:
        for column, cell in enumerate(row):
            if cell and any(need := _need(cell)):
                least, most = map(max, needs.get(column, need), need)
                needs[column] = min(least, width), min(most, width)
    runs = [_shared_out(run, left, width) for run in _runs(needs, width)]
    for row in table.rows:
        drawn = []
        for run in runs:
            cells = [bands(row[column], *room) for column, room in run.items() if column < len(row)]
            for beside in zip_longest(*cells, fillvalue=Band(0)):
                if placed := tuple(each for band in beside for each in band.placed):
                    drawn.append(Band(max(band.height for band in beside), placed))
        yield from drawn
        if drawn:
            yield Band(14, (Placed(Paragraph(""), left, width),), is_ruled=True)


def _need(cell: Sequence[Block]) -> tuple[int, int]:
    """The width of the longest word, and of the longest line."""
    least = most = 0
    for block in cell:
        if isinstance(block, Paragraph):
            advance = font_size(block) * _ADVANCE
            least = max(least, round(max(map(_length, block.text.split()), default=0) * advance))
            most = max(most, round(max(map(_length, _lines(block))) * advance))
        elif isinstance(block, Figure):
            least, most = max(least, block.width // 2 + 1), max(most, block.width)
        elif isinstance(block, Table):
            for row in block.rows:
                needs = [_need(each) for each in row]
                least = max([least, *(need[0] for need in needs)])
                most = max(most, sum(need[1] + _GUTTER for need in needs))
    return least, most


def _runs(needs: dict[int, tuple[int, int]], width: int) -> list[dict[int, tuple[int, int]]]:
    """The columns, in groups that fit side by side with no word broken."""
    runs: list[dict[int, tuple[int, int]]] = []
    used = width + 1
    for column, (least, most) in sorted(needs.items()):
        least = max(least, min(most, width // 5))
        if used + least > width:
            runs.append({})
            used = 0
        runs[-1][column] = least, most
        used += least + _GUTTER
    return runs


def _shared_out(run: dict[int, tuple[int, int]], left: int, width: int) -> dict[int, tuple[int, int]]:
    """Each column's left edge and width. What is spare goes to those with longer lines, then to all."""
    spare = width - sum(least for least, _ in run.values()) - _GUTTER * (len(run) - 1)
    wanted = sum(max(most - least, 0) for least, most in run.values())
    rooms = {}
    for column, (least, most) in run.items():
        more = max(most - least, 0) * min(spare, wanted) // max(wanted, 1)
        rooms[column] = left, least + more + max(spare - wanted, 0) // len(run)
        left += rooms[column][1] + _GUTTER
    return rooms
