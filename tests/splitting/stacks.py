"""Stacks made of the demo's letters, and of typed pages."""

import io
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkroute.pages import read_pages
from inkroute.splitting.printing import draw_sheet

BLANK, SEPARATOR = "blank", "separator"


def stack(demo, *names):
    """A bilevel TIFF of the first pages of these files of the demo, and of blank and separator sheets."""
    return as_tiff([_sheet(demo, name) for name in names])


@cache
def _sheet(demo, name):
    if name == BLANK:
        return Image.new("1", (827, 1170), 1)
    if name == SEPARATOR:
        return draw_sheet(None).resize((827, 1170))
    grey = Image.fromarray(next(read_pages(demo / "mail" / name)).pixels).convert("L")
    return Image.fromarray(np.array(grey) > 190)


def typed(*lines, foot=""):
    """A bilevel page whose first line is its heading."""
    page = Image.new("1", (1240, 1754), 1)
    pen, font = ImageDraw.Draw(page), ImageFont.load_default(23)
    heading = not lines[0].islower()
    pen.text((130, 110), lines[0], 0, ImageFont.load_default(40) if heading else font)
    pen.multiline_text((130, 175 if heading else 147), "\n".join(lines[1:]), 0, font, spacing=14)
    pen.text((1000, 1660), foot, 0, font)
    return page


def as_tiff(pages):
    out = io.BytesIO()
    pages[0].save(out, "TIFF", compression="group4", save_all=True, append_images=pages[1:], dpi=(200, 200))
    return out.getvalue()
