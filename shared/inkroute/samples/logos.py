"""Letterhead logos: an emblem or monogram, often with the name beside or under it."""

import colorsys

import numpy as np

from inkroute.samples.emblems import emblem
from inkroute.samples.ink import Colour, Ink, add, extent, on_paper, pick, stacked
from inkroute.samples.lettering import BUILT_IN, Fonts, Typeface
from inkroute.values import Pixels

_SIZE = 160  # 20 mm at 200 dpi


def design_logo(rng: np.random.Generator, fonts: Fonts = BUILT_IN, name: str | None = None) -> Pixels:
    """A new logo in RGB on white, trimmed. With a `name` it always shows that name."""
    typeface = pick(rng, fonts.text)
    layout = pick(rng, ("beside", "under") if name else ("beside", "under", "alone", "alone", "initials"))
    name = name or pick(rng, (str.upper, str.title))(typeface.words(rng, int(rng.integers(1, 3))))
    if layout == "initials":
        initials = typeface.fit(name[: rng.integers(2, 5)].upper(), 2.6 * _SIZE, 0.7 * _SIZE, 0.05, -0.08)
        initials[:: rng.integers(9, 24)] *= rng.integers(2)
        figure = _white_on_plate(initials, rng) if rng.random() < 0.5 else initials
    else:
        figure = _figure(rng, fonts, typeface, name)
    words, weight, across = np.zeros((1, 1), np.float32), rng.uniform(0.01, 0.04), layout == "beside"
    if across:
        height = _SIZE * rng.uniform(0.22, 0.32)
        words = stacked(
            [typeface.fit(w, 2.2 * _SIZE, height, weight) for w in name.split(" ", 1)], height / 3
        )
    elif layout == "under":
        words = typeface.fit(name, _SIZE * rng.uniform(1.4, 2), _SIZE * rng.uniform(0.16, 0.3), weight)
    gap = _SIZE * rng.uniform(0.06, 0.14)
    first, second = stacked([figure, 0 * words], gap, across), stacked([0 * figure, words], gap, across)
    main = _brand_colour(rng)
    logo = np.minimum(on_paper(first, main), on_paper(second, pick(rng, (main, (30, 30, 36)))))
    if rng.random() < 0.4:
        split = int(figure.shape[0] * rng.uniform(0.35, 0.65))
        logo[:split] = np.where(
            first[:split, :, None] > 0, on_paper(first[:split], _brand_colour(rng)), logo[:split]
        )
    return np.ascontiguousarray(extent(first + second).cut(logo))


def _figure(rng: np.random.Generator, fonts: Fonts, typeface: Typeface, name: str) -> Ink:
    style = rng.random()
    if style < 0.15:
        initials = "".join(word[0] for word in name.upper().split())
        return _white_on_plate(typeface.fit(initials, _SIZE * 0.7, _SIZE * 0.5, 0.04), rng)
    if style < 0.35:
        return _white_on_plate(emblem(rng, _SIZE * 0.7, fonts), rng)
    return emblem(rng, _SIZE, fonts, outlined=style > 0.88)


def _white_on_plate(ink: Ink, rng: np.random.Generator) -> Ink:
    """White on a solid plate: an ellipse, a rectangle or something between."""
    power = pick(rng, (2, 4, 30))
    height, width = (round(side * (1.2 + 0.6 / power)) + 12 for side in ink.shape)
    down, across = (abs(np.linspace(-1, 1, side)) ** power for side in (height, width))
    plate = np.clip((1 - np.add.outer(down, across) ** (1 / power)) * height / 2, 0, 1).astype(np.float32)
    hole = np.zeros_like(plate)
    add(hole, ink, width / 2, height / 2)
    return plate * (1 - hole)


def _brand_colour(rng: np.random.Generator) -> Colour:
    red, green, blue = colorsys.hsv_to_rgb(rng.random(), rng.uniform(0.6, 1), rng.uniform(0.25, 0.75))
    return round(red * 255), round(green * 255), round(blue * 255)
