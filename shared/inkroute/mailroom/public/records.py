"""Erasure, retention, legal holds, and a person's requests."""

from collections.abc import Collection
from typing import BinaryIO

from inkroute.catalog.records.legal_holds import LegalHold
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.archive.erasing import Erasure
from inkroute.mailroom.public.base import ACTOR, Base
from inkroute.mailroom.records import holding, person_requests, person_search, retention_times
from inkroute.mailroom.records.person_requests import Erased
from inkroute.mailroom.records.person_search import Findings
from inkroute.mailroom.records.retention_times import Days, Retention


class RecordsMethods(Base):
    def delete(self, id: str) -> Erasure:
        """Erase a stored document with all that came of it. The answer says what `remains` elsewhere."""
        return self._changed(erasing.delete(self._services, id, ACTOR))

    def retention(self) -> list[Retention]:
        return retention_times.listing(self._services)

    def set_retention(self, department: str, days: Days, *, delete_now: bool = False) -> Retention:
        """`days` may be "forever" or "default". A time that stored mail is past needs `delete_now`."""
        return retention_times.set_retention(self._services, department, days, ACTOR, delete_now)

    def hold(self, *, reason: str, document: str | None = None, sender: str | None = None) -> LegalHold:
        """Place a legal hold on a document, or on all mail of a sender."""
        return holding.hold(self._services, reason, ACTOR, document=document, sender=sender)

    def legal_holds(self) -> list[LegalHold]:
        return holding.holds(self._services)

    def release_hold(self, id: int) -> LegalHold:
        return holding.release(self._services, id, ACTOR)

    def find_person(self, name: str) -> Findings:
        """All that holds a person's name: mail, sorted mail, senders, lists, notes and logs."""
        return person_search.find(self._services, name, ACTOR)

    def export_person(self, name: str, to: BinaryIO, keys: Collection[str] | None = None) -> int:
        """Write those items, or the ones with these `keys`, to an open file as a ZIP, and count them."""
        return person_requests.export(self._services, name, to, ACTOR, keys)

    def erase_person(self, name: str, keys: Collection[str]) -> Erased:
        """Erase the items of `find_person` that have these `keys`, but for those under a legal hold."""
        return self._changed(person_requests.erase(self._services, name, keys, ACTOR))
