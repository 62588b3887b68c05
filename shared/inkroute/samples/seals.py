"""Seals and office stamps. `ink.imprint(seal.artwork(), rng)` presses one."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import cv2
import numpy as np

from inkroute.samples.emblems import emblem
from inkroute.samples.ink import Ink, add, new_seed, pick, scaled, stacked, trimmed
from inkroute.samples.lettering import BUILT_IN, Fonts, Typeface, random_date, random_digits

Shape = Literal["round", "oval", "square", "box", "text", "picture"]
SHAPES: tuple[Shape, ...] = get_args(Shape)

_SIDE = 320  # 40 mm at 200 dpi


@dataclass(frozen=True)
class Seal:
    """`style` seeds the frame, emblem and layout; `lines` and `date` are the lettering."""

    shape: Shape
    style: int
    typeface: Typeface
    lines: tuple[str, str, str]
    date: str | None = None
    fonts: Fonts = BUILT_IN

    def relettered(self, rng: np.random.Generator) -> "Seal":
        """Another organisation's seal from the same maker: the same rings, other words."""
        return replace(self, lines=_lines(rng, self.typeface))

    def redated(self, rng: np.random.Generator) -> "Seal":
        """The same seal on another day. One without a date stays as it is."""
        return replace(self, date=self.date and random_date(rng))

    def artwork(self) -> Ink:
        """The clean, upright design, at about 200 dpi."""
        draw = {"round": _ringed, "oval": _ringed, "picture": _picture}.get(self.shape, _block)
        return trimmed(draw(self, np.random.default_rng(self.style)))


def design_seal(
    rng: np.random.Generator, fonts: Fonts = BUILT_IN, shape: Shape | None = None, dated: bool | None = None
) -> Seal:
    """A new seal. `box` and `text` are office stamps with and without a frame."""
    shape = shape or pick(rng, ("round", "round", "round", "text", *SHAPES))
    dated = rng.random() < 0.25 if dated is None else dated
    typeface = pick(rng, fonts.text)
    date = random_date(rng) if dated and shape != "picture" else None
    return Seal(shape, new_seed(rng), typeface, _lines(rng, typeface), date, fonts)


def _lines(rng: np.random.Generator, typeface: Typeface) -> tuple[str, str, str]:
    second = (
        typeface.words(rng, 2) if rng.random() < 0.7 else f"{typeface.words(rng, 1)} {random_digits(rng, 6)}"
    )
    return typeface.words(rng, int(rng.integers(2, 4))), second, typeface.words(rng, 1)


def _ringed(seal: Seal, rng: np.random.Generator) -> Ink:
    """Rings with lettering between them, round a date, an emblem or a name."""
    tall = _SIDE / 2 if seal.shape == "round" else _SIDE * rng.uniform(0.35, 0.42)
    wide = tall if seal.shape == "round" else tall * rng.uniform(1.3, 1.7)
    rim = _Rim(wide, tall)
    weight, depth = rng.uniform(0, 0.035), 2.0
    depth = rim.ring(depth, rng.uniform(2, 8), teeth=int(rng.integers(30, 80)) * (rng.random() < 0.2))
    if rng.random() < 0.6:
        depth = rim.ring(depth + rng.uniform(2.5, 6), rng.uniform(1.3, 3))
    bands = [(seal.lines[0], seal.lines[1])]
    if seal.shape == "round" and rng.random() < 0.3:
        bands.append((seal.lines[1], seal.lines[0]))
    for above, below in bands:
        height = tall * rng.uniform(0.13, 0.2) / len(bands) ** 0.6
        depth += height * 0.3
        share = rng.uniform(0.48, 0.6)
        for text, span, top in ((above, share, True), (below, 0.88 - share, False)):
            line = seal.typeface.fit(text.upper(), 2000, height, weight, spacing=0.06)
            rim.letter(scaled(line, line.shape[1], height), depth, span, top)
        rim.ornaments(emblem(rng, height * 0.65), depth + height / 2, share / 2 + 0.03)
        depth += height * 1.3
        if rng.random() < 0.85:
            depth = rim.ring(depth, rng.uniform(1.3, 3.5))
    room, middle = (2 * (wide - depth), 2 * (tall - depth)), rng.random()
    picture = emblem(rng, room[1] * rng.uniform(0.6, 0.78), seal.fonts, outlined=rng.random() < 0.4)
    name = seal.typeface.fit(seal.lines[2].upper(), room[0] * 0.68, room[1] * 0.16, weight)
    if seal.date:
        rule = np.ones((2, round(room[0] * 0.8)), np.float32)
        date = seal.typeface.fit(seal.date, room[0] * 0.84, room[1] * 0.17, weight)
        picture = stacked([rule, date, rule], room[1] * 0.07)
    elif middle < 0.25:
        picture = stacked([scaled(picture, picture.shape[1] * 0.55, picture.shape[0] * 0.55), name], 8)
    elif middle < 0.55:
        words = [
            seal.typeface.fit(w.title(), room[0] * 0.6, room[1] * 0.12) for w in seal.lines[1].split()[:2]
        ]
        picture = stacked([words[0], name, *words[1:]], room[1] * 0.07)
    add(rim.ink, picture, wide, tall)
    return rim.ink


