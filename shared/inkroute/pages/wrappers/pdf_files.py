"""What a PDF holds beside its pages: embedded files, a portfolio's files, or an XFA form."""

import base64
import re
from collections.abc import Iterator
from typing import NamedTuple

import pikepdf
from pikepdf import Name

from inkroute.errors import InputError
from inkroute.pages.document import damaged, decoding
from inkroute.pages.limits import Budget
from inkroute.pages.pdf.objects import array, entry
from inkroute.pages.pdf.rendering import Pdf
from inkroute.pages.wrappers.members import Member, absent, natural_order, one_line

_SAYS_NOTHING_NEW = re.compile(
    r"order-x\.xml|.*\.joboptions|content credentials|.*\.c2pa",
    re.IGNORECASE,
)
"""An electronic order's data, which its pages show, and the notes of the program that made the PDF."""
_HINTS_OF_MORE = (b"/EF", b"/NeedsRendering", b"/XFA", b"/ObjStm")
"""A PDF with none of these holds only its pages. The last may hide the others."""
_ASKS_FOR_A_VIEWER = re.compile(r"acrobat|adobe|viewer|portfolio|pdf package", re.IGNORECASE)
_PLACEHOLDER_CHARACTERS = 1500


class Inside(NamedTuple):
    members: list[Member]
    has_own_pages: bool = True
    """False if the only page is a portfolio's note to get another viewer."""


def look_inside(pdf: Pdf, budget: Budget) -> Inside:
    if not (pdf.attachment_count or pdf.mentions(*_HINTS_OF_MORE)):
        return Inside([])
    if (objects := pdf.objects) is None:
        fault = damaged("PDF", "its embedded files cannot be reached")
        return Inside([Member("embedded files", fault=fault)] if pdf.attachment_count else [])
    with decoding("PDF"):
        form = objects.Root.get(Name.AcroForm)
        only_xfa = isinstance(form, pikepdf.Dictionary) and Name.XFA in form and not form.get(Name.Fields)
        if objects.Root.get(Name.NeedsRendering) is True or (only_xfa and _is_placeholder(pdf)):
            raise InputError(
                "unsupported",
                "The PDF is an XFA form, whose pages only Adobe's viewers can draw. "
                "Open it in one and print it to PDF.",
            )
        members = list(_members(objects, budget))
        is_cover = members and Name.Collection in objects.Root and _is_placeholder(pdf)
        return Inside(members, has_own_pages=not is_cover)


def _is_placeholder(pdf: Pdf) -> bool:
    text = pdf.text(0) if len(pdf) == 1 else ""
    return len(text) < _PLACEHOLDER_CHARACTERS and bool(_ASKS_FOR_A_VIEWER.search(text))


def _members(objects: pikepdf.Pdf, budget: Budget) -> Iterator[Member]:
    seen, size = set(), 0
    for file in _file_entries(objects):
        name = one_line(str(file.get(Name.UF) or file.get(Name.F) or "")) or "unnamed"
        forms = file.get(Name.EF)
        streams = (
            (forms[key] for key in sorted(forms.keys())) if isinstance(forms, pikepdf.Dictionary) else ()
        )
        stream = next((each for each in streams if isinstance(each, pikepdf.Stream)), None)
        if stream is None:
            yield Member(name, fault=absent())
        elif stream.objgen not in seen and not _SAYS_NOTHING_NEW.fullmatch(name):
            seen.add(stream.objgen)
            member = _member(name, stream, budget)
            budget.check(len(seen), size := size + len(member.data))
            yield member


def _file_entries(objects: pikepdf.Pdf) -> Iterator[pikepdf.Dictionary]:
    """From the document's list, its associated files, and the paper clips on its pages."""
    tree = entry(objects.Root.get(Name.Names), Name.EmbeddedFiles)
    entries: list[object] = []
    if isinstance(tree, pikepdf.Dictionary):
        listed = dict(pikepdf.NameTree(objects.make_indirect(tree)).items())
        entries += [listed[key] for key in sorted(listed, key=natural_order)]
    entries += array(objects.Root, Name.AF)
    for page in objects.pages:
        entries += array(page.obj, Name.AF)
        notes = array(page.obj, Name.Annots)
        entries += [note.get(Name.FS) for note in notes if entry(note, Name.Subtype) == Name.FileAttachment]
    return (each for each in entries if isinstance(each, pikepdf.Dictionary))


def _member(name: str, stream: pikepdf.Stream, budget: Budget) -> Member:
    """Decoded here, because qpdf sets no bound on what a stream unpacks to."""
    data = stream.read_raw_bytes()
    for coding in array(stream, Name.Filter):
        if coding == Name.FlateDecode and Name.DecodeParms not in stream:
            data = budget.inflate(data)
        elif coding == Name.ASCII85Decode:
            data = base64.a85decode(data.strip(), adobe=True)
        elif coding != Name.Crypt:
            return Member(
                name, fault=InputError("unsupported", "It is packed by a rare method. Send it alone.")
            )
    return Member(name, data)
