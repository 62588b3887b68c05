"""Excel's .xlsx and .xls: the cells of every sheet that is not hidden. No formula is ever evaluated.

Two readers of .xlsx were tried: python-calamine loses comments, headers and the leading zeros of a format,
and openpyxl takes over a gigabyte for a file of 7 kB with one large merged range.
"""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time
from decimal import ROUND_HALF_UP, Decimal
from xml.etree.ElementTree import Element

import xlrd
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from openpyxl.utils.escape import unescape

from inkroute.pages import limits
from inkroute.pages.office.draft import Draft
from inkroute.pages.office.layout import Paragraph
from inkroute.pages.office.package import Package, linked
from inkroute.pages.office.safe_xml import attribute
from inkroute.pages.office.word import Story
from inkroute.pages.wrappers.members import encrypted

_LITERAL = re.compile(r'\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|"([^"]*)"|\\(.)|[_*].|([$€£¥])')
_MARGIN_CODE = re.compile(r'&(?:"[^"]*"|\d+|K[\w+-]{6}|([LCR])|[A-Z])')
_LONGEST_FORMAT = 255
_PICTURES = (b"\xff\xd8\xff\xe0", b"\xff\xd8\xff\xe1", b"\x89PNG\r\n")


def read_xlsx(package: Package, main: str, draft: Draft) -> None:
    book, links = package.xml(main), package.links(main)
    strings = [_text(each) for part in linked(links, "sharedStrings") for each in package.xml(part)]
    formats = [each for part in linked(links, "styles") for each in _formats(package.xml(part))]
    from_1904 = attribute(book, "workbookPr", "date1904") in ("1", "true")

    def shown(cell: Element) -> str:
        kind, value = cell.get("t", "n"), cell.findtext("v") or ""
        if kind == "inlineStr":
            return "".join(map(_text, cell.iterfind("is")))
        if not value and kind == "n" and cell.find("f") is not None:
            draft.unread.add("formulas without results")
        if value and kind == "n":
            style = int(cell.get("s", 0))
            return _number(float(value), formats[style] if style < len(formats) else "", from_1904)
        return strings[int(value)] if value and kind == "s" else value

    for entry in book.iterfind("sheets/sheet"):
        if entry.get("state", "visible") != "visible":
            continue
        part = links[entry.get("id", "")].part
        sheet, own = package.xml(part), package.links(part)
        draft.body += _margins(sheet, "Header", draft)
        draft.foot += [each for each in _margins(sheet, "Footer", draft) if each not in draft.foot[:20]]
        for drawing in linked(own, "drawing"):
            draft.body += Story(package, drawing, draft).read()
        rows = ({n: shown(cell) for n, cell in _cells(row)} for row in sheet.iterfind("sheetData/row"))
        draft.body += [draft.grid(rows), Paragraph("")]
        notes = (note for each in linked(own, "comments") for note in package.xml(each).iter("text"))
        draft.body += [draft.paragraph(f"Comment: {_text(note)}") for note in notes]
        for embedded in linked(own, "oleObject", "package"):
            package.embed(embedded)


def read_xls(data: bytes, draft: Draft) -> None:
    limits.check_bytes(len(data), limits.MAX_XLS_BYTES)
    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
    except xlrd.XLRDError as error:
        raise encrypted("Excel file") if "encrypted" in str(error) else error from None

    def shown(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return str(cell.value)
        form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _number(float(cell.value), (form and form.format_str) or "", bool(book.datemode))

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        draft.budget.count("tags and attributes", sum(map(sheet.row_len, range(sheet.nrows))))
        if not sheet.visibility:
            rows = (dict(enumerate(map(shown, row))) for row in sheet.get_rows())
            draft.body += [draft.grid(rows), Paragraph("")]
            draft.body += [draft.paragraph(f"Comment: {note.text}") for note in sheet.cell_note_map.values()]
        book.unload_sheet(index)
    if any(signature in data for signature in _PICTURES):
        draft.unread.add("a picture")


def _text(item: Element) -> str:
    """Without the phonetic guides of Japanese."""
    return str(unescape("".join(each.text or "" for path in ("t", "r/t") for each in item.iterfind(path))))


def _formats(styles: Element) -> list[str]:
    own = {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in styles.iterfind("numFmts/*")}
    known = BUILTIN_FORMATS | own
    return [known.get(int(each.get("numFmtId", 0)), "") for each in styles.iterfind("cellXfs/xf")]


def _cells(row: Element) -> Iterator[tuple[int, Element]]:
    column = 0
    for cell in row.iterfind("c"):
        letters = cell.get("r", "").rstrip("0123456789")
        column = column_index_from_string(letters) if letters else column + 1
        yield column, cell


def _margins(sheet: Element, kind: str, draft: Draft) -> list[Paragraph]:
    texts = (sheet.findtext(f"headerFooter/{pages}{kind}") for pages in ("first", "odd", "even"))
    plain = (_MARGIN_CODE.sub(lambda code: "\n" * bool(code[1]), t.replace("&&", "\0")) for t in texts if t)
    return [draft.paragraph(text.replace("\0", "&").strip()) for text in dict.fromkeys(plain)]


def _number(value: float, form: str, from_1904: bool) -> str:
    """A date in ISO 8601; a number with a decimal point, and the places, zeros and words of its format."""
    form = form[:_LONGEST_FORMAT].partition(";")[0]
    if is_date_format(form):
        with suppress(OverflowError, ValueError):
            when = from_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
            return str(when.date() if isinstance(when, datetime) and when.time() == time() else when)
    masked = _LITERAL.sub(lambda found: " " * len(found[0]), form)
    start = first.start() if (first := re.search("[0#?]", masked)) else 0
    prefix, unit = ("".join(map("".join, _LITERAL.findall(side))) for side in (form[:start], form[start:]))
    digits = _LITERAL.sub("", form)
    number = Decimal(f"{value * 100 if '%' in digits else value:.15g}")
    whole, _, places = digits.partition(".")
    if "0" in digits and "E" not in digits.upper() and abs(value) < 1e15:
        shown = min(places.count("0") + places.count("#"), 10)
        number = number.quantize(Decimal(10) ** -shown, ROUND_HALF_UP)
    text = f"{number:f}".zfill(whole.count("0"))
    return f"{prefix}{text}{'%' * ('%' in digits)} {unit.strip()}".strip()
