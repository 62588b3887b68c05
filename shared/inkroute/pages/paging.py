"""What in a file is a page, and in what order.

A stored document records the stored format by whose rules it was paged, and is always opened by them again.
So whatever changes the pages of a file that can be read today needs a new `PAGING`.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import BinaryIO, Final, Literal

from inkroute.pages import limits, sniff
from inkroute.pages.contents import Scan
from inkroute.pages.messages import Message
from inkroute.pages.wrappers.members import Member

PAGING: Final = 4
"""1 opened only MIME messages. 2 opened every wrapper. 3 kept the pictures that no text cites.
4 reads messages' own text, office files and electronic invoices."""

Role = Literal["icon", "banner", "page", "last"]
"""A `last` picture may be decoration or a page."""

_IN_FORMAT_1 = ("TIFF", "PNG", "JPEG", "GIF", "BMP", "WebP", "PNM", "HEIC", "mail")
_ICON_SIDE = 200
_RECEIPT_HEIGHT = 600
_DRAWING_NAME = re.compile(r".*(\.(svg|ico)|image/(svg\+xml|x-icon|vnd\.microsoft\.icon))", re.IGNORECASE)
_PICTURE_NAME = re.compile(r".*(\.(gif|[ew]m[fz])|image/.*)", re.IGNORECASE)
_SPACER_BYTES = 1024
_WORDS_OF_A_NOTE = 20


class Order:
    """The pages as they come, then the pictures that may be decoration. Banners only if there is no more."""

    def __init__(self) -> None:
        self._by_role: defaultdict[Role, list[Scan]] = defaultdict(list)
        self._pages = 0

    def add(self, scan: Scan, role: Role = "page") -> None:
        self._by_role[role].append(scan)
        if role == "page":
            self._pages += len(scan[0])
            limits.check_pages(self._pages)

    @property
    def has_pages(self) -> bool:
        return bool(self._by_role["page"] or self._by_role["last"])

    def scans(self) -> list[Scan]:
        return self._by_role["page"] + self._by_role["last"] or self._by_role["banner"]


class MessagePages:
    """A message while it is opened: the scans that it brings, and the one `shown` for its own text."""

    def __init__(self, message: Message) -> None:
        self.message, self.order = message, Order()
        self.shown: Scan | None = None

    def is_wrapper_of(self, inner: Message) -> bool:
        """Whether that is its own content, out of a signed envelope or a winmail.dat."""
        return not (inner.author or inner.name) and inner.subject in ("", self.message.subject)

    def add_text(self, text: str) -> None:
        """Outlook sends its text both plainly and in winmail.dat."""
        if "".join(text.split()) not in "".join(self.message.text.split()):
            self.message = replace(self.message, text=f"{text}\n\n{self.message.text}".strip())

    @property
    def is_mere_note(self) -> bool:
        return len(self.message.text.split()) < _WORDS_OF_A_NOTE and not self.message.automatic

    @property
    def needs_a_page(self) -> bool:
        says_something = self.message.text or (self.message.subject and not self.order.scans())
        return bool(says_something) and not self.order.has_pages

    def add_to(self, outer: Order) -> None:
        if self.shown:
            outer.add(self.shown)
        for scan in self.order.scans():
            outer.add(scan, "page" if self.order.has_pages or self.shown else "banner")

    def numbered(self, pages: Mapping[Scan, tuple[int, ...]]) -> Message:
        """With the numbers of those of its scans that are among the file's `pages`."""
        files = tuple(pages[scan] for scan in self.order.scans() if scan in pages)
        return replace(self.message, files=files, shown_on=pages.get(self.shown, ()) if self.shown else ())


def format_of(file: BinaryIO, paging: int) -> str | None:
    """Format 1 took any wrapper with a PDF near its start for that PDF, and an mbox for its first message."""
    form = sniff.format_of(file)
    if paging > 1 or form in _IN_FORMAT_1:
        return form
    file.seek(0)
    head = file.read(1024)
    file.seek(0)
    return "mail" if form == "mbox" else "PDF" if b"%PDF-" in head else None


def role_of(member: Member, size: tuple[int, int], paging: int) -> Role:
    width, height = size
    if member.place == "attached" and not (paging < 3 and member.has_content_id):
        return "icon" if max(size) <= _ICON_SIDE else "page"
    role = _in_text(width, height)
    if paging == 1:
        return "icon" if role == "icon" else "page"
    if paging > 2 and role in ("icon", "banner"):
        is_too_large_to_skip = member.place == "inline" and width * height > _ICON_SIDE**2
        is_like_a_receipt = width > _ICON_SIDE and height >= max(_RECEIPT_HEIGHT, width)
        return "last" if is_too_large_to_skip or is_like_a_receipt else role
    return role


def is_artwork(name: str, data: bytes) -> bool:
    """A drawing or a spacer in a message's text, in a format that is not read."""
    if _DRAWING_NAME.fullmatch(name):
        return b"data:image/" not in data or len(data) < 50_000
    return is_spacer(name, data)


def is_spacer(name: str, data: bytes) -> bool:
    return len(data) < _SPACER_BYTES and bool(_PICTURE_NAME.fullmatch(name))


def _in_text(width: int, height: int) -> Role:
    if min(width, height) < 400 or width * height < 300_000:
        return "icon"
    if width >= 2.5 * height and height <= 800:
        return "banner"
    return "last" if width > 1.8 * height else "page"
