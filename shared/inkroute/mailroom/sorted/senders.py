"""Finding the senders of the sorted files that have none, and storing those who are worth knowing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.directory import changes, samples, senders, sorted_mail
from inkroute.catalog.directory.learnt import LEARNING
from inkroute.common.batching import batched
from inkroute.common.strings import checked_name, printable
from inkroute.learning.colleagues import Letter, going_by_signer, is_mainly_letters
from inkroute.learning.trust import Trust
from inkroute.mailroom.directory import sender_examples
from inkroute.mailroom.directory.sender_examples import Lesson
from inkroute.mailroom.services import Services
from inkroute.mailroom.sorted.folders import Progress
from inkroute.mailroom.sorted.found_marks import FoundMarks
from inkroute.mailroom.sorted.reading import Reading, load
from inkroute.senders.cover import Cover, line_kind
from inkroute.senders.finding import Finder, Found
from inkroute.senders.letterheads import Letterheads
from inkroute.senders.records import Clue, clue_key

_SURVEYED = 3000
"""What is on many senders' mail shows in a sample of this size."""
_STORED_AT_ONCE = 25
_MOSTLY_ONE_OFFS, _BENEFIT = 0.25, 5
"""Where less than this share of a department's mail is from senders who wrote twice, few will write again."""
_ACCOUNT_ONCE = 4
"""Among this many documents with an account, one that only a single document shows may be a fraudster's."""
_WITNESSES = 2
"""So many of the files that show an account or a unit are noted as having given it."""


_Shown = dict[tuple[Clue, str], list[str]]
"""The files of one sender that show an account or a unit, by that and their department."""


def find_senders(services: Services, precision: float, progress: Progress) -> None:
    """Senders are stored with no department, so nothing is delivered by them until a version gives one."""
    with services.catalog.reading() as db:
        index = services.senders.current(db)
        files = {row.sha256: row for row in sorted_mail.listing(db)}
    names, read = index.names, [each for each, row in files.items() if row.has_reading]
    waiting = [each for each in read if files[each].recognised is None or files[each].sender not in names]
    # A person has removed the sender of these. They go first, so that the rest of that mail joins them.
    removed = {each for each in waiting if files[each].recognised is not None}
    if len(removed) == len(waiting):
        return
    waiting.sort(key=lambda each: each not in removed)

    covers = _readings(services, read[:_SURVEYED], progress, "Comparing letterheads")
    letterheads = Letterheads(((Cover(n.pages), files[each].department) for each, n in covers), index.ours)
    linker = _Linker(services, Finder(index, letterheads, partial(_may_teach, services)), files)
    linker.link(_readings(services, waiting, progress, "Finding senders"))
    letters = linker.drop_firms_of_signers(precision)
    letters.sort(key=lambda each: each not in removed)
    linker.link(_readings(services, letters, progress, "Finding signers"), by_signer=True)
    _store_ours(services, linker.ours.values())

    dismissed = {each for each in linker.shown if each.new and not removed.isdisjoint(each.documents)}
    with services.catalog.writing(durable=False) as db:
        sorted_mail.give(db, {sha256: False for each in dismissed for sha256 in each.documents}, None)
    candidates = [n for n in linker.shown if n not in dismissed and (n.is_more_than_a_heading or not n.new)]
    kept = _worth_knowing(candidates, files, names, precision)
    for batch in batched(progress(kept.items(), len(kept), "Storing senders"), _STORED_AT_ONCE):
        _store(services, {found: linker.lessons(found, to) for found, to in batch})


class _Linker:
    """Gives files to their senders. `ours` is what they show to be our own, each with a file that does."""

    def __init__(self, services: Services, finder: Finder, files: Mapping[str, sa.Row[Any]]) -> None:
        self._services, self._finder, self._files = services, finder, files
        self._marks = FoundMarks(services)
        self._letters: dict[str, Letter] = {}
        self.shown: dict[Found, _Shown] = {}
        self.ours: dict[str, tuple[Clue, str]] = {}

    def link(self, readings: Iterable[tuple[str, Reading]], by_signer: bool = False) -> None:
        for sha256, reading in readings:
            cover, file = Cover(reading.pages), self._files[sha256]
            for clue in self._finder.letterheads.ours_on(cover):
                self.ours.setdefault(clue_key(*clue), (clue, sha256))
            # Mail for a unit is told apart by that, and a bill is its firm's whoever signs it.
            if file.type in (None, "letter") and not file.unit and any(n.mark for n in cover.signings):
                self._letters[sha256] = Letter(cover.signer, file.department)
            with_marks = partial(self._marks.named, sha256, reading)
            if found := self._finder.add(sha256, reading.pages, with_marks, by_signer):
                if found.examples and found.examples[-1].document == sha256:
                    self._marks.add(found.sender.name, found.examples[-1], reading)
                shown = self.shown.setdefault(found, {})
                for clue in dict.fromkeys(reading.usual):
                    shown.setdefault((clue, file.department), []).append(sha256)

    def drop_firms_of_signers(self, precision: float) -> list[str]:
        """Drop the new firms whose mail goes by who signs it, and give their files to be linked again.

        Those with a typed name come first, so that a signature alone then finds its writer.
        """
        firms = {}
        for found in (each for each in self.shown if each.new and not each.sender.person):
            letters = [self._letters[each] for each in found.documents if each in self._letters]
            if is_mainly_letters(len(letters), len(found.documents)):
                firms[found] = letters
        files: list[str] = []
        for found in going_by_signer(firms, precision):
            self._finder.drop(found)
            del self.shown[found]
            files += found.documents
        return sorted(files, key=lambda each: each not in self._letters or not self._letters[each].signer)

    def lessons(self, found: Found, to: str | None) -> dict[str, Lesson]:
        """What each file gives a sender whose department will be `to`. A misfiled one gives nothing."""
        own = [each for each in found.examples if to in (None, self._files[each.document].department)]
        examples, usual = own or found.examples, _usual(self._services, found, self.shown[found], to)
        clues = {
            each.document: [n for n in each.clues if n.kind != "iban" or Clue("account", n.value) in usual]
            for each in examples
        }
        printed = {clue for given in clues.values() for clue in given}
        for clue, sha256s in usual.items():
            as_iban = Clue("iban", clue.value)
            for sha256 in sha256s:
                clues.setdefault(sha256, []).append(as_iban if as_iban in printed else clue)
        marks = {each.document: tuple(self._marks.samples(each)) for each in examples}
        return {
            sha256: Lesson("", found.sender.person, marks.get(sha256, ()), tuple(given))
            for sha256, given in clues.items()
        }


