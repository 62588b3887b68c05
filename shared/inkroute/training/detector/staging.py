"""How many of which marks go into a scene, and where."""

import numpy as np

from inkroute.samples.ink import pick
from inkroute.training.detector.scenes import Scene
from inkroute.training.detector.stock import Stock
from inkroute.values import Box

_USUAL_AREA = 256 * 320


def page_scene(stock: Stock, height: int, width: int, rng: np.random.Generator) -> Scene:
    """Part of a page at the detector's usual scale. Some are sideways or upside down."""
    sheet = stock.sheets.draw(rng)
    turns = pick(rng, (1, 2, 2, 3)) if sheet.upright and rng.random() < 0.16 else 0
    scene = Scene(sheet, *((width, height) if turns % 2 else (height, width)), rng)
    room = height * width / _USUAL_AREA
    _fill_slots(scene, stock, rng)
    for _ in range(rng.poisson(0.17 * room)):
        scene.paste("signature", stock.signatures.draw(rng))
    if rng.random() < 0.5:
        scene.paste("logo", stock.logos.draw(rng))
    for box in [box for kind, box in scene.marks if kind == "signature"][:3]:
        if rng.random() < (0.3 if scene.slots else 0.06):
            scene.paste("seal", stock.official_seals.draw(rng), _near(box, 0.45, rng))
    for _ in range(rng.poisson((0.6 if "seal" in sheet.kinds else 0.22) * room)):
        scene.paste("seal", stock.seals.draw(rng))
    for box in [box for kind, box in scene.marks if kind == "seal" and min(box.width, box.height) > 55]:
        if rng.random() < 0.15:
            scene.paste("signature", stock.signatures.draw(rng), _near(box, 0.35, rng))
    for _ in range(rng.poisson(0.9 * room)):
        scene.paste(None, pick(rng, (stock.decoys, stock.handwriting)).draw(rng))
    scene.finish(turns)
    return scene


def close_up_scene(stock: Stock, height: int, width: int, rng: np.random.Generator) -> Scene:
    """The surroundings of a seal, enlarged, with signatures beside it, across it and inside it."""
    scene = Scene(stock.close_ups.draw(rng), height, width, rng)
    scene.paste("seal", stock.official_seals.draw(rng), _near(scene.frame, 0.1, rng))
    if rng.random() < 0.15:
        scene.paste("seal", stock.official_seals.draw(rng), _near(scene.frame, 0.4, rng))
    for _ in range(pick(rng, (0, 1, 2, 2, 3, 3))):
        cutout = stock.signatures.draw(rng)
        size = cutout.size * scene.zoom * np.exp(rng.uniform(-1.25, 0.25))
        scene.paste("signature", cutout, _near(scene.frame, 0.2, rng), size)
    if rng.random() < 0.3:
        scene.paste(None, pick(rng, (stock.decoys, stock.handwriting)).draw(rng))
    scene.finish(0)
    return scene


def _fill_slots(scene: Scene, stock: Stock, rng: np.random.Generator) -> None:
    """Sign in most of the places meant for it. The rest hold a date or nothing."""
    for slot in scene.slots:
        chance = rng.random() if slot.overlap(scene.frame) > 0.7 * slot.area else 1
        if chance < 0.55:
            cutout = stock.signatures.draw(rng)
            size = min(slot.width * rng.uniform(0.4, 1.4), cutout.size * 1.2)
            scene.paste("signature", cutout, _near(slot, 0.15, rng), size)
        elif chance < 0.7:
            scene.paste(None, stock.dates.draw(rng), _near(slot, 0.08, rng))


def _near(box: Box, spread: float, rng: np.random.Generator) -> tuple[float, float]:
    x, y = rng.normal(0.5, spread, 2)
    return box.x0 + x * box.width, box.y0 + y * box.height
