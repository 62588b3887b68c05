"""A number that a form prints with one box for each character."""

import re

_SPREAD = re.compile(r"(?<![^ |])(?:[A-Za-z\d]{1,2}[ |]+){5,}[A-Za-z\d]{1,2}(?![^ |])")
_LEAST_DIGITS = 4
_MOST_PAIRS = 0.3
"""OCR misses a gap here and there. An IBAN or a telephone number in pairs is no comb."""
_A_SCALE = "012345678910"


def closed_up(text: str) -> str:
    """With `K V 4 8 2 1` or `K|V|4|8|2|1` in one piece."""

    def joined(run: re.Match[str]) -> str:
        boxes = re.split("[ |]+", run[0])
        whole = "".join(boxes)
        is_number = sum(map(str.isdigit, whole)) >= _LEAST_DIGITS and whole not in _A_SCALE
        return whole if is_number and len(whole) <= (1 + _MOST_PAIRS) * len(boxes) else run[0]

    return _SPREAD.sub(joined, text)
