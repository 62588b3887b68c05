"""How many of which marks go into a scene, and where."""

import numpy as np

from inkroute.samples.ink import overprint, pick
from inkroute.training.scenes.backgrounds import add_watermark, seen_from_behind
from inkroute.training.scenes.scene import Scene
from inkroute.training.scenes.sheets import Sheet
from inkroute.training.scenes.stock import Stock
from inkroute.values import Box

_USUAL_AREA = 256 * 320


def page_scene(
    stock: Stock, height: int, width: int, rng: np.random.Generator, turned: float = 0.16
) -> Scene:
    """Part of a page. A share of them are `turned` sideways or upside down."""
    sheet = stock.sheets.draw(rng)
    turns = pick(rng, (1, 2, 2, 3)) if sheet.upright and rng.random() < turned else 0
    shape = (width, height) if turns % 2 else (height, width)
    scene, chance = _marked(sheet, shape, stock, rng), rng.random()
    if chance < 0.03:
        scene.show_from_behind()
    elif chance < 0.06 and not scene.bilevel:
        back = _marked(stock.sheets.draw(rng), shape, stock, rng)
        overprint(scene.pixels, seen_from_behind(back.pixels, rng), 0, 0)
    elif chance < 0.13:
        add_watermark(scene.pixels, stock.watermarks.draw(rng), scene.zoom, rng)
    scene.finish(turns)
    return scene


def _marked(sheet: Sheet, shape: tuple[int, int], stock: Stock, rng: np.random.Generator) -> Scene:
    """Part of the sheet, with marks and decoys pasted on."""
    scene = Scene(sheet, *shape, rng)
    room = scene.frame.area / _USUAL_AREA / scene.scale**2
    for slot in scene.slots:
        (_fill_generated_slot if sheet.generated else _sign_again)(scene, slot, stock, rng)
    for _ in range(rng.poisson(0.17 * room)):
        scene.paste("signature", stock.signatures.draw(rng))
    for box in [box for kind, box in scene.marks if kind == "signature" and rng.random() < 0.16]:
        _crowd(scene, box, stock, rng)
    if scene.letterhead:
        _fill_letterhead(scene, scene.letterhead, stock, rng)
    elif rng.random() < 0.5:
        logo = stock.logos.draw(rng)
        large = logo.size * scene.scale * rng.uniform(1.3, 2.3)
        scene.paste("logo", logo, size=large if rng.random() < 0.15 else 0)
    for box in [box for kind, box in scene.marks if kind == "signature"][:3]:
        if rng.random() < (0.3 if sheet.generated else 0.06):
            scene.paste("seal", stock.official_seals.draw(rng), _near(box, 0.45, rng))
    for _ in range(rng.poisson((0.6 if "seal" in sheet.kinds else 0.22) * room)):
        scene.paste("seal", stock.seals.draw(rng))
    for box in [
        box for kind, box in scene.marks if kind == "seal" and min(box.width, box.height) > 55 * scene.scale
    ]:
        if rng.random() < 0.15:
            scene.paste("signature", stock.signatures.draw(rng), _near(box, 0.35, rng))
    for _ in range(rng.poisson(1.2 * room)):
        scene.paste(None, pick(rng, (stock.decoys, stock.handwriting)).draw(rng))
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


def _fill_letterhead(scene: Scene, room: Box, stock: Stock, rng: np.random.Generator) -> None:
    """A receipt's logo is centred, and often as wide as the paper allows."""
    logo = stock.logos.draw(rng)
    height, width = logo.darkness.shape[:2]
    size = max(height, width) * min(room.height / height, room.width / width) * rng.uniform(0.55, 0.9)
    scene.paste("logo", logo, _near(room, 0.03, rng), size)


def _fill_generated_slot(scene: Scene, slot: Box, stock: Stock, rng: np.random.Generator) -> None:
    """Most places meant for a signature get one. The rest hold a date, a smear or nothing."""
    chance = rng.random() if slot.overlap(scene.frame) > 0.7 * slot.area else 1
    if chance < 0.55:
        cutout = stock.signatures.draw(rng)
        size = min(slot.width * rng.uniform(0.4, 1.4), cutout.size * scene.scale * 1.2)
        scene.paste("signature", cutout, _near(slot, 0.15, rng), size)
    elif chance < 0.72:
        scene.paste(None, stock.dates.draw(rng), _near(slot, 0.08, rng))
    elif chance < 0.78:
        scene.paste(None, stock.smears.draw(rng), _near(slot, 0.15, rng))


def _sign_again(scene: Scene, slot: Box, stock: Stock, rng: np.random.Generator) -> None:
    """Where a real signature stood, another hand signs; here a plainly written name is a signature too."""
    chance = rng.random() if slot.overlap(scene.frame) else 1
    if chance < 0.08:
        scene.paste(None, pick(rng, (stock.smears, stock.dates)).draw(rng), _near(slot, 0.15, rng))
    elif chance < 0.94:
        cutout = stock.signatures_in_place.draw(rng)
        height, width = cutout.darkness.shape
        fitting = max(slot.height * 1.5, 45 * scene.scale) * max(width / height, 1)
        size = min(cutout.size * scene.zoom, fitting) * np.exp(rng.normal(0, 0.22))
        scene.paste("signature", cutout, _near(slot, 0.1, rng), size)


def _crowd(scene: Scene, signature: Box, stock: Stock, rng: np.random.Generator) -> None:
    """Write on the next line: a second signature, or a date or a title that must stay out of the box."""
    signed = rng.random() < 0.5
    cutout = (stock.signatures if signed else stock.entries).draw(rng)
    size = min(cutout.size * scene.scale, signature.width * 1.3) * rng.uniform(0.8, 1.15)
    height = size * cutout.darkness.shape[0] / max(cutout.darkness.shape)
    step = (signature.height + height) / 2 * rng.uniform(0.65, 1.2) * pick(rng, (1, -1 if signed else 1))
    x, y = _near(signature, 0.06, rng)
    scene.paste(
        "signature" if signed else None, cutout, (x + rng.normal(0, 10 * scene.scale), y + step), size
    )


def _near(box: Box, spread: float, rng: np.random.Generator) -> tuple[float, float]:
    x, y = rng.normal(0.5, spread, 2)
    return box.x0 + x * box.width, box.y0 + y * box.height
