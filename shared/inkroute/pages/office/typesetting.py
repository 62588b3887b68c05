"""Pages for what has none: a message's text, an office file, an invoice's data. Their text layer is exact."""

from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter

import numpy as np
from PIL import Image, ImageDraw

from inkroute.common.fonts import font_for
from inkroute.pages import limits
from inkroute.pages.document import OWN_FONT
from inkroute.pages.office.layout import Band, Block, Figure, Paragraph, Placed, bands, font_size
from inkroute.pages.pictures.raster import without_idle_colour
from inkroute.values import Box, LayerLine, Pixels

_WIDTH, _HEIGHT = 1654, 2339
"""A4 at 200 dpi."""
_MARGIN = 150
_LONGEST_GAP = 160
_RULE = (200, 200, 200)
_SHARE_OF_SLACK = {"left": 0, "center": 0.5, "right": 1}

_Sheet = list[tuple[int, Band]]
"""Each band with its top."""


class Typed:
    """Blocks laid out on A4. `foot` stands at the bottom of the first page, as on a letterhead."""

    def __init__(self, blocks: Sequence[Block], foot: Sequence[Block] = ()) -> None:
        body, below = (bands(each, _MARGIN, _WIDTH - 2 * _MARGIN) for each in (blocks, foot))
        low = [band for band in below if band.placed]
        room = sum(band.height for band in low)
        if room > _HEIGHT // 3:
            self._sheets = _sheets((band for each in (body, low) for band in each), 0)
        else:
            self._sheets = _sheets(body, room and room + _LONGEST_GAP // 4)
            for band in low:
                self._sheets[0].append((_HEIGHT - _MARGIN - room, band))
                room -= band.height

    @classmethod
    def of_text(cls, text: str) -> "Typed":
        limits.check_text(len(text))
        return cls([Paragraph(text)])

    def __len__(self) -> int:
        return len(self._sheets)

    @property
    def is_empty(self) -> bool:
        return not self._sheets[0]

    @property
    def text(self) -> str:
        lines = (each.what for sheet in self._sheets for _, band in sheet for each in band.placed)
        return "\n".join(line.text for line in lines if isinstance(line, Paragraph) and line.text)

    def pictures_on(self, index: int) -> tuple[Box, ...]:
        places = ((top, each) for top, band in self._sheets[index] for each in band.placed)
        figures = ((_start(n, n.what.width), top, n.what) for top, n in places if isinstance(n.what, Figure))
        return tuple(Box(x, y, x + figure.width, y + figure.height) for x, y, figure in figures)

    def decode(self, indices: range) -> Iterator[Pixels]:
        return map(itemgetter(0), self.render(indices, layer=False))

    def render(self, indices: range, layer: bool) -> Iterator[tuple[Pixels, tuple[LayerLine, ...]]]:
        for index in indices:
            pixels, lines = _drawn(self._sheets[index])
            yield pixels, lines if layer else ()


def _sheets(flow: Iterable[Band], kept_free: int) -> list[_Sheet]:
    """`kept_free` is at the bottom of the first. No page is empty, unless it is the only one."""
    sheets: list[_Sheet] = [[]]
    top, gap, bottom = _MARGIN, 0, _HEIGHT - _MARGIN - kept_free
    for band in flow:
        if not band.placed:
            gap = min(gap + band.height, _LONGEST_GAP)
            top = top if band.height or not sheets[-1] else _HEIGHT
            continue
        if top + gap + band.height > bottom and not band.is_ruled:
            sheets.append([])
            limits.check_pages(len(sheets))
            top, gap, bottom = _MARGIN, 0, _HEIGHT - _MARGIN
        sheets[-1].append((top + gap, band))
        top, gap = top + gap + band.height, 0
    return sheets


def _drawn(sheet: _Sheet) -> tuple[Pixels, tuple[LayerLine, ...]]:
    paper = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    pen, lines = ImageDraw.Draw(paper), []
    for top, band in sheet:
        for placed in band.placed:
            if band.is_ruled:
                pen.line((placed.left, top + 5, placed.left + placed.width, top + 5), _RULE, 2)
            elif isinstance(placed.what, Figure):
                paper.paste(_picture(placed.what), (_start(placed, placed.what.width), top))
            else:
                lines.append(_write(pen, placed.what, placed, top))
    return without_idle_colour(np.array(paper)), tuple(lines)


def _picture(figure: Figure) -> Image.Image:
    (pixels,) = figure.picture.decode(range(1))
    picture = Image.fromarray(pixels)
    # Fitted, not stretched: the file may show only a part of it.
    scale = min(figure.width / picture.width, figure.height / picture.height)
    size = max(round(picture.width * scale), 1), max(round(picture.height * scale), 1)
    return picture.resize(size, Image.Resampling.LANCZOS, reducing_gap=2)


def _write(pen: ImageDraw.ImageDraw, line: Paragraph, placed: Placed, top: int) -> LayerLine:
    """In a smaller size if the letters are wider than the layout allowed for."""
    size = font_size(line)
    font = font_for(line.text, size)
    if (length := font.getlength(line.text)) > placed.width:
        font = font_for(line.text, max(int(size * placed.width / length), 4))
        length = font.getlength(line.text)
    left = _start(placed, length)
    pen.text((left, top + size), line.text, "black", font, "ls")
    box = Box(left, top, left + max(round(length), 1), top + round(1.25 * size))
    return LayerLine(line.text, box.clipped(Box(0, 0, _WIDTH, _HEIGHT)), OWN_FONT)


def _start(placed: Placed, length: float) -> int:
    return placed.left + round(max(placed.width - length, 0) * _SHARE_OF_SLACK[placed.what.align])
