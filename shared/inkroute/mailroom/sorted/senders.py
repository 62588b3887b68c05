"""Finding the senders of the sorted files that have none, and storing those who are worth knowing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa

from inkroute import pipeline
from inkroute.catalog.directory import changes, samples, senders, sorted_mail
from inkroute.catalog.directory.learnt import LEARNING
from inkroute.catalog.directory.samples import NewSample
from inkroute.common.strings import checked_name, printable
from inkroute.learning.trust import Trust
from inkroute.mailroom.directory import gallery_samples, sender_examples
from inkroute.mailroom.directory.sender_examples import Lesson
from inkroute.mailroom.services import Services
from inkroute.mailroom.sorted.folders import Progress
from inkroute.mailroom.sorted.reading import Reading, load
from inkroute.names import KINDS, Kind
from inkroute.pruning.gallery import Gallery
from inkroute.pruning.recent import Recent
from inkroute.senders.cover import Cover, line_kind
from inkroute.senders.finding import Finder, Found
from inkroute.senders.letterheads import Letterheads
from inkroute.senders.records import Clue, clue_key
from inkroute.values import Descriptor, Floats, Mark, MarkedPage, MatchResult

_SURVEYED = 3000
"""What is on many senders' mail shows in a sample of this size."""
_CACHED_SAMPLES = 256
_STORED_AT_ONCE = 25
_MOSTLY_ONE_OFFS, _BENEFIT = 0.25, 5
"""Where less than this share of a department's mail is from senders who wrote twice, few will write again."""
_ACCOUNT_ONCE = 4
"""Among this many documents with an account, one that only a single document shows may be a fraudster's."""
_WITNESSES = 2
"""So many of the files that show an account or a unit are noted as having given it."""


_Shown = dict[tuple[Clue, str], list[str]]
"""The files of one sender that show an account or a unit, by that and their department."""


class _Place(NamedTuple):
    """Where a mark is."""

    sha256: str
    page: int
    mark: Mark


def find_senders(services: Services, precision: float, progress: Progress) -> None:
    """Senders are stored with no department, so nothing is delivered by them until a version gives one."""
    with services.catalog.reading() as db:
        index = services.senders.current(db)
        files = {row.sha256: row for row in sorted_mail.listing(db)}
    names = index.names
    surveyed = [each for each, row in files.items() if row.has_reading]
    waiting = [each for each in surveyed if files[each].recognised is None or files[each].sender not in names]
    # A person has removed the sender of these. They go first, so that the rest of that mail joins them.
    removed = {each for each in waiting if files[each].recognised is not None}
    if len(removed) == len(waiting):
        return
    waiting.sort(key=lambda each: each not in removed)
    del surveyed[_SURVEYED:]
    covers = _readings(services, progress(surveyed, len(surveyed), "Comparing letterheads"))
    letterheads = Letterheads(((Cover(n.pages), files[each].department) for each, n in covers), index.ours)
    marks, folders = _Marks(services), {each: files[each].department for each in waiting}
    senders_found = _link(
        services, Finder(index, letterheads, partial(_may_teach, services)), marks, folders, progress
    )
    dismissed = {each for each in senders_found if each.new and not removed.isdisjoint(each.documents)}
    with services.catalog.writing(durable=False) as db:
        sorted_mail.give(db, {sha256: False for each in dismissed for sha256 in each.documents}, None)
    candidates = [n for n in senders_found if n not in dismissed and (n.is_more_than_a_heading or not n.new)]
    kept = _worth_knowing(candidates, files, names, precision)
    batch = []
    for found, to in progress(kept.items(), len(kept), "Storing senders"):
        own = [each for each in found.examples if to in (None, folders[each.document])]
        taught = {
            each.document: (each.clues, marks.samples(each.document, each.marks))
            for each in own or found.examples
        }
        batch.append((found, _lessons(found, taught, _usual(services, found, senders_found[found], to))))
        if len(batch) == _STORED_AT_ONCE:
            _store(services, batch)
            batch = []
    _store(services, batch)


def _link(
    services: Services, finder: Finder, marks: "_Marks", folders: Mapping[str, str], progress: Progress
) -> dict[Found, _Shown]:
    """Give each file to its sender, and put on record what all their mail shows to be ours."""
    shown: dict[Found, _Shown] = {}
    ours: dict[str, tuple[Clue, str]] = {}
    for sha256, reading in _readings(services, progress(folders, len(folders), "Finding senders")):
        for clue in finder.letterheads.ours_on(Cover(reading.pages)):
            ours.setdefault(clue_key(*clue), (clue, sha256))
        if found := finder.add(sha256, reading.pages, partial(marks.named, sha256, reading)):
            for example in (each for each in found.examples[-1:] if each.document == sha256):
                marks.add(found.sender.name, [_Place(sha256, *each) for each in example.marks], reading)
            own = shown.setdefault(found, {})
            for clue in dict.fromkeys(reading.usual):
                own.setdefault((clue, folders[sha256]), []).append(sha256)
    _store_ours(services, ours.values())
    return shown


