"""What a person does with a group: learn a sender from it, or dismiss it."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from inkroute.catalog.directory import mark_groups, print_groups, samples, senders
from inkroute.catalog.directory.print_groups import StoredGroup
from inkroute.catalog.directory.samples import StoredSample
from inkroute.catalog.mail import documents, marks
from inkroute.catalog.records import audit
from inkroute.errors import ConflictError, InputError, NotFoundError
from inkroute.mailroom.directory import sender_examples, sender_profiles
from inkroute.mailroom.directory.discovery.listing import (
    MEMBERS_ENROLLED,
    GroupId,
)
from inkroute.mailroom.directory.sender_examples import Lesson
from inkroute.mailroom.review import held_mail
from inkroute.mailroom.review.reviewing import as_sample
from inkroute.mailroom.services import Services
from inkroute.senders.records import clue_key, unique


def name_group(
    services: Services,
    id_: GroupId,
    name: str,
    actor: str,
    without: Collection[int | str] = (),
    to: str | None = None,
    person: bool = False,
) -> list[StoredSample]:
    """Learn a sender from a group's most typical members, `without` those that do not belong.

    With a department to go `to`, a group of marks also teaches the print that its documents share.
    A group of signatures or typed names is a person's, and `person` says so of any group of documents.
    No other mail is given the name on trust: waiting mail is routed again, as after any teaching.
    """
    sender_profiles.as_department(to)
    lessons, left_out = (
        _document_lessons(services, id_, name, without, person)
        if isinstance(id_, str)
        else _mark_lessons(services, id_, name, without, with_print=to is not None)
    )
    # The mail of a sender who has a department waits for a reason, which naming them again does not settle.
    if services.senders.current().department(lessons[0].name):
        lessons = [held_mail.without_news(services, lesson) for lesson in lessons]
    with services.catalog.writing() as db:
        for document in sorted({lesson.document_id for lesson in lessons if lesson.document_id}):
            documents.get(db, document, lock=True)
        for lesson in lessons:
            sender_examples.teach(
                db, replace(lesson, samples=()) if isinstance(id_, int) else lesson, to, actor
            )
        name = senders.get(db, lessons[0].name).name
        new = [replace(sample, name=name) for lesson in lessons for sample in lesson.samples]
        if isinstance(id_, int):
            enrolled = [samples.add(db, sample, actor) for sample in new]
            settled = mark_groups.settle(db, id_, enrolled[0].id, left_out)
        else:
            enrolled = [each for sample in new if (each := samples.find(db, sample.id)) and each.name == name]
            settled = print_groups.remove(db, id_)
        if not settled:
            raise ConflictError("changed", "The group has been named or formed anew. List the groups again.")
    return list(dict.fromkeys(enrolled))


def notes_on(services: Services, name: str, was: str | None) -> list[str]:
    """Where the mail goes of a sender who has just been named, and whose department `was` this."""
    sender = sender_profiles.profile(services, name)
    if sender.department is None:
        where = f"no longer goes to {was}" if was else "has no department yet"
    elif was is None:
        where = f"goes to {sender.department}"
    elif was == sender.department:
        where = f"goes to {was}, as before"
    else:
        where = f"goes to {sender.department}, and no longer to {was}"
    return [f"The mail of {sender.name} {where}.", *sender.overruled]


def dismiss(services: Services, id_: GroupId, actor: str) -> None:
    """Say that a group is no sender's, such as our own stamp. It and its like are not offered again."""
    with services.catalog.writing() as db:
        done = (
            print_groups.set_dismissed(db, id_, True)
            if isinstance(id_, str)
            else mark_groups.dismiss(db, id_)
        )
        if not done:
            raise _no_group()
        audit.record(db, actor, "discovery.dismiss", str(id_))


def restore(services: Services, id_: GroupId, actor: str) -> None:
    """Undo `dismiss`."""
    with services.catalog.writing() as db:
        done = (
            print_groups.set_dismissed(db, id_, False)
            if isinstance(id_, str)
            else mark_groups.restore(db, id_)
        )
        if not done:
            raise NotFoundError("not_found", "No such group is dismissed. List the dismissed groups.")
        audit.record(db, actor, "discovery.restore", str(id_))


def _mark_lessons(
    services: Services, id_: int, name: str, without: Collection[int | str], with_print: bool
) -> tuple[list[Lesson], list[int]]:
    """A lesson for each typical mark, and the members that are left out."""
    with services.catalog.reading() as db:
        members = mark_groups.unnamed(db, group=id_).get(id_, []) if 0 < id_ < 2**63 else []
        typical = [marks.get(db, mark) for mark in _typical(members, without)]
    person, new = typical[0].kind == "signature", [as_sample(services, mark, name) for mark in typical]
    sources = {mark.document_id for mark in typical} if with_print else set()
    read = {source: sender_examples.prepare(services, source, name, person).clues for source in sources}
    # A document may show more than this mark's sender, so only what several of them show is learnt.
    counts = Counter(clue_key(*clue) for clues in read.values() for clue in clues)
    lessons = []
    for sample in new:
        common = tuple(
            clue
            for clue in read.get(sample.document_id or "", ())
            if counts[clue_key(*clue)] >= min(len(read), 2)
        )
        lessons.append(Lesson(sample.name, person, (sample,), common, document_id=sample.document_id))
    return lessons, [mark for mark in members if mark in without]


def _document_lessons(
    services: Services, id_: str, name: str, without: Collection[int | str], person: bool
) -> tuple[list[Lesson], list[int]]:
    with services.catalog.reading() as db:
        group = print_groups.listing(db, id_).get(id_, StoredGroup([]))
    typical = _typical(group.documents, without)
    person = person or all(clue.kind == "signer" for clue in group.clues)
    first, *others = (sender_examples.prepare(services, document, name, person) for document in typical)
    # What formed the group is learnt whatever it is called, but a letterhead is never one person's.
    shared = [clue for clue in group.clues if others and person == (clue.kind == "signer")]
    return [replace(first, clues=tuple(unique([*first.clues, *shared]))), *others], []


def _typical(members: Sequence[Any], without: Collection[int | str]) -> list[Any]:
    if not members:
        raise _no_group()
    if chosen := [member for member in members if member not in without][:MEMBERS_ENROLLED]:
        return chosen
    raise InputError("empty_group", "Every member of the group is left out. Keep at least one.")


def _no_group() -> NotFoundError:
    return NotFoundError(
        "not_found", "There is no such group; it may have been named. List the groups again."
    )
