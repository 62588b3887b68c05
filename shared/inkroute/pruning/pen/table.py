"""Pen positions from SVC text or CSV, with any separator, a header or none, and either decimal mark."""

import csv
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkroute.errors import InputError

_SEPARATORS = "\t;|,"
_NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([.,' \u2019])[0-9]{3}(\1[0-9]{3})*(?P<fraction>(?!\1)[.,][0-9]+)?"
)
_AXIS = re.compile(r"\W*(?:pos|position|coord|pen|point)?[\W_]*([xy])(?:pos|position|coord\w*|[\W_].*)?")
_LONGEST_LINE = 2000
_LONGEST_PREAMBLE = 50


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _TableError(Exception):
    """A line number, and what is wrong there."""


def table_points(text: str, name: str) -> NDArray[np.float64]:
    """(points, 2). The columns headed x and y, or else the first two."""
    try:
        return _points(_rows(text))
    except _TableError as error:
        line, cause = error.args
        raise InputError("bad_trace", f"{name}, line {line}: {cause}.") from error


def _rows(text: str) -> list[_Row]:
    lines = [
        (number, line)
        for number, line in enumerate(text.replace("\u2212", "-").split("\n"), 1)
        if line.strip(_SEPARATORS + ' "')
    ]
    for number, line in lines:
        if len(line) > _LONGEST_LINE:
            raise _TableError(number, "it is too long to be a point. Give one point a line")
    separator = _separator(lines[len(lines) // 2][1]) if lines else None
    return [_Row(number, _cells(line, separator)) for number, line in lines]


def _separator(line: str) -> str | None:
    """None means spaces. A comma between digits in a line that has spaces is a decimal mark."""
    unquoted = re.sub('"[^"]*"', '""', line).strip()
    if re.search(r"[0-9] +[-0-9]", unquoted) and not re.search(r"[\t;|]|, ", unquoted):
        return None
    return next((separator for separator in _SEPARATORS if separator in unquoted), None)


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        line = " ".join(line.split()).replace("# ", "#")
    return [
        cell.strip() for cell in next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
    ]


def _points(rows: list[_Row]) -> NDArray[np.float64]:
    header = next((at for at, row in enumerate(rows[:_LONGEST_PREAMBLE]) if _axes(row.cells)), None)
    first, fewest_numbers = (0, 2) if header is None else (header + 1, 1)
    numeric = (at for at in range(first, len(rows)) if sum(map(_is_number, rows[at].cells)) >= fewest_numbers)
    start = next(numeric, None)
    if start is None:
        raise _TableError(1, "no point follows. Give x and y on each line, as SVC text or CSV, or use JSON")
    above, body = rows[:start], rows[start:]
    _check_count(above, len(body))
    x, y = (0, 1) if header is None else _axes(rows[header].cells)
    points = _likeliest(_readings(body, x), _readings(body, y))
    counts_up = len(points) > 20 and (points[1:, 0] >= points[:-1, 0]).all()
    if counts_up and header is None and not _count(above) and len(body[0].cells) > 2:
        raise _TableError(
            body[0].line, "the first column may be a time or a count. Add a header that names x and y"
        )
    return points


def _count(above: list[_Row]) -> int | None:
    """The number of points that the first line of SVC text states, or None."""
    cells = [cell for cell in above[-1].cells if cell] if above else []
    return int(cells[0]) if len(cells) == 1 and re.fullmatch("[0-9]{1,9}", cells[0]) else None


def _check_count(above: list[_Row], found: int) -> None:
    promised = _count(above)
    if promised is not None and promised != found:
        raise _TableError(
            above[-1].line, f"it promises {promised} points, but {found} follow. Copy the file again"
        )


def _axes(header: list[str]) -> tuple[int, ...]:
    names = [match[1] if (match := _AXIS.fullmatch(cell.lower())) else "" for cell in header]
    return (names.index("x"), names.index("y")) if "x" in names and "y" in names else ()


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell))


def _readings(rows: list[_Row], index: int) -> list[NDArray[np.float64]]:
    """Two readings of a column: with `1,234` as a decimal fraction, and as a thousand and more."""
    cells = [row.cells[index] if index < len(row.cells) else "" for row in rows]
    for row, cell in zip(rows, cells, strict=True):
        if not _is_number(cell):
            found = f"{cell[:40]!r} is not a number" if cell else "a value is missing"
            raise _TableError(row.line, f"{found} in column {index + 1}. Correct the line, or remove it")
    return [np.array([_value(cell, thousands) for cell in cells]) for thousands in (False, True)]


def _likeliest(xs: list[NDArray[np.float64]], ys: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    """The (points, 2) of the readings that give the smoothest path, and then the squarest one."""

    def roughness(points: NDArray[np.float64]) -> tuple[float, float]:
        width, height = extent = np.ptp(points, axis=0)
        path = (np.abs(np.diff(points, axis=0)) / extent).sum()
        return round(path, 6), round(abs(np.log(width / height)), 6)

    with np.errstate(all="ignore"):
        return min((np.column_stack([x, y]) for x in xs for y in ys), key=roughness)


def _value(cell: str, thousands: bool) -> float:
    grouped = _GROUPED.fullmatch(cell)
    if grouped and (thousands or not _NUMBER.fullmatch(cell)):
        cell = cell.replace(grouped[1], "")
    return float(cell.replace(",", "."))
