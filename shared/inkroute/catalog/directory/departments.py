"""The departments: turning a typed name into one, adding one, and closing one."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import revisions
from inkroute.catalog.columns import NOW, iso
from inkroute.catalog.directory import changes
from inkroute.catalog.mail.waiting import department_keys
from inkroute.catalog.queries import insert_new
from inkroute.catalog.records import audit
from inkroute.catalog.schema.directory import departments, former_names
from inkroute.errors import InputError
from inkroute.names import REVIEW
from inkroute.routing.departments import Reorganisation, as_department, checked_department

_NEAREST_FIRST = (former_names.c.merged, former_names.c.created_at.desc(), former_names.c.name)
_REORGANISATION = sa.union_all(
    sa.select(former_names.c.name, former_names.c.department),
    sa.select(departments.c.name, sa.null()).where(departments.c.closed),
)


@dataclass(frozen=True)
class Department:
    """`former` are the names that still mean it: its own, latest first, then those merged into it."""

    name: str
    closed: bool = False
    former: tuple[str, ...] = ()
    declared: bool = False
    created_at: float | None = None

    @property
    def revision(self) -> int:
        return revisions.of(self.name, self.closed, self.former)

    def entry_in(self, names: Collection[str]) -> str | None:
        """The name under which a file of the user's has it: its own if it is there, or else a former one."""
        return next((name for name in (self.name, *self.former) if name in names), None)

    def to_json(self) -> dict[str, Any]:
        found = {"name": self.name, "closed": self.closed, "former_names": list(self.former)}
        return found | {"created_at": iso(self.created_at), "revision": self.revision}


def spelling(name: str) -> str:
    """A department's name as it is stored, however it was typed."""
    return " ".join(name.split()).lower()


def listing(db: sa.Connection) -> list[Department]:
    """By name, the closed ones too."""
    former: dict[str, list[str]] = {}
    for row in db.execute(sa.select(former_names).order_by(*_NEAREST_FIRST)):
        former.setdefault(row.department, []).append(row.name)
    found = [_department(row, former.get(row.name, ())) for row in db.execute(sa.select(departments))]
    return sorted(found, key=lambda each: each.name)


def find(db: sa.Connection, typed: str) -> Department | None:
    """The department that has or had this name, in any capitals, or as `Accounts Payable`.

    It cannot be renamed or closed until this transaction ends.
    """
    spellings = [spelling(typed)]
    if typed.isascii():
        spellings.append(as_department(typed))
    for name in dict.fromkeys(spellings):
        held = sa.select(departments).where(departments.c.name == present(name)).with_for_update(read=True)
        if row := db.execute(held).first():
            its = sa.select(former_names.c.name).where(former_names.c.department == row.name)
            return _department(row, db.scalars(its.order_by(*_NEAREST_FIRST)))
    return None


def present(name: str) -> sa.ColumnElement[str]:
    """SQL for the name, or for the one that has replaced it."""
    renamed = sa.select(former_names.c.department).where(former_names.c.name == name).scalar_subquery()
    return sa.func.coalesce(renamed, sa.literal(name, former_names.c.name.type))


def admit(db: sa.Connection, typed: str, actor: str, closed_too: bool = False) -> str:
    """The name to store for a typed one. A new department is added, and a closed one refused.

    `review` passes. Call it in the transaction that stores the name, once for each distinct name.
    """
    if (name := spelling(typed)) == REVIEW:
        return REVIEW
    if found := find(db, typed):
        return found.name if closed_too else check_open(found)
    insert_new(db, departments, name=checked_department(name), created_by=actor, created_at=NOW)
    return name


def check_open(department: Department) -> str:
    if department.closed:
        raise InputError(
            "department_closed",
            f"The department {department.name} is closed, and gets no more mail. "
            "Choose another, or reopen it.",
        )
    return department.name


def set_closed(db: sa.Connection, name: str, closed: bool, actor: str) -> None:
    changes.note(db, keys=department_keys(name))
    db.execute(departments.update().where(departments.c.name == name).values(closed=closed, declared=True))
    audit.record(db, actor, "department.close" if closed else "department.reopen", name)


def declare(db: sa.Connection, name: str, actor: str) -> None:
    """Add a department on purpose. It stays, though nothing leads to it."""
    db.execute(departments.update().where(departments.c.name == admit(db, name, actor)).values(declared=True))


def entry(db: sa.Connection, name: str, names: Collection[str]) -> str:
    """Which of the `names` in the file of destinations a delivery to this name goes by."""
    found = None if name in names else find(db, name)
    return (found and found.entry_in(names)) or name


def reorganisation(db: sa.Connection) -> Reorganisation:
    rows = db.execute(_REORGANISATION).all()
    return Reorganisation(
        {name: now for name, now in rows if now}, frozenset(name for name, now in rows if not now)
    )


def _department(row: sa.Row[Any], former: Iterable[str]) -> Department:
    return Department(row.name, row.closed, tuple(former), row.declared, row.created_at)
