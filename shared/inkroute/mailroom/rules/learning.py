"""Learning senders and routing from sorted folders and from reviewers' decisions. Never from its own."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import sqlalchemy as sa

from inkroute.catalog.directory import changes, learnt, sorted_mail
from inkroute.catalog.directory.learnt import Version
from inkroute.catalog.mail import marks, messages
from inkroute.catalog.records import audit
from inkroute.errors import ConflictError, InputError
from inkroute.learning.model import Traits, lines_of
from inkroute.mailroom.services import Services
from inkroute.mailroom.sorted.folders import Progress, silently
from inkroute.names import SYSTEM
from inkroute.pipeline.routing import Mail, find_cover, read_fields

if TYPE_CHECKING:
    from inkroute.learning.habits import Example

DEFAULT_PRECISION = 0.99
_MOST_DECISIONS, _MOST_TEXTS, _MOST_OF_A_SENDER = 3000, 3000, 100
"""Topics are fitted on a sample, since that takes time by the cube of its size."""
_GROWTH_TO_REFIT = 0.05


class Misfiled(NamedTuple):
    """A sorted file that is not where its sender's mail goes."""

    source: str
    folder: str
    sender: str
    department: str


def checked_precision(precision: float) -> float:
    if not 0.5 <= precision < 1:
        raise InputError("bad_precision", "The precision must be from 0.5 to below 1. Give one such as 0.99.")
    return precision


def learn(
    services: Services, actor: str, precision: float | None = None, progress: Progress = silently
) -> Version:
    """Find the senders of all that people have sorted, fit on it, and put that in force.

    Without `precision`, the last one holds.
    """
    from inkroute.mailroom.sorted.senders import find_senders

    if precision is None:
        earlier = versions(services)
        precision = earlier[0].report["precision"] if earlier else DEFAULT_PRECISION
    find_senders(services, checked_precision(precision), progress)
    version = _fit(services, actor, precision, replaces=None)
    assert version
    return version


def fit_again(services: Services, actor: str, renamed: Mapping[str, str] | None = None) -> Version | None:
    """Replace the version in force, if there is one, by one fitted on the examples as they are now.

    An imported one has none here. It only follows the senders who were `renamed` or removed.
    """
    with services.catalog.reading() as db:
        current = learnt.in_force(db)
    if current and current.imported:
        return _carry_over(services, actor, current, renamed or {})
    return current and _fit(services, actor, current.report["precision"], replaces=current)


def refresh(services: Services) -> Version | None:
    """Fit again if enough new decisions have come in, or if an example has been erased."""
    with services.catalog.reading() as db:
        if not (current := learnt.in_force(db)):
            return None
        stale = learnt.erasures(db) > current.erasures
        new = learnt.decisions_since(db, current.created_at) if current.follows_decisions else 0
    enough = new >= max(1, _GROWTH_TO_REFIT * min(current.report["documents"], _MOST_DECISIONS))
    return fit_again(services, SYSTEM) if stale or enough else None


def roll_back(services: Services, actor: str) -> Version | None:
    """Undo the version in force, with the files and the senders that it brought.

    The one before it, if any, is then in force, and stays as it is until `learn` is asked for again.
    After a run that was stopped, only that run is undone.
    """
    with services.catalog.writing() as db:
        changes.lock(db)
        current, kept = learnt.in_force(db), learnt.versions(db)
        if sorted_mail.drop_unlearnt(db):
            audit.record(db, actor, "learning.rollback", "a stopped run")
            return current
        earlier = [each.version for each in kept if current is None or each.version < current.version]
        if not (earlier or current):
            raise ConflictError("no_earlier_version", "Nothing has been learnt, so there is nothing to undo.")
        if not earlier and current and current.version > 1:
            raise ConflictError("no_earlier_version", "No earlier version is kept. Switch learning off.")
        version = max(earlier, default=0)
        learnt.put_in_force(db, version)
        learnt.drop_after(db, version)
        sorted_mail.drop_after(db, version)
        audit.record(db, actor, "learning.rollback", str(version))
        return learnt.in_force(db)


