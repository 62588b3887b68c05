from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from inkroute.errors import SetupError
from inkroute.facts.lexicon import mended, phrases
from inkroute.mailroom.analysis import analyze
from inkroute.mailroom.services import Services
from inkroute.models import Models
from inkroute.settings import Settings
from inkroute.splitting.classifier import Classifier
from inkroute.splitting.cutter import Cutter
from inkroute.splitting.numbering import PageNumber, page_number
from inkroute.values import MarkedPage
from tests.mailroom.desk import CONTRACT, DELIVERY, REMINDER
from tests.splitting.stacks import BLANK, SEPARATOR, as_tiff, stack, typed

BODY = ["we have looked into the matter with care, and can now give you the answer that you asked for"] * 14
ADDRESS = ["Example Holdings", "1 Sample Street", "Exampleton, XY 40512", ""]


@cache
def cutter():
    return Cutter(Models())


@pytest.fixture
def services():
    return Services(Settings.load())


def sheets(kinds):
    """`p` is a printed page, `b` a blank one and `s` a separator."""
    return [MarkedPage(n, 850, 1100, (), blank=k == "b", separator=k == "s") for n, k in enumerate(kinds, 1)]


def bill(number, page=1, of=1, sender="Harbour Tools Ltd"):
    head = [sender, "14 Dock Road, Portby, XY 70123", "Tel. 555 0134", "", "INVOICE", f"Invoice No. {number}"]
    rows = [f"Steel bracket, size {size}          {size} pieces          {size * 3}.50" for size in range(9)]
    return typed(*head, "Date: 03.02.2025", "", *ADDRESS, *rows, foot=f"Page {page} of {of}")


def letter(last_line):
    head = ["Quill and Partners LLP", "8 Court Street, Lawton, XY 20981", "", "11 March 2025", ""]
    return typed(*head, *ADDRESS, "Dear Sir or Madam,", *BODY[:5], last_line, "", "Yours faithfully,")


@pytest.mark.parametrize(
    ("kinds", "blank_separates", "expected", "sure"),
    [
        ("sppsspbps", False, [(2, 3), (6, 8)], True),
        ("pbpbp", False, [(1, 3, 5)], True),
        ("ppbpbp", True, [(1, 2), (4,), (6,)], True),
        ("pbpbbbpppb", True, [(1, 3), (7, 8, 9)], True),
        ("pbpb", True, [(1,), (3,)], False),
        ("bsb", True, [], True),
    ],
)
def test_sheets_alone_cut_a_stack(kinds, blank_separates, expected, sure):
    parts = cutter().cut(sheets(kinds), judge=False, blank_separates=blank_separates)
    assert [(part.pages, part.sure) for part in parts] == [(pages, sure) for pages in expected]


@given(st.text("pbs", min_size=1, max_size=12), st.booleans(), st.booleans())
def test_each_printed_page_is_in_exactly_one_part(kinds, judge, blank_separates):
    parts = cutter().cut(sheets(kinds), judge=judge, blank_separates=blank_separates)
    assert [n for part in parts for n in part.pages] == [n for n, kind in enumerate(kinds, 1) if kind == "p"]


@pytest.mark.parametrize(
    ("line", "y", "expected"),
    [
        ("page 2 of 3", 0.3, PageNumber(2, 3)),
        ("seite 1/2", 0.95, PageNumber(1, 2)),
        ("page two", 0.1, PageNumber(2)),
        ("- 4 -", 0.06, PageNumber(4)),
        ("3", 0.96, PageNumber(3, certain=False)),
        ("第2页 共5页", 0.96, PageNumber(2, 5)),
        ("3", 0.4, None),
        ("2041537788", 0.96, None),
        ("12/03", 0.05, None),
        ("as you will see on page 7 of the report that we sent you in spring", 0.3, None),
    ],
)
def test_a_page_number_is_told_from_other_numbers(line, y, expected):
    assert page_number([(line, y)]) == expected


@pytest.mark.parametrize(
    ("read", "meant"),
    [
        ("septeaber 15, 1952", "september 15, 1952"),
        ("memorendim to:", "memorandum to:"),
        ("the story continues", "the story continues"),
        ("a recipe for august", "a recipe for august"),
    ],
)
def test_slips_are_mended_in_keywords_and_other_words_are_left(read, meant):
    assert mended(read, *map(phrases, ("pages.month", "pages.title", "pages.continued"))) == meant


def test_the_demo_letters_are_cut_apart_without_separators(services, demo):
    found = analyze(
        services, stack(demo, REMINDER, BLANK, CONTRACT, BLANK, DELIVERY, BLANK), "", split="auto"
    )
    assert [part.pages for part in found.parts] == [(1,), (3,), (5,)]


def test_bills_of_one_sender_and_one_day_are_cut_by_their_numbers(services):
    file = as_tiff([bill(70411, 1, 2), bill(70411, 2, 2), bill(70588), bill(70590)])
    assert [part.pages for part in analyze(services, file, "", split="auto").parts] == [(1, 2), (3,), (4,)]


def test_page_one_after_a_last_page_begins_a_document_however_alike_they_look(services):
    file = as_tiff([typed("Statement", f"Page {number} of 2") for number in (1, 2, 1, 2)])
    assert [part.pages for part in analyze(services, file, "", split="auto").parts] == [(1, 2), (3, 4)]


def test_a_stack_that_was_fed_upside_down_is_never_sure(services):
    turned = [page.transpose(Image.Transpose.ROTATE_180) for page in (letter("Thank you."), bill(70411))]
    assert not any(part.sure for part in analyze(services, as_tiff(turned), "", split="auto").parts)


def test_no_part_beside_a_routing_slip_is_sure(services):
    file = as_tiff([bill(70411), bill(70588), typed("Mr. Dugan", "8th floor"), bill(70590)])
    parts = analyze(services, file, "", split="auto").parts
    assert [part.pages for part in parts if part.sure] == [(1,)]


def test_two_letters_in_one_file_are_held(services, demo):
    found = analyze(services, stack(demo, REMINDER, DELIVERY), "")
    assert (found.route.to, found.proposed) == ("review", ((1,), (2,)))
    assert len(analyze(services, stack(demo, REMINDER, SEPARATOR), "").proposed) == 0


def test_the_check_passes_a_letter_that_goes_on(services):
    file = as_tiff([typed("Quill and Partners LLP", "", *ADDRESS, *BODY, *BODY[:12]), typed(*BODY[:6])])
    pages = analyze(services, file, "").pages
    assert len(cutter().contents(pages).own) == 2


def test_a_model_that_lacks_the_newer_features_still_cuts():
    classifier = Classifier.unpack(Models().arrays("cutter.npz"), "reading")
    gap = dict.fromkeys(classifier.names.tolist(), 1.0)
    assert classifier.log_odds([gap | {"newer": 1.0}]) == classifier.log_odds([gap])


def test_a_model_with_other_features_is_refused(tmp_path):
    arrays = Models().arrays("cutter.npz")
    np.savez(tmp_path / "cutter.npz", **arrays | {"reading_names": np.array(["gone"])})
    with pytest.raises(SetupError, match="Train it again"):
        Cutter(Models(tmp_path)).cut(sheets("pp"))
