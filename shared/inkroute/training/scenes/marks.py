"""Generated marks for the scenes, many of the sorts that are easiest to miss or to box badly."""

import cv2
import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.samples.emblems import emblem
from inkroute.samples.ink import Ink, add, imprint, pick, scaled, stacked, trimmed
from inkroute.samples.lettering import Fonts, random_digits
from inkroute.samples.logos import design_logo
from inkroute.samples.seals import Shape, design_seal
from inkroute.samples.signatures import design_writer, scrawl
from inkroute.training.scenes.cutouts import Cutout, from_ink, isolated_signature
from inkroute.training.typefaces import brush_scripts, line_drawings

_FROM_200_DPI = 0.33


def address_stamp(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """One to five lines without a frame, pressed nearly level. Only its uneven ink tells it from print."""
    typeface, count = pick(rng, fonts.text), pick(rng, (1, 2, 3, 3, 4, 4, 5))
    name = pick(rng, (str.upper, str.title))(typeface.words(rng, int(rng.integers(1, 4))))
    rows = [typeface.fit(name, 440, rng.uniform(24, 42), rng.uniform(0.01, 0.05))]
    height, weight = rng.uniform(16, 26), rng.uniform(0, 0.03)
    for _ in range(count - 1):
        words = typeface.words(rng, int(rng.integers(1, 4))).title()
        rows.append(typeface.fit(f"{words} {random_digits(rng, int(rng.integers(7)))}", 440, height, weight))
    if rng.random() < 0.3:  # flush left
        widest = max(row.shape[1] for row in rows)
        rows = [np.pad(row, ((0, 0), (0, widest - row.shape[1]))) for row in rows]
    artwork = stacked(rows, rng.uniform(5, 14))
    angle = rng.uniform(0.7, 4) * pick(rng, (-1, 1))
    ink = imprint(artwork, rng, angle, wear=rng.uniform(0.15, 0.7))
    return from_ink(ink, max(ink.shape) * 0.3, lean=0.3)


def outline_stamp(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """A drawing in thin lines, perhaps with a caption."""
    artwork = _drawing(rng, fonts, rng.uniform(150, 260))
    if rng.random() < 0.35:
        typeface = pick(rng, fonts.text + brush_scripts() * 4)
        caption = typeface.fit(typeface.words(rng, 2).capitalize(), 260, rng.uniform(20, 34), 0.02)
        artwork = stacked([artwork, caption][:: pick(rng, (1, -1))], 8)
    ink = imprint(artwork, rng, angle=0, wear=rng.beta(1.2, 4))
    return from_ink(ink, max(ink.shape) * 0.29, lean=14)


def wide_logo(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """An emblem with a long name on one line, or a name in brush script or on a plate."""
    style, size = rng.random(), 120
    typeface = pick(rng, brush_scripts() if style > 0.8 and brush_scripts() else fonts.text)
    case = str.title if style > 0.8 else pick(rng, (str.upper, str.title, str.lower))
    name = case(typeface.words(rng, 1 if style > 0.65 else int(rng.integers(1, 3))))
    words = typeface.fit(name, 5.5 * size, size * rng.uniform(0.4, 0.75), rng.uniform(0.01, 0.05))
    if style < 0.65:
        if rng.random() < 0.35:
            motto = typeface.fit(typeface.words(rng, 3), words.shape[1], size * 0.17)
            words = stacked([words, motto], 8)
        figure = _drawing(rng, fonts, size) if rng.random() < 0.25 else emblem(rng, size, fonts)
        parts = [figure, words] if rng.random() < 0.8 else [words, figure]
        ink = stacked(parts, size * rng.uniform(0.05, 0.2), across=True)
    elif style < 0.8:
        ink = 1 - np.pad(words, ((14, 14), (24, 24)))
    else:
        swash = np.tri(int(rng.integers(6, 14)), words.shape[1], dtype=np.float32)
        swash = scaled(swash[:, : len(swash)], words.shape[1], len(swash))
        ink = stacked([words, swash], 2)
    ink = trimmed(ink)
    return from_ink(ink, min(max(ink.shape) * rng.uniform(0.22, 0.36), 220))


def crest(rng: np.random.Generator, fonts: Fonts, picture: Cutout | None) -> Cutout:
    """A seal's design, printed upright in a letterhead, where it is a logo. It may enclose a `picture`."""
    ink = design_seal(rng, fonts, pick(rng, ("round", "round", "oval")), dated=False).artwork()
    height, width = ink.shape
    middle = width // 2, height // 2
    if picture:
        cv2.ellipse(ink, middle, (width * 3 // 10, height * 3 // 10), 0, 0, 360, 0, -1)
        drawing = (to_grey(picture.darkness) / 255).astype(np.float32)
        add(ink, scaled(drawing, width * 0.5, height * 0.5), *middle)
    return from_ink(ink, rng.uniform(45, 95))  # 18 to 37 mm, as large as a seal


def _drawing(rng: np.random.Generator, fonts: Fonts, size: float) -> Ink:
    if not line_drawings():
        return emblem(rng, size, fonts, outlined=True)
    typeface = pick(rng, line_drawings())
    ink = trimmed(typeface.write(pick(rng, typeface.letters), size, rng.uniform(0, 0.006)))
    return np.ascontiguousarray(ink[:, :: pick(rng, (1, -1))])


def generated_seal(rng: np.random.Generator, fonts: Fonts, shape: Shape) -> Cutout:
    artwork = design_seal(rng, fonts, shape).artwork()
    ink = imprint(artwork, rng, angle=0, wear=rng.beta(1.4, 2.4))
    lean = {"round": 180, "oval": 30, "square": 20}.get(shape, 10)
    return from_ink(ink, max(ink.shape) * _FROM_200_DPI * (0.8 if shape == "text" else 0.88), lean)


def generated_logo(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    logo = design_logo(rng, fonts)
    return Cutout(cv2.bitwise_not(logo), np.sqrt(max(logo.shape) / logo.shape[0]) * 46)


def generated_signature(rng: np.random.Generator) -> Cutout:
    return isolated_signature(
        scrawl(rng) if rng.random() < 0.7 else design_writer(rng).sign(rng, rng.uniform(1, 5))
    )
