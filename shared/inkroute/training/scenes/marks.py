"""Generated marks of the sorts that are easiest to miss or to box badly."""

from dataclasses import replace

import cv2
import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.samples.emblems import emblem, stacked
from inkroute.samples.ink import Ink, add, imprint, pick, scaled, trimmed
from inkroute.samples.lettering import Fonts, random_digits
from inkroute.samples.seals import design_seal
from inkroute.training.scenes.cutouts import Cutout, from_ink
from inkroute.training.scenes.fonts import brush_scripts, line_drawings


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


def with_long_stroke(signature: Cutout, rng: np.random.Generator) -> Cutout:
    """With a thin stroke that runs on well beyond the last letter, or sweeps back under the name."""
    height, width = signature.darkness.shape
    canvas = np.pad(signature.darkness, ((height, height), (width, width)))
    rows, columns = np.nonzero(canvas > canvas.max() // 2)
    if not len(rows):
        return signature
    last = columns.argmax()
    start = np.array([columns[last], rows[last]])
    if rng.random() < 0.6:
        end = start + np.array([width * rng.uniform(0.25, 0.8), height * rng.uniform(-0.6, 0.3)])
        bend = (start + end) / 2 + (0, height * rng.uniform(-0.2, 0.5))
    else:
        end = np.array([width * rng.uniform(0.6, 1.3), height * rng.uniform(1.9, 2.6)])
        bend = np.array([width * rng.uniform(1.8, 2.5), height * rng.uniform(1.6, 2.1)])
    along = np.linspace(0, 1, 30)[:, None]
    path = (1 - along) ** 2 * start + 2 * along * (1 - along) * bend + along**2 * end
    nib = max(round(max(height, width) / signature.size * rng.uniform(0.4, 0.8)), 1)
    cv2.polylines(canvas, [path.astype(np.int32)], False, int(canvas.max()), nib, cv2.LINE_AA)
    x, y, across, down = cv2.boundingRect(canvas)
    size = signature.size * max(across, down) / max(height, width)
    return replace(signature, darkness=canvas[y : y + down, x : x + across].copy(), size=size)


def _drawing(rng: np.random.Generator, fonts: Fonts, size: float) -> Ink:
    if not line_drawings():
        return emblem(rng, size, fonts, outlined=True)
    typeface = pick(rng, line_drawings())
    ink = trimmed(typeface.write(pick(rng, typeface.letters), size, rng.uniform(0, 0.006)))
    return np.ascontiguousarray(ink[:, :: pick(rng, (1, -1))])
