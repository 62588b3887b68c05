"""What comes out of a wrapper."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from inkroute.common.strings import printable
from inkroute.errors import InputError
from inkroute.pages.limits import Budget
from inkroute.pages.messages import Message

_LONGEST_LINE = 2000

Place = Literal["attached", "inline", "body", "markup"]


@dataclass(frozen=True)
class Member:
    """A file in a wrapper. With a `fault`, its data cannot be had, and the fault says why.

    `place` is "body" for a picture that a message's text cites, which may be a logo or a banner, "markup"
    for one that is written into the text itself, and "inline" for one that is neither cited nor plainly
    attached.
    """

    name: str
    data: bytes = b""
    place: Place = "attached"
    fault: InputError | None = None
    is_mime_part: bool = False
    is_text: bool = False
    """Declared as text, so it is not a message even if it starts like one."""
    may_be_cut: bool = False
    """It ends a message that has no closing boundary."""
    has_content_id: bool = False
    charset: str | None = None
    opened: "Unpacked | None" = None
    """An attached message that its wrapper has opened already."""


@dataclass(frozen=True)
class Unpacked:
    """`members` may be lazy. `headers` are a message's `from`, `to` and `subject`."""

    members: Iterable[Member]
    headers: Mapping[str, str] = field(default_factory=dict)
    message: Message | None = None


def counted(members: Iterable[Member], budget: Budget) -> list[Member]:
    """The members, each paid for as it is unpacked, with those of attached messages too."""
    found = []
    for member in members:
        budget.spend(not member.opened, len(member.data))
        if inner := member.opened:
            member = replace(member, opened=replace(inner, members=counted(inner.members, budget)))
        found.append(member)
    return found


class OfficeDocumentError(InputError):
    """The file is built like a wrapper, but its parts are not documents of their own."""

    def __init__(
        self,
        code: str = "unsupported",
        message: str = "The file is an Office document of a kind that is not read. Save it as PDF.",
    ) -> None:
        super().__init__(code, message)


def one_line(text: str) -> str:
    """A name or a header, fit to be shown."""
    return printable(" ".join(text[:_LONGEST_LINE].split()))


def natural_order(name: str) -> str:
    """A sort key by which page 2 comes before page 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold())


def encrypted(what: str) -> InputError:
    return InputError("encrypted", f"The {what} is encrypted. Send a copy that is not.")


def absent() -> InputError:
    return InputError("unsupported", "It is only a link to a file elsewhere. Attach the file itself.")
