"""A page with its marks boxed and named."""

import unicodedata

import numpy as np
from PIL import Image, ImageDraw

from inkroute.common.fonts import can_draw, font_for
from inkroute.names import Kind
from inkroute.values import Box, Mark, MarkedPage, Page, Pixels

# Okabe and Ito's colours, which stay distinct to colour-blind readers.
_COLOURS: dict[Kind, tuple[int, int, int]] = {
    "logo": (213, 94, 0),
    "seal": (0, 138, 100),
    "signature": (0, 114, 178),
}
_LONGEST_NAME = 40


def annotate(page: Page, marked: MarkedPage) -> Pixels:
    """An RGB copy of the page. Each mark has a box in its kind's colour and a tag with its sender."""
    image = Image.fromarray(page.pixels).convert("RGB")
    pen = ImageDraw.Draw(image, "RGBA")
    size = max(round((page.width * page.height) ** 0.5 / 64), 11)
    line = max(size // 8, 1)
    frames = [mark.box.grown(3 * line, 3 * line) for mark in marked.marks]
    for mark, frame in zip(marked.marks, frames, strict=True):
        pen.rounded_rectangle(frame, 2 * line, (*_COLOURS[mark.kind], 18), _COLOURS[mark.kind], line)
    tags: list[Box] = []
    for mark, frame in zip(marked.marks, frames, strict=True):
        text = _drawable(_caption(mark))
        font = font_for(text, size)
        tag = _place(frame, round(font.getlength(text)) + size, round(1.5 * size), page, tags)
        pen.rounded_rectangle(tag, 2 * line, _COLOURS[mark.kind])
        pen.text((tag.x0 + size / 2, (tag.y0 + tag.y1) / 2), text, "white", font, "lm")
        tags.append(tag)
    return np.array(image)


def _caption(mark: Mark) -> str:
    match = mark.naming.match
    if not match:
        return f"{mark.kind}: {'unsure' if mark.naming.doubtful else 'unknown'}"
    name = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", match.name))
    name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
    return f"{mark.kind}: {name}  {match.score:.0%}"


def _place(frame: Box, width: int, height: int, page: Page, taken: list[Box]) -> Box:
    """A tag's box: above, below or inside the frame, wherever it overlaps the `taken` tags least."""
    x = max(min(frame.x0, page.width - width), 0)
    tops = (frame.y0 - height, frame.y1, frame.y0, frame.y1 - height)
    options = [Box(x, y, x + width, y + height) for y in tops if 0 <= y <= page.height - height]
    return min(options, key=lambda tag: sum(map(tag.overlap, taken)), default=Box(x, 0, x + width, height))


def _drawable(text: str) -> str:
    """With its non-ASCII letters escaped if no font has them."""
    return text if can_draw(text) else text.encode("ascii", "backslashreplace").decode()
