"""JPEG's marker segments, for mending and joining streams without decoding them."""

import io
import re
import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PIL.JpegImagePlugin import JpegImageFile

from inkroute.pages import limits
from inkroute.pages.document import damaged, truncated

_START, _END = b"\xff\xd8", b"\xff\xd9"
_FRAMES = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_BASELINE, _SCAN, _RESTART_INTERVAL, _FIRST_RESTART = 0xC0, 0xDA, 0xDD, 0xD0
_LINE_COUNT = b"\xff\xdc\x00\x04"
_TALLEST, _TALLEST_DECODED = 65_535, 65_496
_PADDING = 4096
_MARKER = re.compile(rb"\xff([^\x00\xff\xd0-\xd8\x01])")


class _Segment(NamedTuple):
    marker: int
    start: int
    end: int


def with_true_height(data: bytes) -> bytes | None:
    """The stream with its height in its header; None if it is there already.

    A sheet feeder starts to send before it knows the sheet's length. It writes 0, 65535 or its longest
    sheet as the height, and the true one in a DNL segment at the end, or nowhere.
    """
    frame, start = _frame(data)
    is_unknown = int.from_bytes(data[frame.start + 5 : frame.start + 7]) in (0, _TALLEST)
    end = data.find(_END, start) if is_unknown else data.rfind(_END, max(start, len(data) - _PADDING))
    late = data.find(_LINE_COUNT, start if is_unknown else max(end - 6, start), max(end, 0))
    if late >= 0 and (height := int.from_bytes(data[late + 4 : late + 6])):
        return _with_height(data[:late] + data[late + 6 :], frame, height)
    if not is_unknown or frame.marker > _BASELINE + 1:
        return None
    if end < 0:
        raise truncated("JPEG")
    return _with_height(data, frame, _coded_rows(_with_height(data, frame, _TALLEST_DECODED)))


def _coded_rows(data: bytes) -> int:
    """How far the data goes, to within a block: the decoder fills the rest with middle grey."""
    image = JpegImageFile(io.BytesIO(data))
    limits.check_pixels(image.width, image.width, limits.MAX_GREY_PIXELS)
    image.draft("L", (max(image.width // 8, 1), image.height // 8))
    filled = np.flatnonzero(np.asarray(image.convert("L"))[:, -1] != 128)
    return round((filled[-1] + 1) * _TALLEST_DECODED / image.height) if len(filled) else 8


def joined(strips: Sequence[bytes], tables: bytes, height: int) -> bytes | None:
    """One stream from the strips of a JPEG-coded TIFF; None if they are not coded alike.

    Each strip becomes one restart interval, as in libtiff's tiff2pdf.
    """
    heads, bodies = set(), []
    for strip in strips:
        frame, end = _frame(strip)
        heads.add(_with_height(strip[:end], frame, height))
        bodies.append(strip[end : strip.rfind(_END)])
    segments = list(_header(strips[0]))
    head = _START + tables[2:-2] + next(iter(heads))[2:]
    if len(strips) == 1:
        return head + bodies[0] + _END
    frame, _ = _frame(strips[0])
    rows, columns, channels = struct.unpack_from(">HHB", strips[0], frame.start + 5)
    sampling = strips[0][frame.start + 11] if channels > 1 else 0x11
    across, down = 8 * (sampling >> 4), 8 * (sampling & 15)
    interval = -(-columns // across) * (rows // down)
    restarts = any(segment.marker == _RESTART_INTERVAL for segment in segments)
    if len(heads) > 1 or frame.marker != _BASELINE or restarts or rows % down or interval > 0xFFFF:
        return None
    scan = len(head) - (segments[-1].end - segments[-1].start)
    pieces = [head[:scan], struct.pack(">BBHH", 0xFF, _RESTART_INTERVAL, 4, interval), head[scan:], bodies[0]]
    for number, body in enumerate(bodies[1:]):
        pieces += [bytes((0xFF, _FIRST_RESTART + number % 8)), body]
    return b"".join([*pieces, _END])


def _header(data: bytes) -> Iterator[_Segment]:
    """The segments up to and with the first scan's header."""
    position = 2
    while (found := _MARKER.search(data, position)) and found.end() + 2 <= len(data):
        position = found.end() + int.from_bytes(data[found.end() : found.end() + 2])
        yield _Segment(found[1][0], found.start(), position)
        if found[1][0] == _SCAN:
            return
    raise truncated("JPEG")


def _frame(data: bytes) -> tuple[_Segment, int]:
    """The frame header, and where the coded data starts."""
    segments = list(_header(data))
    for segment in segments:
        if segment.marker in _FRAMES:
            return segment, segments[-1].end
    raise damaged("JPEG", "it has no frame header")


def _with_height(data: bytes, frame: _Segment, height: int) -> bytes:
    return data[: frame.start + 5] + height.to_bytes(2) + data[frame.start + 7 :]
