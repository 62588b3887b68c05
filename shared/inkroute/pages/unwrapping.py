"""Opening a file to any depth. Whatever it holds is read, or listed as unread, or refused with its cause.

Each reader is imported on first use, since start-up counts in a short run.
"""

import importlib
import io
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import BinaryIO

from inkroute.errors import InputError
from inkroute.pages import limits, sniff
from inkroute.pages.contents import Contents, Scan, blamed_on, naming
from inkroute.pages.document import Document, decoding, truncated
from inkroute.pages.wrappers.members import Budget, Member, OfficeDocumentError, Unpacked

WRAPPERS = {
    "mail": "mail",
    "mbox": "mbox",
    "ZIP": "archive",
    "MSG": "outlook",
    "TNEF": "tnef",
    "P7M": "signed",
    "UUE": "body",
}
"""The module that unpacks each format."""

_MESSAGES = ("mail", "mbox", "MSG", "TNEF")
_PAST_A_LIMIT = ("too_large", "too_many_pages", "too_many_pixels")
_HINTS_OF_MORE = (b"/EF", b"/NeedsRendering", b"/XFA", b"/ObjStm")
"""A PDF with none of these holds only its pages. The last may hide the others."""
_SCAN_NAME = re.compile(r".*\.(pdf|tiff?|png|jpe?g|heic|jp2|avif)", re.IGNORECASE)
_OFFICE_NAME = re.compile(r".*\.((doc|xls|ppt)[xm]?|od[tspg])", re.IGNORECASE)
_ARTWORK = re.compile(r".*(\.(svg|ico)|image/(svg\+xml|x-icon|vnd\.microsoft\.icon))", re.IGNORECASE)
_ARTWORK_BYTES = 1024
_ANY_PICTURE = re.compile(r".*(\.(gif|[ew]m[fz])|image/.*)", re.IGNORECASE)
_ICON_SIDE = 200
_RECEIPT_HEIGHT = 600

_Path = tuple[str, ...]


def contents_of(file: BinaryIO) -> Contents:
    """Check the format and the limits of every scan in the file, decoding none."""
    form = sniff.format_of(file)
    if form is None:
        raise sniff.refusal(file)
    return _Walk().run(file, form)


class _Walk:
    """A broken scan fails the file. A locked one, or a wrapper that cannot be opened, is listed as unread."""

    def __init__(self) -> None:
        self._contents, self._budget = Contents(), Budget()
        self._faults: list[InputError] = []
        self._order, self._in_format_2 = _Order(), _Order()
        self._in_format_1: list[Scan] = []
        """Stored format 1 opened no wrapper but MIME, and took banners for pages."""
        self._found = 0
        self._plain_mime = True
        """Whether only MIME parts lead to the member in hand."""

    def run(self, file: BinaryIO, form: str) -> Contents:
        if form in WRAPPERS:
            self._unwrap(file, form, ())
        else:
            self._add_scan(file, form, ())
        for scan in self._order.scans():
            self._contents.add(*scan)
        if not len(self._contents):
            raise self._faults[0] if self._faults else _no_pages(form, self._contents.unread)
        self._contents.keep_apart_from(self._in_format_1, self._in_format_2.scans())
        return self._contents

    def _unwrap(self, file: BinaryIO, form: str, path: _Path) -> None:
        limits.check_depth(len(path) + 1)
        unpack = importlib.import_module(f"inkroute.pages.wrappers.{WRAPPERS[form]}").unpack
        file.seek(0)
        try:
            with decoding(form):
                unpacked: Unpacked = unpack(file, self._budget)
                members = self._counted(unpacked.members)
        except InputError as error:
            # An attached message that is cut has lost a scan, like a cut PDF.
            if not any(path) or error.code in _PAST_A_LIMIT or form == "mail":
                raise naming(error, path) from error
            self._leave(path, None if isinstance(error, OfficeDocumentError) else error)
            return
        # The outermost message speaks for the file, even from inside a signed envelope.
        if not any(path):
            self._contents.headers = dict(unpacked.headers) | self._contents.headers
        self._open_all(members, path, form == "mail")

    def _counted(self, members: Iterable[Member]) -> list[Member]:
        found = []
        for member in members:
            self._budget.spend(1, len(member.data))
            found.append(member)
        return found

    def _open_all(self, members: list[Member], path: _Path, in_mime: bool = False) -> None:
        outer = self._plain_mime
        members.reverse()
        # Popped, so that what is not kept as a scan is freed.
        while members:
            self._plain_mime = outer and in_mime and members[-1].is_mime_part
            self._open(members.pop(), path)
        self._plain_mime = outer

    def _open(self, member: Member, parent: _Path) -> None:
        path, file = (*parent, member.name), io.BytesIO(member.data)
        form, before = sniff.format_of(file), self._found
        if member.fault:
            self._leave(path, member.fault)
        elif form is None or (member.is_text and form in _MESSAGES):
            self._pass_over(member, file, path)
        elif form in ("ZIP", "MSG") and _OFFICE_NAME.fullmatch(member.name):
            self._leave(path)
        elif form in WRAPPERS:
            self._unwrap(file, form, path)
            if self._found == before and form in ("mail", "MSG") and any(path) and member.name:
                self._leave(path)
        else:
            self._add_scan(file, form, path, member)

    def _pass_over(self, member: Member, file: BinaryIO, path: _Path) -> None:
        name = next((name for name in reversed(path) if name), "").removesuffix(".p7m")
        if member.may_be_cut and len(member.data) < _ARTWORK_BYTES and _ANY_PICTURE.fullmatch(name):
            raise truncated("mail")
        if member.place != "attached" and _is_artwork(name, member.data):
            return
        if _SCAN_NAME.fullmatch(name) or not any(path):
            raise naming(sniff.refusal(file), path)
        self._leave(path)

    def _leave(self, path: _Path, fault: InputError | None = None) -> None:
        self._found += 1
        self._contents.unread.append(next((name for name in reversed(path) if name), "unnamed"))
        if fault:
            self._faults.append(naming(fault, path))

    def _add_scan(self, file: BinaryIO, form: str, path: _Path, member: Member | None = None) -> None:
        self._found += 1
        if form == "PDF":
            self._add_pdf(file, path)
            return
        try:
            with blamed_on(*path):
                scan = _reader(file, form)
                if member and member.may_be_cut:
                    _check_end(scan)
        except InputError as error:
            if member is None or member.place != "markup":
                raise
            # The sender can neither see nor mend it, and the attachments may be sound.
            self._contents.unread.append(member.name)
            self._faults.append(error)
            return
        size = getattr(scan, "size", None)
        role = earlier = "page"
        if member and size:
            role, earlier = _role(size, member.place), _by_shape(size, member.seemed_shown)
        self._order.add((scan, path), role)
        self._in_format_2.add((scan, path), earlier)
        if earlier != "icon" and self._plain_mime and form not in ("AVIF", "JP2"):
            self._in_format_1.append((scan, path))

    def _add_pdf(self, file: BinaryIO, path: _Path) -> None:
        from inkroute.pages.pdf import Pdf

        limits.check_depth(len(path))
        if starts := sniff.joined_pdfs(file):
            data = file.read()
            pieces = (Member("", data[start:end]) for start, end in pairwise([*starts, len(data)]))
            self._open_all(self._counted(pieces), path)
            return
        members: list[Member] = []
        has_own_pages = True
        try:
            pdf = Pdf(file)
        except InputError as error:
            if error.code != "encrypted" or not path:
                raise naming(error, path) from error
            self._leave(path, error)
            return
        with blamed_on(*path):
            if pdf.attachment_count or sniff.contains(file, *_HINTS_OF_MORE):
                from inkroute.pages.wrappers.pdf_files import look_inside

                members, has_own_pages = look_inside(pdf, self._budget)
                members = self._counted(members)
        if self._plain_mime:
            self._in_format_1.append((pdf, path))
        if has_own_pages:
            self._contents.unread += [each for each in pdf.unread() if each not in self._contents.unread]
            self._order.add((pdf, path), "page")
            self._in_format_2.add((pdf, path), "page")
        self._open_all(members, path)