class _Marks:
    """The found senders' marks. It holds only a vector of each, and describes one again when it must."""

    def __init__(self, services: Services) -> None:
        self._services, self._known = services, services.galleries.all()
        self._places: dict[str, _Place] = {}
        self._names: dict[Kind, dict[str, str]] = {kind: {} for kind in KINDS}
        self._vectors: dict[Kind, list[Floats]] = {kind: [] for kind in KINDS}
        self._galleries = {kind: Gallery.of([]) for kind in KINDS}
        self._recent: Recent[NewSample] = Recent(_CACHED_SAMPLES)

    def add(self, name: str, places: Sequence[_Place], reading: Reading) -> None:
        for place in places:
            kind, sample = place.mark.kind, self._sample(place, reading)
            assert sample
            self._places[_id(place)], self._names[kind][_id(place)] = place, name
            self._vectors[kind].append(sample.descriptor.vectors[0].copy())
            # A gallery costs its size to make, so it is made anew only once it has grown by a twentieth.
            if len(self._names[kind]) > len(self._galleries[kind]) * 1.05:
                vectors = np.array(self._vectors[kind])
                self._galleries[kind] = Gallery(
                    dict(self._names[kind]), vectors, self._fetch, self._galleries[kind]
                )

    def named(self, sha256: str, reading: Reading) -> list[MarkedPage]:
        return [
            replace(
                page,
                marks=tuple(
                    replace(n, naming=self._name(_Place(sha256, page.number, n), reading)) for n in page.marks
                ),
            )
            for page in reading.pages
        ]

    def samples(self, sha256: str, marks: Iterable[tuple[int, Mark]]) -> list[NewSample]:
        found = filter(None, (self._sample(_Place(sha256, *each)) for each in marks))
        return [each for each in found if not sender_examples.is_dismissed(self._services, each)]

    def _name(self, place: _Place, reading: Reading) -> MatchResult:
        """By the senders who were known or by those who were found, whichever has the likelier sample."""
        kind, method, results = place.mark.kind, self._services.method, [MatchResult()]
        for gallery in filter(None, (self._known[kind], self._galleries[kind])):
            sample = self._sample(place, reading)
            assert sample
            shortlist = method.recogniser(kind).shortlist(sample.descriptor, gallery)
            results.append(pipeline.recognise(method, kind, sample.descriptor, shortlist, gallery))
        return max(results, key=lambda each: each.candidates[0].score if each.candidates else 0)

    def _fetch(self, ids: Sequence[str]) -> dict[str, Descriptor]:
        return {id_: sample.descriptor for id_ in ids if (sample := self._sample(self._places[id_]))}

    def _sample(self, place: _Place, reading: Reading | None = None) -> NewSample | None:
        """None if its file has been erased meanwhile."""

        def prepare(ids: Sequence[str]) -> dict[str, NewSample]:
            if not (read := reading or load(self._services, place.sha256)):
                return {}
            crop = read.crop(place.page, place.mark)
            return {ids[0]: gallery_samples.prepare(self._services, place.mark.kind, LEARNING, crop)}

        return self._recent.of([_id(place)], prepare).get(_id(place))


def _id(place: _Place) -> str:
    return f"{place.sha256} {place.page} {place.mark.kind} {tuple(place.mark.box)}"


def _readings(services: Services, sha256s: Iterable[str]) -> Iterator[tuple[str, Reading]]:
    return ((each, reading) for each in sha256s if (reading := load(services, each)))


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
    trust, mail = (
        Trust.fit(list(went.values()), len(files)),
        Counter(row.department for row in files.values()),
    )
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


def _lessons(
    found: Found, taught: Mapping[str, tuple[list[Clue], list[NewSample]]], usual: Mapping[Clue, list[str]]
) -> dict[str, Lesson]:
    """What each file gives."""
    clues: dict[str, list[Clue]] = defaultdict(list)
    for sha256, (own, _) in taught.items():
        clues[sha256] += [n for n in own if n.kind != "iban" or Clue("account", n.value) in usual]
    printed = {clue for own in clues.values() for clue in own}
    for clue, sha256s in usual.items():
        for sha256 in sha256s:
            as_iban = Clue("iban", clue.value)
            clues[sha256].append(as_iban if as_iban in printed else clue)
    return {
        sha256: Lesson("", found.sender.person, tuple(taught.get(sha256, ((), ()))[1]), tuple(own))
        for sha256, own in clues.items()
    }


def _store(services: Services, batch: Sequence[tuple[Found, Mapping[str, Lesson]]]) -> None:
    with services.catalog.writing() as db:
        changes.lock(db)
        for found, lessons in batch:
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
