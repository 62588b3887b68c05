"""The files that a message's text holds or cites."""

import binascii
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from typing import BinaryIO
from urllib.parse import unquote, unquote_to_bytes

from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.document import truncated
from inkroute.pages.limits import Budget
from inkroute.pages.mail.headers import header_text
from inkroute.pages.wrappers.members import Member, Place, Unpacked, encrypted

_PIECE = re.compile(rb"[^=]+")
_CODE_ONLY = re.compile(rb"[A-Za-z0-9+/\r\n]*")
_DATA_ADDRESS = re.compile(
    rb"(?i)data:((?:image|application)/[\w.+-]{1,80})(?:;[\w.=-]{1,80}){0,4}?;base64,([a-z0-9+/=%\s]+)"
)
_RTF_PICTURE = re.compile(
    rb"\\(png|jpeg)blip(?:\s*(?:\\[a-z]+-?\d*|\{[^{}]{0,200}\})){0,40}+([0-9a-fA-F\s]+)"
)
_UU_BEGIN = re.compile(
    rb"(?m)^begin(-base64)? [0-7]{3,4} ([^\r\n]+)\r?\n(?=[!-`][ -`]+\r?$|[\w+/=]{16,}\r?$)"
)
_UU_END = re.compile(rb"(?m)^(end|====)\s*?$")
_CITED = re.compile(rb"""(?:cid|CID):([^\s"'<>()\[\]{}\\]{1,300})""")
_EMBEDDED_NAME = re.compile(r"(image\d{3}|Outlook-.*|~WRD\d+)\.\w+", re.IGNORECASE)
"""As Outlook names the pictures of a text. They outlive it when a message is forwarded as plain text."""
_RTF_BYTES = 8 * 1024**2
"""Unpacking RTF takes about a second a megabyte."""


def unpack(file: BinaryIO, budget: Budget) -> Unpacked:
    """A uuencoded file on its own."""
    return Unpacked(_uuencoded(file.read()))


def files_in_text(text: bytes, budget: Budget) -> Iterator[Member]:
    """From plain text or HTML, in any encoding that keeps ASCII as it is."""
    for number, found in enumerate(_DATA_ADDRESS.finditer(text), 1):
        budget.check(members=number)
        kind = found[1].decode().lower()
        if "font" not in kind:
            code = unquote_to_bytes(found[2]) if b"%" in found[2] else found[2]
            yield Member(f"unnamed {kind}", from_base64(code), "markup")
    yield from _uuencoded(text)
    if b"\n-----BEGIN PGP MESSAGE-----" in text or text.startswith(b"-----BEGIN PGP MESSAGE-----"):
        yield Member("encrypted message", fault=encrypted("message"))
    if b"(This file must be converted with BinHex" in text:
        fault = InputError("unsupported", "The file is coded as BinHex. Attach it in the usual way.")
        yield Member("unnamed BinHex file", fault=fault)


def cited_in(text: bytes) -> set[str]:
    """The Content-IDs of the pictures that a text shows (RFC 2392)."""
    found = islice(_CITED.finditer(text), 10 * limits.MAX_MEMBERS)
    return {unquote(each[1].decode("latin-1")).casefold() for each in found}


def place_of(name: str, content_id: str, cited: Collection[str], is_attached: bool) -> Place:
    """A Content-ID alone says nothing: Gmail gives one to every attachment."""
    if content_id.strip().strip("<>").casefold() in cited:
        return "body"
    return "attached" if is_attached and not _EMBEDDED_NAME.fullmatch(name) else "inline"


def from_rtf(compressed: bytes) -> bytes | None:
    """Outlook's compressed RTF, which may wrap HTML; None if it is too long or damaged."""
    import compressed_rtf

    try:
        limits.check_bytes(max(len(compressed), int.from_bytes(compressed[4:8], "little")), _RTF_BYTES)
        return bytes(compressed_rtf.decompress(compressed))
    except Exception:  # the library raises no narrower type
        return None


def pictures_in_rtf(text: bytes) -> Iterator[Member]:
    for found in _RTF_PICTURE.finditer(text):
        digits = found[2].translate(None, b" \t\r\n\v\f")
        data = binascii.a2b_hex(digits[: len(digits) & ~1])
        yield Member(f"unnamed image/{found[1].decode()}", data, "markup")


def from_base64(code: bytes) -> bytes:
    """Also if it is padded in pieces, or not at all. A mailing list's footer after the padding is dropped."""
    pieces: list[bytes] = []
    for piece in _PIECE.finditer(code):
        if pieces and not _CODE_ONLY.fullmatch(piece[0].strip()):
            break
        try:
            pieces.append(binascii.a2b_base64(piece[0] + b"=="))
        except binascii.Error:  # it is cut one character into a group
            pieces.append(binascii.a2b_base64(piece[0] + b"A==")[:-1])
    return b"".join(pieces)


def _uuencoded(text: bytes) -> Iterator[Member]:
    position = 0
    while begin := _UU_BEGIN.search(text, position):
        name = header_text(begin[2].decode("ascii", "surrogateescape"))
        end = _UU_END.search(text, begin.end())
        if end is None:
            raise truncated("uuencoded")
        code, position = text[begin.end() : end.start()], end.end()
        yield Member(name, from_base64(code) if begin[1] else b"".join(map(_uu_line, io.BytesIO(code))))


def _uu_line(line: bytes) -> bytes:
    """Mail servers strip a line's trailing spaces, and some encoders add a check character."""
    if not (line := line.rstrip(b"\r\n")):
        return b""
    with suppress(binascii.Error):
        return binascii.a2b_uu(line)
    return binascii.a2b_uu(line[: (((line[0] - 32) & 63) * 4 + 5) // 3])
