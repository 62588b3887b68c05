"""The rows of a CSV or XLSX file as text, with what a spreadsheet did to their numbers undone."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from inkroute.common.strings import printable
from inkroute.common.textfiles import decode_lines, plain_text
from inkroute.errors import InputError

MOST_BYTES, MOST_COLUMNS = 256 * 1024**2, 200
SEPARATORS = (",", ";", "\t", "|")
_MOST_UNPACKED = 4 * MOST_BYTES
_EXCELS_DIGITS = 15
_AS_TEXT = re.compile(r"=\"(.*)\"|'(\d.*)")
"""How exports keep Excel from making a number of a cell."""
_EXPONENT = re.compile(r"(\d)(?:[.,](\d+))?[eE]\+(\d\d)|(\d)[.,](\d+)[eE](\d\d)")
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]00?|(\d{1,3}(?:,\d{3})+)\.00|(\d{1,3}(?:\.\d{3})+),00")
_MONTH = "jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez"
_SHORT_DATE = re.compile(rf"\d\d?[-. ] ?(?:{_MONTH})|(?:{_MONTH})[- ]\d\d", re.IGNORECASE)


class Date(str):
    """A cell that the workbook holds as a date."""

    __slots__ = ()


@dataclass(frozen=True)
class Source:
    """A list's file. `columns` gives the titles of columns whose own do not say what they are."""

    file: Path | BinaryIO
    name: str
    encoding: str = "UTF-8"
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)


class Row(NamedTuple):
    """`number` is the one that a spreadsheet shows."""

    number: int
    cells: Sequence[str]


Reading = Callable[[], Generator[Row, None, None]]
"""Gives the rows, from the top each time."""


def number_in(cell: str) -> str:
    """An identifier as it was before a spreadsheet reformatted it. Raises InputError if that is lost."""
    remedy = "Export the list again, with the column formatted as text."
    if isinstance(cell, Date) or _SHORT_DATE.fullmatch(cell):
        raise InputError("bad_row", f"The spreadsheet has made a date of it. {remedy}")
    if found := _EXPONENT.fullmatch(cell):
        first, rest, exponent = (
            part or "" for part in (found.groups()[:3] if found[1] else found.groups()[3:])
        )
        if len(rest) != int(exponent) or len(rest) >= _EXCELS_DIGITS:
            raise InputError("bad_row", f"The spreadsheet has rounded it to {cell}. {remedy}")
        return first + rest
    return (
        re.sub(r"\D", "", found[found.lastindex or 0]) if (found := _WHOLE_NUMBER.fullmatch(cell)) else cell
    )


@contextmanager
def open_rows(source: Source) -> Iterator[dict[str, Reading]]:
    """The ways to read the file: by each separator, or each sheet."""
    try:
        stream = source.file.open("rb") if isinstance(source.file, Path) else source.file
    except OSError as error:
        raise InputError("unreadable", f"{source.name}: {error.strerror}. Check the path.") from error
    with stream:
        # A pipe cannot be read twice.
        file = stream if stream.seekable() else io.BytesIO(stream.read(MOST_BYTES + 1))
        if not (size := file.seek(0, io.SEEK_END)):
            raise InputError("empty", f"{source.name} is empty. Export the list again.")
        if size > MOST_BYTES:
            raise InputError("too_large", f"{source.name} is over {MOST_BYTES >> 20} MB. Import it in parts.")
        file.seek(0)
        start = file.read(4)
        if start == b"\xd0\xcf\x11\xe0":
            raise _no_workbook(source, "it is an old workbook, or has a password")
        if start == b"PK\x03\x04":
            yield _sheets(file, source)
        else:
            yield {each: partial(_csv_rows, file, source, each) for each in SEPARATORS}


def _csv_rows(file: BinaryIO, source: Source, separator: str) -> Generator[Row, None, None]:
    lines = decode_lines(file, source.name, source.encoding)
    number = 0
    try:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        for number, cells in enumerate(reader, 1):
            yield Row(number, [_unwrapped(cell) if cell[:1] in "='" else cell.strip() for cell in cells])
    except csv.Error as error:
        raise InputError(
            "bad_quotes",
            f"{source.name}, row {number + 1}: a quotation mark is not closed, or has text after it. "
            "Put the whole cell in quotes, and double those within it.",
        ) from error


def _unwrapped(cell: str) -> str:
    return found[found.lastindex or 0] if (found := _AS_TEXT.fullmatch(cell := cell.strip())) else cell


def _sheets(file: BinaryIO, source: Source) -> dict[str, Reading]:
    import openpyxl

    try:
        if sum(each.file_size for each in zipfile.ZipFile(file).infolist()) > _MOST_UNPACKED:
            raise InputError("too_large", f"{source.name} is too large once unpacked. Save it as CSV.")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise _no_workbook(source, "it is damaged, or is no XLSX workbook") from error
    if source.sheet and source.sheet not in (titles := [sheet.title for sheet in book.worksheets]):
        raise InputError("no_sheet", f"{source.name} has no such sheet. Name one of {', '.join(titles)}.")
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    wanted = [book[source.sheet]] if source.sheet else visible
    return {sheet.title: partial(_sheet_rows, sheet, source) for sheet in wanted}


def _sheet_rows(sheet: Any, source: Source) -> Generator[Row, None, None]:
    # Programs other than Excel often state a wrong size.
    sheet.reset_dimensions()
    try:
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield Row(number, [_shown(cell, source) for cell in cells[: MOST_COLUMNS + 1]])
    except InputError:
        raise
    except Exception as error:
        raise _no_workbook(source, "it is damaged") from error


def _shown(cell: Any, source: Source) -> str:
    """Much as Excel shows it, but with no rounding."""
    value = cell.value
    if isinstance(value, str):
        text = printable(re.sub(r"_x000D_|\t", " ", value))
        return _unwrapped(plain_text(text, source.name))
    if isinstance(value, date | time):
        return Date(str(value.date() if isinstance(value, datetime) and value.time() == time() else value))
    if isinstance(value, bool) or not isinstance(value, int | float) or value % 1:
        return "" if value is None else str(value)
    if value >= 10**_EXCELS_DIGITS:
        return f"{Decimal(value):.{_EXCELS_DIGITS - 1}E}"
    # A format such as "KS-"000000 is all that keeps a prefix and leading zeros.
    parts = re.findall(r'"([^"]*)"|\\(.)|([-/ ])|(0)|(.)', cell.number_format or "")
    if value < 0 or any(other for *_, other in parts) or not (zeros := sum(bool(n[3]) for n in parts)):
        return str(int(value))
    digits = f"{int(value):0{zeros}}"
    places = iter([digits[: len(digits) - zeros + 1], *digits[len(digits) - zeros + 1 :]])
    return "".join(next(places) if part[3] else "".join(part) for part in parts)


def _no_workbook(source: Source, cause: str) -> InputError:
    return InputError("unsupported", f"{source.name} cannot be read: {cause}. Save it as XLSX or CSV.")
