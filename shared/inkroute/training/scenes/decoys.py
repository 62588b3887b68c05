"""Things on a page that are no mark: codes, pictures, charts and smudges."""

from itertools import pairwise

import cv2
import numpy as np
import segno

from inkroute.samples.ink import clouds, pick, scaled, stacked, trimmed
from inkroute.samples.lettering import Fonts, random_date, random_digits
from inkroute.training.scenes.cutouts import Cutout, from_ink


def decoy(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    if rng.random() < 0.4:
        return pick(rng, (_heading, _heading, _reference))(rng, fonts)
    return pick(rng, (_qr_code, _photograph, _smudge, _blot, _pen_mark) * 2 + (_barcode, _chart, _smudge))(
        rng
    )


def _heading(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """Print, pasted as the marks are, so that being pasted gives nothing away."""
    typeface = pick(rng, fonts.text)
    case = pick(rng, (str.title, str.title, str.upper))
    lines = [
        typeface.write(case(typeface.words(rng, int(rng.integers(1, 4)))), 28)
        for _ in range(pick(rng, (1, 2, 4)))
    ]
    ink = trimmed(stacked(lines, -8))
    return from_ink(ink, max(ink.shape) * rng.uniform(0.25, 0.42))


def _reference(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """A typed date or a serial number, which may run up the margin."""
    text = random_date(rng).title() if rng.random() < 0.4 else random_digits(rng, int(rng.integers(6, 11)))
    ink = trimmed(pick(rng, fonts.text).write(text, 32, weight=rng.uniform(0, 0.03)))
    ink = np.rot90(ink, pick(rng, (0, 0, 3)) * text.isdigit())
    return from_ink(np.ascontiguousarray(ink), max(ink.shape) * rng.uniform(0.3, 0.45), lean=0.7)


def _blot(rng: np.random.Generator) -> Cutout:
    """A punched hole, often beside the copy of an earlier one, or a bar that blacks out some words."""
    if rng.random() < 0.7:
        holes = cv2.circle(np.zeros((161, 161), np.float32), (80, 80), 30, 1, -1)
        if rng.random() < 0.6:
            cv2.circle(holes, rng.integers(40, 120, 2).tolist(), 30, 1, pick(rng, (-1, 3, 6)))
        holes = trimmed(holes)
        return from_ink(holes, max(holes.shape) * rng.uniform(0.25, 0.4))
    return from_ink(np.ones((int(rng.integers(16, 36)), 200), np.float32), rng.uniform(40, 130))


def _qr_code(rng: np.random.Generator) -> Cutout:
    code = segno.make(random_digits(rng, int(rng.integers(20, 600))), micro=False, mask=int(rng.integers(8)))
    ink = np.kron(np.array(code.matrix, np.float32), np.ones((4, 4))).astype(np.float32)
    return from_ink(ink, rng.uniform(30, 95))


def _barcode(rng: np.random.Generator) -> Cutout:
    bars = np.repeat(np.arange(61) % 2 == 0, rng.integers(2, 9, 61)).astype(np.float32)
    return from_ink(np.tile(bars, (int(rng.integers(40, 130)), 1)), rng.uniform(60, 140))


def _photograph(rng: np.random.Generator) -> Cutout:
    """Objects of every size hiding one another: the dead-leaves model of a natural picture."""
    height, width = (int(side) for side in rng.integers(130, 240, 2))
    picture = np.full((height, width, 3), rng.integers(30, 200, 3), np.uint8)
    palette = rng.integers(0, 255, (5, 1)) + rng.integers(-45, 45, (5, 3))
    for rank in range(1, 90):
        axes = (rng.uniform(0.2, 1, 2) * 110 / rank**0.7 + 1).astype(int).tolist()
        centre = int(rng.integers(width)), int(rng.integers(height))
        colour = np.clip(rng.choice(palette) + rng.normal(0, 18), 0, 255).tolist()
        cv2.ellipse(picture, centre, axes, rng.uniform(0, 180), 0, 360, colour, -1)
    shade = 16 * clouds(rng, picture.shape, 30) + 9 * clouds(rng, picture.shape, 3)
    picture = np.clip(cv2.blur(picture, (3, 3)) + shade[..., None], 15, 255).astype(np.uint8)
    return Cutout(picture, rng.uniform(75, 190))


def _chart(rng: np.random.Generator) -> Cutout:
    """A pie, bar or line chart."""
    picture, style = np.zeros((201, 201, 3), np.uint8), rng.integers(3)
    values, colour = rng.uniform(0.15, 1, rng.integers(4, 12)), rng.integers(40, 255, 3).tolist()
    if style == 0:
        edges = np.append(0, values.cumsum()) / values.sum() * 360
        for start, end in pairwise(edges):
            cv2.ellipse(picture, (100, 100), (100, 100), 0, start, end, rng.integers(30, 230, 3).tolist(), -1)
        return Cutout(picture, rng.uniform(70, 140))
    points = np.column_stack([np.linspace(12, 188, len(values)), 200 - 190 * values]).astype(np.int32)
    picture[::40], picture[:, :2], picture[-2:] = 90, 255, 255
    if style == 1:
        cv2.polylines(picture, [points], False, colour, 2)
    else:
        for x, y in points.tolist():
            cv2.rectangle(picture, (x - 6, y), (x + 6, 200), colour, -1)
    return Cutout(picture[int(rng.integers(70)) :], rng.uniform(90, 180))


def _smudge(rng: np.random.Generator) -> Cutout:
    shape = tuple(int(side) for side in rng.integers(40, 200, 2))
    falloff = np.add.outer(np.linspace(-1, 1, shape[0]) ** 2, np.linspace(-1, 1, shape[1]) ** 2)
    blot = 0.8 - 1.3 * falloff + 0.3 * clouds(rng, shape, 25) + rng.uniform(0, 0.5) * clouds(rng, shape, 2.5)
    return from_ink(blot * (falloff < 1) * rng.uniform(0.4, 2), rng.uniform(20, 80), lean=90)


def _pen_mark(rng: np.random.Generator) -> Cutout:
    """A tick, a cross, a slash, an underlining, or a ring round some words."""
    turn = np.linspace(0, rng.uniform(5.8, 7.2), 40)
    ring = (
        np.column_stack([np.cos(turn), np.sin(turn) * rng.uniform(0.25, 0.9)]) * (0.4 + turn[:, None] / 90)
        + 0.5
    )
    paths, size = pick(
        rng,
        (
            ([[(0.1, 0.6), (0.3, 0.9), (0.9, 0.1)]], 22),
            ([[(0.1, 0.1), (0.9, 0.9)], [(0.9, 0.1), (0.1, 0.9)]], 18),
            ([[(0.02, 0.5), (0.4, 0.48), (0.98, 0.5)]], 100),
            ([ring], 60),
            ([[(0.05, 0.8), (0.15, 0.9), (0.5, 0.5), (0.95, 0.15)]], 55),
        ),
    )
    canvas = np.zeros((3 * size, 3 * size), np.uint8)
    points = [
        ((np.array(path) + rng.normal(0, 0.008, np.shape(path))) * 3 * size).astype(np.int32)
        for path in paths
    ]
    cv2.polylines(canvas, points, False, 255, int(rng.integers(2, 4)), cv2.LINE_AA)
    return from_ink(trimmed(canvas.astype(np.float32) / np.float32(255)), size, lean=10)


def smear(rng: np.random.Generator) -> Cutout:
    """A blot that a roller or a thumb has drawn out into streaks."""
    height, width = int(rng.integers(30, 90)), int(rng.integers(120, 330))
    streaks = scaled(clouds(rng, (height, 12), rng.uniform(2, 9)), width, height)
    down, across = np.linspace(-1, 1, height)[:, None], np.linspace(-1, 1, width)
    body = 1 - down**2 - abs(across - rng.uniform(-0.5, 0.5)) ** rng.uniform(0.7, 3)
    ink = (body + rng.uniform(0.1, 0.5) * streaks + 0.15 * clouds(rng, body.shape, 14)) * rng.uniform(1, 6)
    ink = np.clip(ink, 0, 1) * np.clip(4 * (1 - abs(down)), 0, 1) * np.clip(6 * (1 - abs(across)), 0, 1)
    return from_ink(trimmed(ink.astype(np.float32)), width * 0.36, lean=6)
