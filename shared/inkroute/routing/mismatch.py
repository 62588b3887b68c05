"""An electronic invoice whose pages and XML differ. People read the one, and programs pay the other."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from rapidfuzz.distance import Levenshtein

from inkroute.common.strings import shows_amount
from inkroute.facts.accounts import MOST_SLIPS
from inkroute.facts.fields.reading import FieldReader
from inkroute.results import Hold
from inkroute.routing.holds import facts_on
from inkroute.values import MarkedPage

_ROUNDING = 1
_AMOUNT = re.compile(r"\d[.,]\d\d(?![\d.,/]\d|\d)")


def printed_invoices(pages: Sequence[MarkedPage]) -> Iterator[tuple[MarkedPage, list[MarkedPage]]]:
    """The page that states each invoice which a PDF shows, and all that PDF's pages."""
    for first in pages:
        if count := int(first.stated.get("pages", 0)):
            yield first, [page for page in pages if first.number <= page.number < first.number + count]


def mismatches(pages: Sequence[MarkedPage], reader: FieldReader) -> Iterator[Hold]:
    for first, own in printed_invoices(pages):
        if "rival" in first.stated:
            news = "it has two XML files for one invoice, which differ in total or account"
            yield Hold("mismatch", news, first.number)
        printed = [replace(page, stated={}) for page in own]
        yield from _total(first, printed, reader)
        yield from _account(first, printed)


def _total(first: MarkedPage, printed: Sequence[MarkedPage], reader: FieldReader) -> Iterator[Hold]:
    """The total and what is left to pay must both be printed, and no other amount as the total."""
    amounts = [abs(Decimal(first.stated[key])) for key in ("total", "payable") if key in first.stated]
    text = "\n".join(line.text for page in printed for line in page.text.lines)
    if not amounts or not _AMOUNT.search(text):
        return
    read = reader.printed(printed).fields.get("total")
    shown = [each for each in amounts if shows_amount(text, str(each))]
    missing = [each for each in amounts if each and all(abs(each - other) >= _ROUNDING for other in shown)]
    if read and abs(Decimal(read.value)) not in amounts:
        news = f"the invoice's XML gives a total of {amounts[0]}, but its page says {read.value}"
        yield Hold("mismatch", news, read.page, read.box, str(amounts[0]))
    elif missing:
        news = f"the invoice's XML asks for {missing[0]}, which its pages do not show"
        yield Hold("mismatch", news, first.number, None, str(missing[0]))


def _account(first: MarkedPage, printed: Sequence[MarkedPage]) -> Iterator[Hold]:
    """If the pages name an account, each one in the XML must be among theirs."""
    named = [
        (number, fact) for number, fact in facts_on(printed, "iban", "account") if fact.role != "addressee"
    ]
    text = _compact("".join(line.text for page in printed for line in page.text.lines))

    def is_shown(account: str) -> bool:
        misread = (_compact(fact.value)[: len(account)] for _, fact in named if fact.kind == "account")
        return (
            account in text
            or any(account == _compact(fact.value) for _, fact in named)
            or any(Levenshtein.distance(account, each) <= MOST_SLIPS for each in misread)
        )

    for account in first.stated.get("accounts", "").splitlines() if named else ():
        if not is_shown(_compact(account)):
            number, fact = named[0]
            news = f"the invoice's XML asks for payment to {account}, but its page says {fact.value}"
            yield Hold("mismatch", news, number, fact.box, account)


def _compact(text: str) -> str:
    return re.sub(r"[\W_]", "", text).upper()
