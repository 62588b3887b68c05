"""Setting how long a department's mail is kept."""

from dataclasses import dataclass
from typing import Any, Literal

from inkroute.catalog import revisions
from inkroute.catalog.directory import changes, departments
from inkroute.catalog.records import audit, retention
from inkroute.errors import ConflictError, InputError, NotFoundError
from inkroute.mailroom.services import Services

Days = int | Literal["forever", "default"]

_MOST_DAYS = 36_500


@dataclass(frozen=True)
class Retention:
    """`setting` is the department's own, and `days` what follows from it. None is for ever."""

    department: str
    setting: Days
    days: float | None

    @property
    def revision(self) -> int:
        return revisions.of(self.department, self.setting)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"revision": self.revision}


def listing(services: Services) -> list[Retention]:
    if services.catalog.absent:
        return []
    with services.catalog.reading() as db:
        return [_retention(services, name, own) for name, own in retention.own_days(db).items()]


def checked_days(days: object) -> Days:
    if days in ("forever", "default") or (type(days) is int and 1 <= days <= _MOST_DAYS):
        return days
    raise InputError("bad_retention", f"Give whole days from 1 to {_MOST_DAYS}, `forever` or `default`.")


def set_retention(
    services: Services,
    department: str,
    days: Days,
    actor: str,
    delete_now: bool = False,
    revision: int | None = None,
) -> Retention:
    """A time that stored mail is already past is refused, unless that mail is to be deleted now."""
    days = checked_days(days)
    own = days if isinstance(days, int) else retention.FOREVER if days == "forever" else None
    with services.catalog.writing() as db:
        changes.lock(db)
        if not (found := departments.find(db, department)):
            raise NotFoundError(
                "not_found", "There is no such department. `inkroute departments list` shows them."
            )
        was = _retention(services, found.name, retention.own_days(db)[found.name])
        revisions.check(revision, was.revision, f"The retention of {found.name}")
        new = _retention(services, found.name, own)
        if new.days and not delete_now and (count := retention.count_past(db, found.name, new.days)):
            raise ConflictError(
                "would_delete",
                f"Documents of {found.name} that are older than {new.days:g} days, "
                f"and would be deleted at once: {count}. Confirm that, or choose a longer time.",
            )
        retention.set_days(db, found.name, own)
        audit.record(db, actor, "department.retention", found.name, days=days)
    return new


def _retention(services: Services, department: str, own: int | None) -> Retention:
    if own is None:
        return Retention(department, "default", services.settings.retention_days)
    return Retention(department, own or "forever", own or None)
