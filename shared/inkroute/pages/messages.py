"""What a message in a file says of itself, and which of the file's pages came with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from inkroute.names import UNREAD, UNREAD_BECAUSE

Automatic = Literal["bounce", "auto-reply", "read-receipt", "delivery-receipt"]


@dataclass(frozen=True)
class Message:
    """`author`, `reply_to` and `to` are bare addresses, and `name` is the author's own choice.

    `text` is all of it as plain text, in which ">" marks a quotation and "-- " begins a signature.
    """

    subject: str = ""
    text: str = ""
    author: str = ""
    name: str = ""
    reply_to: str = ""
    to: str = ""
    date: str = ""
    automatic: Automatic | None = None
    generated: bool = False
    """Its headers say that a program wrote it, as they also do on many invoices."""
    personal: bool = False
    is_envelope: bool = False
    """It only carries another message, as that of certified mail does."""
    failed: tuple[str, ...] = ()
    """Those of SPF, DKIM and DMARC that the receiving server found to fail."""
    verified: bool = False
    """That server found it to come from the author's domain."""
    depth: int = 0
    """How many messages it is attached within. It follows them in a file's list."""
    files: tuple[tuple[int, ...], ...] = ()
    """The pages of each file that came with it, at any depth."""
    shown_on: tuple[int, ...] = ()
    """The pages that are its own text, if it brought no other."""
    unread: tuple[str, ...] = ()

    @property
    def pages(self) -> list[int]:
        return sorted([*self.shown_on, *(number for file in self.files for number in file)])

    @property
    def is_report(self) -> bool:
        """A bounce or a receipt."""
        return self.automatic not in (None, "auto-reply")

    def as_page(self) -> str:
        author = f"{self.name} <{self.author}>" if self.name else self.author
        fields = {"From": author, "To": self.to, "Date": self.date, "Subject": self.subject}
        return "".join(f"{label}: {value}\n" for label, value in fields.items() if value) + f"\n{self.text}"


def on_pages(messages: Sequence[Message], numbers: Sequence[int]) -> tuple[Message, ...]:
    """The messages that brought any of these pages, which are numbered anew from 1."""
    places = {number: place for place, number in enumerate(numbers, 1)}

    def kept(pages: Sequence[int]) -> tuple[int, ...]:
        return tuple(places[number] for number in pages if number in places)

    return tuple(
        replace(each, files=tuple(filter(None, map(kept, each.files))), shown_on=kept(each.shown_on))
        for each in messages
        if kept(each.pages)
    )


def metadata_on(
    metadata: Mapping[str, str], messages: Sequence[Message], numbers: Sequence[int]
) -> dict[str, str]:
    """That of some pages of a file: with their own message's headers, and without what others left unread."""
    own, found = on_pages(messages, numbers), dict(metadata)
    if len(outermost := [each for each in own if not each.depth]) == 1:
        headers = {"from": outermost[0].author, "to": outermost[0].to, "subject": outermost[0].subject}
        found = {key: value for key, value in headers.items() if value} | found
    if UNREAD in found:
        theirs = _unread([each for each in messages if each.pages]) - _unread(own)
        found[UNREAD] = ", ".join(name for name in found[UNREAD].split(", ") if name not in theirs)
    return {
        key: value for key, value in found.items() if found.get(UNREAD) or key not in (UNREAD, UNREAD_BECAUSE)
    }


def _unread(messages: Sequence[Message]) -> set[str]:
    return {piece for each in messages for name in each.unread for piece in name.split(", ")}
