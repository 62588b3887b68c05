"""Fresh signatures over print, rules and seals, as pens and scanners leave them, with exact truth."""

from collections.abc import Sequence

import cv2
import numpy as np

from inkroute.common.imaging import resized
from inkroute.samples.ink import clouds, pick
from inkroute.strokes.ink import darkness, stroke_width
from inkroute.training.augmentation import jpeg
from inkroute.training.separation.sources import Sources
from inkroute.values import Grey, Layers, Mask

Shape = tuple[int, int]
Rng = np.random.Generator


def composite(sources: Sources, lifted: Sequence[Mask], shape: Shape, rng: Rng) -> Layers:
    """A signature that fills a crop of `shape`. `lifted` are signatures taken from real pages."""
    choice = rng.random()
    if choice < 0.12 and sources.words:
        hand = _phrase(sources.words, shape, rng)
    else:
        hands = lifted if choice < 0.42 and lifted else sources.hands
        tried = [pick(rng, hands) for _ in range(3)]
        hand = min(tried, key=lambda ink: abs(np.log(ink.shape[0] * shape[1] / ink.shape[1] / shape[0])))
    if rng.random() < 0.25:
        # There are few writers, and a mirrored hand is as good as a new one.
        hand = np.flip(hand, tuple(pick(rng, [[0], [1], [0, 1]])))
    turned = rng.random() < 0.15
    angle, zoom = (rng.uniform(-32, 32), rng.uniform(0.65, 0.95)) if turned else (rng.normal(0, 0.7), 1)
    turn = cv2.getRotationMatrix2D((shape[1] / 2, shape[0] / 2), angle, zoom)
    layers = (_written(hand, shape, rng), _background(sources, shape, rng))
    signature, printed = (cv2.warpAffine(layer, turn, shape[::-1]) for layer in layers)
    smudge = rng.random() < 0.14 and _smudge(shape, rng)
    return Layers(_inked(signature, rng), _inked(printed, rng) | smudge)


def scanned(layers: Layers, rng: Rng) -> Grey:
    """The darkness of a bilevel scan, or of a grey one with a shade for each ink, blur, grain and JPEG."""
    if rng.random() < 0.75:
        return solid(layers.signature | layers.print)
    shape = layers.print.shape
    pressure = np.clip(rng.uniform(0.35, 1) + 0.12 * clouds(rng, shape, 12), 0.25, 1)
    light = (1 - layers.signature * pressure) * (1 - layers.print * np.float32(rng.uniform(0.35, 1)))
    light = cv2.GaussianBlur(light, (0, 0), rng.uniform(0.3, 1)) * rng.uniform(190, 255)
    grey = cv2.convertScaleAbs(light + rng.uniform(0, 4) * clouds(rng, shape, 2))
    return darkness(jpeg(grey, 30, 95, rng))


def solid(mask: Mask) -> Grey:
    return mask.view(np.uint8) * np.uint8(255)


def _inked(cover: Grey, rng: Rng) -> Mask:
    """Threshold a layer: clean, ragged or broken, and now and then with a fax's doubled rows."""
    if rng.random() < 0.08:
        cover = np.repeat(cover[::2], 2, axis=0)[: len(cover)]
    if rng.random() < 0.6:
        return cover > rng.uniform(70, 140)
    wear = rng.uniform(10, 75) * clouds(rng, cover.shape, rng.uniform(1, 4))
    return cover > np.maximum(rng.uniform(90, 190) + wear, 30)


