"""Mending OCR's slips in the words that show where a document begins and ends."""

import re
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

# Only long words: a short one is a slip away from too many others.
_KEYWORDS = """
    january february august september october november december gentlemen memorandum correspondence subject
    attention sincerely cordially respectfully faithfully enclosure enclosures attachment attachments
    company corporation incorporated department institute university association telephone avenue invoice
    receipt statement agreement appendix exhibit continued signature rechnung quittung geehrte geehrter
    freundlichen unterschrift facture factura fattura cordialement atentamente
""".split()  # noqa: SIM905
_LONG_WORD = re.compile(r"[a-z][a-z0-9]{4,}[a-z]")
_LETTERS_A_SLIP = 4.5


def corrected(folded: str) -> str:
    """A folded line with each word that is nearly a keyword replaced by it."""
    return _LONG_WORD.sub(lambda word: _nearest(word[0]), folded)


@lru_cache(maxsize=10_000)
def _nearest(word: str) -> str:
    slips = min(int(len(word) / _LETTERS_A_SLIP), 2)
    found = process.extractOne(word, _KEYWORDS, scorer=Levenshtein.distance, score_cutoff=slips)
    # Another ending makes another word, such as "continues".
    return found[0] if found and found[0][-1] == word[-1] else word
