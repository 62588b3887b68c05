"""Text for generated lines: the words of Europe's languages and Vietnamese, addresses and numbers."""

import string
from collections.abc import Callable
from functools import cache

import numpy as np
import wordfreq
from faker import Faker

from inkroute.samples.ink import pick
from inkroute.text.ocr.alphabet import SYMBOLS, to_symbols

# fmt: off
_SHARES = {
    "en_US": 9, "en_GB": 6, "de_DE": 9, "de_CH": 2, "fr_FR": 8, "es_ES": 6, "it_IT": 5, "nl_NL": 5,
    "pt_PT": 3, "pl_PL": 4, "cs_CZ": 3, "sk_SK": 1, "hu_HU": 2, "ro_RO": 2, "sv_SE": 2, "da_DK": 2,
    "no_NO": 1, "fi_FI": 1, "is_IS": 1, "lt_LT": 1, "lv_LV": 1, "sl_SI": 1, "hr_HR": 1, "tr_TR": 3,
    "id_ID": 1, "vi_VN": 6, "el_GR": 6, "ru_RU": 6, "uk_UA": 2, "bg_BG": 1, "mk_MK": 1,
}
_PARTICULARS = (
    "name", "name", "company", "company", "address", "address", "address", "job", "phone_number",
    "company_email", "url", "iban", "swift",
)
# fmt: on
_WORDS_A_LANGUAGE = 30_000
_GREEK_CAPITALS = str.maketrans("ΆΈΉΊΌΎΏ", "ΑΕΗΙΟΥΩ")
"""A word in capitals has no accent."""
_SIGNS = [sign for sign in SYMBOLS if not sign.isalnum() and sign > " " and not "\u0300" <= sign < "\u2000"]
_SIGNS.remove("\ufffd")


@cache
def common_words() -> frozenset[str]:
    """Of the six languages that the lexicon has."""
    languages = ("en", "de", "fr", "es", "it", "nl")
    return frozenset(word for each in languages for word in wordfreq.top_n_list(each, _WORDS_A_LANGUAGE))


@cache
def _words_of(language: str, count: int) -> list[str]:
    """Commonest first. The lists are case-folded, which loses the Greek final sigma."""
    words = filter(to_symbols, wordfreq.top_n_list(language, count))
    return [word[:-1] + "ς" if word.endswith("\u03c3") else word for word in words]


class Wording:
    """Makes lines from the commonest `words` of one language."""

    def __init__(self, locale: str, words: int, rng: np.random.Generator) -> None:
        self._rng, self._faker = rng, Faker(locale)
        self._faker.seed_instance(int(rng.integers(2**31)))
        self._words = _words_of({"no": "nb", "hr": "sh"}.get(locale[:2], locale[:2]), words)

    def line(self) -> str:
        rng = self._rng
        kinds: tuple[Callable[[], str], ...] = (self._prose, self._particular, self._number, self._labelled)
        text = kinds[rng.choice(4, p=(0.4, 0.2, 0.2, 0.2))]()
        return text.upper().translate(_GREEK_CAPITALS) if rng.random() < 0.25 else text

    def _word(self) -> str:
        """Common words are drawn more often, but far less so than in print."""
        word = self._words[int(len(self._words) * self._rng.random() ** 4)]
        return word.capitalize() if self._rng.random() < 0.3 else word

    def _prose(self) -> str:
        forms = ("{}",) * 30 + ("{},", "{},", "{}.", "{}.", "{}:", "({})", '"{}"', "{};", "{} -", "{}?")
        words = [pick(self._rng, forms).format(self._word()) for _ in range(self._rng.integers(1, 7))]
        if self._rng.random() < 0.25:
            place = self._rng.integers(len(words))
            words[place] += pick(self._rng, ("{}", " {}")).format(pick(self._rng, _SIGNS))
        return " ".join(words)

    def _particular(self) -> str:
        kind = pick(self._rng, _PARTICULARS)
        text = pick(self._rng, getattr(self._faker, kind)().splitlines())
        if kind == "iban" and self._rng.random() < 0.7:
            return " ".join(text[start : start + 4] for start in range(0, len(text), 4))
        return str(text)

    def _labelled(self) -> str:
        value = self._number() if self._rng.random() < 0.7 else self._particular()
        return self._word() + pick(self._rng, (": ", ": ", " ", " : ", ".: ", " #", ". ", ":")) + value

    def _number(self) -> str:
        rng = self._rng
        kind = rng.random()
        if kind < 0.3:
            amount = f"{10 ** rng.uniform(-1, 6):,.2f}"
            amount = amount.translate(str.maketrans(",.", pick(rng, (",.", ",.", ".,", " ,", "'."))))
            forms = ("{}", "{}", "{}", "${}", "{} €", "€ {}", "£{}", "{} EUR", "-{}", "{}%", "({})")
            return pick(rng, forms).format(amount)
        if kind < 0.45:
            dates = ("%d.%m.%Y", "%m/%d/%y", "%Y-%m-%d", "%d/%m/%Y %H:%M:%S", "%d-%b-%y", "%H:%M")
            return self._faker.date_time_between_dates(0, 2**31).strftime(pick(rng, dates))
        letters = (string.digits,) * 4 + (string.ascii_uppercase, string.digits * 3 + string.ascii_uppercase)
        groups = [
            "".join(rng.choice(list(pick(rng, (*letters, "0001"))), rng.integers(1, 8)))
            for _ in range(rng.integers(1, 5))
        ]
        return pick(rng, ("-", "-", "/", " ", " ", ".", "")).join(groups)


def generated_texts(count: int, rng: np.random.Generator) -> list[str]:
    texts: list[str] = []
    for locale, share in _SHARES.items():
        wording = Wording(locale, min(10 * count, _WORDS_A_LANGUAGE), rng)
        texts += (wording.line() for _ in range(count * share // sum(_SHARES.values()) + 1))
    return [text for text in texts if to_symbols(text)]
