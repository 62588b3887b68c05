"""The Python API."""

import io
import os
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Self, TypedDict, TypeVar, Unpack

from inkroute import pipeline
from inkroute.catalog.directory.learnt import Version
from inkroute.catalog.directory.recipients import Recipient
from inkroute.catalog.records.legal_holds import LegalHold
from inkroute.common.proportions import Verdict
from inkroute.errors import InputError
from inkroute.facts.reference_keys import Entry
from inkroute.mailroom import analysis, crops, reading
from inkroute.mailroom.archive import erasing, mark_search, stored_mail, word_search
from inkroute.mailroom.archive.erasing import Erasure
from inkroute.mailroom.archive.mark_search import Hit
from inkroute.mailroom.archive.word_search import WordHit
from inkroute.mailroom.directory import (
    departments,
    destinations,
    gallery_samples,
    recipients,
    references,
    reorganising,
    sender_edits,
    sender_examples,
    sender_profiles,
)
from inkroute.mailroom.directory.reorganising import Summary
from inkroute.mailroom.directory.sender_profiles import Profile
from inkroute.mailroom.flow import local, upkeep
from inkroute.mailroom.lists import recipients as recipient_lists
from inkroute.mailroom.lists import references as reference_lists
from inkroute.mailroom.lists import senders as sender_lists
from inkroute.mailroom.lists.report import Options, Report
from inkroute.mailroom.lists.table import MOST_BYTES, Source
from inkroute.mailroom.records import holding, person_requests, person_search, retention_times
from inkroute.mailroom.records.person_requests import Erased
from inkroute.mailroom.records.person_search import Findings
from inkroute.mailroom.records.retention_times import Days, Retention
from inkroute.mailroom.review import reviewing, spot_checking
from inkroute.mailroom.review.fields import correct
from inkroute.mailroom.review.spot_checking import MeasuredError
from inkroute.mailroom.rules import learning
from inkroute.mailroom.services import Services
from inkroute.mailroom.setups import exporting, importing
from inkroute.mailroom.setups.planning import Report as SetupReport
from inkroute.mailroom.sorted.folders import Archive
from inkroute.names import Kind, MethodName, SplitMode
from inkroute.pages import MAX_BYTES
from inkroute.results import Analysis, Extraction, Field, Route
from inkroute.routing import parse_rules
from inkroute.routing.departments import checked_department
from inkroute.senders.records import ClueKind
from inkroute.settings import Settings
from inkroute.text.transcript import Transcript
from inkroute.values import Box, MatchResult

if TYPE_CHECKING:
    from inkroute.mailroom.sorted.findings import Trial

File = str | os.PathLike[str] | bytes | BinaryIO
"""A file's path, its contents, or the file itself, opened with "rb"."""

_ACTOR = "python"
_T = TypeVar("_T")


class ImportOptions(TypedDict, total=False):
    """Those of `inkroute references import`. `columns` gives titles, as in `{"department": "Desk"}`."""

    dry_run: bool
    replace: bool
    skip_rejected: bool
    to: str
    encoding: str
    sheet: str
    columns: Mapping[str, str]


@dataclass(frozen=True)
class Ingested(Analysis):
    """An analysis that has been stored. `status` is `routed` or `review`."""

    id: str
    status: str

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"id": self.id, "status": self.status}


