"""Opening a file to any depth. Whatever it holds is read, or listed as unread, or refused with its cause.

Each reader is imported on first use, since start-up counts in a short run.
"""

import importlib
import io
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TYPE_CHECKING, BinaryIO, cast

from inkroute.errors import InputError
from inkroute.pages import limits, sniff
from inkroute.pages.contents import Contents, Scan, blamed_on, naming
from inkroute.pages.document import Document, decoding, truncated
from inkroute.pages.mail.body_text import CUT
from inkroute.pages.messages import Message
from inkroute.pages.office.hybrid import Invoice, pair
from inkroute.pages.paging import PAGING, Order, format_of, role_of
from inkroute.pages.wrappers.members import Allowance, Budget, Member, OfficeDocumentError, Unpacked

if TYPE_CHECKING:
    from inkroute.pages.pdf.rendering import Pdf

WRAPPERS = {
    "mail": "mail.mime",
    "mbox": "mail.mbox",
    "ZIP": "wrappers.archive",
    "MSG": "mail.outlook",
    "TNEF": "mail.tnef",
    "P7M": "wrappers.signed",
    "UUE": "mail.embedded",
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
_MERE_NOTE = 20
"""Words."""

_Path = tuple[str, ...]


def contents_of(file: BinaryIO, paging: int = PAGING) -> Contents:
    """Check the format and the limits of every scan in the file, decoding none."""
    return _Walk(paging).run(file, format_of(file, paging))


@dataclass
class _Opened:
    """A message, with the scans that it brought and the one that shows its own text."""

    message: Message
    files: list[Scan] = field(default_factory=list)
    shown: Scan | None = None


class _Walk:
    """A broken scan fails the file. A locked one, or a wrapper that cannot be opened, is listed as unread."""

    def __init__(self, paging: int) -> None:
        self._paging = paging
        # What was stored before there was a limit must still open.
        self._has_limits = paging > 2
        self._contents, self._budget, self._order = Contents(), Budget(self._has_limits), Order()
        self._faults: list[InputError] = []
        self._messages: list[_Opened] = []
        self._within: _Opened | None = None
        self._allowance = Allowance()
        self._invoices: list[Invoice] = []
        self._pdfs: defaultdict[int, list[Pdf]] = defaultdict(list)
        """By the identity of their message."""
        self._host: tuple[Pdf, _Path] | None = None
        """The PDF whose embedded files are being opened."""
        self._holder: BinaryIO | None = None
        """The outermost PDF, office file or invoice around the member in hand."""

    def run(self, file: BinaryIO, form: str | None) -> Contents:
        if not self._add_written(file, form, ()):
            if form is None:
                raise sniff.refusal(file)
            (self._unwrap if form in WRAPPERS else self._add_scan)(file, form, ())
        self._contents.stated, needless = pair(self._invoices)
        for invoice, pdf in needless.items():
            self._contents.files[pdf] += self._contents.files[invoice]
        pages = {
            scan: tuple(self._contents.add(*scan)) for scan in self._order.scans() if scan[0] not in needless
        }
        if not pages:
            raise self._faults[0] if self._faults else _no_pages(form, self._contents.unread)
        for each in self._messages:
            files = tuple(pages[scan] for scan in each.files if scan in pages)
            own = pages[each.shown] if each.shown else ()
            self._contents.messages.append(replace(each.message, files=files, shown_on=own))
        return self._contents

    def _unwrap(self, file: BinaryIO, form: str, path: _Path) -> None:
        limits.check_depth(len(path) + 1)
        unpack = importlib.import_module(f"inkroute.pages.{WRAPPERS[form]}").unpack
        file.seek(0)
        try:
            with decoding(form):
                unpacked = self._counted(unpack(file, self._budget))
        except InputError as error:
            # An attached message that is cut has lost a scan, like a cut PDF.
            if not any(path) or error.code in _PAST_A_LIMIT or form == "mail":
                raise naming(error, path) from error
            self._leave(path, None if isinstance(error, OfficeDocumentError) else error)
            return
        # The outermost message speaks for the file, even from inside a signed envelope.
        if not any(path):
            self._contents.headers = dict(unpacked.headers) | self._contents.headers
        self._enter(unpacked, path)

    def _counted(self, unpacked: Unpacked) -> Unpacked:
        """With its members in a list, at every depth."""
        found = []
        for member in unpacked.members:
            self._budget.spend(not member.opened, len(member.data))
            found.append(replace(member, opened=self._counted(member.opened)) if member.opened else member)
        return replace(unpacked, members=found)

    def _enter(self, unpacked: Unpacked, path: _Path) -> None:
        members, message, outer = cast(list[Member], unpacked.members), unpacked.message, self._within
        if message is None or self._paging < 4 or self._in_a_report:
            self._open_all(members, path)
        elif (
            outer and not (message.author or message.name) and message.subject in ("", outer.message.subject)
        ):
            # The outer message's own content, out of a signed envelope or a winmail.dat.
            outer.message = replace(outer.message, text=_joined(outer.message.text, message.text))
            self._open_all(members, path)
        else:
            self._add_message(replace(message, depth=outer.message.depth + 1 if outer else 0), members, path)

    def _add_message(self, message: Message, members: list[Member], path: _Path) -> None:
        """Its pages stay together. If it brings none, its text is the page, before any banner."""
        outer, before = (self._within, self._order), len(self._contents.unread)
        self._messages.append(own := _Opened(message))
        self._within, self._order = own, (order := Order())
        self._open_all(members, path)
        self._within, self._order = outer
        own.files, message = order.scans(), own.message
        if message.text.endswith(CUT):
            self._contents.unread.append("the rest of the message's text")
        # Where an attachment is all that was sent, the reason why it cannot be read is the answer.
        is_a_note = len(message.text.split()) < _MERE_NOTE and not (
            message.automatic or any(path) or outer[0]
        )
        refused = is_a_note and bool(self._faults)
        if not (order.has_pages or refused) and (message.text or (message.subject and not own.files)):
            from inkroute.pages.office.typesetting import Typed

            own.shown = Typed.of_text(message.as_page()), path
            self._order.add(own.shown)
        elif not own.files and any(path):
            self._leave(path)
        own.message = replace(message, unread=tuple(self._contents.unread[before:]))
        for scan in own.files:
            self._order.add(scan, "page" if order.has_pages or own.shown else "banner")

    @property
    def _in_a_report(self) -> bool:
        """What a bounce or a receipt holds is our own mail."""
        return bool(self._within and self._within.message.automatic not in (None, "auto-reply"))

    def _open_all(self, members: list[Member], path: _Path) -> None:
        members.reverse()
        # Popped, so that what is not kept as a scan is freed.
        while members:
            if self._within and self._within.message.automatic:
                self._open_returned(members.pop(), path)
            else:
                self._open(members.pop(), path)

    def _open_returned(self, member: Member, parent: _Path) -> None:
        """Nothing fails an automatic message, and the pictures in its text are its signature's."""
        unread, causes = len(self._contents.unread), len(self._contents.causes)
        if member.place not in ("body", "markup"):
            self._open_or_leave(replace(member, may_be_cut=True), parent)
        if self._in_a_report:
            del self._contents.unread[unread:], self._contents.causes[causes:]

    def _open_or_leave(self, member: Member, parent: _Path) -> None:
        place = self._within, self._order, self._host, self._holder
        try:
            self._open(member, parent)
        except InputError as error:
            if error.code in _PAST_A_LIMIT:
                raise
            self._within, self._order, self._host, self._holder = place
            self._leave((*parent, member.name))
            self._contents.causes.append(error.message)

    def _open(self, member: Member, parent: _Path) -> None:
        path, file = (*parent, member.name), io.BytesIO(member.data)
        form = format_of(file, self._paging)
        if self._paging == 1 and not (member.is_mime_part and (member.opened or form)):
            return
        if member.opened:
            self._enter(member.opened, parent)
        elif member.fault:
            self._leave(path, member.fault)
        elif self._add_written(
            file, None if member.is_text and form in _MESSAGES else form, path, member.charset
        ):
            pass
        elif form is None or (member.is_text and form in _MESSAGES):
            self._pass_over(member, file, path)
        elif form in ("ZIP", "MSG") and _OFFICE_NAME.fullmatch(member.name):
            self._leave(path)
        elif form in WRAPPERS:
            self._unwrap(file, form, path)
        else:
            self._add_scan(file, form, path, member)

    def _pass_over(self, member: Member, file: BinaryIO, path: _Path) -> None:
        name = _name(path).removesuffix(".p7m")
        if member.may_be_cut and len(member.data) < _ARTWORK_BYTES and _ANY_PICTURE.fullmatch(name):
            raise truncated("mail")
        if member.place != "attached" and _is_artwork(name, member.data):
            return
        if _SCAN_NAME.fullmatch(name) or not any(path):
            raise naming(sniff.refusal(file), path)
        self._leave(path)

    def _leave(self, path: _Path, fault: InputError | None = None, may_fail: bool = True) -> None:
        self._contents.unread.append(_name(path) or "unnamed")
        if fault:
            self._contents.causes.append(naming(fault, path).message)
            self._faults += [naming(fault, path)] * may_fail

    def _add_written(self, file: BinaryIO, form: str | None, path: _Path, charset: str | None = None) -> bool:
        """Whether it was an office file, text or an electronic invoice. None fails its message."""
        if self._paging < 4 or form not in (None, "ZIP", "MSG") or self._in_a_report:
            return False
        from inkroute.pages.office.reader import open_written

        name = _name(path).removesuffix(".p7m")
        try:
            limits.check_depth(len(path))
            written = open_written(file, form, name, charset, self._budget, self._allowance)
        except InputError as error:
            if not any(path):
                raise
            self._leave(path, error, may_fail=not self._within)
            return True
        if written is None:
            return False
        self._contents.unread += [f"{what} in {name}" if name else what for what in written.unread]
        if not written.pages.is_empty:
            self._order.add((written.pages, path), "last" if written.is_data else "page")
        if written.stated:
            host = self._host[0] if self._host and self._host[1] == path[:-1] else None
            self._invoices.append(Invoice(written.pages, written.stated, self._pdfs[id(self._within)], host))
        self._contents.files[written.pages] = [self._holder or file]
        outer, self._holder = self._holder, self._holder or file
        for member in self._counted(Unpacked(written.members)).members:
            self._open_or_leave(member, path)
        self._holder = outer
        return True

    def _add_scan(self, file: BinaryIO, form: str, path: _Path, member: Member | None = None) -> None:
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
        self._contents.files[scan] = [self._holder or file]
        size = getattr(scan, "size", None)
        self._order.add((scan, path), role_of(member, size, self._paging) if member and size else "page")

    def _add_pdf(self, file: BinaryIO, path: _Path) -> None:
        from inkroute.pages.pdf.rendering import Pdf

        limits.check_depth(len(path))
        if self._paging > 1 and (starts := sniff.joined_pdfs(file)):
            data = file.read()
            pieces = (Member("", data[start:end]) for start, end in pairwise([*starts, len(data)]))
            self._enter(self._counted(Unpacked(pieces)), path)
            return
        inside, has_own_pages = Unpacked([]), True
        try:
            pdf = Pdf(file, self._has_limits)
        except InputError as error:
            if error.code != "encrypted" or not path:
                raise naming(error, path) from error
            self._leave(path, error)
            return
        with blamed_on(*path):
            if self._paging > 1 and (pdf.attachment_count or sniff.contains(file, *_HINTS_OF_MORE)):
                from inkroute.pages.wrappers.pdf_files import look_inside

                members, has_own_pages = look_inside(pdf, self._budget)
                inside = self._counted(Unpacked(members))
        if has_own_pages:
            self._contents.unread += [each for each in pdf.unread() if each not in self._contents.unread]
            self._order.add((pdf, path))
            self._pdfs[id(self._within)].append(pdf)
        self._contents.files[pdf] = [self._holder or file]
        outer = self._host, self._holder
        if has_own_pages:
            self._host, self._holder = (pdf, path), self._holder or file
        self._enter(inside, path)
        self._host, self._holder = outer


def _joined(outer: str, inner: str) -> str:
    """Outlook sends its text both plainly and in winmail.dat."""
    return outer if "".join(inner.split()) in "".join(outer.split()) else f"{inner}\n\n{outer}".strip()


def _name(path: _Path) -> str:
    return next((name for name in reversed(path) if name), "")


def _reader(file: BinaryIO, form: str) -> Document:
    file.seek(0)
    if form == "TIFF":
        from inkroute.pages.pictures.tiff import Tiff

        return Tiff(file)
    if form == "HEIC":
        from inkroute.pages.pictures.heic import Heic

        return Heic(file)
    from inkroute.pages.pictures.picture import Picture

    return Picture(file, form)


def _check_end(scan: Document) -> None:
    try:
        list(scan.decode(range(len(scan) - 1, len(scan))))
    except InputError as error:
        raise truncated("mail") from error


def _is_artwork(name: str, data: bytes) -> bool:
    """A drawing or a spacer in a message's text, in a format that is not read."""
    if _ARTWORK.fullmatch(name):
        return b"data:image/" not in data or len(data) < 50_000
    return len(data) < _ARTWORK_BYTES and bool(_ANY_PICTURE.fullmatch(name))


def _no_pages(form: str | None, unread: list[str]) -> InputError:
    if form in _MESSAGES:
        found = f"only {', '.join(unread[:5])}" if unread else "no subject, text or attachment"
        return InputError(
            "no_pages", f"The message has nothing to read: it has {found}. Attach a PDF or a picture."
        )
    found = f"only {', '.join(unread[:5])}" if unread else "only a signature" if form == "P7M" else "none"
    return InputError("no_pages", f"The file has no scan to read: it holds {found}. Send a PDF or a picture.")
