"""Opening a file to any depth. Whatever it holds is read, or listed as unread, or refused with its cause.

Each reader is imported on first use, since start-up counts in a short run.
"""

import io
import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pkgutil import resolve_name
from typing import TYPE_CHECKING, BinaryIO, cast

from inkroute.errors import InputError
from inkroute.pages import limits, sniff
from inkroute.pages.contents import Contents, blamed_on, naming
from inkroute.pages.document import Document, decoding, truncated
from inkroute.pages.mail.body_text import CUT
from inkroute.pages.messages import Message
from inkroute.pages.office.hybrid import Invoice, pair
from inkroute.pages.paging import MessagePages, Order, format_of, is_artwork, is_spacer, role_of
from inkroute.pages.pictures import open_picture
from inkroute.pages.wrappers.members import Member, OfficeDocumentError, counted

if TYPE_CHECKING:
    from inkroute.pages.pdf.rendering import Pdf

_UNPACKERS = {
    "mail": "inkroute.pages.mail.mime:unpack",
    "mbox": "inkroute.pages.mail.mime:unpack_mbox",
    "MSG": "inkroute.pages.mail.outlook:unpack",
    "TNEF": "inkroute.pages.mail.tnef:unpack",
    "UUE": "inkroute.pages.mail.embedded:unpack",
    "ZIP": "inkroute.pages.wrappers.archive:unpack",
    "P7M": "inkroute.pages.wrappers.signed:unpack",
}
_MESSAGES = ("mail", "mbox", "MSG", "TNEF")
_PAST_A_LIMIT = ("too_large", "too_many_pages", "too_many_pixels")
_SCAN_NAME = re.compile(r".*\.(pdf|tiff?|png|jpe?g|heic|jp2|avif)", re.IGNORECASE)
_OFFICE_NAME = re.compile(r".*\.((doc|xls|ppt)[xm]?|od[tspg])", re.IGNORECASE)


def contents_of(file: BinaryIO, paging: int) -> Contents:
    """Check the format and the limits of every scan in the file, decoding none."""
    return _Walk(paging).run(file, format_of(file, paging))


@dataclass(frozen=True)
class _Place:
    """Where a member lies in the file. `order` and `pdfs` are those of the innermost message around it."""

    path: tuple[str, ...] = ()
    """The names that lead to it. A signed envelope's content has an empty one."""
    within: MessagePages | None = None
    order: Order = field(default_factory=Order)
    pdfs: "list[Pdf]" = field(default_factory=list)
    holder: BinaryIO | None = None
    """The outermost PDF, office file or invoice around it."""
    host: "tuple[Pdf, tuple[str, ...]] | None" = None
    """The innermost PDF around it, and the path of that."""

    def of(self, member: Member) -> "_Place":
        return replace(self, path=(*self.path, member.name))

    @property
    def name(self) -> str:
        """Empty for the file itself."""
        return next(filter(None, reversed(self.path)), "")

    @property
    def in_a_report(self) -> bool:
        return bool(self.within and self.within.message.is_report)


