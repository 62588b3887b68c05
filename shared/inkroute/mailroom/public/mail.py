"""Analysing, storing, searching and deciding mail."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from inkroute import pipeline
from inkroute.common.proportions import Verdict
from inkroute.errors import InputError
from inkroute.mailroom import analysis, crops
from inkroute.mailroom.archive import mark_search, reindexing, stored_mail, word_search
from inkroute.mailroom.archive.mark_search import Hit
from inkroute.mailroom.archive.word_search import WordHit
from inkroute.mailroom.directory import departments, destinations
from inkroute.mailroom.flow import local, upkeep
from inkroute.mailroom.public.base import ACTOR, Base, File, name_of, opened
from inkroute.mailroom.review import reviewing, spot_checking
from inkroute.mailroom.review.fields import correct
from inkroute.mailroom.review.spot_checking import MeasuredError
from inkroute.names import Kind, SplitMode
from inkroute.results import Analysis, Extraction, Field, Route
from inkroute.routing import parse_rules
from inkroute.routing.departments import checked_department
from inkroute.text.transcript import Transcript
from inkroute.values import MatchResult


@dataclass(frozen=True)
class Ingested(Analysis):
    """An analysis that has been stored. `status` is `routed` or `review`."""

    id: str
    status: str

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"id": self.id, "status": self.status}


class MailMethods(Base):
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
            opened(file),
            name_of(file),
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
            opened(file),
            name_of(file),
            ACTOR,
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
        return analysis.read_text(self._services, opened(file), name_of(file))

    def match(self, kind: Kind, crop: File) -> MatchResult:
        """Whose a cropped mark is. Its `match` is None unless the best candidate is safe to act on."""
        gallery = self._services.galleries.of(crops.checked_kind(kind))
        return pipeline.name(self._services.method, kind, crops.read_crop(opened(crop)), gallery)

    def search(self, kind: Kind, crop: File, *, top: int = 10) -> list[Hit]:
        """The stored pages that carry a cropped mark, enrolled or not, best first."""
        hits = mark_search.search(
            self._services, crops.checked_kind(kind), crops.read_crop(opened(crop)), top
        )
        if warning := reindexing.reindex_warning(self._services, kind):
            warnings.warn(warning, stacklevel=2)
        return hits

    def search_words(self, words: str, *, top: int = 10) -> list[WordHit]:
        """The stored pages whose text holds these words, newest first."""
        return word_search.search_words(self._services, words, top, reader=ACTOR)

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
            ACTOR,
            to=department,
            accept_account=accept_account,
            remember_addressee=remember_addressee,
            with_destination=[department] if department else [],
        )
        route = stored_mail.read(self._services, self._changed(decided).id).document.route
        assert route
        return route

    def correct_fields(self, id: str, *, teach: bool = True, **values: str | None) -> Extraction:
        """Set stored mail's `type` or fields, as in `total="1880.00"`. None says that it has no such field.

        With `teach`, its sender's other mail is read in the same way. Mail in review is routed again.
        """
        changes = {name: None if value is None else Field(str(value)) for name, value in values.items()}
        return self._changed(correct(self._services, id, changes, ACTOR, teach=teach)).document.extraction

    def next_spot_check(self) -> str | None:
        """The id of an automatic delivery to check, drawn at random. None if none is left."""
        document = spot_checking.next_check(self._services, ACTOR)
        return document.id if document else None

    def spot_check(self, id: str, verdict: Verdict, *, to: str | None = None, remember: bool = False) -> None:
        """Say whether it was right. Wrong mail goes `to` a department; with `remember`, its sender's too."""
        known = destinations.channels(self._services)
        spot_checking.check(
            self._services, id, verdict, ACTOR, to=to, remember=remember, with_destination=known
        )
        upkeep.catch_up(self._services)

    def measured_error(self) -> MeasuredError:
        """The error of automatic deliveries, with its bounds, as the spot checks have measured it."""
        return spot_checking.measured_error(self._services)
