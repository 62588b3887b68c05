"""Listing, adding, renaming, merging and closing departments. Then `upkeep` routes waiting mail again."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import api_keys, revisions
from inkroute.catalog.directory import changes, department_names, departments, learnt, rules
from inkroute.catalog.directory.departments import Department
from inkroute.catalog.records import audit, retention
from inkroute.catalog.search import counts
from inkroute.errors import ConflictError, InputError, NotFoundError
from inkroute.mailroom.directory import destinations
from inkroute.mailroom.directory.departments import known, mistyped_for
from inkroute.mailroom.flow import undelivered
from inkroute.mailroom.rules import rewriting
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.names import REVIEW
from inkroute.routing.departments import as_department, checked_department, nearest


@dataclass(frozen=True)
class Summary:
    """A department with what leads to it. `notes` are about a change.

    `uses` counts its rules, senders, recipients, references, keys, sorted mail that was `learnt` and
    `documents`. `like` is the name that this one may be mistyped for.
    """

    department: Department
    channel: str | None
    uses: dict[str, int] | None
    like: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.department.name

    @property
    def closed(self) -> bool:
        return self.department.closed

    def to_json(self) -> dict[str, Any]:
        return self.department.to_json() | {
            "channel": self.channel,
            "uses": self.uses,
            "like": self.like,
            "notes": list(self.notes),
        }


def listing(services: Services, count: bool = True) -> list[Summary]:
    """By name: the closed ones too, and those that only have a destination. `count` gives their uses."""
    channels = destinations.channels(services)
    with services.catalog.reading() as db:
        found = {name: Department(name) for name in channels} | {d.name: d for d in departments.listing(db)}
        uses = _uses(db) if count else {}
    return [
        Summary(
            found[name],
            channels.get(name),
            {what: by_name.get(name, 0) for what, by_name in uses.items()} if count else None,
            mistyped_for(found[name], found.values(), channels) if count else None,
        )
        for name in sorted(found)
    ]


def add(services: Services, name: str, actor: str) -> Summary:
    """Adding one that exists changes nothing, so a script can be run again."""
    name = _checked_new(name)
    with services.catalog.writing() as db:
        changes.lock(db)
        notes = _take_name(services, db, name, actor)
        if (found := departments.find(db, name)) is None:
            audit.record(db, actor, "department.add", name)
        elif found.closed:
            raise ConflictError("department_closed", f"{name} exists, and is closed. Reopen it instead.")
        departments.declare(db, name, actor)
    return _summary(services, name, notes)


def rename(services: Services, old: str, new: str, actor: str, revision: int | None = None) -> Summary:
    """Also in the rules, senders, lists, keys, learning and stored mail. The old name still means it."""
    new = _checked_new(new)
    with services.catalog.writing() as db:
        was = _locked(services, db, old, actor, revision)
        if (other := departments.find(db, new)) and other.name == new:
            remedy = "Give another name." if new == was.name else "Merge the two instead."
            raise ConflictError("name_taken", f"There is a department called {new}. {remedy}")
        notes = _take_name(services, db, new, actor, heir=was.name)
        department_names.rename(db, was.name, new)
        notes += follow_in_rules(db, was.name, new, actor)
        audit.record(db, actor, "department.rename", new, was=was.name)
    return _summary(services, new, notes + _of_the_groups(services, was.name, new))


def merge(services: Services, source: str, into: str, actor: str, revision: int | None = None) -> Summary:
    """Give all that one department has to another, which is also sent the mail that is still owed."""
    with services.catalog.writing() as db:
        gone = _locked(services, db, source, actor, revision)
        kept = _get(services, db, into, actor)
        if gone.name == departments.check_open(kept):
            raise InputError("same_department", "A department cannot be merged with itself. Name two.")
        widened = [
            key.name for key in _keys(db) if (gone.name in key.departments) != (kept.name in key.departments)
        ]
        retention.keep_longer(db, gone.name, kept.name, services.settings.retention_days)
        department_names.merge(db, gone.name, kept.name)
        notes = follow_in_rules(db, gone.name, kept.name, actor)
        audit.record(db, actor, "department.merge", kept.name, was=gone.name)
    if widened:
        notes.append(f"These keys now see the mail of both: {', '.join(widened)}.")
    return _summary(services, kept.name, notes + _of_the_groups(services, gone.name, kept.name))


def close(services: Services, name: str, actor: str, revision: int | None = None) -> Summary:
    """It gets no more mail: what would go there, or is still owed to it, waits in review."""
    with services.catalog.writing() as db:
        found = _locked(services, db, name, actor, revision)
        count = 0 if found.closed else shut(services, db, found.name, actor)
    notes = [f"Documents that it had not received, and that are back in review: {count}."] if count else []
    closed = _summary(services, found.name, notes)
    leading = {what: n for what, n in (closed.uses or {}).items() if n and what not in ("keys", "documents")}
    if leading:
        listed = ", ".join(f"{what}: {number}" for what, number in leading.items())
        notes.append(f"Some still lead to it ({listed}). Their mail waits in review until you change them.")
    return replace(closed, notes=tuple(notes))


def shut(services: Services, db: sa.Connection, name: str, actor: str) -> int:
    """Close a department, and count the mail that is taken back. What it may have collected stays."""
    departments.set_closed(db, name, True, actor)
    listed, found = destinations.entries(services.settings), departments.find(db, name)
    is_sent = listed is not None and found and listed.channel(found) != destinations.NO_CHANNEL
    return undelivered.take_back(db, name, actor) if is_sent else 0


def reopen(services: Services, name: str, actor: str, revision: int | None = None) -> Summary:
    with services.catalog.writing() as db:
        changes.lock(db)
        found = _get(services, db, name, actor, revision)
        if found.closed:
            departments.set_closed(db, found.name, False, actor)
    return _summary(services, found.name, [])


def _uses(db: sa.Connection) -> dict[str, dict[str, int]]:
    present, version = departments.reorganisation(db).present, learnt.in_force(db)
    return {
        "rules": Counter(present(rule.to) for rule in rules_in_force(db)[1]),
        **department_names.list_sizes(db),
        "keys": Counter(name for key in _keys(db) for name in key.departments),
        "learnt": version.report["departments"] if version else {},
        "documents": counts.by_destination(db),
    }


def _keys(db: sa.Connection) -> list[api_keys.Key]:
    return [key for key in api_keys.listing(db) if key.revoked_at is None]


def _summary(services: Services, name: str, notes: list[str]) -> Summary:
    found = next((each for each in listing(services) if each.name == name), None)
    if found is None:
        raise ConflictError("changed", "The department has been changed again meanwhile. Look at it again.")
    listed, file = destinations.entries(services.settings), destinations.file_of(services.settings).name
    if listed is not None and not found.closed:
        entry = found.department.entry_in(listed)
        if found.channel is None:
            notes = [*notes, f"{file} gives {name} no destination, so its mail stays owed until it does."]
        elif entry not in (None, name):
            notes = [
                *notes,
                f"Its mail is delivered by the entry for {entry} in {file}, until {name} has one.",
            ]
    return replace(found, notes=tuple(notes))


def _checked_new(typed: str) -> str:
    if (name := checked_department(departments.spelling(typed))) == REVIEW:
        raise InputError("bad_department", "review is where mail waits for a person. Choose another name.")
    return name


def _get(
    services: Services, db: sa.Connection, typed: str, actor: str, revision: int | None = None
) -> Department:
    """By its present name only: to close or merge a department by a former one is likelier a mistake."""
    name, listed = departments.spelling(typed), destinations.entries(services.settings) or ()
    if name in listed:
        departments.admit(db, name, actor, closed_too=True)
    if (found := departments.find(db, typed)) is None:
        near = nearest(name, known(db, listed))
        remedy = f"The nearest is {near}." if near else "`inkroute departments list` shows them."
        raise NotFoundError("not_found", f"There is no such department. {remedy}")
    if name in found.former:
        raise ConflictError("changed", f"{name} has become {found.name}. Use that name.")
    revisions.check(revision, found.revision, "The department")
    return found


def _locked(
    services: Services, db: sa.Connection, typed: str, actor: str, revision: int | None
) -> Department:
    department_names.lock_mail(db, as_department(typed))
    return _get(services, db, typed, actor, revision)


def _take_name(
    services: Services, db: sa.Connection, name: str, actor: str, heir: str | None = None
) -> list[str]:
    """If it is a former name, stop it from meaning that department. `heir` is the one that will have it."""
    if (owner := departments.find(db, name)) is None or owner.name == name:
        return []
    if owner.name != heir and owner.entry_in(destinations.entries(services.settings) or ()) == name:
        raise ConflictError(
            "name_taken",
            f"The mail of {owner.name} is delivered by the entry for {name}, its former name. "
            f"First rename that entry in {destinations.file_of(services.settings).name}.",
        )
    notes = follow_in_rules(db, name, owner.name, actor)
    department_names.release(db, name, owner.name)
    if owner.name == heir:
        return []
    return [
        *notes,
        f"{name} no longer means {owner.name}. Mend any file or program of yours in which it does.",
    ]


def follow_in_rules(db: sa.Connection, old: str, new: str, actor: str) -> list[str]:
    saved = rules.get(db)
    if (text := rewriting.redirected(saved.text, old, new)) == saved.text:
        return []
    version = rules.save(db, text, actor, saved.version, keys=()).version
    return [f"The rules now say {new} for {old}, as version {version}. Update any copy that you keep."]


def _of_the_groups(services: Services, old: str, new: str) -> list[str]:
    return (
        [f"A sign-in group that is confined to {old} now sees {new}."]
        if services.settings.oidc_groups
        else []
    )
