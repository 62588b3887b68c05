"""The departments that a person may choose."""

from collections.abc import Collection

import sqlalchemy as sa

from inkroute.catalog import learnt, recipients, senders
from inkroute.errors import InputError
from inkroute.mailroom.services import rules_in_force
from inkroute.names import REVIEW

_MOST_LISTED = 30


def known(db: sa.Connection, with_destination: Collection[str] = ()) -> list[str]:
    """Every department that has a rule, sender or recipient, was learnt, or is `with_destination`."""
    version = learnt.in_force(db)
    ruled, taught = rules_in_force(db)[1].destinations, version.report["departments"] if version else ()
    return sorted(
        {*ruled, *taught, *senders.departments(db), *recipients.departments(db), *with_destination} - {REVIEW}
    )


def spelling(name: str) -> str:
    """A department's name as it is stored, however it was typed."""
    return " ".join(name.split()).lower()


def checked(db: sa.Connection, name: str, others: Collection[str] = ()) -> str:
    """The stored spelling of a known department, or of one of the `others`."""
    choices = known(db, others)
    for candidate in (name, spelling(name)):
        if candidate in choices:
            return candidate
    raise InputError(
        "unknown_destination",
        f"There is no such department. Choose one ({', '.join(choices[:_MOST_LISTED]) or 'none yet'}), "
        "or first give it a destination or a rule.",
    )
