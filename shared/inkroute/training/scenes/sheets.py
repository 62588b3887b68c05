"""Training pages, kept small in memory."""

from dataclasses import dataclass, replace

import numpy as np

from inkroute.detection.learned.print_size import print_scale
from inkroute.detection.learned.view import CLOSE_UP, SIDE, shrunk, whitened
from inkroute.evaluation.labelled import Label
from inkroute.names import KINDS, Kind
from inkroute.values import Box, Pixels

DETAIL = 1.3
"""A sheet's pixels to one of the network's, so that a scene can be enlarged without blur."""

_HEAD = 0.3  # of a receipt's height


@dataclass(frozen=True, eq=False)
class Sheet:
    """`slots` are places to sign, and `pitfalls` are places where a detector erred. `letterhead` is
    blank paper that is meant for a logo.

    Only a sheet known to be `upright` teaches which way is up. A `close_up` is `CLOSE_UP` times the
    network's usual scale; any other sheet is `DETAIL` times.
    """

    pixels: Pixels
    kinds: tuple[Kind, ...] = KINDS
    labels: tuple[Label, ...] = ()
    slots: tuple[Box, ...] = ()
    pitfalls: tuple[Box, ...] = ()
    upright: bool = True
    close_up: bool = False
    generated: bool = False
    letterhead: Box | None = None


def receipt_sheets(pixels: Pixels, close_up: bool, rng: np.random.Generator) -> tuple[Sheet, Sheet]:
    """A receipt at the scale of its print; and the same with its head blanked, as room for a logo."""
    scale = print_scale(whitened(shrunk(pixels))) ** rng.uniform(0.5, 1.1)
    small = whitened(shrunk(pixels, SIDE * (CLOSE_UP if close_up else DETAIL) * scale))
    height, width = small.shape[:2]
    head = Box(0, 0, width, round(height * _HEAD))
    # Its own logo, if it has one, is somewhere in the head.
    whole = Sheet(small, labels=(Label("logo", head, "", "", ignored=True),), close_up=close_up)
    room = min(round(rng.uniform(60, 130) * (CLOSE_UP if close_up else DETAIL)), height)
    headless = np.concatenate([np.full_like(small[:room], 255), small[head.y1 :]])
    return whole, Sheet(headless, close_up=close_up, letterhead=Box(0, 0, width, room))


def as_sheet(pixels: Pixels, kinds: tuple[Kind, ...], labels: tuple[Label, ...], close_up: bool) -> Sheet:
    small = whitened(at_sheet_scale(pixels, close_up))
    scale = small.shape[1] / pixels.shape[1]
    labels = tuple(replace(label, box=label.box.scaled(scale)) for label in labels)
    # Charts and tables are often filed sideways; a page with a letterhead or a signature hardly ever.
    upright = any(label.kind != "seal" for label in labels)
    return Sheet(small, kinds, labels, upright=upright, close_up=close_up)


def at_sheet_scale(page: Pixels, close_up: bool) -> Pixels:
    return shrunk(page, SIDE * (CLOSE_UP if close_up else DETAIL))
