"""Decoys made of lines, which a detector is apt to take for signatures or stamps."""

import cv2
import numpy as np

from inkroute.samples.ink import Ink, add, clouds, pick, stacked, trimmed
from inkroute.samples.lettering import Fonts, random_digits
from inkroute.training.scenes.cutouts import Cutout, from_ink

_GROUPS = ("OH", "O", "N", "NH2", "CH3", "Cl", "H", "COOH", "R")


def drawing(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    makers = (_sketch_map, _sketch_map, _formula, _ringed_answer, _ruled_lines, _portrait, _curves)
    return pick(rng, makers)(rng, fonts)


def _sketch_map(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """Roads and rivers that wander from edge to edge, with some names, perhaps on a tint or in a frame."""
    height, width = (int(side) for side in rng.integers(220, 420, 2))
    lines, bend = np.zeros((height, width), np.uint8), rng.uniform(0.02, 0.3)
    for _ in range(rng.integers(4, 16)):
        heading = rng.uniform(0, np.pi) + rng.normal(0, bend, 60).cumsum()
        path = (np.column_stack([np.cos(heading), np.sin(heading)]) * rng.uniform(5, 14)).cumsum(0)
        path += rng.uniform(0.1, 0.9, 2) * (width, height) - path[30]
        cv2.polylines(lines, [path.astype(np.int32)], False, 255, pick(rng, (1, 2, 2, 3, 6)), cv2.LINE_AA)
    if rng.random() < 0.5:
        cv2.rectangle(lines, (0, 0), (width - 1, height - 1), 255, 3)
    ink = np.maximum(lines / np.float32(255), np.float32(rng.uniform(0.05, 0.25) * (rng.random() < 0.5)))
    typeface = pick(rng, fonts.text)
    for _ in range(rng.integers(5)):
        name = typeface.write(typeface.words(rng, 1).title(), rng.uniform(16, 26))
        add(ink, name, *rng.uniform(0.15, 0.85, 2) * (width, height))
    return from_ink(ink, max(height, width) * 0.42)


def _curves(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """A graph of wavy curves between two axes."""
    lines = np.zeros((220, 330), np.uint8)
    lines[:, 30:32] = lines[188:190] = lines[10:190:30, 24:32] = lines[188:196, 30::40] = 255
    for _ in range(rng.integers(1, 4)):
        heights = 100 + 35 * clouds(rng, (1, 290), rng.uniform(12, 90))[0]
        path = np.column_stack([np.arange(32, 322), heights.clip(4, 186)])
        cv2.polylines(lines, [path.astype(np.int32)], False, 255, 2, cv2.LINE_AA)
    ink = lines.astype(np.float32) / np.float32(255)
    for x in range(70, 330, 80):
        add(ink, pick(rng, fonts.text[:5]).write(str(x), 18), x, 208)
    return from_ink(ink, rng.uniform(110, 200))


def _formula(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """A skeletal chemical formula: rings, bonds and the names of groups."""
    lines, bond, typeface = np.zeros((420, 700), np.uint8), 34, pick(rng, fonts.text[:20])
    corners = bond * np.exp(1j * np.pi * (np.arange(7) / 3 + 1 / 6))
    centre, names = 120 + 210j, []

    def draw(points: np.ndarray) -> None:
        path = np.column_stack([points.real, points.imag]).astype(np.int32)
        cv2.polylines(lines, [path], False, 255, 2, cv2.LINE_AA)

    for _ in range(rng.integers(1, 5)):
        draw(centre + corners)
        for side in range(0, 6, 2) if rng.random() < 0.7 else ():
            draw(centre + 0.78 * corners[side : side + 2])
        outwards = pick(rng, corners[[1, 4]])
        draw(centre + outwards * np.array([1, 1.7]))
        names.append(centre + 2.1 * outwards)
        if rng.random() < 0.5:
            centre += bond * np.sqrt(3)
        else:
            chain = centre + corners[0] + np.cumsum([0, corners[5], corners[0], corners[5]])
            draw(chain)
            centre = chain[-1] + corners[5]
    ink = lines.astype(np.float32) / np.float32(255)
    for place in names:
        add(ink, typeface.write(pick(rng, _GROUPS), 24), place.real, place.imag)
    ink = trimmed(ink)
    return from_ink(ink, max(ink.shape) * 0.4)


def _ringed_answer(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """A printed word or number, ringed by hand, among the other choices."""
    typeface = pick(rng, fonts.text)
    count, numbers = int(rng.integers(1, 5)), rng.random() < 0.5
    texts = [random_digits(rng, 1) if numbers else typeface.words(rng, 1)[:6].title() for _ in range(count)]
    choices = [trimmed(typeface.write(text, 30)) for text in texts]
    chosen = int(rng.integers(count))
    ringed = np.pad(choices[chosen], 44)
    turn = rng.uniform(0, 6) + np.linspace(0, rng.uniform(5.8, 13), 80)
    radii = np.array(choices[chosen].shape[::-1]) / 2 + rng.uniform(8, 24, 2)
    path = np.column_stack([np.cos(turn), np.sin(turn)]) * radii * (1 + 0.08 * clouds(rng, (80, 2), 20))
    ring = np.zeros(ringed.shape, np.uint8)
    cv2.polylines(
        ring, [(path + np.divide(ring.shape[::-1], 2)).astype(np.int32)], False, 255, 2, cv2.LINE_AA
    )
    choices[chosen] = trimmed(np.maximum(ringed, ring / np.float32(255)))
    ink = stacked(choices, rng.uniform(6, 40), across=True)
    return from_ink(ink, max(ink.shape) * 0.38, lean=0.5)


def _ruled_lines(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """Empty lines to write on, solid or dotted, perhaps in a box or after a label."""
    pitch, count = int(rng.integers(30, 70)), int(rng.integers(2, 7))
    ink: Ink = np.zeros((pitch * count, int(rng.integers(240, 560))), np.float32)
    for row in range(int(rng.integers(2, 5))):
        ink[pitch - 1 - row :: pitch] = np.arange(ink.shape[1]) % 10 < (5 if pitch % 4 == 0 else 10)
    if rng.random() < 0.3:
        typeface = pick(rng, fonts.text)
        for row in range(count):
            label = typeface.write(typeface.words(rng, 1).title() + ":", 22)
            add(ink, label, label.shape[1] / 2, pitch * (row + 1) - 16)
    if rng.random() < 0.2:
        ink = np.pad(ink, 2, constant_values=1)
    return from_ink(trimmed(ink), ink.shape[1] * 0.35, lean=0.5)


def _portrait(rng: np.random.Generator, fonts: Fonts) -> Cutout:
    """Head and shoulders on a plain ground, as on a pass or a CV."""
    ground = np.clip(rng.uniform(140, 250) + rng.normal(0, 12, 3), 0, 255)
    picture = np.full((240, 190, 3), ground, np.uint8)
    skin = (np.array([235, 190, 165]) * rng.uniform(0.4, 1.05)).tolist()
    hair = (np.array([150, 115, 80]) * rng.uniform(0.1, 1.2)).tolist()
    x, y, wide = (int(value) for value in rng.normal((95, 105, 44), 5))
    parts = [
        ((x, 250), (100, 72), rng.integers(10, 170, 3).tolist()),
        ((x, y - 8), (wide + 8, int(rng.integers(58, 85))), hair),
        ((x, y + 62), (20, 34), skin),
        ((x, y + 8), (wide, 56), skin),
        *(((x + side * 18, y - up), (9, 4 - up // 6), hair) for side in (-1, 1) for up in (0, 12)),
        ((x, y + 20), (7, 3), [0.7 * level for level in skin]),
        ((x, y + 38), (15, 4), (130, 60, 60)),
    ]
    for centre, axes, colour in parts:
        cv2.ellipse(picture, centre, axes, 0, 0, 360, colour, -1)
    shade = rng.uniform(0, 14) * clouds(rng, picture.shape, 40) + 5 * clouds(rng, picture.shape, 3)
    picture = np.clip(cv2.blur(picture, (3, 3)) + shade[..., None], 0, 255).astype(np.uint8)
    return Cutout(cv2.bitwise_not(picture), rng.uniform(75, 140), lean=0.5)
