import cv2
import numpy as np
import pytest

from inkroute.pages.pictures.photograph import find_sheet, flatten
from inkroute.values import Box, Page

WIDTH, HEIGHT = 620, 877
BLOT = Box(380, 600, 500, 680)
TILTED = [(190, 110), (820, 200), (730, 1110), (70, 990)]


def letter():
    pixels = np.full((HEIGHT, WIDTH, 3), 240, np.uint8)
    for row in range(150, 500, 30):
        cv2.putText(pixels, "We enclose the papers that you asked for", (50, row), 0, 0.7, (30,) * 3, 2)
    BLOT.cut(pixels)[:] = (30, 30, 200)
    return pixels


def photograph(*sheets, ground=(110, 70, 40), shade=0.7):
    grain = cv2.resize(np.random.default_rng(0).normal(1, 0.05, (150, 12)), (900, 1200))
    pixels = (grain[..., None] * ground).clip(0, 255).astype(np.uint8)
    flat = np.float32([(0, 0), (WIDTH, 0), (WIDTH, HEIGHT), (0, HEIGHT)])
    for corners in sheets:
        matrix = cv2.getPerspectiveTransform(flat, np.float32(corners))
        cv2.warpPerspective(letter(), matrix, (900, 1200), pixels, borderMode=cv2.BORDER_TRANSPARENT)
    return (pixels * np.linspace(1, shade, 1200)[:, None, None]).astype(np.uint8)


def blot_in(pixels):
    x, y, width, height = cv2.boundingRect((pixels[..., 2] > 2.5 * pixels[..., 0] + 20).astype(np.uint8))
    return Box(x, y, x + width, y + height)


@pytest.mark.parametrize(
    ("corners", "options"),
    [
        (TILTED, {}),
        (TILTED, {"ground": (190, 190, 190), "shade": 0.55}),
        (TILTED, {"ground": (235, 200, 150)}),
        ([(200, 200), (700, 200), (840, 1050), (60, 1050)], {"ground": (20, 20, 20)}),
        ([(150, 60), (930, 150), (780, 1150), (40, 1060)], {}),
    ],
)
def test_a_photographed_sheet_is_flat_and_white_and_its_boxes_lead_back(corners, options):
    pixels = photograph(corners, **options)
    assert np.abs(find_sheet(pixels) - corners).max() < 22
    flat = flatten(Page(1, pixels))
    blot = blot_in(flat.page.pixels)
    assert blot.iou(BLOT.rescaled((HEIGHT, WIDTH), flat.page.pixels.shape)) > 0.75
    assert flat.page.width / flat.page.height == pytest.approx(WIDTH / HEIGHT, rel=0.15)
    assert np.percentile(flat.page.pixels[-120:], 2) > 240
    assert flat.shown(blot).iou(blot_in(pixels)) > 0.9
    assert flat.on_sheet(flat.shown(blot)).iou(blot) > 0.95


def test_a_scan_a_dark_margin_and_two_sheets_are_left_as_they_are():
    margin = cv2.copyMakeBorder(letter(), 90, 90, 90, 90, cv2.BORDER_CONSTANT, value=(20, 30, 90))
    two = photograph(
        [(230, 40), (760, 70), (720, 800), (190, 770)], [(90, 850), (640, 880), (600, 1600), (50, 1570)]
    )
    for pixels in (letter(), margin, two, photograph()):
        page = Page(1, pixels)
        flat = flatten(page)
        assert flat.page is page
        assert flat.shown(BLOT) == flat.on_sheet(BLOT) == BLOT


@pytest.mark.parametrize("shape", [(18_000, 600), (600, 18_000), (4_800, 600), (600, 4_800)])
def test_a_very_long_picture_is_left_as_it_is(shape):
    pixels = np.full(shape, 90, np.uint8)
    pixels[100:-100, 100:-100] = 250
    assert find_sheet(pixels) is None
