"""Web domains, tax numbers, IBANs and telephone numbers in a line of print."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Final, Literal, NamedTuple, get_args

import phonenumbers
from publicsuffixlist import PublicSuffixList
from stdnum import iban, vatin
from stdnum.br import cnpj
from stdnum.in_ import gstin
from stdnum.it import codicefiscale

from inkroute.facts.lexicon import phrases
from inkroute.facts.spelling import key
from inkroute.text.folding import fold

IdentifierKind = Literal["domain", "tax", "iban", "phone"]
IDENTIFIERS: Final[tuple[IdentifierKind, ...]] = get_args(IdentifierKind)

_HOST = r"(?:[a-z0-9][a-z0-9-]{0,62}\.){1,4}"
_DOMAIN = re.compile(
    rf"(?P<user>[a-z0-9._+-]{{1,64}}) ?@ ?(?P<mail>{_HOST}[a-z]{{2,12}})\b"
    rf"|(?:\b[uvw]{{2,4}}\.|://)(?P<site>{_HOST}[a-z]{{2,12}})\b"
    # With nothing before it, a host is told from an abbreviation by its length and its ending.
    rf"|(?<![\w.@-])(?P<bare>(?=[a-z0-9-]{{4}}){_HOST}(?:com|org|net|biz|info|gov|edu|[a-z]{{2}}))"
    r"(?![\w.:]| ?\d)"
)
_SPACED_DOT = re.compile(r"(?<=[uvw]{3}) ?\. ?| \. ?(?=[a-z]{2,3}$)|\. (?=(?:com|org|net)\b)")
"""In a till's type a dot is as wide as a letter, so OCR reads a space beside it; and a w as u or v."""
_IBAN = re.compile(r"(?:\b|(?<=iban))(?=([a-z]{2} ?[\do]{2}(?:[ .,-]?[a-z\d]){11,30}))")
"""OCR may put a decimal point before a last group of two digits. The check digits make it safe to allow."""
_VAT_ID = re.compile(r"\b[a-z]{2,3}[ -]?[a-z]?\d[\d .]{6,14}[\da-z]\d{0,2}\b")
_SELF_CHECKING = re.compile(r"\b(?:[a-z\d]{15,16}|\d\d\.\d{3}\.\d{3}/\d{4}-\d\d)\b")
_DATE = re.compile(r"\d\d?[./-]\d\d?[./-]\d{4}|\d{4}[./-]\d\d[./-]\d\d|\b\d\d/\d\d/\d\d\b")
_NUMBER = re.compile(r"(?<![\w,.])\+?\(?\d[\d ()./-]{4,22}\d(?![,\d]|\.\d)")
_LEAST_DIGITS, _LEAST_TAX_DIGITS = 7, 5
_COMPARED_DIGITS = 8
"""A telephone number is compared by its end, which is the same with and without the country's prefix."""


class Identifier(NamedTuple):
    """`start` is its place in the folded line. A `number` is a long one that nothing explains."""

    kind: IdentifierKind | Literal["number"]
    value: str
    start: int


def find(folded: str, country: str | None = None) -> list[Identifier]:
    """The identifiers in one line. With the page's `country`, a telephone number needs no label."""
    found = list(_domains(folded)) if "." in folded else []
    if len(digits(folded)) >= _LEAST_TAX_DIGITS:
        for each in (*_ibans(folded), *_tax_numbers(folded), *_numbers(folded, country)):
            if not any(
                digits(each.value) in digits(other.value) for other in found if other.kind != "domain"
            ):
                found.append(each)
    return found


def typed(kind: IdentifierKind, value: str) -> str | None:
    """An identifier that a person typed, as `find` would give it; None if it is no such identifier."""
    text = fold(value)
    if kind == "domain":
        host = text if "@" in text[1:] or "://" in text else f"www.{text.lstrip('@')}"
        return next((each.value for each in _domains(host)), None)
    if kind == "iban":
        return next((each.value for each in _ibans(text)), None)
    return value if len(digits(text)) >= (_LEAST_TAX_DIGITS if kind == "tax" else _LEAST_DIGITS) else None


def identifier_key(kind: str, value: str) -> str:
    """What two prints of one identifier have in common."""
    if kind == "domain":
        return key(value)
    return digits(value) if kind == "iban" else digits(value)[-_COMPARED_DIGITS:]


def digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def country_of(identifier: Identifier) -> str | None:
    """The country that an IBAN, a VAT number or a domain shows."""
    code = (
        identifier.value.rpartition(".")[2] if identifier.kind == "domain" else identifier.value[:2]
    ).upper()
    code = "GB" if code == "UK" else code
    return code if code in phonenumbers.SUPPORTED_REGIONS else None


@cache
def _suffixes() -> PublicSuffixList:
    return PublicSuffixList(only_icann=True, accept_unknown=False)


def _domains(text: str) -> Iterator[Identifier]:
    """Registered domains, and whole e-mail addresses: their domain may be a provider's."""
    for found in _DOMAIN.finditer(_SPACED_DOT.sub(".", text)):
        host = found["mail"] or found["site"] or found["bare"]
        # Trials are made with the endings that RFC 2606 reserves. Any other unknown one is a slip of OCR.
        domain = _suffixes().privatesuffix(host, accept_unknown=host.endswith((".example", ".test")))
        if domain and found["user"]:
            yield Identifier("domain", f"{found['user']}@{domain}", found.start())
        elif domain and domain.partition(".")[0] not in phrases("numbers.platform").words:
            yield Identifier("domain", domain, found.start())


def _ibans(text: str) -> Iterator[Identifier]:
    for found in _IBAN.finditer(text):
        compact = re.sub("[ .,-]", "", found[1])
        # Whatever follows on the line runs into the number, so each length is tried.
        read = (compact, compact[:2] + compact[2:].replace("o", "0"))
        tried = (each[:length] for each in dict.fromkeys(read) for length in range(15, len(compact) + 1))
        if number := next((each for each in tried if iban.is_valid(each, check_country=False)), None):
            yield Identifier("iban", iban.format(number), found.start())


@cache
def _labelled_tax() -> re.Pattern[str]:
    label, suffix = phrases("numbers.tax").pattern, phrases("numbers.tax_suffix").pattern
    number = r"(?:[a-z]{1,3}[ -]?)?\d[\d ./-]{3,22}\d(?:-?[a-z]\d{0,2}\b)?"
    return re.compile(rf"{label}(?:\W{{0,3}}{suffix}){{0,3}}[^\w%]{{0,8}}(?P<number>{number})(?![,\d%])")


def _tax_numbers(text: str) -> Iterator[Identifier]:
    """Any number after a label, and anywhere a number whose check digits show what it is."""
    for found in _SELF_CHECKING.finditer(text):
        if not found[0].isdigit() and any(each.is_valid(found[0]) for each in (gstin, codicefiscale, cnpj)):
            yield Identifier("tax", found[0].upper(), found.start())
    for found in _labelled_tax().finditer(text):
        number = re.split(r" [/-] ", found["number"])[0]
        amount = re.search(r"^\D*\d+\.\d\d\b(?!\.)", number)
        if len(digits(number)) >= _LEAST_TAX_DIGITS and not amount and not _DATE.fullmatch(number):
            yield Identifier("tax", number.upper(), found.start("number"))
    for found in _VAT_ID.finditer(text):
        if found[0][:2].upper() in phonenumbers.SUPPORTED_REGIONS and vatin.is_valid(found[0]):
            yield Identifier("tax", found[0].upper(), found.start())


def _numbers(text: str, country: str | None) -> Iterator[Identifier]:
    for found in _NUMBER.finditer(text):
        number, before = found[0], text[: found.start()]
        if _LEAST_DIGITS - 1 <= len(digits(number)) <= 15 and not _DATE.search(number):
            last = "".join(re.findall(r"[^\W_]+", re.sub(r"\W(no|nr)\W*$", "", before))[-1:])
            labelled = last in ("t", "f") or last in phrases("numbers.phone").words
            if len(digits(number)) >= _LEAST_DIGITS and (labelled or _is_phone(number, before, country)):
                yield Identifier("phone", number, found.start())
            else:
                yield Identifier("number", number, found.start())


def _is_phone(number: str, before: str, country: str | None) -> bool:
    """Whether a number with no label is written as a telephone number, and could be dialled."""
    if re.fullmatch(r"\(\d{3}\) ?\d{3}[ -]\d{4}|\d{3}[.-]\d{3}[.-]\d{4}", number):
        return True
    spaced = re.match(r"\(?0[1-9]\d{0,3}[) /-]+\d", number) and not re.search(r"\w\W{0,2}$", before)
    if not (number.startswith("+") or spaced):
        return False
    try:
        return phonenumbers.is_possible_number(phonenumbers.parse(number, country))
    except phonenumbers.NumberParseException:
        return bool(spaced)