class _Rim:
    """An elliptical canvas in polar terms: `depth` is pixels from the edge, `around` turns from the top."""

    def __init__(self, wide: float, tall: float) -> None:
        self.wide, self.tall = wide, tall
        y, x = np.mgrid[: round(2 * tall), : round(2 * wide)].astype(np.float32)
        x, y = x - np.float32(wide), y - np.float32(tall)
        radius = np.hypot(x / wide, y / tall) + 1e-6
        self.depth = (1 - radius) * radius / (np.hypot(x / wide**2, y / tall**2) + 1e-9)
        self.around = np.arctan2(x / (wide - tall / 4), -y / (tall * 0.75)) / (2 * np.pi)
        self.depth[radius < 0.05] = tall
        self.ink = np.zeros(x.shape, np.float32)

    def ring(self, depth: float, width: float, teeth: int = 0) -> float:
        """Draw a ring and return the depth of its inner edge."""
        swing = 3.0 * bool(teeth)
        middle = depth + width / 2 + swing * (1 + np.cos(2 * np.pi * teeth * self.around))
        self.ink[:] = np.maximum(self.ink, np.clip(width / 2 + 0.5 - abs(self.depth - middle), 0, 1))
        return depth + width + 2 * swing

    def letter(self, line: Ink, depth: float, span: float, top: bool) -> None:
        """Bend a line over the top, or under the bottom, so that it reads from left to right."""
        height, length = line.shape
        span = min(span, 1.5 * length / (np.pi * (self.wide + self.tall - 2 * depth - height)))
        along = self.around if top else 0.5 - self.around % 1
        down = self.depth - depth if top else depth + height - self.depth
        columns = ((along / span + 0.5) * length).astype(np.float32)
        self.ink[:] = np.maximum(
            self.ink, cv2.remap(line, columns, down.astype(np.float32), cv2.INTER_LINEAR)
        )

    def ornaments(self, ornament: Ink, depth: float, around: float) -> None:
        """Draw the two ornaments between the upper lettering and the lower."""
        for angle in (2 * np.pi * around, -2 * np.pi * around):
            x, y = (self.wide - depth) * np.sin(angle), (self.tall - depth) * np.cos(angle)
            add(self.ink, ornament, self.wide + x, self.tall - y)


def _block(seal: Seal, rng: np.random.Generator) -> Ink:
    """Straight lines of text: bare, in a box, or filling a square."""
    weight, spacing = rng.uniform(0, 0.05), pick(rng, (0, 0, 0.05, 0.2))
    case = pick(rng, (str.upper, str.upper, str.title))
    width, count = rng.uniform(280, 460), pick(rng, (1, 1, 2, 3) if seal.shape == "text" else (1, 2, 3, 3))
    texts = [seal.lines[2], *seal.lines[:2]][:count] if rng.random() < 0.65 else list(seal.lines[:count])
    heights = [rng.uniform(26, 58), *[rng.uniform(18, 28)] * 2]
    rows = [
        seal.typeface.fit(case(t), width, h, weight, spacing) for t, h in zip(texts, heights, strict=False)
    ]
    if seal.shape == "square":
        rows = [seal.typeface.fit(case(text), 240, 50, weight) for text in (seal.lines[2], *seal.lines[:2])]
        rows.insert(1, emblem(rng, rng.uniform(60, 110), seal.fonts))
    if seal.date:
        rows.insert(1, seal.typeface.fit(seal.date, width * 0.7, 28, weight))
    if seal.shape == "box" and rng.random() < 0.4:
        blank = np.zeros((int(rng.integers(20, 44)), max(row.shape[1] for row in rows)), np.float32)
        blank[-2:] = 1
        rows += [blank] * int(rng.integers(1, 3))
    ink = stacked(rows, rng.uniform(8, 20))
    if seal.shape == "text":
        return ink
    ink = np.pad(scaled(ink, 240, 240) if seal.shape == "square" else ink, int(rng.integers(8, 20)))
    if rng.random() < 0.35:
        ink = np.pad(np.pad(ink, 2, constant_values=1), 4)
    return np.pad(ink, int(rng.integers(2, 8)), constant_values=1)


def _picture(seal: Seal, rng: np.random.Generator) -> Ink:
    """A line drawing, perhaps with a caption or in a ring."""
    size = rng.uniform(130, 220)
    parts = [emblem(rng, size, seal.fonts, outlined=rng.random() < 0.75)]
    if rng.random() < 0.5:
        parts.insert(int(rng.integers(2)), seal.typeface.fit(seal.lines[1].title(), size * 1.1, 22, 0.03))
    ink = stacked(parts, 8)
    if rng.random() < 0.75:
        return ink
    rim = _Rim(*[np.hypot(*ink.shape) * 0.47] * 2)
    rim.ring(1, rng.uniform(2, 5))
    add(rim.ink, ink, rim.wide, rim.tall)
    return rim.ink
