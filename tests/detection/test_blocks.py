import numpy as np
import pytest

from inkroute.detection.blocks import SignatureBlocks
from inkroute.detection.blocks.isolated import in_line, nearest_words, without_isolated_print
from inkroute.detection.blocks.words import smoothed, trimmed, word_blocks
from inkroute.models import Models
from inkroute.training.datasets import signed_pages
from inkroute.values import Box


@pytest.fixture(scope="module")
def detector():
    return SignatureBlocks(Models())


def test_letters_four_pixels_apart_are_one_word_and_specks_are_none():
    ink = np.zeros((40, 100), bool)
    for left in (10, 20, 30, 50, 60):
        ink[10:22, left : left + 6] = True
    ink[32:34, 90:92] = True
    assert [block.box for block in word_blocks(smoothed(ink, 1))] == [
        Box(10, 10, 36, 22),
        Box(50, 10, 66, 22),
    ]


def test_the_nearest_words_are_those_that_a_growing_boundary_touches_first():
    rng, box = np.random.default_rng(0), Box(200, 200, 320, 260)
    words = [Box(x, y, x + 30, y + 10) for x, y in rng.integers(0, 500, (40, 2)).tolist()]
    touched = []
    for step in range(1, 500):
        grown = Box(box.x0 - step, box.y0 - step, box.x1 + step, box.y1 + step)
        touched += [word for word in words if grown.overlap(word) and word not in touched]
    assert nearest_words(box, words) == touched[:8]


def test_a_line_needs_three_centres_close_together():
    sloping, stray, far = [(0, 50), (12, 51), (24, 52), (36, 53)], [(20, 35)], [(200, 50), (212, 50)]
    assert in_line(np.array(sloping + stray + far, float), 12).tolist() == [True] * 4 + [False] * 3


def test_characters_in_line_leave_a_block_while_its_long_stroke_and_its_dot_stay():
    signature, characters = np.zeros((2, 80, 120), bool)
    signature[5:60, 10:14] = signature[10:20, 60:68] = True
    for left in range(20, 80, 12):
        characters[62:74, left : left + 8] = True
    block = trimmed(signature | characters, 100, 100)
    rest = without_isolated_print(block, [Box(100, 200, 150, 212), Box(160, 200, 200, 212)])
    assert rest.box == Box(110, 105, 168, 160)
    assert rest.ink.sum() == signature.sum()
    assert without_isolated_print(block, [Box(0, 0, 9, 4)]).ink.sum() == block.ink.sum()


def test_most_signatures_on_real_letters_are_found(detector, data):
    hits = marks = found = 0
    for page in [page for page in signed_pages(data, "val", 10_000) if page.set_name == "letters"][::10]:
        sheet, labels = page.read()
        boxes = [mark.box for mark in detector.detect(sheet.pixels)]
        true = [label.box for label in labels if label.kind == "signature" and not label.ignored]
        hits += sum(any(box.iou(each) >= 0.5 for each in boxes) for box in true)
        marks, found = marks + len(true), found + len(boxes)
    assert 2 * hits / (marks + found) > 0.5


@pytest.mark.parametrize("shape", [(1, 1), (1100, 850), (1100, 850, 3)])
def test_a_blank_page_has_no_signature(detector, shape):
    assert detector.detect(np.full(shape, 255, np.uint8), 0) == []
