import numpy as np
import pytest

from inkroute.text.reader import TextReader
from inkroute.values import Page
from tests.text.sheets import TEXTS, contains, draw, unread


@pytest.mark.parametrize(("first", "second", "fed"), [(0, 2, 0), (2, 0, 0), (0, 2, 1), (0, 0, 0)])
def test_both_sides_in_one_picture_are_read_with_their_boxes(first, second, fed):
    pixels, _ = draw()
    side = np.pad(pixels, ((0, 0), (0, round(len(pixels) / 1.414) - pixels.shape[1])), constant_values=255)
    both = np.ascontiguousarray(np.rot90(np.vstack([np.rot90(side, first), np.rot90(side, second)]), fed))
    page = Page(1, both)
    lines = TextReader().read(page, unread(page)).text.lines
    assert [sum(contains([line.text], text) for line in lines) for text in TEXTS] == [2] * len(TEXTS)
    assert all(line.box.cut(both).min() < 128 for line in lines)
