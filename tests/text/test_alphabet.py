# ruff: noqa: RUF001
import numpy as np
import pytest

from inkroute.text.ocr.alphabet import SYMBOLS, from_symbols, to_symbols
from inkroute.text.ocr.ctc import best_path


@pytest.mark.parametrize(
    "text",
    [
        "Zażółć gęślą jaźń",
        "Người được ủy quyền",
        "Societatea Științifică",
        "Teşekkür ederiz, İstanbul",
        "ООО РОСА, счёт на оплату",
        "Счёт DE89 3704 из Berlin",
        "Τιμολόγιο ΑΠΟ την Αθήνα",
    ],
)
def test_text_comes_back_from_its_symbols_in_its_own_script(text):
    assert set(to_symbols(text)) <= set(SYMBOLS)
    assert from_symbols(to_symbols(text)) == text


def test_letters_that_look_alike_are_one_symbol_and_other_scripts_have_none():
    assert to_symbols("ТОРТ") == to_symbols("ΤΟΡΤ") == "TOPT"
    assert to_symbols("发票") is None


def test_a_blank_parts_a_double_letter_and_its_doubt_is_kept():
    path = best_path(np.array([0, 5, 5, 0, 5, 7, 0]), np.float32([1, 0.5, 0.875, 0.625, 0.75, 1, 1]))
    assert (path.classes.tolist(), path.steps.tolist()) == ([5, 5, 7], [1, 4, 5])
    assert (path.best.tolist(), path.worst.tolist()) == ([0.875, 0.75, 1], [0.625, 0.625, 1])
