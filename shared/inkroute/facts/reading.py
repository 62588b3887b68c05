"""Reading the facts of a page."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from inkroute.facts.accounts import read_accounts
from inkroute.facts.envelopes import read_wrapping
from inkroute.facts.layout import Sheet
from inkroute.facts.letterhead import read_letterhead
from inkroute.facts.markings import read_markings
from inkroute.facts.message_page import MessagePage, read_message
from inkroute.facts.recipients import read_recipients
from inkroute.facts.signers import read_signers
from inkroute.facts.stated import stated_facts
from inkroute.facts.values import Fact, Facts
from inkroute.values import MarkedPage

READERS: tuple[Callable[[Sheet], Iterable[Fact]], ...] = (
    read_letterhead,
    read_signers,
    read_recipients,
    read_markings,
    read_wrapping,
    read_accounts,
)


def read_facts(page: MarkedPage) -> Facts:
    """The facts that a page's file states, then those in its text. The last few pages' are remembered."""
    printed = _facts(Sheet.of(page))
    stated = tuple(stated_facts(page)) if page.stated else ()
    if not stated:
        return printed
    known = {(fact.kind, fact.value) for fact in stated}
    # A page that was set from the XML shows nothing more of the seller, so any guess at that would be wrong.
    others = (fact for fact in printed.found if "pages" in page.stated or fact.role != "issuer")
    return Facts(page.number, (*stated, *(fact for fact in others if (fact.kind, fact.value) not in known)))


@lru_cache(maxsize=64)
def _facts(sheet: Sheet) -> Facts:
    readers = (read_message,) if isinstance(sheet.page, MessagePage) else READERS if sheet.lines else ()
    found = (fact for reader in readers for fact in reader(sheet))
    return Facts(sheet.page.number, tuple(found))