def _phrase(words: Sequence[Mask], shape: Shape, rng: Rng) -> Mask:
    chosen = [pick(rng, words) for _ in range(max(round(shape[1] / shape[0] / 2), 1))]
    height = max(len(word) for word in chosen)
    return np.hstack(
        [np.pad(word, (((gap := height - len(word)) // 2, gap - gap // 2), (6, 6))) for word in chosen]
    )


def _written(hand: Mask, shape: Shape, rng: Rng) -> Grey:
    """The hand stretched and slanted into the crop, by a pen from a hairline to a felt tip."""
    room = np.array(shape) / hand.shape * rng.uniform(0.85 if rng.random() < 0.85 else 0.5, 1, 2)
    scale = np.minimum(room, 1.5 * room.min())
    height, width = np.maximum(scale * hand.shape, 1).astype(int)
    cover = cv2.resize(solid(hand), (width, height), interpolation=cv2.INTER_AREA)
    pen = np.sqrt(shape[0] * shape[1]) / 200 * np.exp(rng.uniform(np.log(1.2), np.log(4.5)))
    if (extra := round(pen - stroke_width(hand) * scale.mean())) > 0:
        cover = cv2.dilate(cover, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (extra + 1, extra + 1)))
    slant, tilt = rng.normal(-0.05, 0.15), rng.normal(0, 0.03)
    left = rng.uniform(0, shape[1] - width) - slant * height / 2
    top = rng.uniform(0, shape[0] - height) - tilt * width / 2
    return cv2.warpAffine(cover, np.array([[1, slant, left], [tilt, 1, top]]), shape[::-1])


def _background(sources: Sources, shape: Shape, rng: Rng) -> Grey:
    choice = rng.random()
    if choice < 0.08:
        return np.zeros(shape, np.uint8)
    cover = _text(sources, shape, rng)
    if choice < 0.45:
        cover = _closing_lines(cover, rng)
    if choice < 0.2:
        cover = np.maximum(cover, _seal(pick(rng, sources.seals), shape, rng))
    for _ in range(rng.choice(3, p=(0.66, 0.26, 0.08))):
        _rule(cover, rng)
    return cover


def _text(sources: Sources, shape: Shape, rng: Rng) -> Grey:
    """Print as large as it is beside a signature whose box covers 0.2 to 3 square inches."""
    patch = np.unpackbits(pick(rng, sources.prints), axis=1) * np.uint8(255)
    dpi = np.sqrt(shape[0] * shape[1] / np.exp(rng.uniform(np.log(0.2), np.log(3))))
    scale = dpi / (patch.shape[1] / 4.25)
    rows, columns = (min(int(side / scale) + 2, had) for side, had in zip(shape, patch.shape, strict=True))
    top, left = rng.integers(patch.shape[0] - rows + 1), rng.integers(patch.shape[1] - columns + 1)
    cover = resized(patch[top : top + rows, left : left + columns], scale)[: shape[0], : shape[1]]
    return cv2.copyMakeBorder(
        cover, 0, shape[0] - cover.shape[0], 0, shape[1] - cover.shape[1], cv2.BORDER_WRAP
    )


def _closing_lines(cover: Grey, rng: Rng) -> Grey:
    """Only the characters above and below the room that a letter leaves for signing."""
    _, parts, _, centres = cv2.connectedComponentsWithStats((cover > 60).view(np.uint8))
    across, down = (centres / cover.shape[::-1]).T
    kept = (down < rng.uniform(-0.1, 0.3)) | (down > rng.uniform(0.55, 1))
    kept &= (across > rng.uniform(-0.6, 0.4)) & (across < rng.uniform(0.5, 1.4))
    kept[0] = False
    return cover * kept[parts]


def _rule(cover: Grey, rng: Rng) -> None:
    """Draw a solid or dotted signature line, or the side of a table's cell."""
    height, width = cover.shape
    if rng.random() < 0.75:
        start = np.array([rng.uniform(-0.6, 0.2) * width, rng.uniform(0.4, 0.98) * height])
        end = np.array([rng.uniform(0.8, 1.6) * width, start[1] + rng.normal(0, 0.004) * width])
    else:
        start = np.array([rng.uniform(0, width), 0])
        end = start + np.array([0, height])
    thickness = max(round(np.sqrt(cover.size) / 200 * rng.uniform(0.6, 3)), 1)
    dashes = 1 if rng.random() < 0.8 else int(np.hypot(*(end - start)) / thickness / rng.uniform(4, 9)) + 1
    points = np.linspace(start, end, 2 * dashes).astype(np.int32)
    cv2.polylines(cover, list(points.reshape(-1, 2, 2)), False, 255, thickness)


def _seal(seal: Grey, shape: Shape, rng: Rng) -> Grey:
    seal = resized(seal, np.sqrt(shape[0] * shape[1]) * rng.uniform(0.7, 1.8) / max(seal.shape))
    place = cv2.getRotationMatrix2D((seal.shape[1] / 2, seal.shape[0] / 2), rng.uniform(0, 360), 1)
    place[:, 2] += rng.uniform(0.1, 0.9, 2) * shape[::-1] - np.array(seal.shape[::-1]) / 2
    return cv2.warpAffine(seal, place, shape[::-1])


def _smudge(shape: Shape, rng: Rng) -> Mask:
    """A copier's speckle over the whole crop, or a dark patch such as a photograph or a sheet's edge."""
    if rng.random() < 0.5:
        return clouds(rng, shape, rng.uniform(1, 4)) > rng.uniform(1.4, 3)
    size = rng.uniform(0.05, 0.7, 2) * np.sqrt(shape[0] * shape[1])
    corners = cv2.boxPoints((rng.random(2) * shape[::-1], size, rng.normal(0, 8)))
    patch = cv2.fillConvexPoly(np.zeros(shape, np.uint8), corners.astype(np.int32), 1).view(bool)
    shade = clouds(rng, shape, rng.uniform(1, 4)) + rng.random() * clouds(rng, shape, 25)
    return patch & (shade > rng.uniform(-2, 1))
