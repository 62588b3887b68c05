"""Learning a sender from whole documents. Slow reading gives a `Lesson`, and one transaction stores it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import sqlalchemy as sa

from inkroute.catalog.directory import mark_groups, samples, senders, sorted_mail
from inkroute.catalog.directory.samples import NewSample
from inkroute.catalog.mail import documents, marks, messages
from inkroute.common.imaging import decode_png
from inkroute.common.strings import checked_name
from inkroute.errors import InputError
from inkroute.mailroom.archive import images, indexing, mark_descriptors
from inkroute.mailroom.directory import gallery_samples, sender_profiles
from inkroute.mailroom.directory.sender_profiles import Profile
from inkroute.mailroom.services import Services
from inkroute.mailroom.sorted.folders import digests
from inkroute.names import STACK_MODES
from inkroute.pages import read_messages, read_pages
from inkroute.pages.messages import Message
from inkroute.pipeline.pages import run_stages
from inkroute.pipeline.reading import FIRST_PAGES, unread, with_text
from inkroute.pipeline.state import Context
from inkroute.routing.holds import usual_clues
from inkroute.senders import enrol
from inkroute.senders.records import Clue
from inkroute.splitting import covers
from inkroute.values import Grey, Mark, MarkedPage

_MOST_SAMPLES = 12
"""Of one kind for one sender. More would crowd other senders out of a mark's shortlist."""
_MOST_CLUES = 200
_WEAKEST_SIGNATURE = 0.1
_LETTERHEAD = 0.2
"""A weak detection within this share of the page's top is more likely a part of the letterhead."""


@dataclass(frozen=True)
class Lesson:
    """What one document shows of a sender. `addressed` are the identifiers of its addressee.

    `digests` are those of a file that is not stored, by which a trial knows that it was learnt from.
    """

    name: str
    person: bool
    samples: tuple[NewSample, ...] = ()
    clues: tuple[Clue, ...] = ()
    addressed: tuple[Clue, ...] = ()
    notes: tuple[str, ...] = ()
    document_id: str | None = None
    digests: tuple[str, ...] = ()


def add_sender(
    services: Services,
    name: str,
    files: Sequence[bytes | Path],
    actor: str,
    *,
    person: bool = False,
    to: str | None = None,
) -> Profile:
    """Make a sender, or add to one, from files that each hold one document of theirs: all of them or none."""
    sender_profiles.as_department(to)
    lessons = [prepare_file(services, file, name, person) for file in files]
    return store(services, lessons or [Lesson(checked_name(name), person)], to, actor)


def store(
    services: Services, lessons: Sequence[Lesson], to: str | None, actor: str, revision: int | None = None
) -> Profile:
    """Teach one sender's lessons in one transaction. `to` is their department; None leaves it as it is."""
    notes: list[str] = []
    with services.catalog.writing() as db:
        for id_ in sorted({lesson.document_id for lesson in lessons if lesson.document_id}):
            documents.get(db, id_, lock=True)
        if revision is not None:
            sender_profiles.as_seen(db, lessons[0].name, revision)
        for lesson in lessons:
            notes += teach(db, lesson, to, actor)
    profile = sender_profiles.profile(services, lessons[0].name)
    if any(each.shared for each in profile.evidence):
        notes.append("Evidence that another sender has too counts for less. If they are one, merge them.")
    return replace(profile, notes=tuple(dict.fromkeys(notes)))


def prepare_file(services: Services, file: bytes | Path, name: str, person: bool = False) -> Lesson:
    """Read a file. A sender who is known as a person stays one."""
    name, known_as_person = _known(services, name)
    person = person or bool(known_as_person)
    pages, crops, weak = [], dict[tuple[int, Mark], Grey](), set[Mark]()
    thresholds = services.method.detector.thresholds
    context = Context(services.method, min_score=_WEAKEST_SIGNATURE if person else None)
    for page in read_pages(file):
        state = run_stages(context, page)
        found = {Mark(each.found.kind, each.found.box, each.found.score): each for each in state.marks}
        pages.append(replace(state.known, marks=tuple(found)))
        crops |= {(page.number, mark): each.crop() for mark, each in found.items()}
        weak |= {
            mark for mark, each in found.items() if each.found.weak or mark.score < thresholds[mark.kind]
        }
    # A person's letter is signed, so there the best weak detection is better than none.
    signatures = [(page, mark) for page in pages for mark in page.marks if mark.kind == "signature"]
    low = [mark for page, mark in signatures if mark.box.y0 > _LETTERHEAD * page.height]
    if guessed := person and bool(low) and all(mark in weak for _, mark in signatures):
        weak.remove(max(low, key=lambda mark: mark.score))
    pages = [replace(page, marks=tuple(mark for mark in page.marks if mark not in weak)) for page in pages]
    for number in unread(pages, FIRST_PAGES):
        (page,) = read_pages(file, number, number, layer=True)
        pages[number - 1] = with_text(context, page, pages[number - 1])
    lesson = _lesson(
        services, name, person, pages, read_messages(file), lambda number, mark: crops[number, mark]
    )
    doubt = ["The signature was hard to find. Look at its picture in the gallery."] if guessed else []
    return replace(lesson, notes=(*lesson.notes, *doubt), digests=digests(file, pages))