def switch_off(services: Services, actor: str, forget: bool = False) -> None:
    """Route by nothing that was learnt. With `forget`, also erase it, its senders and the sorted files."""
    with services.catalog.writing() as db:
        learnt.put_in_force(db, None)
        if forget:
            sorted_mail.forget_all(db)
        audit.record(db, actor, "learning.forget" if forget else "learning.off", "learning")
    if forget:
        services.catalog.scrub()


def versions(services: Services) -> list[Version]:
    with services.catalog.reading() as db:
        return learnt.versions(db)


def misfiled(services: Services) -> list[Misfiled]:
    with services.catalog.reading() as db:
        index = services.senders.current(db)
        found = [
            Misfiled(row.source, row.department, row.sender, to)
            for row in sorted_mail.listing(db)
            if row.source and (to := index.department(row.sender)) not in (None, row.department)
        ]
    return sorted(found)


def _carry_over(
    services: Services, actor: str, current: Version, renamed: Mapping[str, str]
) -> Version | None:
    knowledge = services.knowledge()
    if knowledge.learnt is None:
        return None
    habits = {renamed.get(name, name): own for name, own in knowledge.learnt.habits.items()}
    data = replace(
        knowledge.learnt, habits={n: own for n, own in habits.items() if n in knowledge.senders.names}
    ).to_bytes()
    with services.catalog.writing() as db:
        changes.lock(db)
        if learnt.in_force(db) != current:
            return None
        return learnt.add(db, data, current.report, {}, learnt.erasures(db), actor, follows_decisions=False)


def _fit(services: Services, actor: str, precision: float, replaces: Version | None) -> Version | None:
    """None if the version that it `replaces` was switched off or replaced meanwhile."""
    from inkroute.learning.fitting import fit

    with services.catalog.reading() as db:
        erasures, settled = learnt.erasures(db), learnt.set_by_others(db)
        # Files that a stopped or running `learn` has read are not learnt until it ends.
        files = [row for row in sorted_mail.listing(db) if replaces is None or row.version is not None]
        examples = _examples(services, db, files)
    fitted = fit(examples, precision, settled)
    data, follows = fitted.learnt.to_bytes(), replaces is None or replaces.follows_decisions
    with services.catalog.writing() as db:
        changes.lock(db)
        if replaces and learnt.in_force(db) != replaces:
            return None
        version = learnt.add(db, data, fitted.report.to_json(), fitted.departments, erasures, actor, follows)
        sorted_mail.set_learnt(db, (row.sha256 for row in files if row.version is None), version.version)
        audit.record(db, actor, "learning.learn", str(version.version), precision=precision)
        return version


def _examples(services: Services, db: sa.Connection, files: Iterable[sa.Row[Any]]) -> list["Example"]:
    """A person's decision on a file outweighs the folder that the same file was in."""
    from inkroute.learning.habits import Example
    from inkroute.mailroom.sorted.reading import speaks_for_its_sender

    known, found = services.senders.current(db).names, {}
    for row in learnt.decided_by_people(db, _MOST_DECISIONS):
        mail = Mail(marks.marked_pages(db, row.id, 1, 3), {}, messages=messages.of_document(db, row.id))
        contents = find_cover(services.method, mail)
        traits = Traits.of(contents, read_fields(services.method, contents).type)
        sender = row.sender if speaks_for_its_sender(contents, traits.type) else None
        found[row.sha256] = Example(row.destination, lines_of(contents.own), sender, traits, reviewed=True)
    room, sampled, taken = _MOST_TEXTS - len(found), list[str](), Counter[str | None]()
    for row in (each for each in files if each.sha256 not in found):
        sender = row.sender if row.sender in known else None
        traits = Traits(row.type, row.unit)
        found[row.sha256] = Example(row.department, (), sender, traits, row.recognised is not False)
        if len(sampled) < room and (sender is None or taken[sender] < _MOST_OF_A_SENDER):
            sampled.append(row.sha256)
            taken[sender] += 1
    for sha256, lines in sorted_mail.lines(db, sampled).items():
        found[sha256] = found[sha256]._replace(lines=lines)
    return [found[sha256] for sha256 in sorted(found)]
