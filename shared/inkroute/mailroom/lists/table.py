"""Reading a list from CSV or XLSX: finding its header, and naming its columns."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from inkroute.common.strings import printable
from inkroute.common.textfiles import decode_lines, plain_text
from inkroute.errors import InputError
from inkroute.facts.lexicon import phrases
from inkroute.facts.spelling import key

MOST_BYTES = 256 * 1024**2
_MOST_UNPACKED, _MOST_COLUMNS = 4 * MOST_BYTES, 200
_ROWS_ABOVE_A_HEADER = 50
_SEPARATORS = ",;\t|"
_EXCELS_DIGITS = 15
_AS_TEXT = re.compile(r"=\"(.*)\"|'(\d.*)")
"""How exports keep Excel from making a number of a cell."""
_NOTHING = re.compile(r"[-\u2013?]*|#[A-Z]\S*[!?]|#N/A|#NV|[nN]/[aA]|NULL|null|NaN|nan|None|\\N")
_EXPONENT = re.compile(r"(\d)(?:[.,](\d+))?[eE]\+(\d\d)|(\d)[.,](\d+)[eE](\d\d)")
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]00?|(\d{1,3}(?:,\d{3})+)\.00|(\d{1,3}(?:\.\d{3})+),00")
_MONTH = "jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez"
_SHORT_DATE = re.compile(rf"\d\d?[-. ] ?(?:{_MONTH})|(?:{_MONTH})[- ]\d\d", re.IGNORECASE)


class Date(str):
    """A cell that the workbook holds as a date."""

    __slots__ = ()


@dataclass(frozen=True)
class Column:
    """`titles` say how well a title fits, the best first. A column that may be there `many` times adds up."""

    titles: Sequence[Callable[[str], object]]
    many: bool = False

    @classmethod
    def titled(cls, *names: str, many: bool = False) -> "Column":
        """By keys of the lexicon's `columns`."""
        return cls([_among(name) for name in names], many)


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


@dataclass(frozen=True)
class Table:
    """`places` are those of each known column among the `titles`. A row has a cell for each title."""

    titles: Sequence[str]
    places: Mapping[str, Sequence[int]]
    rows: Iterable[Row]

    def cell(self, row: Row, column: str) -> str:
        """Empty for what an export writes in place of nothing."""
        text = row.cells[places[0]] if (places := self.places.get(column)) else ""
        return "" if _NOTHING.fullmatch(text) else text

    def cells(self, row: Row, column: str) -> list[str]:
        return [
            row.cells[place]
            for place in self.places.get(column, ())
            if not _NOTHING.fullmatch(row.cells[place])
        ]

    def check_width(self, row: Row) -> None:
        if len(row.cells) > len(self.titles):
            raise InputError(
                "bad_row",
                "It has more cells than the header. Put quotes around a cell that holds the separator.",
            )

    @property
    def others(self) -> dict[int, str]:
        """The titles of the columns that are not known, each made unique, by their places."""
        known, found = {place for places in self.places.values() for place in places}, dict[int, str]()
        for place, title in enumerate(self.titles):
            if place not in known:
                taken = not title or title in found.values()
                found[place] = f"{title or 'column'} {place + 1}" if taken else title
        return found


@contextmanager
def open_table(
    source: Source, columns: Mapping[str, Column], *needed: str, most_rows: int = 5_000_000
) -> Iterator[Table]:
    """The table whose header has one of the `needed` columns. Its rows can be gone through once."""
    if unknown := set(source.columns) - set(columns):
        raise InputError("bad_column", f"This list has no {min(unknown)[:40]!r}. Use {', '.join(columns)}.")
    with _opened(source) as readings:
        headers = {name: _header(read, source, columns, needed) for name, read in readings.items()}
        found = {name: header for name, header in headers.items() if header}
        if not found:
            raise InputError(
                "no_header",
                f"{source.name} has no header with a column `{needed[0]}` in its first "
                f"{_ROWS_ABOVE_A_HEADER} rows. Give the column that title, or name it, "
                f"as in --column '{needed[0]}=Its title'.",
            )
        best, *others = sorted(found, key=lambda name: -len(found[name][1]))
        if sheets := [n for n in others if n not in _SEPARATORS and len(found[n][1]) == len(found[best][1])]:
            raise InputError(
                "several_sheets",
                f"{source.name} has a list on both the sheets {best!r} and {sheets[0]!r}. "
                "Save one by itself, or name it with --sheet.",
            )
        header, places = found[best]
        for name, own in places.items():
            if len(own) > 1 and not columns[name].many:
                titles = " and ".join(repr(header.cells[place]) for place in own)
                raise InputError(
                    "ambiguous_column",
                    f"{source.name}, row {header.number}: {titles} could each be the {name}. Give one the "
                    f"title `{name}`, or name it, as in --column '{name}={header.cells[own[0]]}'.",
                )
        with closing(readings[best]()) as rows:
            yield Table(header.cells, places, _below(header, rows, source, most_rows))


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


