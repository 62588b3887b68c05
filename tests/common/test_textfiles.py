import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkroute.common.textfiles import decode_text
from inkroute.errors import InputError

TOWNS = "München\nSaint-Étienne\nÅrhus\nSão Paulo\n"


@pytest.mark.parametrize(
    ("mark", "encoding"), [("", "utf-8"), *(("\ufeff", e) for e in ("utf-8", "utf-16-le", "utf-16-be"))]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_reads_the_same_however_it_was_saved(mark, encoding, line_end):
    assert decode_text((mark + TOWNS.replace("\n", line_end)).encode(encoding), "towns") == TOWNS


@pytest.mark.parametrize(
    ("encoding", "town"),
    [("cp1254", "Eskişehir"), ("cp1252", "Köln"), ("cp1250", "Łódź"), ("cp932", "東京"), ("cp1251", "Омск")],
)
def test_a_code_page_is_refused_with_line_cause_and_remedy_until_it_is_named(encoding, town):
    data = f"Bonn\r\n{town}".encode(encoding)
    with pytest.raises(InputError, match=r"towns, line 2: the byte 0x\w\w is not UTF-8\. .* --encoding"):
        decode_text(data, "towns")
    assert decode_text(data, "towns", encoding) == f"Bonn\n{town}"


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-be"])
def test_wide_text_without_a_mark_is_refused_until_it_is_named(encoding):
    with pytest.raises(InputError, match=r"line 1: it holds the control code U\+0000"):
        decode_text("Bonn".encode(encoding), "towns")
    assert decode_text("Bonn".encode(encoding), "towns", encoding) == "Bonn"


def test_a_mark_overrules_the_named_encoding():
    assert decode_text(TOWNS.encode("utf-8-sig"), "towns", "cp1252") == TOWNS


def test_what_an_editor_does_not_show_makes_no_difference():
    assert decode_text("\ufeffKo\u0308ln\u00a0Ost\u200b\x1a".encode(), "towns") == "Köln Ost"


@given(st.binary())
def test_any_bytes_give_stable_text_or_an_input_error(data):
    try:
        text = decode_text(data, "file")
    except InputError as error:
        assert error.code == "bad_encoding"
    else:
        assert decode_text(text.encode(), "file") == text
