"""Web domains, tax numbers, IBANs and telephone numbers in a line of print."""

import re
from collections.abc import Iterator
from typing import Final

from inkroute.senders.records import Clue, ClueKind, unique
from inkroute.senders.spelling import key
from inkroute.text.folding import fold

IDENTIFIERS: Final[tuple[ClueKind, ...]] = ("domain", "tax", "iban", "phone")

_HOST = r"(?:[a-z0-9][a-z0-9-]{0,62}\.){1,4}"
_COMMON_ENDINGS = "com|org|net|biz|info|gov|edu|eu|de|at|ch|uk|fr|es|it|nl|be|pl|cz|se|dk|ca|au|io"
_DOMAIN = re.compile(
    rf"(?P<user>[a-z0-9._+-]{{1,64}})@(?P<mail>{_HOST}[a-z]{{2,12}})\b"
    rf"|(?:\bwww\.|://)(?P<site>{_HOST}[a-z]{{2,12}})\b"
    rf"|(?<![\w.-])(?P<bare>{_HOST}(?:{_COMMON_ENDINGS}))(?![\w.]?\w)"
)
_SPACED_DOT = re.compile(rf"(?<=www)\. |(?<=[uvw]{{3}}) \. ?| ?\. ?(?=(?:{_COMMON_ENDINGS})$)")
"""In a till's type a dot is as wide as a letter, so OCR reads a space beside it; and a w as u or v."""
_SECOND_LEVELS = frozenset({"co", "com", "org", "net", "gov", "gv", "gouv", "gc", "ac", "edu", "or", "ne"})
_MAIL_PROVIDERS = frozenset(
    "aol btinternet comcast freenet gmail gmx googlemail hotmail icloud libero live mail me msn orange "  # noqa: SIM905
    "outlook posteo proton protonmail qq seznam t-online wanadoo web wp yahoo yandex".split()
)
_PLATFORMS = frozenset(
    "bit facebook fb goo google instagram linkedin tiktok tripadvisor twitter x xing yelp youtube".split()  # noqa: SIM905
)

_NUMBER = r"\d[\d ./-]{5,22}\d"
_TAX = re.compile(
    r"\b(?:vat|u-?st|uid|mwst|steuer|st\W{0,3}nr|tax ?(?:id|n|reg)|f?ein|tin|abn|gst|hst|qst|tva|siret|siren|"
    r"btw|kvk|p\W{0,2}iva|partita iva|[cn]\.?i\.?f|nip|dic|ico|cvr|org\W?nr|cnpj|rfc)"
    r"(?:\W{0,3}(?:reg\w{0,9}|[il1j]d(?:ent\w{0,10})?|n[or]|num[bm]er|code)){0,3}"
    rf"[^\w%]{{0,8}}(?P<number>(?:[a-z]{{1,3}}[ -]?)?{_NUMBER})(?![,\d%])"
)
_VAT_ID = re.compile(r"\b[a-z]{2} ?[a-z]?\d[\d ]{6,13}[\da-z]\d{0,2}\b")
_IBAN = re.compile(r"(?:\b|(?<=iban))(?=([a-z]{2} ?\d\d(?: ?[a-z\d]){11,30}))")
_PHONE = re.compile(
    r"(?:\b(?:[ti]e[l1i](?:e(?:f|ph)one?o?|efax)?|phone|fon|fax|tf|tlf|ph)|\b[tf](?=[ :.]))\W{0,4}?"
    r"(?P<labelled>[+(]{0,2}\d[\d ()./-]{5,22}\d)"
    r"|(?<![\w+-])(?P<plain>\+\d[\d ()./-]{7,20}\d|\(\d{3}\) ?\d{3}[ -]\d{4}|\d{3}[.-]\d{3}[.-]\d{4})"
    r"(?![\w-])"
    r"|^(?P<alone>\(?0[1-9]\d{1,3}\)? ?[ /-] ?\d[\d ]{4,10}\d)$"
)
_LEAST_DIGITS = 7
_PHONE_DIGITS = 8
"""A telephone number is compared by its end, which is the same with and without the country's prefix."""


def find(line: str) -> list[Clue]:
    """The identifiers in one line, each once."""
    text = fold(line)
    found = [Clue("domain", domain) for domain in _domains(text)]
    if len(_digits(text)) >= _LEAST_DIGITS:
        found += [Clue("iban", iban) for iban in _ibans(text)]
        found += [Clue("tax", number) for number in _tax_numbers(text)]
        taken = "|".join(_digits(clue.value) for clue in found)
        found += [Clue("phone", number) for number in _phones(text) if _digits(number) not in taken]
    return unique(found, identifier_key)


def identifier_key(clue: Clue) -> str:
    """What two prints of one identifier have in common."""
    if clue.kind == "domain":
        return key(clue.value)
    return _digits(clue.value)[-_PHONE_DIGITS:] if clue.kind == "phone" else _digits(clue.value)


def typed(kind: ClueKind, value: str) -> str | None:
    """An identifier that a person typed, as `find` would give it; None if it is no such identifier."""
    text = fold(value)
    if kind == "domain":
        return next(_domains(text if "@" in text[1:] or "://" in text else f"www.{text.lstrip('@')}"), None)
    if kind == "iban":
        return next(_ibans(text.replace("-", " ")), None)
    return value if len(_digits(text)) >= _LEAST_DIGITS else None


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _domains(text: str) -> Iterator[str]:
    """Registered domains. An address at a public provider stands for itself."""
    if "." not in text:
        return
    for found in _DOMAIN.finditer(_SPACED_DOT.sub(".", text)):
        labels = (found["mail"] or found["site"] or found["bare"]).split(".")
        labels = labels[-3 if len(labels) > 2 and labels[-2] in _SECOND_LEVELS else -2 :]
        if labels[0] in _MAIL_PROVIDERS:
            yield from [found[0]] if found["user"] else []
        elif labels[0] not in (*_PLATFORMS, "www") and len(labels[0]) > (2 if found["bare"] else 1):
            yield ".".join(labels)


def _ibans(text: str) -> Iterator[str]:
    from stdnum import iban

    for found in _IBAN.finditer(text):
        compact = found[1].replace(" ", "")
        # Whatever follows on the line runs into the number, so each length is tried.
        lengths = range(15, len(compact) + 1)
        valid = (compact[:length] for length in lengths if iban.is_valid(compact[:length], False))
        if number := next(valid, None):
            yield iban.format(number)


def _tax_numbers(text: str) -> Iterator[str]:
    """Any number after a label, and a European VAT number with the right check digits anywhere."""
    from stdnum.eu import vat

    for found in _TAX.finditer(text):
        number = re.split(r" [/-] ", found["number"])[0]
        if len(_digits(number)) >= _LEAST_DIGITS and not re.fullmatch(r"\d\d?[./-]\d\d?[./-]\d{4}", number):
            yield number.upper()
    yield from (found[0].upper() for found in _VAT_ID.finditer(text) if vat.is_valid(found[0]))


def _phones(text: str) -> Iterator[str]:
    for found in _PHONE.finditer(text):
        number = found["labelled"] or found["plain"] or found["alone"]
        if _LEAST_DIGITS <= len(_digits(number)) <= 15:
            yield number