class _Order:
    """The pages as they come, then the pictures that may be decoration. Banners only if there is no more."""

    def __init__(self) -> None:
        self._by_role: defaultdict[str, list[Scan]] = defaultdict(list)
        self._pages = 0

    def add(self, scan: Scan, role: str) -> None:
        self._by_role[role].append(scan)
        if role == "page":
            self._pages += len(scan[0])
            limits.check_pages(self._pages)

    def scans(self) -> list[Scan]:
        return self._by_role["page"] + self._by_role["last"] or self._by_role["banner"]


def _reader(file: BinaryIO, form: str) -> Document:
    file.seek(0)
    if form == "TIFF":
        from inkroute.pages.tiff import Tiff

        return Tiff(file)
    if form == "HEIC":
        from inkroute.pages.heic import Heic

        return Heic(file)
    from inkroute.pages.picture import Picture

    return Picture(file, form)


def _check_end(scan: Document) -> None:
    try:
        list(scan.decode(range(len(scan) - 1, len(scan))))
    except InputError as error:
        raise truncated("mail") from error


def _role(size: tuple[int, int], place: str) -> str:
    """What a picture is: an "icon", a "banner", a "page", or "last" if it may be decoration or a page."""
    width, height = size
    role = _by_shape(size, in_text=place != "attached")
    if role in ("icon", "banner") and place != "attached":
        is_too_large_to_skip = place == "inline" and width * height > _ICON_SIDE**2
        is_like_a_receipt = width > _ICON_SIDE and height >= max(_RECEIPT_HEIGHT, width)
        return "last" if is_too_large_to_skip or is_like_a_receipt else role
    return role


def _by_shape(size: tuple[int, int], in_text: bool) -> str:
    """The page numbers of stored formats 1 and 2 rest on these figures."""
    width, height = size
    if not in_text:
        return "icon" if max(size) <= _ICON_SIDE else "page"
    if min(size) < 400 or width * height < 300_000:
        return "icon"
    if width >= 2.5 * height and height <= 800:
        return "banner"
    return "last" if width > 1.8 * height else "page"


def _is_artwork(name: str, data: bytes) -> bool:
    """A drawing or a spacer in a message's text, in a format that is not read."""
    if _ARTWORK.fullmatch(name):
        return b"data:image/" not in data or len(data) < 50_000
    return len(data) < _ARTWORK_BYTES and bool(_ANY_PICTURE.fullmatch(name))


def _no_pages(form: str, unread: list[str]) -> InputError:
    if form in _MESSAGES:
        found = f"only {', '.join(unread[:5])}" if unread else "no attachment"
        return InputError(
            "no_pages", f"The message has no scan to read: it has {found}. Attach a PDF or a picture."
        )
    found = f"only {', '.join(unread[:5])}" if unread else "only a signature" if form == "P7M" else "none"
    return InputError("no_pages", f"The file has no scan to read: it holds {found}. Send a PDF or a picture.")
