"""Telling a file's format from its first bytes."""

import re
from typing import BinaryIO

from inkroute.errors import InputError

_HEAD = 16_384
_SIGNATURES = {
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    "WebP": rb"RIFF.{4}WEBP",
    "PNM": rb"P[1-6]\s+[#\d]",
    "HEIC": rb".{4}ftyp(hei[cxms]|hev[cxms]|mif1|msf1)",
}
_STARTS_WITH_HEADER = re.compile(rb"(\xef\xbb\xbf)?(From .*\n)?[\w-]+:")
_MAIL_HEADER = re.compile(rb"(?im)^(\xef\xbb\xbf)?(from|received|message-id|mime-version|subject):")
_LOOKALIKES = {
    rb"PK\x03\x04": "a ZIP archive or an Office document. Unpack it, or save it as PDF",
    rb"\xd0\xcf\x11\xe0": "an Outlook .msg or an Office document. Save it as .eml or PDF",
    rb"(?i)\s*<(!doctype|html|\?xml|svg)": "a web page or XML. If it was downloaded, fetch the scan again",
}


def format_of(file: BinaryIO) -> str | None:
    head = _head(file)
    for form, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return form
    if _STARTS_WITH_HEADER.match(head) and _MAIL_HEADER.search(head):
        return "mail"
    # Viewers accept a PDF behind a little junk, such as a printer's job header.
    return "PDF" if b"%PDF-" in head[:1024] else None


def refusal(file: BinaryIO) -> InputError:
    """The error for a file that has no known format."""
    head = _head(file)
    if not head:
        return InputError("empty", "The file is empty. Check that it was saved or copied in full.")
    for signature, advice in _LOOKALIKES.items():
        if re.match(signature, head):
            return InputError("unsupported", f"The file is {advice}.")
    return InputError(
        "unsupported",
        f"The file is not a scan. Send PDF, {', '.join(_SIGNATURES)}, or an .eml with one attached.",
    )


def _head(file: BinaryIO) -> bytes:
    file.seek(0)
    head = file.read(_HEAD)
    file.seek(0)
    return head
