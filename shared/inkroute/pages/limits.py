"""How large a file may be. The figures are set by the 400 MB that a worker may use."""

import zlib

from inkroute.errors import InputError
from inkroute.pages.document import truncated

MAX_BYTES = 100 * 1024**2
MAX_MAIL_BYTES = 50 * 1024**2
"""Lower, because parsing a message takes several times its size."""
MAX_UNPACKED_BYTES = 150 * 1024**2
MAX_MEMBERS = 5000
"""Files and message parts in one file. Both this and the unpacked size count every level."""
MAX_DEPTH = 8
"""Wrappers inside each other."""
MAX_PAGES = 2000
MAX_GREY_PIXELS = 150_000_000
"""A4 at 1200 dpi, or A1 at 400."""
MAX_COLOUR_PIXELS = 52_000_000
"""Legal paper at 600 dpi, or a 50-megapixel photograph."""
MAX_SIDE = 65_535
MAX_CONTENT_BYTES, MAX_DRAWING_STEPS = 32 * 1024**2, 2_000_000
"""Of one PDF page, unpacked. `pdf.content` says what a step is."""
MAX_CHARACTERS = 1_000_000
"""Of text that is laid out as pages."""
TOTALS = {
    # Of messages. The parser's time and memory go by these, and not by bytes.
    "lines": 2_000_000,
    "headers": 100_000,
    # Of office files, text files and electronic invoices.
    "characters": MAX_CHARACTERS,
    "paragraphs": 300_000,
    "cells": 300_000,
    "bytes of XML": 30_000_000,
    "tags and attributes": 1_000_000,
    "pictures": 1000,
    "pixels in pictures": 1_000_000_000,
}
"""Over all that one file holds."""
MAX_XLS_BYTES, MAX_MARKUP_BYTES = 20 * 1024**2, 50 * 1024**2
"""The latter is of RTF and of an XML invoice, whose pictures and files are held as text and as bytes."""


class Budget:
    """What may still be unpacked and read from one file, at all its levels together."""

    def __init__(self, limit_totals: bool = True) -> None:
        self._members, self._bytes = MAX_MEMBERS, MAX_UNPACKED_BYTES
        self._left = dict(TOTALS) if limit_totals else None

    def check(self, members: int = 0, size: int = 0) -> None:
        """Refuse in advance what would not fit."""
        if members > self._members:
            raise InputError(
                "too_large", f"The file holds more than {MAX_MEMBERS:,} files or parts. Split it."
            )
        if size > self._bytes:
            raise InputError(
                "too_large",
                f"The file unpacks to more than {MAX_UNPACKED_BYTES // 1024**2} MB. "
                "Split it, or scan at a lower resolution.",
            )

    def spend(self, members: int = 0, size: int = 0) -> None:
        self.check(members, size)
        self._members -= members
        self._bytes -= size

    def count(self, what: str, amount: int = 1) -> None:
        """Spend some of one of the `TOTALS`."""
        if self._left is not None:
            if amount > self._left[what]:
                raise _too_many(what)
            self._left[what] -= amount

    def inflate(self, data: bytes) -> bytes:
        """Decompress zlib data, after measuring it in small blocks."""
        stream, size = zlib.decompressobj(), 0
        for start in range(0, len(data), 4096):
            size += len(stream.decompress(data[start : start + 4096]))
            self.check(size=size)
            if stream.eof:
                return zlib.decompress(data, bufsize=size)
        raise truncated("compressed")


def pixel_limit(grey: bool, held_twice: bool) -> int:
    """Lower where the decoder needs a second copy of the picture; that still admits A4 at 600 dpi."""
    limit = MAX_GREY_PIXELS if grey else MAX_COLOUR_PIXELS
    return limit * 7 // 10 if held_twice else limit


def check_bytes(size: int, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise InputError(
            "too_large",
            f"The file is {size / 1024**2:,.1f} MB and the limit is {limit // 1024**2} MB. "
            "Split it, or scan at a lower resolution.",
        )


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(
            "too_large",
            f"The file has wrappers nested more than {MAX_DEPTH} deep. Send the scans themselves.",
        )


def check_pages(count: int) -> None:
    if count > MAX_PAGES:
        raise InputError("too_many_pages", f"The file has more than {MAX_PAGES:,} pages. Split it.")


def check_text(characters: int) -> None:
    if characters > MAX_CHARACTERS:
        raise _too_many("characters")


def check_pixels(width: int, height: int, limit: int) -> None:
    if width * height > limit or max(width, height) > MAX_SIDE:
        raise InputError(
            "too_many_pixels",
            f"A picture of {width:,} x {height:,} pixels is past the limit of {limit // 10**6} megapixels "
            f"and {MAX_SIDE:,} pixels a side. Scan it at 600 dpi or less.",
        )


def _too_many(what: str) -> InputError:
    return InputError("too_large", f"The file has more than {TOTALS[what]:,} {what}. Split it, or send PDF.")
