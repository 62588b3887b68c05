"""The content of a signed envelope: opaque S/MIME and .p7m (CMS, RFC 5652). No signature is checked.

Only the path to the content is parsed. ASN.1 libraries copy the content at each level, and join the
pieces of a streamed one in quadratic time.
"""

import re
from typing import BinaryIO

from inkroute.errors import InputError
from inkroute.pages.document import damaged, truncated
from inkroute.pages.limits import Budget
from inkroute.pages.mail.embedded import from_base64
from inkroute.pages.wrappers.members import Member, Unpacked, encrypted

_PKCS7, _SMIME = bytes.fromhex("2a864886f70d0107"), bytes.fromhex("2a864886f70d01091001")
_SIGNED, _COMPRESSED = _PKCS7 + b"\x02", _SMIME + b"\x09"
_ENCRYPTED = (_PKCS7 + b"\x03", _PKCS7 + b"\x04", _PKCS7 + b"\x06", _SMIME + b"\x17")
_SEQUENCE, _EXPLICIT, _CONSTRUCTED = 0x30, 0xA0, 0x20
_DEEPEST = 16


def unpack(file: BinaryIO, budget: Budget) -> Unpacked:
    """One member without a name, or none for a signature that travels apart from its file."""
    data = file.read()
    if data[0] != _SEQUENCE:
        data = from_base64(re.sub(rb"-----[A-Z0-9 ]+-----", b"", data))
    reader = _Reader(data)
    reader.enter(_SEQUENCE)
    kind = reader.value()
    if kind in _ENCRYPTED:
        raise encrypted("S/MIME message or .p7m file")
    if kind not in (_SIGNED, _COMPRESSED):
        raise InputError("unsupported", "The file is a rare kind of CMS envelope. Send its content.")
    reader.enter(_EXPLICIT)
    reader.enter(_SEQUENCE)
    reader.value()  # version
    reader.value()  # digest or compression algorithms
    end = reader.enter(_SEQUENCE)
    reader.value()  # content type
    if reader.is_at(end):
        return Unpacked([])
    reader.enter(_EXPLICIT)
    content = reader.value()
    return Unpacked([Member("", budget.inflate(content) if kind == _COMPRESSED else content)])


class _Reader:
    """BER, from front to back."""

    def __init__(self, data: bytes) -> None:
        self._data, self._position = memoryview(data), 0

    def enter(self, expected: int) -> int | None:
        """Step into an element. Returns where it ends, or None if it is streamed."""
        tag, length = self._header()
        if tag != expected:
            raise damaged("signed", "its structure is not that of CMS")
        return None if length is None else self._position + length

    def value(self) -> bytes:
        """The next element's content, with its pieces joined."""
        joined = bytearray()
        self._collect(joined, depth=0)
        return bytes(joined)

    def is_at(self, end: int | None) -> bool:
        if end is None:
            return self._data[self._position : self._position + 2] == b"\0\0"
        return self._position >= end

    def _collect(self, joined: bytearray, depth: int) -> None:
        tag, length = self._header()
        if depth > _DEEPEST:
            raise damaged("signed", "its structure is not that of CMS")
        if not tag & _CONSTRUCTED and length is not None:
            joined += self._take(length)
            return
        end = None if length is None else self._position + length
        while not self.is_at(end):
            self._collect(joined, depth + 1)
        if end is None:
            self._take(2)

    def _header(self) -> tuple[int, int | None]:
        tag, length = self._take(2)
        if length == 0x80:
            return tag, None
        return tag, length if length < 0x80 else int.from_bytes(self._take(length & 0x7F))

    def _take(self, count: int) -> memoryview:
        self._position += count
        if self._position > len(self._data):
            raise truncated("signed")
        return self._data[self._position - count : self._position]
