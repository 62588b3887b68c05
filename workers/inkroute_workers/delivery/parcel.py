"""What is delivered, and what is asked of a destination."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Protocol

from inkroute.catalog.columns import iso
from inkroute.catalog.mail import outbox
from inkroute.catalog.mail.outbox import Delivery
from inkroute.mailroom.archive import images, indexing, stored_mail
from inkroute.mailroom.services import Services
from inkroute.pages.suffixes import suffix_of


@dataclass(frozen=True)
class Parcel:
    """Its names come from the document's id and contents, never from what a sender wrote."""

    services: Services
    delivery: Delivery
    with_text: bool = False

    @property
    def event_id(self) -> str:
        return self.delivery.event_id

    @property
    def document_id(self) -> str:
        return self.delivery.document_id

    @cached_property
    def document(self) -> dict[str, Any]:
        """The event's data. A department that loses the mail is told only of the move or deletion."""
        if self.delivery.detail:
            return self.delivery.detail
        read = indexing.whole_text(self.services, self.document_id) if self.with_text else ()
        document = stored_mail.read(self.services, self.document_id).to_json()
        for page, shown in zip(read, document["pages"], strict=False):
            shown["lines"] = [line.to_json() for line in page.text.lines]
        if self.with_text:
            document["text"] = "\f".join("\n".join(line.text for line in page.text.lines) for page in read)
            if messages := stored_mail.messages_of(self.services, self.document_id):
                document["messages"] = messages
        return document

    def is_outdated(self) -> bool:
        """Read the document, and say whether it had moved on by then."""
        if self.document.get("status") == "routed" and self.delivery.event == "document.review":
            return True
        with self.services.catalog.reading() as db:
            events = outbox.events_of(db, self.document_id)
        return all(each.superseded for each in events if each.event_id == self.event_id)

    @cached_property
    def original(self) -> bytes:
        return images.original(self.services, self.document_id)

    @property
    def file_name(self) -> str:
        return f"{self.document_id}.{suffix_of(self.original)}"

    def event(self) -> bytes:
        event = {"type": self.delivery.event, "timestamp": self._time(), "data": self.document}
        return json.dumps({"id": self.event_id} | event, separators=(",", ":")).encode()

    def files(self) -> list[tuple[str, bytes]]:
        """The event comes last, so whoever sees it can count on the original.

        News about mail that was sent before is not named `.json`, which a watcher takes for new mail.
        """
        if self.delivery.event in ("document.withdrawn", "document.deleted", "document.corrected"):
            return [(self.document_id + self.delivery.event.removeprefix("document"), self.event())]
        return [(self.file_name, self.original), (f"{self.document_id}.json", self.event())]

    def _time(self) -> str | None:
        routed = self.delivery.event == "document.routed"
        return self.document["finished_at"] if routed else iso(self.delivery.created_at)


class Target(Protocol):
    """Both methods raise an InkrouteError; an InputError means that trying again cannot help."""

    channel: ClassVar[str]

    def send(self, parcel: Parcel) -> None: ...

    def check(self) -> None:
        """Find out, without sending anything, whether it can be reached."""