def prepare(services: Services, document_id: str, name: str, person: bool | None = None) -> Lesson:
    """Read a stored document, outside any transaction.

    With `person` None, a known sender stays what they are, and a new one is a person if their name is typed
    under a signature, or if the document has a signature and no sign of an organisation.
    """
    name, known_as_person = _known(services, name)
    with services.catalog.reading() as db:
        document = documents.get(db, document_id)
        pages, stored = marks.marked_pages(db, document_id), marks.of_document(db, document_id)
        sent = messages.of_document(db, document_id)
    if document.split in STACK_MODES:
        raise InputError("is_a_stack", "This file holds several documents. Choose one of its parts.")
    # Mail that is being routed again was decided once, so it has all its pages and marks.
    if document.status == "failed" or document.revision == 0 or len(pages) < document.page_count:
        raise InputError(
            "not_decided", f"The document's status is {document.status}. Wait until it has been read."
        )
    pages = indexing.whole_text(services, document_id, FIRST_PAGES)

    def crop(number: int, mark: Mark) -> Grey:
        own = next(
            each for each in stored if (each.page, each.kind, each.box) == (number, mark.kind, mark.box)
        )
        return decode_png(images.crop(services, own))

    person = known_as_person if person is None else person
    lesson = _lesson(services, name, person, pages, sent, crop)
    new = tuple(replace(sample, document_id=document_id) for sample in lesson.samples)
    return replace(lesson, samples=new, document_id=document_id)


def teach(db: sa.Connection, lesson: Lesson, department: str | None, actor: str) -> list[str]:
    """Store a lesson, whose document must be locked, and give the notes for the person who asked for it."""
    sender, notes = senders.add(db, lesson.name, lesson.person, actor), list(lesson.notes)
    if department is not None:
        senders.update(db, sender, actor, department=sender_profiles.as_department(department))
    for sample in lesson.samples:
        same = samples.find(db, sample.id)
        if same and same.name != sender.name:
            notes.append(f"This very {sample.kind} is enrolled as {same.name}, so it was not learnt.")
        elif len(samples.listing(db, sample.kind, sender.name)) < _MOST_SAMPLES:
            samples.add(db, replace(sample, name=sender.name), actor)
    room = max(_MOST_CLUES - len(senders.clues_of(db, [sender.id])), 0)
    senders.add_clues(db, sender, lesson.clues[:room], actor, lesson.document_id)
    senders.add_clues(db, None, lesson.addressed, actor, lesson.document_id, "ours")
    if lesson.digests:
        sorted_mail.note_example(db, lesson.digests, sender.id)
    return notes


def _known(services: Services, name: str) -> tuple[str, bool | None]:
    """The stored spelling of a name, and whether it is a person's, if there is such a sender."""
    name = checked_name(name)
    if services.catalog.absent:
        return name, None
    with services.catalog.reading() as db:
        sender = senders.find(db, name)
    return (sender.name, sender.person) if sender else (name, None)


def _lesson(
    services: Services,
    name: str,
    person: bool | None,
    pages: Sequence[MarkedPage],
    sent: Sequence[Message],
    crop: Callable[[int, Mark], Grey],
) -> Lesson:
    known = services.knowledge()
    contents = covers.taught_by(services.method.cutter, pages, sent, name, known.known_as)
    pages = contents.own or contents.pages
    if person is None:
        person = enrol.is_from_a_person(pages, name)
    found, new = enrol.learn(pages, name, person, known.senders.ours), []
    if contents.enclosed and any(note.is_cover for note in contents.notes):
        found.notes.append("Only the message was learnt, since what is attached seems to be somebody else's.")
    for number, mark in found.marks:
        sample = gallery_samples.prepare(services, mark.kind, name, crop(number, mark))
        if is_dismissed(services, sample):
            found.notes.append(
                f"The {mark.kind} on page {number} is like one that was dismissed, so it was not learnt."
            )
        else:
            new.append(sample)
            found.notes += _likeness_notes(services, sample)
    return Lesson(
        name,
        person,
        tuple(new),
        (*found.clues, *usual_clues(contents, found.clues)),
        tuple(found.addressed),
        tuple(found.notes),
    )


def is_dismissed(services: Services, sample: NewSample) -> bool:
    if services.catalog.absent:
        return False
    with services.catalog.reading() as db:
        ids = mark_groups.dismissed_marks(db, sample.kind)
    recogniser, dismissed = services.method.recogniser(sample.kind), mark_descriptors.load(services, ids)
    return (
        bool(dismissed)
        and max(recogniser.compare(sample.descriptor, list(dismissed.values()))) >= recogniser.accept
    )


def _likeness_notes(services: Services, sample: NewSample) -> list[str]:
    match = gallery_samples.recognise(services, sample, services.galleries.of(sample.kind)).match
    if match is None or match.name == sample.name:
        return []
    return [
        f"The {sample.kind} is like that of {match.name}, so it needs other evidence. "
        "If they are one, merge them."
    ]
