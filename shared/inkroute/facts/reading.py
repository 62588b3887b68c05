"""Reading the facts of a page."""

from collections.abc import Callable, Iterable

from inkroute.facts.layout import Sheet
from inkroute.facts.values import Fact, Facts
from inkroute.values import MarkedPage

READERS: tuple[Callable[[Sheet], Iterable[Fact]], ...] = ()


def read_facts(page: MarkedPage) -> Facts:
    """The facts in a page's text."""
    sheet = Sheet.of(page)
    return Facts(page.number, tuple(fact for reader in READERS for fact in reader(sheet)))
