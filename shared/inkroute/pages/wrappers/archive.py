"""A ZIP archive. Nothing is written to disk, so a member's path is only its name."""

import io
import re
import struct
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

from inkroute.common.litter import is_system_file
from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.document import decoding
from inkroute.pages.limits import Budget
from inkroute.pages.sniff import blocks, format_of, is_text_name
from inkroute.pages.wrappers.members import (
    Member,
    OfficeDocumentError,
    Unpacked,
    encrypted,
    natural_order,
    one_line,
)

_DIRECTORY_ENTRY = b"PK\x01\x02"
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}
_SIGNED_CONTAINER = b"application/vnd.etsi.asic"
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_UNICODE_PATH = 0x7075
_METHOD_OFFSET, _LAST_METHOD = 8, 99


def open_archive(file: BinaryIO, budget: Budget) -> zipfile.ZipFile:
    # zipfile reads the whole directory before anything can be counted.
    budget.check(members=sum(block.count(_DIRECTORY_ENTRY) for block in blocks(file)))
    if not zipfile.is_zipfile(file):
        file.seek(_METHOD_OFFSET)
        if int.from_bytes(file.read(2).ljust(2, b"\xff"), "little") > _LAST_METHOD:
            raise InputError(
                "unsupported", "The file starts like a ZIP archive or an Office document, but is neither."
            )
        raise InputError(
            "truncated", "The ZIP archive or Office document is cut short. Send or copy the whole file again."
        )
    return zipfile.ZipFile(file)


def unpack(file: BinaryIO, budget: Budget) -> Unpacked:
    """The members in order of name."""
    archive = open_archive(file, budget)
    entries = [entry for entry in archive.infolist() if _is_own_file(entry)]
    if _is_signed_container(archive):
        entries = [entry for entry in entries if not re.match("mimetype$|META-INF/", entry.filename)]
    elif _DOCUMENT_PARTS.intersection(archive.namelist()):
        raise OfficeDocumentError
    budget.check(len(entries), sum(entry.file_size for entry in entries))
    # Sorted as zipfile reads the names, since stored page numbers rest on this order.
    members = list(_members(archive, sorted(entries, key=lambda entry: natural_order(entry.filename))))
    has_scans = any(format_of(io.BytesIO(member.data)) for member in members)
    return Unpacked(map(_unless_an_index, members) if has_scans else members)


def is_bounded(entry: zipfile.ZipInfo) -> bool:
    """zipfile cannot bound what the other methods unpack to."""
    return entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def _unless_an_index(member: Member) -> Member:
    """A batch's index names other people's mail. As a page, it would be delivered with the last document."""
    if not is_text_name(member.name) or member.fault or format_of(io.BytesIO(member.data)):
        return member
    cause = "It is text beside scans in an archive, so it may be their index. If it is mail, send it alone."
    return Member(member.name, fault=InputError("unsupported", cause))


def _members(archive: zipfile.ZipFile, entries: list[zipfile.ZipInfo]) -> Iterator[Member]:
    for entry in entries:
        name = one_line(_name(entry))
        if entry.flag_bits & _ENCRYPTED:
            yield Member(name, fault=encrypted("ZIP archive"))
        elif not is_bounded(entry):
            fault = InputError("unsupported", "It is packed by a rare method. Zip it again with Deflate.")
            yield Member(name, fault=fault)
        else:
            limits.check_bytes(entry.file_size)
            yield Member(name, _read(archive, entry, entry.file_size + 1))


def _name(entry: zipfile.ZipInfo) -> str:
    """By the UTF-8 flag or the Unicode Path field. macOS and Linux write UTF-8 with neither; DOS has 437."""
    if entry.flag_bits & _UTF8_NAME:
        return entry.filename
    stored, extra = entry.orig_filename.encode("cp437"), entry.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH and field[:5] == struct.pack("<BI", 1, zlib.crc32(stored)):
            return field[5:].decode(errors="replace")
    with suppress(UnicodeDecodeError):
        return unicodedata.normalize("NFC", stored.decode())
    return entry.filename


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, most: int) -> bytes:
    with decoding("ZIP"), archive.open(entry) as member:
        return member.read(most)


def _is_own_file(entry: zipfile.ZipInfo) -> bool:
    return not entry.is_dir() and not any(map(is_system_file, re.split(r"[/\\]", entry.filename)))


def _is_signed_container(archive: zipfile.ZipFile) -> bool:
    """ASiC (.asice, .bdoc), which holds the signed files as they are."""
    if "mimetype" not in archive.namelist():
        return False
    entry = archive.getinfo("mimetype")
    return is_bounded(entry) and _read(archive, entry, len(_SIGNED_CONTAINER)) == _SIGNED_CONTAINER
