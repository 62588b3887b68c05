"""The other ways in which a page may spell what somebody searches for."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, product

from inkroute.text.folding import fold, words, written_out

AMOUNT_SIGN = "\u00a4"
"""Stands for the decimal separator in the index. No folded word holds it."""
SPACED_IBAN = r"[A-Za-z]{2}\d\d(?: [A-Za-z\d]{4}){1,7} (?=[A-Za-z]{0,3}\d)[A-Za-z\d]{1,4}(?!\S)"

_MOST_SPELLINGS = 12
_MAY_BE_AN_UMLAUT = re.compile(r"(?:(?<=[ao])|(?<=u)(?<![aeq]u))e(?=[a-z])")
_IBAN = re.compile(r"[a-z]{2}\d\d[a-z\d]{8,30}")
# A space may group thousands, or part a quantity from a price; both readings are kept.
_GROUPED, _SPACED = (
    re.compile(rf"(?<!\d)(\d{{1,3}}(?:[{marks}]\d{{3}}){{1,4}}|\d{{1,15}})[.,] ?(\d\d)(?!\d)")
    for marks in (".,'\u2019", " \u00a0\u202f")
)


def spellings(typed: str) -> Iterator[tuple[str, ...]]:
    """Runs of folded words, the typed one first. Some may repeat.

    `Koehler` gives `kohler`, which is right only where the page has the umlaut: `poet` is not `pot`.
    """
    plain = words(typed)
    yield tuple(plain)
    if amount := amount_of(typed):
        whole, cents = amount.split(AMOUNT_SIGN)
        yield whole, cents
        yield *f"{int(whole):,}".split(","), cents
    elif _IBAN.fullmatch(joined := "".join(plain)):
        yield (joined,)
        yield tuple(joined[at : at + 4] for at in range(0, len(joined), 4))
    else:
        pairs = zip(plain, written_out_words(typed), strict=False)
        choices = [dict.fromkeys((word, long, as_umlauts(word))) for word, long in pairs]
        yield from islice(product(*choices), _MOST_SPELLINGS)


def folded_spellings(typed: str) -> set[str]:
    """A text with its punctuation: without its umlauts' dots, and with them written out."""
    return {fold(typed), fold(written_out(typed))}


def folded_lines(texts: Iterable[str]) -> str:
    """What `folded_spellings` are sought in: a line for each of these texts' own."""
    return "\n".join(each for text in texts for each in sorted(folded_spellings(text)))


def written_out_words(text: str) -> list[str]:
    """As `folding.words`, and as many, but `Köhler` is `koehler`."""
    return words(written_out(text))


def as_umlauts(word: str) -> str:
    """How a folded word is indexed if its ae, oe and ue are printed as umlauts."""
    return _MAY_BE_AN_UMLAUT.sub("", word)


def amount_of(typed: str) -> str:
    """The index's word for an amount with two decimals; empty for anything else."""
    found = _GROUPED.fullmatch(typed) or _SPACED.fullmatch(typed)
    return _as_word(found) if found else ""


def amounts_in(line: str) -> Iterator[tuple[str, int, int]]:
    """Each amount's word, and where it starts and ends."""
    spaced = (found for found in _SPACED.finditer(line) if not found[1].isdigit())
    return ((_as_word(found), *found.span()) for found in (*_GROUPED.finditer(line), *spaced))


def _as_word(amount: re.Match[str]) -> str:
    return f"{''.join(filter(str.isdigit, amount[1]))}{AMOUNT_SIGN}{amount[2]}"
