"""Telling a file's format from its content."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import BinaryIO

from inkroute.errors import InputError
from inkroute.pages.limits import MAX_MEMBERS

MBOX_SEPARATOR = re.compile(rb"\nFrom \S+ [^\n]{0,80}\d:\d\d[^\n]{0,80}\n[\w-]+:")
"""The line that starts a later message. A line of text that starts with "From" has no time and no header."""

_HEAD = 16_384
_BLOCK, _OVERLAP = 1024**2, 512
_PICTURES = {
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    "WebP": rb"RIFF.{4}WEBP",
    "PNM": rb"P[1-6]\s+[#\d]",
    "JP2": rb"\0\0\0\x0cjP  \r\n\x87\n|\xff\x4f\xff\x51",
    "AVIF": rb".{4}ftyp(avi[fs]|m[is]f1.{4}(.{4}){0,5}avi[fs])",
    "HEIC": rb".{4}ftyp(hei[cxms]|hev[cxms]|mif1|msf1)",
}
_WRAPPERS = {
    "ZIP": rb"(PK\x07\x08|PK00)?PK(\x03\x04|\x05\x06)",
    "MSG": rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "TNEF": rb"\x78\x9f\x3e\x22",
    # CMS: in binary, with PEM's first line, or as bare base64 at each of its three alignments.
    "P7M": rb"\x30.{1,5}\x06[\x09\x0b]\x2a\x86\x48\x86\xf7\x0d\x01(\x07|\x09\x10\x01)"
    rb"|\s*-----BEGIN (PKCS7|CMS)-----|MI[\w+/]{1,8}(CSqGSIb3DQEH|kqhkiG9w0BB|JKoZIhvcNAQc)",
    "UUE": rb"\s*begin(-base64)? [0-7]{3,4} \S",
}
_SIGNATURES = {form: re.compile(pattern, re.DOTALL) for form, pattern in (_PICTURES | _WRAPPERS).items()}
_STARTS_WITH_HEADER = re.compile(rb"(\xef\xbb\xbf)?(From .*\n)?[\w-]+:")
_MAIL_HEADER = re.compile(rb"(?im)^(\xef\xbb\xbf)?(from|received|message-id|mime-version|subject):")
_MIME_ENTITY = re.compile(rb"(?im)^content-type:")
_OTHER_ARCHIVES = re.compile(
    rb"7z\xbc\xaf|Rar!\x1a|\x1f\x8b|BZh\d|\xfd7zXZ|\x28\xb5\x2f\xfd|MSCF|!<arch>|07070[127]|.{257}ustar",
    re.DOTALL,
)
_LOOKALIKES = {
    rb"!BDN": "an Outlook mailbox (.pst). Export its messages as .eml or .msg",
    rb"\xff\x0a|\0\0\0\x0cJXL |\x97JB2|AT&TFORM|II\xbc": "JPEG XL or XR, JBIG2 or DjVu. Save it as PDF",
    rb"%!PS": "PostScript. Save it as PDF",
    rb"(\xef\xbb\xbf)?\s*<[?!\w]": "a web page, or XML that is no UBL or CII invoice. "
    "If it was downloaded, fetch the scan again",
}
_TEXT_NAME = re.compile(r"|unnamed text/(plain|csv)|.*\.(txt|text|csv|tsv)", re.IGNORECASE)
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x1a\x1c-\x1f]")
_LAST_TABLE = re.compile(rb"startxref\s+(\d{1,12})\s+%%EOF")
_TABLE = re.compile(rb"\s*(xref|\d+\s+\d+\s+obj)")


def format_of(file: BinaryIO) -> str | None:
    """The name of the format: "PDF", "mail", "mbox" or a key of the tables above. None if unknown."""
    head = _head(file)
    for form, signature in _SIGNATURES.items():
        if signature.match(head):
            return form
    if _STARTS_WITH_HEADER.match(head) and (_MAIL_HEADER.search(head) or _is_mime_entity(head)):
        several = head.startswith(b"From ") and any(map(MBOX_SEPARATOR.search, blocks(file)))
        file.seek(0)
        return "mbox" if several else "mail"
    return "PDF" if _is_pdf(file, head) else None


def written_kind(file: BinaryIO) -> str | None:
    """Of a file in none of those formats: "RTF", "XML", "text" or None."""
    head = _head(file)
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        head = head.decode("utf-16", "replace").encode()
    head = head.removeprefix(codecs.BOM_UTF8).lstrip()
    if head.startswith(b"{\\rtf"):
        return "RTF"
    if re.match(rb"<[?!\w]", head):
        return "XML"
    is_other = _OTHER_ARCHIVES.match(head) or b"%PDF-" in head or any(re.match(n, head) for n in _LOOKALIKES)
    return "text" if head and not (is_other or re.search(rb"\0[^\0]", head) or _BINARY.search(head)) else None


def is_text_name(name: str) -> bool:
    """Much text is no mail: a script, a calendar, or a server's error that was saved as a scan."""
    return bool(_TEXT_NAME.fullmatch(name))


