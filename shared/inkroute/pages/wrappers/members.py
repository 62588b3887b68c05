"""What comes out of a wrapper, and the limits on it."""

import re
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.document import truncated
from inkroute.pages.messages import Message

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


class Budget:
    """What may still be unpacked from one file, at all its levels together."""

    def __init__(self, limit_text: bool = True) -> None:
        self._limit_text = limit_text
        self._members, self._bytes = limits.MAX_MEMBERS, limits.MAX_UNPACKED_BYTES
        self._lines, self._headers = limits.MAX_LINES, limits.MAX_HEADERS

    def check(self, members: int = 0, size: int = 0) -> None:
        """Refuse in advance what would not fit."""
        if members > self._members:
            raise InputError(
                "too_large", f"The file holds more than {limits.MAX_MEMBERS:,} files or parts. Split it."
            )
        if size > self._bytes:
            raise InputError(
                "too_large",
                f"The file unpacks to more than {limits.MAX_UNPACKED_BYTES // 1024**2} MB. "
                "Split it, or scan at a lower resolution.",
            )

    def spend(self, members: int = 0, size: int = 0) -> None:
        self.check(members, size)
        self._members -= members
        self._bytes -= size

    def spend_text(self, lines: int = 0, headers: int = 0) -> None:
        self._lines -= lines
        self._headers -= headers
        if self._limit_text and min(self._lines, self._headers) < 0:
            most = f"{limits.MAX_LINES:,} lines" if self._lines < 0 else f"{limits.MAX_HEADERS:,} headers"
            raise InputError("too_large", f"The mail has more than {most}. Send its attachments alone.")

    def inflate(self, data: bytes) -> bytes:
        """Decompress zlib data, after measuring it in small blocks."""
        stream, size = zlib.decompressobj(), 0
        for start in range(0, len(data), 4096):
            size += len(stream.decompress(data[start : start + 4096]))
            self.check(size=size)
            if stream.eof:
                return zlib.decompress(data, bufsize=size)
        raise truncated("compressed")


class Allowance:
    """What may still be read from all the office files, text files and XML in one file."""

    def __init__(self) -> None:
        self._left = dict(limits.WRITTEN)

    def spend(self, what: str, amount: int) -> None:
        if amount > self._left[what]:
            raise InputError(
                "too_large",
                f"The file has more than {limits.WRITTEN[what]:,} {what}. Split it, or save it as PDF.",
            )
        self._left[what] -= amount


class OfficeDocumentError(InputError):
    """The file is built like a wrapper, but its parts are not documents of their own."""

    def __init__(
        self,
        code: str = "unsupported",
        message: str = "The file is an Office document of a kind that is not read. Save it as PDF.",
    ) -> None:
        super().__init__(code, message)


def natural_order(name: str) -> str:
    """A sort key by which page 2 comes before page 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold())


def encrypted(what: str) -> InputError:
    return InputError("encrypted", f"The {what} is encrypted. Send a copy that is not.")


def absent() -> InputError:
    return InputError("unsupported", "It is only a link to a file elsewhere. Attach the file itself.")
