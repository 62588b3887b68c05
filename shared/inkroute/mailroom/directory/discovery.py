"""Finding the senders of an archive: unknown marks and letterheads are grouped for a person to name."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Final, Literal, NamedTuple

import sqlalchemy as sa

from inkroute.catalog.directory import mark_groups, print_groups, samples, senders
from inkroute.catalog.directory.print_groups import StoredGroup
from inkroute.catalog.directory.samples import StoredSample
from inkroute.catalog.mail import documents, marks, messages
from inkroute.catalog.mail.marks import StoredMark
from inkroute.catalog.records import audit
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.catalog.search import descriptors
from inkroute.errors import ConflictError, InputError, NotFoundError
from inkroute.mailroom.archive import mark_descriptors, weak_marks
from inkroute.mailroom.archive.mark_search import upgrade_if_few
from inkroute.mailroom.directory import sender_examples, sender_profiles
from inkroute.mailroom.directory.sender_examples import Lesson
from inkroute.mailroom.review import settling
from inkroute.mailroom.review.reviewing import as_sample
from inkroute.mailroom.services import Services
from inkroute.names import MARKS_TO_GROUP, Kind
from inkroute.senders import grouping
from inkroute.senders.cover import Cover
from inkroute.senders.enrol import likely_name
from inkroute.senders.records import Clue, clue_key, unique
from inkroute.splitting import covers
from inkroute.values import Box, MarkedPage

PRINT: Final = "print"
GroupKind = Kind | Literal["print"]
"""Marks of one kind, or documents with the same `print`."""
GroupId = int | str
"""A number for a group of marks, and text for a group of documents."""

_MEMBERS_SHOWN = 12
_MEMBERS_ENROLLED = 3
"""More samples help, but each must be one that the person has looked at."""
_PAGES_AT_EACH_END = 3
_WEAK_ONE_IN = 4
"""Of the limit, for the weak detections that are grouped besides. Each takes as long as a reported mark."""


class Member(NamedTuple):
    """A mark, or without one the head of a document's first page."""

    mark: StoredMark | None
    source: str
    document_id: str
    page: int
    box: Box

    def to_json(self) -> dict[str, Any]:
        place = {"id": self.document_id, "source": self.source, "page": self.page, "box": list(self.box)}
        return {"mark": self.mark and self.mark.id} | place


@dataclass(frozen=True)
class Group:
    """What is likely one sender's. `members` are the most typical, and `clues` the print that they share.

    `waiting` counts its documents that are in review, or on their way.
    """

    id: GroupId
    kind: GroupKind
    size: int
    waiting: int
    members: list[Member]
    suggested_name: str | None = None
    clues: Sequence[Clue] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            "group": self.id,
            "kind": self.kind,
            "size": self.size,
            "waiting": self.waiting,
            "members": [member.to_json() for member in self.members],
            "suggested_name": self.suggested_name,
            "evidence": [clue._asdict() for clue in self.clues],
        }


def group_id(text: str) -> GroupId:
    """An id as it was typed."""
    return int(text) if text.isdecimal() and len(text) < 19 else text


def regroup(services: Services, kind: GroupKind, limit: int = MARKS_TO_GROUP) -> int:
    """Group the newest `limit` unknown marks of a kind, or documents, and keep the groups. Gives how many."""
    return _regroup_documents(services, limit) if kind == PRINT else _regroup_marks(services, kind, limit)


def unnamed_groups(
    services: Services,
    kind: GroupKind | None = None,
    limit: int | None = None,
    scope: Scope = ALL_MAIL,
    dismissed: bool = False,
) -> list[Group]:
    """The kept groups with two members or more that are still unknown, largest first.

    Without a `kind`, those of every kind of mark. With `dismissed`, the groups that were dismissed instead.
    """
    least = 1 if dismissed else 2
    with services.catalog.reading() as db:
        if kind == PRINT:
            kept = print_groups.listing(db, dismissed=dismissed, scope=scope)
            largest = sorted(kept.items(), key=lambda each: (-len(each[1].documents), each[0]))[:limit]
            shown = [
                _documents_shown(db, *each, scope) for each in largest if len(each[1].documents) >= least
            ]
        else:
            ids = (mark_groups.dismissed if dismissed else mark_groups.unnamed)(db, kind, scope=scope)
            found = sorted(ids.items(), key=lambda each: (-len(each[1]), each[0]))[:limit]
            shown = [_marks_shown(db, *each) for each in found if len(each[1]) >= least]
    return [group for group in shown if group]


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
        lessons = [settling.without_news(services, lesson) for lesson in lessons]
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
    else:
        where = f"goes to {sender.department}" + {None: "", sender.department: ", as before"}.get(
            was, f", and no longer to {was}"
        )
    return [f"The mail of {sender.name} {where}.", *sender.overruled]


def dismiss(services: Services, id_: GroupId, actor: str) -> None:
    """Say that a group is no sender's, such as our own stamp. It and its like are not offered again."""
    with services.catalog.writing() as db:
        if not (
            mark_groups.dismiss(db, id_)
            if isinstance(id_, int)
            else print_groups.set_dismissed(db, id_, True)
        ):
            raise _no_group()
        audit.record(db, actor, "discovery.dismiss", str(id_))


def restore(services: Services, id_: GroupId, actor: str) -> None:
    """Undo `dismiss`."""
    with services.catalog.writing() as db:
        if not (
            mark_groups.restore(db, id_)
            if isinstance(id_, int)
            else print_groups.set_dismissed(db, id_, False)
        ):
            raise NotFoundError("not_found", "No such group is dismissed. List the dismissed groups.")
        audit.record(db, actor, "discovery.restore", str(id_))


