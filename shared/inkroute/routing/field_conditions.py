"""A rule's conditions on the type and the fields: how they are written, and what meets them."""

import re
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from yaml import Node

from inkroute.common.yaml_nodes import Mistake, fields, items, suggestion, text_of
from inkroute.names import FIELDS, TYPES
from inkroute.routing.rules import Choice

TESTED = ("type", *FIELDS)


@dataclass(frozen=True)
class Amounts:
    """Between two amounts, neither included. The sign of a credit does not count."""

    over: Decimal = Decimal(-1)
    under: Decimal = Decimal("Infinity")

    def __contains__(self, value: object) -> bool:
        return self.over < abs(Decimal(str(value))) < self.under


@dataclass(frozen=True)
class Days:
    """Between two days, neither included, and at most `within_days` after the day of routing."""

    after: date = date.min
    before: date = date.max
    within_days: int | None = None

    def __contains__(self, value: object) -> bool:
        day = date.fromisoformat(str(value))
        soon = self.within_days is None or day <= date.today() + timedelta(self.within_days)
        return soon and self.after < day < self.before


def read_tests(when: Mapping[str, Node]) -> dict[str, Container[str]]:
    """The values that each tested name may have."""
    readers: dict[str, Callable[[Node, str], Container[str]]]
    readers = {"type": _types, "total": _amounts, "date": _days, "due": _days}
    return {name: readers.get(name, _patterns)(when[name], f"`{name}`") for name in TESTED if name in when}


def _types(node: Node, what: str) -> frozenset[str]:
    named = {re.sub("[ _]", "-", text_of(item, what).lower()): item for item in items(node, what)}
    for word, item in named.items():
        if word not in TYPES:
            raise Mistake(item, f"{word[:40]!r} is not a type. {suggestion(word, TYPES)}")
    return frozenset(named)


def _patterns(node: Node, what: str) -> Choice:
    texts = [text_of(item, what) for item in items(node, what)]
    for text in texts if what == "`currency`" else ():
        if not re.fullmatch("[A-Za-z*?]{3}|[*]", text):
            raise Mistake(node, f"{text[:40]!r} is not a currency's code. Write it like EUR or USD")
    return Choice([text.replace(" ", "") for text in texts] if what == "`iban`" else texts)


def _amounts(node: Node, what: str) -> Amounts:
    limits = {}
    for key, value in _limits(node, what, ("over", "under")).items():
        text = text_of(value, f"`{key}`")
        if not re.fullmatch("[0-9]{1,15}([.,][0-9]{1,2})?", text):
            raise Mistake(value, f"`{key}` is {text[:40]!r}. Give an amount like 10000 or 99.50, ungrouped")
        limits[key] = Decimal(text.replace(",", "."))
    amounts = Amounts(**limits)
    if amounts.over >= amounts.under:
        raise Mistake(node, "no total is within these limits. Make `over` the smaller, or make two rules")
    return amounts


def _days(node: Node, what: str) -> Days:
    given = _limits(node, what, ("after", "before", "within_days"))
    within = text_of(given["within_days"], "`within_days`") if "within_days" in given else None
    if within and not re.fullmatch("[0-9]{1,4}", within):
        raise Mistake(given["within_days"], f"`within_days` is {within[:40]!r}. Give a number such as 5")
    after = _day(given["after"]) if "after" in given else date.min
    before = _day(given["before"]) if "before" in given else date.max
    if after >= before:
        raise Mistake(node, "no day is within these limits. Make `after` the earlier, or make two rules")
    return Days(after, before, int(within) if within else None)


def _day(node: Node) -> date:
    text = text_of(node, "a day")
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise Mistake(node, f"{text[:40]!r} is not a day. Write it like 2026-11-30") from None


def _limits(node: Node, what: str, keys: tuple[str, ...]) -> dict[str, Node]:
    # In `{over: 10,000}` YAML takes the thousands for a key, which is refused as unknown.
    if not (given := fields(node, what, keys)):
        raise Mistake(node, f"{what} is empty. Give {' or '.join(keys)}")
    return given
