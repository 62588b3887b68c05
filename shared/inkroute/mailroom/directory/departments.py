"""The departments that a person may choose, and what to tell one who types another name."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import sqlalchemy as sa

from inkroute.catalog.directory import departments
from inkroute.catalog.directory.departments import Department, spelling
from inkroute.errors import InputError
from inkroute.mailroom.directory import destinations
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing import Rules
from inkroute.routing.departments import checked_department, nearest, slip_of

__all__ = ["NewName", "checked", "known", "mistyped_for", "new_names", "of_rules", "spelling"]

_MOST_LISTED = 30


@dataclass(frozen=True)
class NewName:
    """A typed name that no department has, and the open department whose name is like it, if one is."""

    name: str
    nearest: str | None

    @property
    def is_slip(self) -> bool:
        return bool(self.nearest and slip_of(self.name, [self.nearest]))

    @property
    def question(self) -> str:
        return f"There is no department {self.name}.{_hint(self.nearest)}"

    @property
    def warning(self) -> str:
        remedy = f" If you meant that, run `inkroute departments merge {self.name} {self.nearest}`."
        return f"{self.name} is a new department.{_hint(self.nearest)}{remedy if self.nearest else ''}"


def _hint(near: str | None) -> str:
    return f" The nearest is {near}." if near else ""


def known(db: sa.Connection, with_destination: Collection[str] = ()) -> list[str]:
    """The open departments. One that only has a destination becomes a record when it is first used."""
    stored = departments.listing(db)
    taken = {name for each in stored for name in (each.name, *each.former)}
    return sorted(
        {*(each.name for each in stored if not each.closed), *set(with_destination) - taken} - {REVIEW}
    )


def new_names(services: Services, typed: Iterable[str | None]) -> list[NewName]:
    """The names that would make a new department, where others are known. Ask before storing them."""
    names = dict.fromkeys(spelling(name) for name in typed if name)
    with_destination = destinations.entries(services.settings) or ()
    if services.catalog.absent:
        choices, new = list(with_destination), list(names)
    else:
        with services.catalog.reading() as db:
            choices = known(db, with_destination)
            new = [name for name in names if not departments.find(db, name)]
    return [
        NewName(checked_department(name), nearest(name, choices))
        for name in new
        if choices and name not in (REVIEW, *choices)
    ]


def mistyped_for(
    found: Department, stored: Collection[Department], listed: Collection[str], also: Collection[str] = ()
) -> str | None:
    """The name that one which was made in passing may be a slip for: an earlier one, or one of `also`."""
    if found.declared or found.entry_in(listed):
        return None
    made = found.created_at or math.inf
    earlier = (
        each.name for each in stored if not each.closed and (each.declared or (each.created_at or 0) <= made)
    )
    return slip_of(found.name, {*earlier, *listed, *also})


def of_rules(services: Services, rules: Rules) -> list[str]:
    """A warning for each department of these rules that is new, closed, renamed or likely to be mistyped."""
    listed, stored = destinations.entries(services.settings), list[Department]()
    if not services.catalog.absent:
        with services.catalog.reading() as db:
            stored = departments.listing(db)
    by_name = {name: each for each in stored for name in (each.name, *each.former)}
    open_ = {*(each.name for each in stored if not each.closed), *set(listed or ()) - by_name.keys()}

    def doubt(name: str) -> str | None:
        found = by_name.get(name, Department(name))
        if found.closed:
            return "is closed, so that mail waits in review"
        if found.name != name:
            return f"is now called {found.name}"
        if found.entry_in(listed or ()):
            return None
        if name not in by_name and open_:
            return f"would be a new department.{_hint(nearest(name, open_))}".removesuffix(".")
        if meant := mistyped_for(found, stored, listed or (), set(rules.destinations) - by_name.keys()):
            return f"is very like {meant}. If both are meant, run `inkroute departments add {name}`"
        return (
            None if listed is None or listed.channel(found) else "has no destination, so that mail stays owed"
        )

    first = {rule.to: rule.name for rule in reversed(rules.ordered)}
    return [
        f"Rule {first[name]!r} sends mail to {name}, which {why}."
        for name in rules.destinations
        if (why := doubt(name))
    ]


def checked(db: sa.Connection, name: str, actor: str, others: Collection[str] = ()) -> str:
    """The stored name of an open department, or of one of the `others`. No other name makes a department."""
    if departments.find(db, name) or spelling(name) in set(others) - {REVIEW}:
        return departments.admit(db, name, actor)
    choices = known(db, others)
    raise InputError(
        "unknown_destination",
        f"There is no such department.{_hint(nearest(spelling(name), choices))} "
        f"Choose one ({', '.join(choices[:_MOST_LISTED]) or 'none yet'}), or first add it.",
    )
