"""Boxes on a page that is stood upright."""

from inkroute.values import Box, MarkedPage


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


def centred_in(box: Box, area: Box) -> bool:
    return area.x0 <= (box.x0 + box.x1) / 2 < area.x1 and area.y0 <= (box.y0 + box.y1) / 2 < area.y1


def beside_signature(page: MarkedPage, signature: Box) -> Box:
    """The upright area in which the signer's name and title are typed."""
    box, side = upright(page, signature), min(page.width, page.height)
    across = round(0.08 * side)
    return Box(box.x0 - across, box.y0, box.x1 + across, box.y1 + round(0.075 * side))
