"""Where on a page each zone lies. All geometry is on the page stood upright."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from inkroute.values import Box, MarkedPage, TextLine

Zone = Literal["head", "foot", "signature", "address"]


def turned(box: Box, width: int, height: int, turns: int) -> Box:
    """Where a box on a picture of this size is after `np.rot90(picture, turns)`."""
    for _ in range(turns % 4):
        box = Box(box.y0, width - box.x1, box.y1, width - box.x0)
        width, height = height, width
    return box


def upright_size(page: MarkedPage) -> tuple[int, int]:
    """The width and height of the page when its text stands upright."""
    return (page.height, page.width) if page.text.turns % 2 else (page.width, page.height)


def upright(page: MarkedPage, box: Box) -> Box:
    """A box of the page as shown, on the page stood upright."""
    return turned(box, page.width, page.height, page.text.turns)


def upright_lines(page: MarkedPage) -> list[TextLine]:
    """The lines that were read, with their boxes on the page stood upright."""
    return [replace(line, box=upright(page, line.box)) for line in page.text.lines]


def around(boxes: Iterable[Box]) -> Box:
    """The smallest box that holds all of these."""
    left, top, right, bottom = zip(*boxes, strict=True)
    return Box(min(left), min(top), max(right), max(bottom))


def centred_in(box: Box, area: Box) -> bool:
    return area.x0 <= (box.x0 + box.x1) / 2 < area.x1 and area.y0 <= (box.y0 + box.y1) / 2 < area.y1


def beside_signature(page: MarkedPage, signature: Box) -> Box:
    """The upright area in which the signer's name and title are typed."""
    box, side = upright(page, signature), min(page.width, page.height)
    across = round(0.08 * side)
    return Box(box.x0 - across, box.y0, box.x1 + across, box.y1 + round(0.075 * side))


def areas(page: MarkedPage, zone: Zone, printed: Box) -> list[Box]:
    """The upright areas of a zone. `printed` is the box around the page's print.

    A line belongs to a zone when its centre is in one of them.
    """
    width, height = upright_size(page)
    # A till receipt is far longer than a sheet, but its head is not.
    sheet = min(max(height, width), 3 * width)
    if zone == "head":
        return [Box(0, 0, width, max(round(0.22 * sheet), printed.y0 + round(0.14 * sheet)))]
    if zone == "foot":
        return [Box(0, min(height - round(0.14 * sheet), printed.y1 - round(0.06 * sheet)), width, height)]
    if zone == "address":
        return [Box(0, 0, width, max(round(0.46 * sheet), printed.y0 + round(0.3 * sheet)))]
    return [beside_signature(page, mark.box) for mark in page.marks if mark.kind == "signature"]


def lines_in(page: MarkedPage, zone: Zone) -> list[TextLine]:
    """The lines that lie in a zone."""
    boxes = [upright(page, line.box) for line in page.text.lines]
    if not boxes:
        return []
    within = areas(page, zone, around(boxes))
    pairs = zip(page.text.lines, boxes, strict=True)
    return [line for line, box in pairs if any(centred_in(box, area) for area in within)]
