"""Which pictures of a file are pages, and in what order.

A stored document records the stored format by whose rules it was paged, and is always opened by them again.
So whatever changes the pages of a file that can be read today needs a new `PAGING`.
"""

from collections import defaultdict
from typing import BinaryIO, Final, Literal

from inkroute.pages import limits, sniff
from inkroute.pages.contents import Scan
from inkroute.pages.wrappers.members import Member

PAGING: Final = 4
"""1 opened only MIME messages. 2 opened every wrapper. 3 kept the pictures that no text cites.
4 reads messages' own text, office files and electronic invoices."""

Role = Literal["icon", "banner", "page", "last"]
"""A `last` picture may be decoration or a page."""

_IN_FORMAT_1 = ("TIFF", "PNG", "JPEG", "GIF", "BMP", "WebP", "PNM", "HEIC", "mail")
_ICON_SIDE = 200
_RECEIPT_HEIGHT = 600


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


def _in_text(width: int, height: int) -> Role:
    if min(width, height) < 400 or width * height < 300_000:
        return "icon"
    if width >= 2.5 * height and height <= 800:
        return "banner"
    return "last" if width > 1.8 * height else "page"