def _regroup_marks(services: Services, kind: Kind, limit: int) -> int:
    from inkroute.recognition.grouping import group

    upgrade_if_few(services, kind)
    weak_marks.seek(services, kind)
    recogniser = services.method.recogniser(kind)
    with services.catalog.reading() as db:
        space = descriptors.find_space(db, kind, recogniser.model)
        if space is None:
            return 0
        unknown, unwanted = mark_groups.unknown_marks(db, space, limit), mark_groups.dismissed_marks(db, kind)
        weak = set(mark_groups.unknown_marks(db, space, limit // _WEAK_ONE_IN, weak=True) if unknown else ())
    loaded = mark_descriptors.load(services, [*unknown, *weak])
    dismissed, ids = list(mark_descriptors.load(services, unwanted).values()), sorted(loaded)
    found = [
        sorted((ids[index] for index in each), key=weak.__contains__)
        for each in (group([loaded[id_] for id_ in ids], recogniser) if len(ids) > 1 else [])
    ]
    # A weak detection is confirmed by a reported mark, and not by more of its like.
    found = [each for each in found if each[0] not in weak]
    if dismissed:
        found = [
            each for each in found if recogniser.compare(loaded[each[0]], dismissed).max() < recogniser.accept
        ]
    with services.catalog.writing(durable=False) as db:
        mark_groups.replace(db, space, found)
    return len(loaded.keys() - weak)


def _regroup_documents(services: Services, limit: int) -> int:
    """By the text that has been read. Routed mail of a sender who has been named since is left out."""
    with services.catalog.reading() as db:
        index, unknown = services.senders.current(db), print_groups.unknown_documents(db, limit)
        ignored = [each.clue for each in senders.clues_of(db, None)]
        dismissed = {
            clue_key(*clue)
            for each in print_groups.listing(db, dismissed=True).values()
            for clue in each.clues
        }
        clues, known_as = {}, services.knowledge(db).known_as
        for id_, page_count in reversed(unknown):
            pages = _both_ends(db, id_, page_count)
            if sent := messages.of_document(db, id_):
                pages = covers.contents_of(services.method.cutter, pages, sent, known_as).own
            if index.identify(pages).sender is None:
                clues[id_] = grouping.own_clues(pages)
    ids = list(clues)
    found = [
        StoredGroup(each.clues, [ids[member] for member in each.members])
        for each in grouping.group(list(clues.values()), ignored)
        if dismissed.isdisjoint(clue_key(*clue) for clue in each.clues)
    ]
    with services.catalog.writing(durable=False) as db:
        print_groups.replace(db, found)
    return len(unknown)


def _both_ends(db: sa.Connection, id_: str, page_count: int) -> tuple[MarkedPage, ...]:
    last = max(page_count - _PAGES_AT_EACH_END, _PAGES_AT_EACH_END) + 1
    front = marks.marked_pages(db, id_, 1, _PAGES_AT_EACH_END)
    return front + (marks.marked_pages(db, id_, last) if last <= page_count else ())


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
    if chosen := [member for member in members if member not in without][:_MEMBERS_ENROLLED]:
        return chosen
    raise InputError("empty_group", "Every member of the group is left out. Keep at least one.")


def _no_group() -> NotFoundError:
    return NotFoundError(
        "not_found", "There is no such group; it may have been named. List the groups again."
    )


def _marks_shown(db: sa.Connection, id_: int, members: list[int]) -> Group | None:
    stored = marks.with_ids(db, members[:_MEMBERS_SHOWN])
    sources = documents.sources(db, {mark.document_id for mark in stored.values()})
    typical = [stored[mark] for mark in members if mark in stored and stored[mark].document_id in sources]
    if not typical:  # deleted since it was listed
        return None
    shown = [
        Member(mark, sources[mark.document_id], mark.document_id, mark.page, mark.box) for mark in typical
    ]
    names = (_name_beside(db, mark) for mark in typical[:_MEMBERS_ENROLLED])
    return Group(
        id_,
        typical[0].kind,
        len(members),
        mark_groups.waiting(db, members),
        shown,
        next(filter(None, names), None),
    )


def _name_beside(db: sa.Connection, mark: StoredMark) -> str | None:
    """The name that is typed under a signature, or printed in the head of a page with a logo or a seal."""
    cover = Cover(marks.marked_pages(db, mark.document_id, mark.page, mark.page))
    if mark.kind != "signature":
        return likely_name(cover, least=0)
    own = (each for each in cover.signings if each.mark and each.mark.box == mark.box)
    return next((each.name.value for each in own if each.name and each.clear), None)


def _documents_shown(db: sa.Connection, id_: str, group: StoredGroup, scope: Scope) -> Group | None:
    sources, shown = documents.sources(db, group.documents[:_MEMBERS_SHOWN]), []
    for document in (each for each in group.documents if each in sources):
        for page in Cover(marks.marked_pages(db, document, 1, _PAGES_AT_EACH_END)).pages[:1]:
            head = Box(0, 0, page.width, min(page.height, page.width // 3))
            shown.append(Member(None, sources[document], document, page.number, head))
    # The clues may come from mail that a confined key cannot see.
    clues = [] if scope.confined else group.clues
    name = next((clue.value for clue in clues if clue.kind in ("name", "signer")), None)
    waiting = print_groups.waiting(db, group.documents)
    return Group(id_, PRINT, len(group.documents), waiting, shown, name, clues) if shown else None
