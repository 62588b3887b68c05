import pytest

from inkroute.text.matching.query import parse_query, places
from inkroute.text.order import reading_order
from inkroute.text.upright import upright
from inkroute.values import Box
from tests.text.sheets import already_read


def grid(columns, width, rows=4):
    return [Box(x, 30 * row, x + width, 30 * row + 24) for x in columns for row in range(rows)]


def test_columns_of_prose_are_read_one_after_the_other():
    title = Box(0, -80, 1000, -50)
    assert reading_order([*grid((0, 540), 460), title]) == [8, *range(8)]


def test_a_table_is_read_row_by_row():
    assert reading_order(grid((0, 300, 600), 100, rows=3)) == [0, 3, 6, 1, 4, 7, 2, 5, 8]


@pytest.mark.parametrize("turns", range(4))
def test_a_hit_has_the_box_of_its_words(turns):
    page = already_read([(100, 100, "pay the invoice today")], turns)
    (hit,) = places(page, parse_query("INVOICE"))
    assert upright(page, hit.box) == Box(190, 100, 286, 129)


def test_a_phrase_and_a_broken_word_are_found_across_lines():
    page = already_read([(100, 100, "the late pay-"), (100, 130, "ment fee")])
    assert [hit.text for hit in places(page, parse_query("payment"))] == ["the late pay-"]
    assert len(places(page, parse_query('"pay ment"'))) == 2
