"""The departments that a person may choose, and what to tell one who types another name."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import sqlalchemy as sa

from inkroute.catalog import departments
from inkroute.catalog.departments import spelling
from inkroute.errors import InputError
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing.departments import checked_department, nearest

__all__ = ["NewName", "checked", "known", "new_names", "spelling"]

_MOST_LISTED = 30


@dataclass(frozen=True)
class NewName:
    """A typed name that no department has, and the open department whose name is most like it."""

    name: str
    nearest: str

    @property
    def question(self) -> str:
        return f"There is no department {self.name}. The nearest is {self.nearest}."

    @property
    def warning(self) -> str:
        return (
            f"{self.name} is a new department. The nearest is {self.nearest}. "
            f"If you meant that, run `inkroute departments merge {self.name} {self.nearest}`."
        )


def known(db: sa.Connection, with_destination: Collection[str] = ()) -> list[str]:
    """The open departments. One that only has a destination becomes a record when it is first used."""
    stored = departments.listing(db)
    taken = {name for each in stored for name in (each.name, *each.former)}
    return sorted(
        {*(each.name for each in stored if not each.closed), *set(with_destination) - taken} - {REVIEW}
    )


def new_names(
    services: Services, typed: Iterable[str | None], with_destination: Collection[str] = ()
) -> list[NewName]:
    """The names that would make a new department, where others are known. Ask before storing them."""
    names = dict.fromkeys(spelling(name) for name in typed if name)
    if services.catalog.absent:
        choices, new = list(with_destination), list(names)
    else:
        with services.catalog.reading() as db:
            choices = known(db, with_destination)
            new = [name for name in names if not departments.find(db, name)]
    return [
        NewName(checked_department(name), near)
        for name in new
        if name not in (REVIEW, *choices) and (near := nearest(name, choices))
    ]


def checked(db: sa.Connection, name: str, actor: str, others: Collection[str] = ()) -> str:
    """The stored name of an open department, or of one of the `others`. No other name makes a department."""
    if departments.find(db, name) or spelling(name) in set(others) - {REVIEW}:
        return departments.admit(db, name, actor)
    choices = known(db, others)
    near = nearest(spelling(name), choices)
    raise InputError(
        "unknown_destination",
        f"There is no such department. {f'The nearest is {near}. ' if near else ''}"
        f"Choose one ({', '.join(choices[:_MOST_LISTED]) or 'none yet'}), or first add it.",
    )