class Mailroom:
    """The senders and the stored mail that the command line and the service also use.

    Settings come from the `INKROUTE_` environment variables; `home` and `method` override theirs.
    Whatever goes wrong is an `InkrouteError`, with a stable `code`.
    """

    def __init__(self, home: str | os.PathLike[str] | None = None, *, method: MethodName | None = None):
        self._services = Services(Settings.load(home=home and os.fspath(home), method=method))

    def add_sender(self, name: str, *files: File, person: bool = False, to: str | None = None) -> Profile:
        """Learn a sender's marks and print from whole documents of theirs. Their mail goes `to` a department.

        A sender is an organisation unless `person`. A known name gains the new evidence or department.
        """
        opened = [_opened(file) for file in files]
        self._warn_if_new(to)
        return self._changed(
            sender_examples.add_sender(self._services, name, opened, _ACTOR, person=person, to=to)
        )

    def add_own(self, kind: ClueKind, value: str) -> None:
        """State a name or a number of your own organisation, which is then never learnt as a sender's."""
        sender_edits.add_evidence(self._services, None, kind, value, _ACTOR, ours=True)
        upkeep.catch_up(self._services)

    def senders(self) -> list[Profile]:
        return sender_profiles.listing(self._services)

    def rename_sender(self, old: str, new: str) -> Profile:
        """Stored mail and the rules in force follow the new name."""
        return self._changed(sender_edits.rename(self._services, old, new, _ACTOR))

    def merge_senders(self, source: str, into: str) -> Profile:
        """Give one sender's evidence and mail to another, and remove the first."""
        return self._changed(sender_edits.merge(self._services, source, into, _ACTOR))

    def remove_sender(self, name: str) -> Profile:
        return self._changed(sender_edits.remove(self._services, name, _ACTOR))

    def add_recipient(self, name: str, to: str) -> Recipient:
        """Send the mail that is addressed to a person or a unit `to` a department, whoever sent it."""
        self._warn_if_new(to)
        return self._changed(recipients.add(self._services, name, to, _ACTOR))

    def recipients(self) -> list[Recipient]:
        return recipients.listing(self._services)

    def remove_recipient(self, name: str) -> Recipient:
        return self._changed(recipients.remove(self._services, name, _ACTOR))

    def import_senders(self, file: File, **options: Unpack[ImportOptions]) -> Report:
        """Add or update senders from CSV or XLSX.

        A rejected row stores nothing and raises an error. With `dry_run`, the report has every such row.
        """
        return self._imported(sender_lists.import_list, file, **options)

    def import_recipients(self, file: File, **options: Unpack[ImportOptions]) -> Report:
        """The same for recipients."""
        return self._imported(recipient_lists.import_list, file, **options)

    def import_references(self, file: File, **options: Unpack[ImportOptions]) -> Report:
        """The same for references. Their other columns are handed on with the mail."""
        return self._imported(reference_lists.import_list, file, **options)

    def add_reference(
        self, reference: str, to: str, details: Mapping[str, str] | None = None, *, kind: str | None = None
    ) -> Entry:
        """Send the mail that quotes a claim, policy, order or case number `to` a department."""
        entry = references.checked_entry(
            reference, to, {name: str(n) for name, n in (details or {}).items()}, kind
        )
        self._warn_if_new(to)
        return self._changed(references.put(self._services, entry, _ACTOR))

    def references(self, start: str = "") -> Iterator[Entry]:
        """All of them, or those that begin with `start`."""
        return references.everything(self._services, start)

    def remove_reference(self, reference: str) -> Entry:
        return self._changed(references.remove(self._services, reference, _ACTOR))

    def departments(self) -> list[Summary]:
        """Every department, with what leads to it."""
        return reorganising.listing(self._services)

    def add_department(self, name: str) -> Summary:
        return self._changed(reorganising.add(self._services, name, _ACTOR))

    def rename_department(self, old: str, new: str) -> Summary:
        """The rules, senders, lists, keys, what was learnt and stored mail follow."""
        return self._changed(reorganising.rename(self._services, old, new, _ACTOR))

    def merge_departments(self, source: str, into: str) -> Summary:
        """Give all that one department has to another, the mail that it is still owed too."""
        return self._changed(reorganising.merge(self._services, source, into, _ACTOR))

    def close_department(self, name: str) -> Summary:
        """It gets no more mail. What would go there waits in review."""
        return self._changed(reorganising.close(self._services, name, _ACTOR))

    def reopen_department(self, name: str) -> Summary:
        return self._changed(reorganising.reopen(self._services, name, _ACTOR))

    def export_setup(self, path: str | os.PathLike[str]) -> dict[str, int]:
        """Write the departments, senders, lists, rules and what was learnt to a file, and count them."""
        return exporting.export_to(self._services, Path(path), _ACTOR)

    def import_setup(
        self, path: str | os.PathLike[str], *, replace: bool = False, dry_run: bool = False
    ) -> SetupReport:
        """Put all of an exported set-up in force, or nothing. With `replace`, remove what it lacks."""
        report = importing.import_setup(
            self._services, Path(path), _ACTOR, replace=replace, approve=lambda _: not dry_run
        )
        return self._changed(report) if report.stored else report

    def learn(
        self, folder: str | os.PathLike[str] | None = None, *, precision: float | None = None
    ) -> Version:
        """Learn the senders and the routing from mail at `folder/<department>/`, and from reviewers.

        It is put in force where it is right at least `precision` of the time. Each file that is left out
        gives a warning. The files are read in this process alone.
        """
        from inkroute.mailroom.sorted import reading as sorted_reading

        if precision is not None:
            learning.checked_precision(precision)
        if folder is not None:
            archive = Archive.at(self._services, Path(folder))
            files, left_out = sorted_reading.files_to_read(self._services, archive)
            for file in files:
                try:
                    sorted_reading.add_sorted(self._services, file, archive.department(file))
                except InputError as error:
                    left_out[file] = str(error)
            for file, why in left_out.items():
                warnings.warn(f"{file} is left out: {why}", stacklevel=2)
        return self._changed(learning.learn(self._services, _ACTOR, precision))

    def roll_back_learning(self) -> Version | None:
        """Undo the last `learn`, with the senders that it found. Gives the version that is then in force."""
        return self._changed(learning.roll_back(self._services, _ACTOR))

    def trial(
        self,
        folder: str | os.PathLike[str],
        *,
        rules: str | None = None,
        setup: str | os.PathLike[str] | None = None,
        report: str | os.PathLike[str] | None = None,
    ) -> "Trial":
        """Route mail at `folder/<department>/`, storing nothing, and compare with its folders.

        A candidate is a rules file's text, or a `setup`: an exported file or another home. `report` is
        where to write an HTML page.
        """
        from inkroute.mailroom.sorted.findings import Trial
        from inkroute.mailroom.sorted.report import write_report
        from inkroute.mailroom.sorted.trial import sides_of, try_file

        given = None if rules is None else parse_rules(rules)
        with sides_of(self._services, Path(folder), given, Path(setup) if setup else None) as sides:
            files, loose = sides[0][1].archive.files()
            trial = Trial.of([try_file(*side, file) for side in sides] for file in files)
        for file in loose:
            warnings.warn(f"{file} is left out: it is in no department's folder", stacklevel=2)
        if report:
            write_report(trial, Path(folder), self._services.settings.error_target, Path(report))
        return trial

    def review(
        self,
        id: str,
        *,
        to: str | None = None,
        accept_account: bool = False,
        remember_addressee: bool = False,
    ) -> Route:
        """Send stored mail in review `to` a department, or without one route it again.

        `accept_account` puts the new account that it was held for on file for its sender.
        `remember_addressee` sends all mail for the unit or person that it was held for the same way.
        """
        department = to and checked_department(departments.spelling(to))
        self._warn_if_new(to)
        decided = reviewing.review(
            self._services,
            id,
            _ACTOR,
            to=department,
            accept_account=accept_account,
            remember_addressee=remember_addressee,
            with_destination=[department] if department else [],
        )
        upkeep.catch_up(self._services)
        route = stored_mail.read(self._services, decided.id).document.route
        assert route
        return route

    def next_spot_check(self) -> str | None:
        """The id of an automatic delivery to check, drawn at random. None if none is left."""
        document = spot_checking.next_check(self._services, _ACTOR)
        return document.id if document else None

    def spot_check(self, id: str, verdict: Verdict, *, to: str | None = None, remember: bool = False) -> None:
        """Say whether it was right. Wrong mail goes `to` a department; with `remember`, its sender's too."""
        known = destinations.channels(self._services)
        spot_checking.check(
            self._services, id, verdict, _ACTOR, to=to, remember=remember, with_destination=known
        )
        upkeep.catch_up(self._services)

    def measured_error(self) -> MeasuredError:
        """The error of automatic deliveries, with its bounds, as the spot checks have measured it."""
        return spot_checking.measured_error(self._services)

    def correct_fields(self, id: str, *, teach: bool = True, **values: str | None) -> Extraction:
        """Set stored mail's `type` or fields, as in `total="1880.00"`. None says that it has no such field.

        With `teach`, its sender's other mail is read in the same way. Mail in review is routed again.
        """
        changes = {name: None if value is None else Field(str(value)) for name, value in values.items()}
        return self._changed(correct(self._services, id, changes, _ACTOR, teach=teach)).document.extraction

    def enrol(
        self,
        kind: Kind,
        name: str,
        file: File,
        *,
        page: int | None = None,
        box: tuple[int, int, int, int] | None = None,
    ) -> str:
        """Enrol a crop, a box on a page, or a page's one mark of this kind. Returns the sample's id."""
        place = None if box is None else Box(*map(round, box))
        crop = crops.find_crop(self._services.method, crops.checked_kind(kind), _opened(file), page, place)
        sample = gallery_samples.enrol(self._services, kind, name, crop, _ACTOR)
        upkeep.catch_up(self._services)
        return sample.id

    def analyze(
        self,
        file: File,
        *,
        metadata: Mapping[str, str] | None = None,
        rules: str | None = None,
        split: SplitMode = "check",
        fields: bool = False,
    ) -> Analysis:
        """Find the marks and the sender, and say where the mail would go. `rules` is a rules file's text.

        With `fields`, the type and the fields are read even if nothing in force needs the text.
        """
        given = None if rules is None else parse_rules(rules)
        return analysis.analyze(
            self._services,
            _opened(file),
            _source(file),
            metadata=metadata,
            rules=given,
            split=split,
            fields=fields,
        )

    def ingest(
        self,
        file: File,
        *,
        metadata: Mapping[str, str] | None = None,
        split: SplitMode = "check",
        fields: bool = False,
    ) -> Ingested:
        """The same by the saved rules, stored and searchable. A running service delivers it."""
        mail = local.ingest(
            self._services,
            _opened(file),
            _source(file),
            _ACTOR,
            metadata,
            split=split,
            index=True,
            fields=fields,
        )
        document = mail.document
        if document.error:
            raise InputError(**document.error)
        assert document.route
        return Ingested(
            document.source,
            mail.pages,
            document.route,
            document.id,
            document.status,
            duplicate_of=document.duplicate_of,
            sender=document.sender,
            parts=mail.parts,
            proposed=mail.proposed,
            extraction=document.extraction,
            urgent=document.urgent,
            references=mail.references,
        )

    def text(self, file: File) -> Transcript:
        """The lines, seals and barcodes of every page. Nothing is stored."""
        return reading.read_text(self._services, _opened(file), _source(file))

    def search_words(self, words: str, *, top: int = 10) -> list[WordHit]:
        """The stored pages whose text holds these words, newest first."""
        return word_search.search_words(self._services, words, top, reader=_ACTOR)

    def match(self, kind: Kind, crop: File) -> MatchResult:
        """Whose a cropped mark is. Its `match` is None unless the best candidate is safe to act on."""
        gallery = self._services.galleries.of(crops.checked_kind(kind))
        return pipeline.name(self._services.method, kind, crops.read_crop(_opened(crop)), gallery)

    def search(self, kind: Kind, crop: File, *, top: int = 10) -> list[Hit]:
        """The stored pages that carry a cropped mark, enrolled or not, best first."""
        hits = mark_search.search(
            self._services, crops.checked_kind(kind), crops.read_crop(_opened(crop)), top
        )
        if warning := mark_search.reindex_warning(self._services, kind):
            warnings.warn(warning, stacklevel=2)
        return hits

    def _imported(
        self,
        import_list: Callable[[Services, Source, Options, str], Report],
        file: File,
        encoding: str = "UTF-8",
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        **options: Any,
    ) -> Report:
        data = _opened(file, MOST_BYTES)
        source = Source(
            data if isinstance(data, Path) else io.BytesIO(data),
            _source(file),
            encoding,
            sheet,
            columns or {},
        )
        report = import_list(self._services, source, Options(**options), _ACTOR)
        if report.error and not report.options.dry_run:
            raise report.error
        return self._changed(report)

    def _warn_if_new(self, department: str | None) -> None:
        for new in departments.new_names(self._services, [department]):
            warnings.warn(new.warning, stacklevel=3)

    def delete(self, id: str) -> Erasure:
        """Erase a stored document with all that came of it. The answer says what `remains` elsewhere."""
        return self._changed(erasing.delete(self._services, id, _ACTOR))

    def retention(self) -> list[Retention]:
        return retention_times.listing(self._services)

    def set_retention(self, department: str, days: Days, *, delete_now: bool = False) -> Retention:
        """`days` may be "forever" or "default". A time that stored mail is past needs `delete_now`."""
        return retention_times.set_retention(self._services, department, days, _ACTOR, delete_now)

    def hold(self, *, reason: str, document: str | None = None, sender: str | None = None) -> LegalHold:
        """Place a legal hold on a document, or on all mail of a sender."""
        return holding.hold(self._services, reason, _ACTOR, document=document, sender=sender)

    def legal_holds(self) -> list[LegalHold]:
        return holding.holds(self._services)

    def release_hold(self, id: int) -> LegalHold:
        return holding.release(self._services, id, _ACTOR)

    def find_person(self, name: str) -> Findings:
        """All that holds a person's name: mail, sorted mail, senders, lists, notes and logs."""
        return person_search.find(self._services, name, _ACTOR)

    def export_person(self, name: str, to: BinaryIO, keys: Collection[str] | None = None) -> int:
        """Write those items, or the ones with these `keys`, to an open file as a ZIP, and count them."""
        return person_requests.export(self._services, name, to, _ACTOR, keys)

    def erase_person(self, name: str, keys: Collection[str]) -> Erased:
        """Erase the items of `find_person` that have these `keys`, but for those under a legal hold."""
        return self._changed(person_requests.erase(self._services, name, keys, _ACTOR))

    def _changed(self, changed: _T) -> _T:
        """Let the mail in review meet the change."""
        upkeep.catch_up(self._services)
        return changed

    def close(self) -> None:
        self._services.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _opened(file: File, most: int = MAX_BYTES) -> bytes | Path:
    if isinstance(file, str | os.PathLike):
        return Path(file)
    try:
        # One byte more than the limit, so that a larger file is refused and not cut short.
        data = file if isinstance(file, bytes | bytearray | memoryview) else file.read(most + 1)
        return bytes(data)
    except (AttributeError, TypeError, ValueError, OSError) as error:
        raise InputError(
            "unreadable", 'That cannot be read as a file. Give a path, bytes, or a file opened with "rb".'
        ) from error


def _source(file: File) -> str:
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else "untitled"
