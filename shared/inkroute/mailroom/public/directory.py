"""What mail is routed by: senders, the gallery, recipients, references and departments."""

import io
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypedDict, Unpack

from inkroute.catalog.directory.recipients import Recipient
from inkroute.facts.reference_keys import Entry
from inkroute.mailroom import crops
from inkroute.mailroom.directory import (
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
from inkroute.mailroom.flow import upkeep
from inkroute.mailroom.lists import recipients as recipient_lists
from inkroute.mailroom.lists import references as reference_lists
from inkroute.mailroom.lists import senders as sender_lists
from inkroute.mailroom.lists.files import MOST_BYTES, Source
from inkroute.mailroom.lists.report import Options, Report
from inkroute.mailroom.public.base import ACTOR, Base, File, name_of, opened
from inkroute.mailroom.services import Services
from inkroute.mailroom.setups import exporting, importing
from inkroute.mailroom.setups.planning import Report as SetupReport
from inkroute.names import Kind
from inkroute.senders.records import ClueKind
from inkroute.values import Box


class ImportOptions(TypedDict, total=False):
    """Those of `inkroute references import`. `columns` gives titles, as in `{"department": "Desk"}`."""

    dry_run: bool
    replace: bool
    skip_rejected: bool
    to: str
    encoding: str
    sheet: str
    columns: Mapping[str, str]


class DirectoryMethods(Base):
    def add_sender(self, name: str, *files: File, person: bool = False, to: str | None = None) -> Profile:
        """Learn a sender's marks and print from whole documents of theirs. Their mail goes `to` a department.

        A sender is an organisation unless `person`. A known name gains the new evidence or department.
        """
        contents = [opened(file) for file in files]
        self._warn_if_new(to)
        return self._changed(
            sender_examples.add_sender(self._services, name, contents, ACTOR, person=person, to=to)
        )

    def add_own(self, kind: ClueKind, value: str) -> None:
        """State a name or a number of your own organisation, which is then never learnt as a sender's."""
        sender_edits.add_evidence(self._services, None, kind, value, ACTOR, ours=True)
        upkeep.catch_up(self._services)

    def senders(self) -> list[Profile]:
        return sender_profiles.listing(self._services)

    def rename_sender(self, old: str, new: str) -> Profile:
        """Stored mail and the rules in force follow the new name."""
        return self._changed(sender_edits.rename(self._services, old, new, ACTOR))

    def merge_senders(self, source: str, into: str) -> Profile:
        """Give one sender's evidence and mail to another, and remove the first."""
        return self._changed(sender_edits.merge(self._services, source, into, ACTOR))

    def remove_sender(self, name: str) -> Profile:
        return self._changed(sender_edits.remove(self._services, name, ACTOR))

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
        crop = crops.find_crop(self._services.method, crops.checked_kind(kind), opened(file), page, place)
        return self._changed(gallery_samples.enrol(self._services, kind, name, crop, ACTOR)).id

    def add_recipient(self, name: str, to: str) -> Recipient:
        """Send the mail that is addressed to a person or a unit `to` a department, whoever sent it."""
        self._warn_if_new(to)
        return self._changed(recipients.add(self._services, name, to, ACTOR))

    def recipients(self) -> list[Recipient]:
        return recipients.listing(self._services)

    def remove_recipient(self, name: str) -> Recipient:
        return self._changed(recipients.remove(self._services, name, ACTOR))

    def add_reference(
        self, reference: str, to: str, details: Mapping[str, str] | None = None, *, kind: str | None = None
    ) -> Entry:
        """Send the mail that quotes a claim, policy, order or case number `to` a department."""
        entry = references.checked_entry(
            reference, to, {name: str(n) for name, n in (details or {}).items()}, kind
        )
        self._warn_if_new(to)
        return self._changed(references.put(self._services, entry, ACTOR))

    def references(self, start: str = "") -> Iterator[Entry]:
        """All of them, or those that begin with `start`."""
        return references.everything(self._services, start)

    def remove_reference(self, reference: str) -> Entry:
        return self._changed(references.remove(self._services, reference, ACTOR))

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

    def departments(self) -> list[Summary]:
        """Every department, with what leads to it."""
        return reorganising.listing(self._services)

    def add_department(self, name: str) -> Summary:
        return self._changed(reorganising.add(self._services, name, ACTOR))

    def rename_department(self, old: str, new: str) -> Summary:
        """The rules, senders, lists, keys, what was learnt and stored mail follow."""
        return self._changed(reorganising.rename(self._services, old, new, ACTOR))

    def merge_departments(self, source: str, into: str) -> Summary:
        """Give all that one department has to another, the mail that it is still owed too."""
        return self._changed(reorganising.merge(self._services, source, into, ACTOR))

    def close_department(self, name: str) -> Summary:
        """It gets no more mail. What would go there waits in review."""
        return self._changed(reorganising.close(self._services, name, ACTOR))

    def reopen_department(self, name: str) -> Summary:
        return self._changed(reorganising.reopen(self._services, name, ACTOR))

    def export_setup(self, path: str | os.PathLike[str]) -> dict[str, int]:
        """Write the departments, senders, lists, rules and what was learnt to a file, and count them."""
        return exporting.export_to(self._services, Path(path), ACTOR)

    def import_setup(
        self, path: str | os.PathLike[str], *, replace: bool = False, dry_run: bool = False
    ) -> SetupReport:
        """Put all of an exported set-up in force, or nothing. With `replace`, remove what it lacks."""
        report = importing.import_setup(
            self._services, Path(path), ACTOR, replace=replace, approve=lambda _: not dry_run
        )
        return self._changed(report) if report.stored else report

    def _imported(
        self,
        import_list: Callable[[Services, Source, Options, str], Report],
        file: File,
        encoding: str = "UTF-8",
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        **options: Any,
    ) -> Report:
        data = opened(file, MOST_BYTES)
        source = Source(
            data if isinstance(data, Path) else io.BytesIO(data),
            name_of(file),
            encoding,
            sheet,
            columns or {},
        )
        report = import_list(self._services, source, Options(**options), ACTOR)
        if report.error and not report.options.dry_run:
            raise report.error
        return self._changed(report)
