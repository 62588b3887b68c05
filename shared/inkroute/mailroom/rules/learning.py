"""Learning the routing from sorted folders and from reviewers' decisions. Never from its own."""

import hashlib
from pathlib import Path
from typing import TYPE_CHECKING

from inkroute.catalog import audit, changes, learnt, marks
from inkroute.catalog.learnt import Version
from inkroute.errors import ConflictError, InputError
from inkroute.learning.model import lines_of
from inkroute.mailroom.analysis import context
from inkroute.mailroom.services import Services
from inkroute.pipeline.reading import FIRST_PAGES, read_file
from inkroute.pipeline.routing import Mail, route_mail

if TYPE_CHECKING:
    from inkroute.learning.fitting import Example

DEFAULT_PRECISION = 0.99
_MOST_EXAMPLES = 3000
"""The newest are used. Fitting takes time by the cube of their number."""
_GROWTH_TO_REFIT = 0.05
_SYSTEM = "inkroute"


def add_sorted(services: Services, file: Path, department: str) -> None:
    """Read one sorted document, and keep its sender and first page's text to learn from."""
    pages = read_file(context(services), file, FIRST_PAGES)
    sender = route_mail(services.method, services.knowledge(), Mail(pages, {})).sender
    sha256 = hashlib.sha256(file.read_bytes()).hexdigest()
    with services.catalog.writing() as db:
        learnt.put_sorted(db, sha256, department, sender.name if sender else None, lines_of(pages))


def learn(services: Services, actor: str, precision: float | None = None) -> Version:
    """Fit on all that people have sorted, and put it in force. Without `precision`, the last one holds."""
    with services.catalog.reading() as db:
        earlier = learnt.versions(db)
    if precision is None:
        precision = earlier[0].report["precision"] if earlier else DEFAULT_PRECISION
    if not 0.5 <= precision < 1:
        raise InputError("bad_precision", "The precision must be from 0.5 to below 1. Give one such as 0.99.")
    version = _fit(services, actor, precision, replaces=None)
    assert version
    return version


def refresh(services: Services) -> Version | None:
    """Fit again if learning is in force and enough new decisions have come in."""
    with services.catalog.reading() as db:
        current = learnt.in_force(db)
        if not (current and current.follows_decisions):
            return None
        new = learnt.decisions_since(db, current.created_at)
    if new < max(1, _GROWTH_TO_REFIT * current.report["documents"]):
        return None
    return _fit(services, _SYSTEM, current.report["precision"], replaces=current)


def roll_back(services: Services, actor: str) -> Version:
    """Put the version before this one in force. It stays as it is until `learn` is asked for again."""
    with services.catalog.writing() as db:
        current, kept = learnt.in_force(db), learnt.versions(db)
        earlier = [each for each in kept if current is None or each.version < current.version]
        if not earlier:
            raise ConflictError("no_earlier_version", "No earlier version is kept. Switch learning off.")
        learnt.put_in_force(db, earlier[0].version)
        changes.note(db)
        audit.record(db, actor, "learning.rollback", str(earlier[0].version))
        return next(each for each in learnt.versions(db) if each.in_force)


def switch_off(services: Services, actor: str, forget: bool = False) -> None:
    """Route by nothing that was learnt. With `forget`, also erase it and the text of the sorted folders."""
    with services.catalog.writing() as db:
        learnt.put_in_force(db, None)
        if forget:
            learnt.forget(db)
        changes.note(db)
        audit.record(db, actor, "learning.forget" if forget else "learning.off", "learning")


def versions(services: Services) -> list[Version]:
    with services.catalog.reading() as db:
        return learnt.versions(db)


def _fit(services: Services, actor: str, precision: float, replaces: Version | None) -> Version | None:
    """None if the version that it `replaces` was switched off or replaced meanwhile."""
    from inkroute.learning.fitting import fit

    model, report = fit(_examples(services), precision)
    data = model.to_bytes()
    with services.catalog.writing() as db:
        if replaces and learnt.in_force(db) != replaces:
            return None
        version = learnt.add(db, data, report.to_json(), actor)
        changes.note(db)
        audit.record(db, actor, "learning.learn", str(version.version), precision=precision)
        return version


def _examples(services: Services) -> list["Example"]:
    """A person's decision on a file outweighs the folder that the same file was in."""
    from inkroute.learning.fitting import Example

    with services.catalog.reading() as db:
        known = services.senders.current(db).names
        found = {
            row.sha256: Example(row.destination, lines_of(marks.marked_pages(db, row.id, 1, 3)), row.sender)
            for row in learnt.decided_by_people(db, _MOST_EXAMPLES)
        }
        for row in learnt.sorted_files(db, _MOST_EXAMPLES - len(found)):
            sender = row.sender if row.sender in known else None
            found.setdefault(row.sha256, Example(row.department, row.lines, sender))
    return [found[sha256] for sha256 in sorted(found)]
