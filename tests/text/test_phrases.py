import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inkroute.text.folding import fold, words
from inkroute.text.matching.phrases import Phrases
from tests.text.sheets import contains


@pytest.mark.parametrize(
    ("lines", "phrase"),
    [
        (["ATTN: ACCOUNTS  PAYABLE."], "accounts payable"),
        (["to Accounts", "Payable"], "Accounts Payable"),
        (["Acc0unts Payab1e"], "accounts payable"),
        (["AccountsPayable"], "accounts payable"),
        (["Acconnts Payahle"], "accounts payable"),
        (["strictly confi-", "dential"], "confidential"),
        (["confidntial"], "confidential"),
        (["C O N F I D E N T I A L"], "confidential"),
        (["Kundigung"], "Kündigung"),
        (["KUENDIGUNG"], "Kündigung"),
        (["Hauptstrasse"], "Hauptstraße"),
        (["Order 2O24/117"], "2024-117"),
        (["H.R. department"], "HR"),
        (["СЧЁТ на оплату"], "счет"),
        (["请开具发票给我们"], "发票"),
    ],
)
def test_a_phrase_is_found_through_case_accents_and_slips(lines, phrase):
    assert contains(lines, phrase)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("accounts receivable", "accounts payable"),
        ("the employer", "employee"),
        ("personal", "personnel"),
        ("contact us", "contract"),
        ("in contrast", "contract"),
        ("compliant", "complaint"),
        ("illegal", "legal"),
        ("unpaid", "paid"),
        ("invoices", "invoice"),
        ("an invoice", "invoiced"),
        ("through", "hr"),
        ("order 20241", "order 20242"),
        ("reference 1234567", "reference 123456"),
        ("room 501", "sol"),
        ("a part", "apart"),
        ("anything", "?!"),
    ],
)
def test_another_word_or_number_is_no_slip(text, phrase):
    assert not contains([text], phrase)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.text(max_size=30))
def test_any_text_holds_itself(text):
    assert contains([f"before {text} after"], text) == bool(words(text))


def test_folding_keeps_punctuation_and_other_scripts():
    assert fold("  Zoë\u00a0ŁÓDŹ, ﬁn. ") == "zoe lodz, fin."
    assert words("किताब, Ελλάδα") == ["किताब", "ελλαδα"]


def test_phrases_that_overlap_or_share_words_are_all_found_in_one_pass():
    present = {"late payment", "payment fee", "late payment fee", "fee", "Kündigung"}
    absent = {"late fee", "payments", "early payment fee", "lat", "order 4712"}
    phrases = Phrases(present | absent)
    assert phrases.found_in(["KUENDIGUNG of order 4711: late pay-", "ment fee"]) == present
    assert phrases.found_in([]) == Phrases([]).found_in(["late payment"]) == set()
