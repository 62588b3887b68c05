"""Reading a pen file. The content decides the format: JSON, or else a table."""

import json
from collections.abc import Iterator
from typing import Any

from inkroute.common.textfiles import decode_text
from inkroute.errors import InputError
from inkroute.pruning.pen.table import table_points
from inkroute.pruning.pen.trace import Trace

MAX_TRACE_BYTES = 4 * 1024**2

_CONTAINERS = ("points", "strokes", "lines", "paths", "data", "signature")
_POSITION_KEYS = (("x", "y"), ("lx", "ly"))
_LONGEST_POINT = 7
"""Position, time, button, azimuth, altitude and pressure."""
_DEEPEST = 8


def parse_trace(data: bytes, name: str, encoding: str = "UTF-8") -> Trace:
    """The signature in the file called `name`: SVC text, CSV, or the JSON of a web signature pad."""
    if len(data) > MAX_TRACE_BYTES:
        raise InputError("too_large", f"{name} is over 4 MB. Send one signature in each file.")
    text = decode_text(data, name, encoding)
    if not text.strip():
        raise InputError("empty", f"{name} is empty. Check that it was saved in full.")
    if not text.lstrip().startswith(("[", "{")):
        return Trace.of(table_points(text, name), name)
    try:
        return Trace.of(list(_json_points(json.loads(text), 0)), name)
    except json.JSONDecodeError as error:
        raise InputError(
            "bad_trace",
            f"{name}, line {error.lineno}: this is not valid JSON ({error.msg}). Export it again.",
        ) from error
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(
            "bad_trace",
            f"{name} is not a list of strokes ({str(error)[:120]}). "
            'Give each stroke as {"points": [{"x": 1, "y": 2}, ...]} or as [[x, y], ...].',
        ) from error


def _json_points(value: Any, depth: int) -> Iterator[tuple[float, float]]:
    if depth > _DEEPEST:
        raise ValueError("it is nested too deeply")
    if isinstance(value, dict):
        yield from _object_points({key.strip().lower(): each for key, each in value.items()}, depth)
    elif not isinstance(value, list):
        raise TypeError(f"{value!r} stands where a stroke or a point should")
    elif value and not isinstance(value[0], list | dict):
        if not 2 <= len(value) <= _LONGEST_POINT:
            raise ValueError(f"a point has {len(value)} values")
        yield float(value[0]), float(value[1])
    else:
        for item in value:
            yield from _json_points(item, depth + 1)


def _object_points(fields: dict[str, Any], depth: int) -> Iterator[tuple[float, float]]:
    for key in _CONTAINERS:
        if isinstance(fields.get(key), list | dict):
            yield from _json_points(fields[key], depth + 1)
            return
    for x, y in _POSITION_KEYS:
        if x in fields and y in fields:
            whole_stroke = isinstance(fields[x], list)
            pairs = zip(fields[x], fields[y], strict=True) if whole_stroke else [(fields[x], fields[y])]
            yield from ((float(across), float(down)) for across, down in pairs)
            return
    raise ValueError("an object has neither x and y, nor points")