class _Walk:
    """A broken scan fails the file. A locked one, or a wrapper that cannot be opened, is listed as unread."""

    def __init__(self, paging: int) -> None:
        self._paging = paging
        # What was stored before there was a limit must still open.
        self._has_limits = paging > 2
        self._contents, self._budget = Contents(), limits.Budget(self._has_limits)
        self._faults: list[InputError] = []
        self._messages: list[MessagePages] = []
        self._invoices: list[Invoice] = []

    def run(self, file: BinaryIO, form: str | None) -> Contents:
        contents, top = self._contents, _Place()
        if not self._add_written(file, form, top):
            if form is None:
                raise sniff.refusal(file)
            self._add(file, form, top)
        contents.stated, needless = pair(self._invoices)
        for invoice, pdf in needless.items():
            contents.files[pdf] += contents.files[invoice]
        pages = {scan: tuple(contents.add(*scan)) for scan in top.order.scans() if scan[0] not in needless}
        if not pages:
            raise self._faults[0] if self._faults else _no_pages(form, contents.unread)
        contents.messages = [each.numbered(pages) for each in self._messages]
        return contents

    def _add(self, file: BinaryIO, form: str, place: _Place, member: Member | None = None) -> None:
        if form in _UNPACKERS:
            self._unwrap(file, form, place)
        elif form == "PDF":
            self._add_pdf(file, place)
        else:
            self._add_picture(file, form, place, member)

    def _unwrap(self, file: BinaryIO, form: str, place: _Place) -> None:
        limits.check_depth(len(place.path) + 1)
        unpack = resolve_name(_UNPACKERS[form])
        file.seek(0)
        try:
            with decoding(form):
                unpacked = unpack(file, self._budget)
                members = counted(unpacked.members, self._budget)
        except InputError as error:
            # An attached message that is cut has lost a scan, like a cut PDF.
            if not place.name or error.code in _PAST_A_LIMIT or form == "mail":
                raise naming(error, place.path) from error
            self._leave(place, None if isinstance(error, OfficeDocumentError) else error)
            return
        # The outermost message speaks for the file, even from inside a signed envelope.
        if not place.name:
            self._contents.headers = dict(unpacked.headers) | self._contents.headers
        self._enter(members, unpacked.message, place)

    def _enter(self, members: list[Member], message: Message | None, place: _Place) -> None:
        outer = place.within
        if message is None or self._paging < 4 or place.in_a_report:
            self._open_all(members, place)
        elif outer and outer.is_wrapper_of(message):
            outer.add_text(message.text)
            self._open_all(members, place)
        else:
            self._add_message(replace(message, depth=outer.message.depth + 1 if outer else 0), members, place)

    def _add_message(self, message: Message, members: list[Member], place: _Place) -> None:
        """Its pages stay together. If it brings none, its text is the page, before any banner."""
        unread, before = self._contents.unread, len(self._contents.unread)
        self._messages.append(own := MessagePages(message))
        self._open_all(members, replace(place, within=own, order=own.order, pdfs=[]))
        if own.message.text.endswith(CUT):
            unread.append("the rest of the message's text")
        # Where an attachment is all that was sent, the reason why it cannot be read is the answer.
        is_refused = self._faults and own.is_mere_note and not (place.name or place.within)
        if own.needs_a_page and not is_refused:
            from inkroute.pages.office.typesetting import Typed

            own.shown = Typed.of_text(own.message.as_page()), place.path
        elif place.name and not own.order.scans():
            self._leave(place)
        own.message = replace(own.message, unread=tuple(unread[before:]))
        own.add_to(place.order)

    def _open_all(self, members: list[Member], place: _Place) -> None:
        is_automatic = place.within and place.within.message.automatic
        members.reverse()
        # Popped, so that what is not kept as a scan is freed.
        while members:
            (self._open_returned if is_automatic else self._open)(members.pop(), place)

    def _open_returned(self, member: Member, parent: _Place) -> None:
        """Nothing fails an automatic message, and the pictures in its text are its signature's."""
        unread, causes = len(self._contents.unread), len(self._contents.causes)
        if member.place not in ("body", "markup"):
            self._open_or_leave(replace(member, may_be_cut=True), parent)
        # What a bounce or a receipt holds is our own mail.
        if parent.in_a_report:
            del self._contents.unread[unread:], self._contents.causes[causes:]

    def _open_or_leave(self, member: Member, parent: _Place) -> None:
        try:
            self._open(member, parent)
        except InputError as error:
            if error.code in _PAST_A_LIMIT:
                raise
            self._leave(parent.of(member))
            self._contents.causes.append(error.message)

    def _open(self, member: Member, parent: _Place) -> None:
        place, file = parent.of(member), io.BytesIO(member.data)
        form = format_of(file, self._paging)
        if self._paging == 1 and not (member.is_mime_part and (member.opened or form)):
            return
        if member.is_text and form in _MESSAGES:
            form = None
        if member.opened:
            self._enter(cast(list[Member], member.opened.members), member.opened.message, parent)
        elif member.fault:
            self._leave(place, member.fault)
        elif self._add_written(file, form, place, member.charset):
            return
        elif form is None:
            self._pass_over(member, file, place)
        elif form in ("ZIP", "MSG") and _OFFICE_NAME.fullmatch(member.name):
            self._leave(place)
        else:
            self._add(file, form, place, member)

    def _pass_over(self, member: Member, file: BinaryIO, place: _Place) -> None:
        """A member in no known format."""
        name = place.name.removesuffix(".p7m")
        if member.may_be_cut and is_spacer(name, member.data):
            raise truncated("mail")
        if member.place != "attached" and is_artwork(name, member.data):
            return
        if _SCAN_NAME.fullmatch(name) or not place.name:
            raise naming(sniff.refusal(file), place.path)
        self._leave(place)

    def _leave(self, place: _Place, fault: InputError | None = None, may_fail: bool = True) -> None:
        """List it as unread. If the file turns out to have no pages, a fault that `may_fail` is the error."""
        self._contents.unread.append(place.name or "unnamed")
        if fault:
            named = naming(fault, place.path)
            self._contents.causes.append(named.message)
            if may_fail:
                self._faults.append(named)

    def _add_written(
        self, file: BinaryIO, form: str | None, place: _Place, charset: str | None = None
    ) -> bool:
        """Whether it was an office file, text or an electronic invoice. None of these fails its message."""
        if self._paging < 4 or form not in (None, "ZIP", "MSG") or place.in_a_report:
            return False
        from inkroute.pages.office.reader import open_written

        name, holder = place.name.removesuffix(".p7m"), place.holder or file
        try:
            limits.check_depth(len(place.path))
            written = open_written(file, form, name, charset, self._budget)
        except InputError as error:
            if not place.name:
                raise
            self._leave(place, error, may_fail=not place.within)
            return True
        if written is None:
            return False
        self._contents.unread += [f"{what} in {name}" if name else what for what in written.unread]
        self._contents.files[written.pages] = [holder]
        if not written.pages.is_empty:
            place.order.add((written.pages, place.path), "last" if written.is_data else "page")
        if written.stated:
            host = place.host[0] if place.host and place.host[1] == place.path[:-1] else None
            self._invoices.append(Invoice(written.pages, written.stated, place.pdfs, host))
        for member in counted(written.members, self._budget):
            self._open_or_leave(member, replace(place, holder=holder))
        return True

    def _add_picture(self, file: BinaryIO, form: str, place: _Place, member: Member | None) -> None:
        try:
            with blamed_on(*place.path):
                scan = open_picture(file, form)
                if member and member.may_be_cut:
                    _check_end(scan)
        except InputError as error:
            if member is None or member.place != "markup":
                raise
            # The sender can neither see nor mend it, and the attachments may be sound.
            self._leave(place)
            self._faults.append(error)
            return
        self._contents.files[scan] = [place.holder or file]
        size = getattr(scan, "size", None)
        place.order.add(
            (scan, place.path), role_of(member, size, self._paging) if member and size else "page"
        )

    def _add_pdf(self, file: BinaryIO, place: _Place) -> None:
        from inkroute.pages.pdf.rendering import Pdf
        from inkroute.pages.wrappers.pdf_files import look_inside

        limits.check_depth(len(place.path))
        if self._paging > 1 and (starts := sniff.joined_pdfs(file)):
            data = file.read()
            pieces = (Member("", data[start:end]) for start, end in pairwise([*starts, len(data)]))
            self._open_all(counted(pieces, self._budget), place)
            return
        try:
            pdf = Pdf(file, self._has_limits)
        except InputError as error:
            if error.code != "encrypted" or not place.path:
                raise naming(error, place.path) from error
            self._leave(place, error)
            return
        with blamed_on(*place.path):
            members, has_own_pages = look_inside(pdf, self._budget) if self._paging > 1 else ([], True)
            members = counted(members, self._budget)
        self._contents.files[pdf] = [holder := place.holder or file]
        if has_own_pages:
            self._contents.unread += [each for each in pdf.unread() if each not in self._contents.unread]
            place.order.add((pdf, place.path))
            place.pdfs.append(pdf)
            place = replace(place, host=(pdf, place.path), holder=holder)
        self._open_all(members, place)


def _check_end(scan: Document) -> None:
    try:
        list(scan.decode(range(len(scan) - 1, len(scan))))
    except InputError as error:
        raise truncated("mail") from error


def _no_pages(form: str | None, unread: list[str]) -> InputError:
    if form in _MESSAGES:
        found = f"only {', '.join(unread[:5])}" if unread else "no subject, text or attachment"
        return InputError(
            "no_pages", f"The message has nothing to read: it has {found}. Attach a PDF or a picture."
        )
    found = f"only {', '.join(unread[:5])}" if unread else "only a signature" if form == "P7M" else "none"
    return InputError("no_pages", f"The file has no scan to read: it holds {found}. Send a PDF or a picture.")
