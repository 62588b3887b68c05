"""Opening the files that are written and not scanned: office files, text and electronic invoices."""

from collections.abc import Mapping, Sequence
from typing import BinaryIO, NamedTuple

from inkroute.errors import InputError
from inkroute.pages import sniff
from inkroute.pages.document import decoding
from inkroute.pages.limits import Budget
from inkroute.pages.office.draft import Draft
from inkroute.pages.office.einvoice import read_invoice
from inkroute.pages.office.opendocument import read_opendocument
from inkroute.pages.office.package import Package, linked
from inkroute.pages.office.plain import read_plain
from inkroute.pages.office.rtf import read_rtf
from inkroute.pages.office.typesetting import Typed
from inkroute.pages.office.word import read_word
from inkroute.pages.wrappers.archive import open_archive
from inkroute.pages.wrappers.members import Member, encrypted

_OPENDOCUMENT = b"application/vnd.oasis.opendocument."
_PACKAGE_PARTS = (b"[Content_Types].xml", b"content.xml", b"encrypted-package")
_NOT_READ = {
    "worddocument": "an old Word file (.doc). Save it as .docx or PDF",
    "powerpoint document": "a PowerPoint file. Save it as PDF",
    "presentation": "a PowerPoint file. Save it as PDF",
    "workbook.bin": "an Excel binary workbook (.xlsb). Save it as .xlsx or PDF",
}


class Written(NamedTuple):
    """`stated` is what an electronic invoice says outright. `is_data` is true of a sheet or plain text."""

    pages: Typed
    members: Sequence[Member]
    unread: Sequence[str]
    stated: Mapping[str, str]
    is_data: bool


def open_written(
    file: BinaryIO, form: str | None, name: str, charset: str | None, budget: Budget
) -> Written | None:
    """None if the file is of another kind. `form` is what `sniff` took it for."""
    draft, stated = Draft(budget), None
    kind = sniff.written_kind(file) if form is None else form
    file.seek(0)
    with decoding("Office" if form else str(kind)):
        if kind == "ZIP" and sniff.contains(file, *_PACKAGE_PARTS):
            kind = _read_package(file, draft)
        elif kind == "MSG":
            kind = _read_compound(file, draft)
        elif kind == "RTF":
            read_rtf(file.read(), draft)
        elif kind == "XML":
            kind = kind if (stated := read_invoice(file.read(), draft)) else None
        elif kind == "text" and sniff.is_text_name(name):
            read_plain(file.read(), charset, draft)
        else:
            kind = None
        if kind is None:
            return None
        pages = Typed(draft.body, draft.foot)
    if pages.is_empty and not (draft.members or draft.unread):
        raise InputError("no_pages", "The file has no words and no pictures. Check that it is the right one.")
    return Written(pages, draft.members, sorted(draft.unread), stated or {}, kind in ("text", "sheet"))


def _read_package(file: BinaryIO, draft: Draft) -> str | None:
    package = Package(open_archive(file, draft.budget), draft)
    if "content.xml" in package and (kind := package.data("mimetype")).startswith(_OPENDOCUMENT):
        read_opendocument(package, draft)
        return "sheet" if b"spreadsheet" in kind else "document"
    if "encrypted-package" in package:
        raise encrypted("OpenDocument file")
    for main in linked(package.links(""), "officeDocument") if "[Content_Types].xml" in package else ():
        name = main.rpartition("/")[2].lower()
        if name.startswith("document") and not main.startswith("visio"):
            read_word(package, main, draft)
            return "document"
        if name == "workbook.xml":
            from inkroute.pages.office.excel import read_xlsx  # its libraries are slow to import

            read_xlsx(package, main, draft)
            return "sheet"
        _refuse_known(name.removesuffix(".xml"))
    return None


def _read_compound(file: BinaryIO, draft: Draft) -> str | None:
    """Office's files before 2007, and its encrypted ones, have the same container as Outlook's."""
    streams = sniff.top_streams(file)
    if "encryptedpackage" in streams:
        raise encrypted("Office file")
    _refuse_known(*streams)
    if streams.isdisjoint(("workbook", "book")):
        return None
    from inkroute.pages.office.excel import read_xls

    file.seek(0)
    read_xls(file.read(), draft)
    return "sheet"


def _refuse_known(*parts: str) -> None:
    for part in _NOT_READ.keys() & parts:
        raise InputError("unsupported", f"The file is {_NOT_READ[part]}.")
