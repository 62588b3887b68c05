"""A list as a table: finding its header, and telling which column is which."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice

from inkroute.errors import InputError
from inkroute.facts.lexicon import phrases
from inkroute.facts.spelling import key
from inkroute.mailroom.lists.files import MOST_COLUMNS, SEPARATORS, Reading, Row, Source, open_rows

_ROWS_ABOVE_A_HEADER = 50
_NOTHING = re.compile(r"[-\u2013?]*|#[A-Z]\S*[!?]|#N/A|#NV|[nN]/[aA]|NULL|null|NaN|nan|None|\\N")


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
    with open_rows(source) as readings:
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
        if sheets := [n for n in others if n not in SEPARATORS and len(found[n][1]) == len(found[best][1])]:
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


def _header(
    read: Reading, source: Source, columns: Mapping[str, Column], needed: Sequence[str]
) -> tuple[Row, dict[str, list[int]]] | None:
    """The first of the top rows that has the most known titles."""
    found = []
    try:
        with closing(read()) as rows:
            for row in islice(rows, _ROWS_ABOVE_A_HEADER):
                places = _places(row.cells[:MOST_COLUMNS], source, columns)
                if set(source.columns) <= places.keys() and any(map(places.get, needed)):
                    found.append((row, places))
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
    if width > MOST_COLUMNS and any(header.cells[MOST_COLUMNS:]):
        raise InputError("too_large", f"{source.name} has over {MOST_COLUMNS} columns. Leave some out.")
    for row in islice(rows, header.number, None):
        cells = row.cells
        if len(cells) != width and not any(cells[width:]):
            row = Row(row.number, [*cells[:width], *[""] * (width - len(cells))])
        if any(cells) and cells != header.cells:
            if row.number > most + header.number:
                raise InputError("too_large", f"{source.name} has over {most:,} rows. Import it in parts.")
            yield row