def check_name(file: BinaryIO, name: str) -> None:
    """Refuse plain text that came under the name of something else."""
    if not is_text_name(name) and written_kind(file) == "text" and format_of(file) is None:
        raise InputError(
            "unsupported",
            "The file is not a scan: it holds only text. If it was downloaded, fetch it again. "
            "If the text is the mail, name it .txt or .csv.",
        )


def top_streams(file: BinaryIO) -> set[str]:
    """The names at the top of a compound file, in lower case; none if it is broken."""
    import olefile

    with suppress(OSError):
        return {each.name.lower() for each in olefile.OleFileIO(file).root.kids}
    return set()


def starts_as_picture(head: bytes) -> bool:
    return any(_SIGNATURES[form].match(head) for form in _PICTURES)


def refusal(file: BinaryIO) -> InputError:
    """The error for a file that has no known format."""
    head = _head(file)
    if not head:
        return InputError("empty", "The file is empty. Check that it was saved or copied in full.")
    if _OTHER_ARCHIVES.match(head):
        return InputError(
            "unsupported", "The file is an archive other than ZIP. Unpack it, or send it as ZIP."
        )
    for signature, advice in _LOOKALIKES.items():
        if re.match(signature, head):
            return InputError("unsupported", f"The file is {advice}.")
    if b"%PDF-" in head:
        return InputError("unsupported", "The file is a PDF inside an unknown wrapper. Send the PDF itself.")
    return InputError(
        "unsupported",
        f"The file is not a scan or a document. Send PDF, {', '.join(_PICTURES)}, Word, OpenDocument, Excel, "
        "RTF, text, an electronic invoice, or a message or ZIP archive with one.",
    )


def blocks(file: BinaryIO) -> Iterator[bytes]:
    """The whole file in pieces that overlap a little, so that a short pattern lies whole in one."""
    start = 0
    while True:
        file.seek(start)
        yield (block := file.read(_BLOCK + _OVERLAP))
        if len(block) < _BLOCK + _OVERLAP:
            return
        start += _BLOCK


def contains(file: BinaryIO, *words: bytes) -> bool:
    return any(word in block for block in blocks(file) for word in words)


def joined_pdfs(file: BinaryIO) -> list[int]:
    """Where each PDF starts, if several were written one after another. Readers show only one of them."""
    if sum(block.count(b"%PDF-") for block in blocks(file)) < 2:
        return []
    file.seek(0)
    data = file.read()
    starts = [0]
    for header in islice(re.finditer(rb"%PDF-\d", data), 1, MAX_MEMBERS + 2):
        _, end, between = data[max(header.start() - 1024, 0) : header.start()].rpartition(b"%%EOF")
        # Otherwise these are two PDFs in the streams of a third.
        if end and b"endstream" not in between and b"PK\x03\x04" not in between:
            starts.append(header.start())
    file.seek(0)
    return starts if len(starts) > 1 and _ends_as_a_pdf(file, starts[-1]) else []


def _is_mime_entity(head: bytes) -> bool:
    """What a signed envelope holds: a message's body, with only the headers that describe it."""
    return head[:8].lower() == b"content-" and bool(_MIME_ENTITY.search(head))


def _is_pdf(file: BinaryIO, head: bytes) -> bool:
    """Viewers accept a PDF behind a little junk, such as a printer's job header.

    Binary junk may be an archive, or a wrapper that breaks the PDF into pieces.
    """
    start = head.find(b"%PDF-", 0, 1024)
    if start <= 0:
        return start == 0
    if _OTHER_ARCHIVES.match(head):
        return False
    return not _BINARY.search(head, 0, start) or _ends_as_a_pdf(file, start)


def _ends_as_a_pdf(file: BinaryIO, start: int) -> bool:
    """Whether the file's last cross-reference table is where a whole PDF from `start` says it is."""
    file.seek(max(file.seek(0, 2) - _HEAD, 0))
    offsets = _LAST_TABLE.findall(file.read())
    file.seek(start + int(offsets[-1]) if offsets else 0)
    found = bool(offsets and _TABLE.match(file.read(64)))
    file.seek(0)
    return found


def _head(file: BinaryIO) -> bytes:
    file.seek(0)
    head = file.read(_HEAD)
    file.seek(0)
    return head
