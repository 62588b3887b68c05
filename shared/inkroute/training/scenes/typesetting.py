"""Generated printed pages, in many typefaces and scripts, with tables and places to sign."""

from itertools import pairwise

import cv2
import numpy as np

from inkroute.samples.ink import overprint, pick
from inkroute.samples.lettering import Fonts, Typeface, random_digits
from inkroute.training.scenes.sheets import Sheet, at_sheet_scale
from inkroute.values import Box, Grey

_PORTRAIT = (1400, 990)  # A4 at 120 dpi
_RIGHT_TO_LEFT = "\u0627"


def generated_sheet(
    rng: np.random.Generator, fonts: Fonts, close_up: bool, for_sealing: bool = False
) -> Sheet:
    page = _Typesetter(rng, pick(rng, fonts.text))
    blocks = [page.paragraph] * 4 + [page.heading, page.heading, page.address, page.table, page.table]
    blocks += (page.signing_lines, page.signing_lines, page.closing, page.gap)
    if for_sealing:  # seals are pressed where people sign
        blocks = [page.signing_lines] * 5 + [page.closing, page.gap, page.table, page.paragraph]
    pick(rng, (page.address, page.gap, page.heading))()
    end = page.paper.shape[0] * rng.uniform(0.6, 0.9)
    while page.y < end:
        pick(rng, blocks)()
        page.y += int(page.pitch * rng.uniform(0.5, 2))
    pixels = at_sheet_scale(page.paper, close_up)
    scale = pixels.shape[1] / page.paper.shape[1]
    slots = [slot.scaled(scale) for slot in page.slots if slot.y1 < page.paper.shape[0]]
    return Sheet(pixels, slots=tuple(slots), close_up=close_up, generated=True)


class _Typesetter:
    """Fills a page from the top; `y` is how far it has come."""

    def __init__(self, rng: np.random.Generator, typeface: Typeface) -> None:
        self.rng, self.typeface = rng, typeface
        self.paper = np.full(_PORTRAIT[:: -1 if rng.random() < 0.15 else 1], 255, np.uint8)
        self.size = rng.uniform(12, 21)
        self.pitch = round(self.size * rng.uniform(1.15, 1.7))
        self.left, self.right = int(rng.integers(60, 150)), self.paper.shape[1] - int(rng.integers(50, 130))
        self.y = int(rng.integers(40, 220))
        self.slots: list[Box] = []
        # Rendering is the slow part, so every line is a piece of one long line.
        self.prose = self._render(". ".join(typeface.words(rng, 8).capitalize() for _ in range(7)), self.size)
        self.figures = self._render(" ".join(f"{random_digits(rng, 3)}.{n}0" for n in range(9)), self.size)
        self.justified = rng.random() < 0.4

    def paragraph(self) -> None:
        width, rows = self.right - self.left, int(self.rng.integers(2, 8))
        for row in range(rows):
            share = 1 if self.justified else self.rng.uniform(0.88, 1)
            share = self.rng.uniform(0.15, 0.9) if row == rows - 1 else share
            indent = 40 * (row == 0 and self.justified)
            start = (
                self.right - width * share if _RIGHT_TO_LEFT in self.typeface.letters else self.left + indent
            )
            self._text(start, self.y, width * share - indent)
            self.y += self.pitch

    def heading(self) -> None:
        text = pick(self.rng, (str.upper, str.title))(
            self.typeface.words(self.rng, int(self.rng.integers(1, 5)))
        )
        line = self._render(text, self.size * self.rng.uniform(1, 1.9), pick(self.rng, (0, 0.025)))
        x = pick(self.rng, (self.left, (self.paper.shape[1] - line.shape[1]) // 2))
        self.y = overprint(self.paper, line, x, self.y).y1
        if self.rng.random() < 0.25:
            self._rule(self.left, self.y, self.right, self.y)

    def address(self) -> None:
        x = pick(self.rng, (self.left, self.left, self.right - 280))
        for _ in range(self.rng.integers(2, 6)):
            self._text(x, self.y, self.rng.uniform(110, 280))
            self.y += self.pitch

    def table(self) -> None:
        """A grid of words and figures, often with a column to sign in."""
        rng = self.rng
        shares = np.append(0, rng.uniform(1, 3, rng.integers(2, 7)).cumsum())
        edges = (self.left + shares / shares[-1] * (self.right - self.left)).astype(int).tolist()
        signed = rng.integers(1, len(edges) - 1) if rng.random() < 0.5 else None
        top, lines = self.y, int(rng.integers(1, 4))
        height = lines * self.pitch + 10
        for row in range(rng.integers(2, 8)):
            self._rule(self.left, self.y, self.right, self.y)
            for column, (x0, x1) in enumerate(pairwise(edges)):
                if row and column == signed:
                    middle, half = (x0 + x1) // 2, min((x1 - x0) // 2, 75)
                    self.slots.append(Box(middle - half, self.y, middle + half, self.y + height))
                    continue
                for line in range(rng.integers(lines) + (rng.random() < 0.9)):
                    width = (x1 - x0 - 12) * rng.uniform(0.3, 1)
                    self._text(
                        x0 + 6, self.y + 2 + line * self.pitch, width, figures=row > 0 and column % 3 == 2
                    )
            self.y += height
        self._rule(self.left, self.y, self.right, self.y)
        for x in edges if rng.random() < 0.85 else ():
            self._rule(x, top, x, self.y)

    def signing_lines(self) -> None:
        """Rows of a title, a line to sign on, and a name; for one party or for two."""
        parties, length = int(self.rng.integers(1, 3)), int(self.rng.integers(110, 230))
        ruled = self.rng.random() < 0.65
        for _ in range(self.rng.integers(1, 5)):
            self.y += int(self.rng.integers(30, 90))
            for party in range(parties):
                x = self.left + party * (self.right - self.left) // 2
                if parties == 1:
                    self._text(x, self.y - self.pitch, self.rng.uniform(90, 260))
                    x += 290
                else:
                    self._text(x, self.y - 3 * self.pitch, self.rng.uniform(90, 260))
                if ruled:
                    self._rule(x, self.y, x + length, self.y)
                self._text(x + length + 8, self.y - self.pitch, self.rng.uniform(80, 150))
                if self.rng.random() < 0.4:
                    self._text(x + length // 4, self.y, length // 2)
                self.slots.append(Box(x, self.y - 45, x + length, self.y + 15))

    def closing(self) -> None:
        """A greeting, room for a signature, and the printed name."""
        x = pick(self.rng, (self.left, self.paper.shape[1] // 2))
        room = int(self.rng.integers(45, 100))
        self._text(x, self.y, self.rng.uniform(90, 200))
        self.slots.append(Box(x, self.y + self.pitch, x + 240, self.y + self.pitch + room))
        self.y += room
        for _ in range(2):
            self.y += self.pitch
            self._text(x, self.y, self.rng.uniform(100, 240))

    def gap(self) -> None:
        self.y += int(self.rng.integers(40, 160))

    def _render(self, text: str, size: float, weight: float = 0) -> Grey:
        return (255 - 255 * self.typeface.write(text, size, weight)).astype(np.uint8)

    def _text(self, x: float, y: int, width: float, figures: bool = False) -> None:
        source = self.figures if figures else self.prose
        width = min(width, 80) if figures else width
        start = int(self.rng.integers(max(source.shape[1] - width, 1)))
        overprint(self.paper, source[:, start : start + max(int(width), 1)], int(x), y)

    def _rule(self, x0: int, y0: int, x1: int, y1: int) -> None:
        cv2.line(self.paper, (x0, y0), (x1, y1), 0, 1 + (self.size > 20))