def _readings(
    services: Services, sha256s: Sequence[str], progress: Progress, label: str
) -> Iterator[tuple[str, Reading]]:
    shown = progress(sha256s, len(sha256s), label) if sha256s else ()
    return ((each, reading) for each in shown if (reading := load(services, each)))


def _may_teach(services: Services, name: str) -> bool:
    with services.catalog.reading() as db:
        sender = senders.find(db, name)
        return sender is not None and sender.created_by == LEARNING and not sorted_mail.is_pruned(db, name)


def _worth_knowing(
    candidates: Sequence[Found], files: Mapping[str, sa.Row[Any]], known: set[str], precision: float
) -> dict[Found, str | None]:
    """Each with the department that will be theirs, if one will. Who wrote once is kept only with one."""
    went: dict[str, Counter[str]] = defaultdict(Counter)
    for row in files.values():
        if row.sender in known and row.recognised is not None:
            went[row.sender][row.department] += 1
    for found in candidates:
        went[found.sender.name].update(files[each].department for each in found.documents)
    trust = Trust.fit(list(went.values()), len(files))
    mail = Counter(row.department for row in files.values())
    repeated = sum((own for own in went.values() if own.total() > 1), Counter[str]())
    kept = {}
    for found in candidates:
        own = went[found.sender.name]
        to = trust.department(own, precision)
        may_return = to and repeated[to] + _BENEFIT >= _MOSTLY_ONE_OFFS * (mail[to] + _BENEFIT)
        if not found.new or own.total() > 1 or (may_return and not found.sender.person):
            kept[found] = to
    return kept


def _usual(services: Services, found: Found, shown: _Shown, to: str | None) -> dict[Clue, list[str]]:
    """The accounts and units that need no care, each with files that show it. Misfiled mail gives none."""
    with services.catalog.reading() as db:
        if not found.new and sorted_mail.is_pruned(db, found.name):
            return {}
    files: dict[Clue, list[str]] = defaultdict(list)
    for (clue, department), sha256s in shown.items():
        if to in (None, department):
            files[clue] += sha256s
    paid = {each for clue, own in files.items() if clue.kind == "account" for each in own}
    # Whoever keeps a sender's accounts by hand or by a list decides which are theirs.
    on_file = not found.new and bool(found.sender.values("iban", "account"))
    closed = on_file and not _may_teach(services, found.sender.name)
    least = 1 if len(paid) < _ACCOUNT_ONCE and not on_file else 2
    return {
        clue: own[:_WITNESSES]
        for clue, own in files.items()
        if clue.kind != "account" or (len(own) >= least and not closed)
    }


def _store(services: Services, batch: Mapping[Found, Mapping[str, Lesson]]) -> None:
    with services.catalog.writing() as db:
        changes.lock(db)
        for found, lessons in batch.items():
            name = _free_name(db, found) if found.new else found.sender.name
            if not (found.new or senders.find(db, name)):
                continue
            present = sorted_mail.give(db, found.documents, name)
            for sha256 in sorted(present.intersection(lessons)):
                lesson = replace(lessons[sha256], name=name)
                sender_examples.teach(db, lesson, None, LEARNING)
                sample_ids = [each.id for each in lesson.samples]
                sorted_mail.note_evidence(db, sha256, senders.get(db, name).id, lesson.clues, sample_ids)


def _store_ours(services: Services, ours: Iterable[tuple[Clue, str]]) -> None:
    with services.catalog.writing() as db:
        known = senders.with_a_standing(db)
        for clue, sha256 in ours:
            if clue_key(*clue) not in known and sorted_mail.reading(db, sha256):
                senders.add_clues(db, None, [clue], LEARNING, standing="common")
                sorted_mail.note_evidence(db, sha256, None, [clue], [])


def _free_name(db: sa.Connection, found: Found) -> str:
    """A namesake's name has their town or a number after it.

    A sender of that name of whom nothing is known yet is taken to be this one.
    """
    name = checked_name(printable(found.name))
    towns = [line for line in found.sender.values("line") if line_kind(line) == "town"]
    for each in (name, *(checked_name(f"{name} ({printable(town)})") for town in towns[:1])):
        other = senders.find(db, each)
        if other is None or not (senders.clues_of(db, [other.id]) or samples.listing(db, name=other.name)):
            return other.name if other else each
    number = 2
    while senders.find(db, f"{name} ({number})"):
        number += 1
    return f"{name} ({number})"