_Reading = Callable[[], Any]
"""Gives a generator of rows, from the top each time."""


@contextmanager
def _opened(source: Source) -> Iterator[dict[str, _Reading]]:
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
            yield {each: lambda each=each: _csv_rows(file, source, each) for each in _SEPARATORS}  # type: ignore[misc]


def _csv_rows(file: BinaryIO, source: Source, separator: str) -> Iterator[Row]:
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


def _sheets(file: BinaryIO, source: Source) -> dict[str, _Reading]:
    import openpyxl

    try:
        if sum(each.file_size for each in zipfile.ZipFile(file).infolist()) > _MOST_UNPACKED:
            raise InputError("too_large", f"{source.name} is too large once unpacked. Save it as CSV.")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise _no_workbook(source, "it is damaged, or is no XLSX workbook") from error
    if source.sheet and source.sheet not in book.sheetnames:
        raise InputError(
            "no_sheet", f"{source.name} has no such sheet. Name one of {', '.join(book.sheetnames)}."
        )
    wanted = (
        n
        for n in book.worksheets
        if n.title == source.sheet or (not source.sheet and n.sheet_state == "visible")
    )
    return {sheet.title: lambda sheet=sheet: _sheet_rows(sheet, source) for sheet in wanted}  # type: ignore[misc]


def _sheet_rows(sheet: Any, source: Source) -> Iterator[Row]:
    # Programs other than Excel often state a wrong size.
    sheet.reset_dimensions()
    try:
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield Row(number, [_shown(cell, source) for cell in cells[: _MOST_COLUMNS + 1]])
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


def _header(
    read: _Reading, source: Source, columns: Mapping[str, Column], needed: Sequence[str]
) -> tuple[Row, dict[str, list[int]]] | None:
    """The first of the top rows that has the most known titles."""
    found = []
    try:
        with closing(read()) as rows:
            for row in islice(rows, _ROWS_ABOVE_A_HEADER):
                places = _places(row.cells[:_MOST_COLUMNS], source, columns)
                found += [(row, places)] * (
                    set(source.columns) <= places.keys() and any(map(places.get, needed))
                )
    except InputError as error:
        # Quotes are out of place by any separator but the right one.
        if error.code != "bad_quotes":
            raise
    return max(found, key=lambda each: len(each[1]), default=None)


def _places(titles: Sequence[str], source: Source, columns: Mapping[str, Column]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    free = {place: title for place, title in enumerate(titles) if 0 < len(title) < 80}
    for name in sorted(columns, key=lambda name: name not in source.columns):
        wanted, column = key(source.columns.get(name, name)), columns[name]
        fitting = [[place for place, title in free.items() if key(title) == wanted]]
        if name not in source.columns:
            fitting += [[place for place, title in free.items() if fits(title)] for fits in column.titles]
        places = sorted(set().union(*fitting)) if column.many else next(filter(None, fitting), [])
        if places:
            found[name] = places
            free = {place: title for place, title in free.items() if place not in places}
    return found


def _among(name: str) -> Callable[[str], bool]:
    return lambda title: key(title) in map(key, phrases(f"columns.{name}").words)


def _below(header: Row, rows: Iterator[Row], source: Source, most: int) -> Iterator[Row]:
    """Without the empty ones, and without the header where a report repeats it."""
    width = len(header.cells)
    if width > _MOST_COLUMNS and any(header.cells[_MOST_COLUMNS:]):
        raise InputError("too_large", f"{source.name} has over {_MOST_COLUMNS} columns. Leave some out.")
    for row in islice(rows, header.number, None):
        cells = row.cells
        if len(cells) != width and not any(cells[width:]):
            row = Row(row.number, [*cells[:width], *[""] * (width - len(cells))])
        if any(cells) and cells != header.cells:
            if row.number > most + header.number:
                raise InputError("too_large", f"{source.name} has over {most:,} rows. Import it in parts.")
            yield row
