"""An Outlook .msg file (MS-OXMSG), with the messages that are attached to it.

python-oxmsg was tried: it has no call that opens an attached message, or a text that is only in RTF.
"""

import io
import re
import struct
from collections.abc import Iterator
from typing import Any, BinaryIO

import olefile

from inkroute.pages import limits
from inkroute.pages.document import truncated
from inkroute.pages.limits import Budget
from inkroute.pages.mail import mapi
from inkroute.pages.mail.headers import headers_only
from inkroute.pages.mail.mapi import Properties, Property
from inkroute.pages.wrappers.members import Member, OfficeDocumentError, Unpacked

_FIXED = "__properties_version1.0"
_VARIABLE = re.compile(r"__substg1\.0_([0-9a-f]{4})([0-9a-f]{4})")
_EMBEDDED = "__substg1.0_3701000d"
_TOP_HEADER, _EMBEDDED_HEADER, _OTHER_HEADER = 32, 24, 8
_WANTED = frozenset(Property)
_TO = 1


def unpack(file: BinaryIO, budget: Budget) -> Unpacked:
    size = file.seek(0, io.SEEK_END)
    try:
        compound = olefile.OleFileIO(file)
    except OSError:
        if size % 512:
            raise truncated("Outlook") from None
        raise
    root = _Storage(compound, compound.root, [], budget)
    if not root.is_message:
        if size % 512:
            raise truncated("Outlook or Office")
        # An embedded OLE object keeps the document or picture that it shows in this stream.
        if contents := root.stream("contents"):
            return Unpacked([Member("", contents)])
        raise OfficeDocumentError
    return _opened(root, root.properties(_TOP_HEADER), depth=1)


def _opened(message: "_Storage", properties: Properties, depth: int) -> Unpacked:
    headers = _headers(message, properties)
    return Unpacked(_members(message, properties, depth), headers, mapi.message_of(properties, headers))


def _members(message: "_Storage", properties: Properties, depth: int) -> Iterator[Member]:
    limits.check_depth(depth)
    in_body, cited = mapi.read_body(properties, message.budget)
    yield from in_body
    code_page = mapi.code_page_of(properties)
    for attachment in message.storages("__attach_"):
        own = attachment.properties(_OTHER_HEADER, code_page)
        inner = next(iter(attachment.storages(_EMBEDDED)), None)
        if inner and inner.is_message:
            yield Member("", opened=_opened(inner, inner.properties(_EMBEDDED_HEADER, code_page), depth + 1))
        else:
            data = (inner.stream("contents") or b"") if inner else own.get(Property.DATA)
            yield mapi.attachment(own, data if isinstance(data, bytes) else None, cited)


def _headers(message: "_Storage", properties: Properties) -> dict[str, str]:
    recipients = [each.properties(_OTHER_HEADER) for each in message.storages("__recip_")]
    to = [
        mapi.text(each, Property.SMTP_ADDRESS, Property.ADDRESS)
        for each in recipients
        if each.get(Property.RECIPIENT_TYPE, _TO) == _TO
    ]
    sender = mapi.text(properties, Property.SENDER_SMTP_ADDRESS, Property.SENDER_ADDRESS)
    # Exchange's own addresses are paths in its directory.
    found = {"from": sender if "@" in sender else "", "to": ", ".join(each for each in to if "@" in each)}
    found |= headers_only(str(properties.get(Property.TRANSPORT_HEADERS, "")).encode())
    found["subject"] = mapi.text(properties, Property.SUBJECT) or found.get("subject", "")
    return {key: value for key, value in found.items() if value}


class _Storage:
    """A folder in the compound file."""

    def __init__(self, compound: olefile.OleFileIO, entry: Any, path: list[str], budget: Budget) -> None:
        self._compound, self._path, self.budget = compound, path, budget
        self._entries = {kid.name.lower(): kid for kid in entry.kids}
        self.is_message = _FIXED in self._entries or any(map(_VARIABLE.fullmatch, self._entries))

    def storages(self, prefix: str) -> list["_Storage"]:
        names = sorted(name for name in self._entries if name.startswith(prefix))
        self.budget.check(members=len(names))
        return [_Storage(self._compound, self._entries[n], [*self._path, n], self.budget) for n in names]

    def stream(self, name: str) -> bytes | None:
        entry = self._entries.get(name)
        if entry is None or entry.entry_type != olefile.STGTY_STREAM:
            return None
        self.budget.check(size=entry.size)
        data = self._compound.openstream([*self._path, name]).read()
        if len(data) < entry.size:
            raise truncated("Outlook")
        return data

    def properties(self, header: int, code_page: object = None) -> Properties:
        found: dict[int, bytes | str | int] = {}
        table = (self.stream(_FIXED) or b"")[header:]
        for kind, id_, _, value in struct.iter_unpack("<HHI8s", table[: len(table) & ~15]):
            if kind == mapi.INTEGER:
                found[id_] = mapi.decoded(kind, value, None)
        for name in self._entries:
            match = _VARIABLE.fullmatch(name)
            if match and int(match[1], 16) in _WANTED and (data := self.stream(name)) is not None:
                value = mapi.decoded(int(match[2], 16), data, mapi.code_page_of(found) or code_page)
                found[int(match[1], 16)] = value
        return found
