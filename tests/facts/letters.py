"""Letters, bills and envelopes as they are once read, with no OCR."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkroute.splitting.sheets import inspect
from inkroute.values import Box, MarkedPage, TextLine
from tests.text.sheets import already_read

HEAD = [(120, 80, "Harbour Tools Ltd"), (120, 112, "14 Dock Road, Portby PB1 4XY")]
US = ("Nordfeld Mutual AG", "Kaistraße 12", "04109 Leipzig")
TEXT = ["we have looked into the matter with care, and can now give you our answer."] * 3


def column(texts, x, y):
    return [(x, y + 34 * row, text) for row, text in enumerate(texts)]


def to(*between):
    """Our address, with these lines under the name."""
    return (US[0], *between, *US[1:])


def letter(address=US, subject=(), body=TEXT, *, head=HEAD, more=(), number=1):
    lines = [*head, *column(address, 120, 330), *column(subject, 120, 600), (120, 700, "Dear Sir or Madam,")]
    lines += [*column(body, 120, 770), (120, 1200, "Yours faithfully,"), *more]
    return replace(already_read(lines), number=number)


def bill(address=US, body=(), *, head=HEAD, more=(), number=1, title="Invoice 70411"):
    rows = [
        each
        for row in range(8)
        for each in ((120, 680 + 34 * row, "Brackets"), (980, 680 + 34 * row, "12.50"))
    ]
    lines = [*head, *column(address, 120, 330), (800, 330, "Date: 03.02.2025"), (120, 600, title), *rows]
    lines += [(800, 980, "Total 100.00"), *column(body, 120, 1060), *more]
    return replace(already_read(lines), number=number)


def envelope(address=US, more=(), *, size=(1300, 650), number=1):
    lines = [*column(address, size[0] // 3, size[1] // 2), *more]
    read = tuple(TextLine(text, Box(x, y, x + 12 * len(text), y + 29)) for x, y, text in lines)
    return MarkedPage(number, *size, (), text=replace(already_read([]).text, lines=read))


def drawn(page):
    picture = Image.new("L", (page.width, page.height), 255)
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(24)
    for line in page.text.lines:
        pen.text(line.box[:2], line.text, 0, font)
    return picture


def in_a_file(*pages):
    """Numbered from 1, and with their layout measured."""
    return [
        replace(page, number=number, cues=_layout(page, page.text)) for number, page in enumerate(pages, 1)
    ]


@cache
def _layout(page, _text):
    """Pages are equal whatever their text, so that is a part of the key."""
    return inspect(np.asarray(drawn(page)), "none").cues


def scanned(*pages):
    """A TIFF file, to be read for real."""
    first, *rest = map(drawn, pages)
    file = io.BytesIO()
    first.save(file, "TIFF", compression="tiff_deflate", save_all=True, append_images=rest)
    return file.getvalue()
