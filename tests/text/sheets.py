"""Pages drawn for the tests, with the true place of each line."""

import io
from dataclasses import replace

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkroute.text.matching.phrases import Phrases
from inkroute.text.upright import turned
from inkroute.values import Box, LayerLine, MarkedPage, Page, PageText, TextLine

WIDTH, HEIGHT = 1240, 1754
LETTER = [
    (120, 90, "Harbour Mills Limited"),
    (120, 330, "Northfield Trading"),
    (120, 362, "Attn: Accounts Payable"),
    (120, 394, "12 Quay Street"),
    (120, 426, "Springfield, OH 45501"),
    (120, 560, "Dear Ms Varga,"),
    (120, 640, "Thank you for the order of forty pallets, which our personnel department has passed"),
    (120, 672, "to the warehouse. The goods leave on Monday and should reach you within the week."),
    (120, 1000, "Yours faithfully,"),
    (120, 1130, "Imre Takacs"),
    (120, 1640, "VAT GB 123 4567 89"),
]
TEXTS = [text for _, _, text in LETTER]
SIGNATURE = Box(110, 1035, 400, 1125)


def draw(lines=LETTER, font=None):
    """The pixels, and the lines as a faithful text layer would give them."""
    image, font = Image.new("L", (WIDTH, HEIGHT), 255), font or ImageFont.load_default(24)
    pen, layer = ImageDraw.Draw(image), []
    for x, y, text in lines:
        pen.text((x, y), text, 0, font)
        layer.append(LayerLine(text, Box(x, y, x + round(font.getlength(text)), y + 29), frozenset({1})))
    return np.asarray(image), tuple(layer)


def page_of(pixels, layer=(), turns=0):
    layer = tuple(replace(line, box=turned(line.box, WIDTH, HEIGHT, turns)) for line in layer)
    return Page(1, np.ascontiguousarray(np.rot90(pixels, turns)), layer=layer)


def unread(page, *marks):
    return MarkedPage(page.number, page.width, page.height, marks)


def already_read(lines, turns=0):
    """A page whose whole text is these lines, with no OCR."""
    placed = [TextLine(text, Box(x, y, x + 12 * len(text), y + 29)) for x, y, text in lines]
    page = page_of(np.zeros((HEIGHT, WIDTH), np.uint8), placed, turns)
    text = PageText(page.layer, is_read=True, turns=-turns % 4)
    return MarkedPage(1, page.width, page.height, (), text=text)


def scan(*pages):
    """A TIFF file; each page is a list of texts."""
    images = [Image.fromarray(draw([(120, 200 + 60 * i, t) for i, t in enumerate(p)])[0]) for p in pages]
    file = io.BytesIO()
    images[0].save(file, "TIFF", compression="tiff_deflate", save_all=True, append_images=images[1:])
    return file.getvalue()


def contains(lines, phrase):
    return bool(Phrases([phrase]).found_in(lines))


def texts(page):
    return [line.text for line in page.text.lines]
