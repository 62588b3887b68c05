"""The chain of directories in a TIFF or BigTIFF file.

Pillow stops quietly where a chain is cut, which would lose the later pages, and it parses every
tag on the way. This walk reads only the few that say what is a page and whether it is all there.
"""

import io
import mmap
import struct
from collections.abc import Iterator
from enum import IntEnum
from typing import BinaryIO, NamedTuple

from inkroute.pages.document import damaged, truncated


class _Tag(IntEnum):
    SUBFILE = 254
    OLD_SUBFILE = 255
    WIDTH = 256
    HEIGHT = 257
    BITS = 258
    COMPRESSION = 259
    STRIPS = 273
    ORIENTATION = 274
    SAMPLES = 277
    STRIP_ROWS = 278
    STRIP_BYTES = 279
    TILE_WIDTH = 322
    TILE_HEIGHT = 323
    TILES = 324
    TILE_BYTES = 325


_WANTED = frozenset(_Tag)
_INTEGER_TYPES = {1: "B", 3: "H", 4: "I", 8: "H", 9: "I", 16: "Q"}
_MOST_TAGS = 4096
_REDUCED_OR_MASK = 0b101
_UNCOMPRESSED, _OLD_JPEG = 1, 6


class Frame(NamedTuple):
    position: int
    offset: int
    size: tuple[int, int]
    tile: tuple[int, int]
    bits: int
    """Of one pixel, all its samples together."""
    is_held_twice: bool
    """Whether decoding copies the picture: to turn it, or because it is compressed in one piece."""
    is_page: bool
    """False for a thumbnail or a transparency mask."""


def frames(file: BinaryIO) -> Iterator[Frame]:
    """Every directory in the chain, or an error if any of it lies past the end of the file."""
    reader = _Reader(file)
    seen: set[int] = set()
    offset = reader.first
    while offset and offset not in seen:
        tags, following = reader.directory(offset)
        if not (tags.get(_Tag.WIDTH) and tags.get(_Tag.HEIGHT)):
            raise damaged("TIFF", f"picture {len(seen) + 1} has no size")
        _check_complete(tags, reader.length)
        bits = tags.get(_Tag.BITS, 1) * tags.get(_Tag.SAMPLES, 1)
        piece = tags.get(_Tag.TILE_HEIGHT) or tags.get(_Tag.STRIP_ROWS, tags[_Tag.HEIGHT])
        is_compressed = tags.get(_Tag.COMPRESSION, _UNCOMPRESSED) != _UNCOMPRESSED
        in_one_piece = is_compressed and bits >= 8 and piece > tags[_Tag.HEIGHT] / 4
        yield Frame(
            position=len(seen),
            offset=offset,
            size=(tags[_Tag.WIDTH], tags[_Tag.HEIGHT]),
            tile=(tags.get(_Tag.TILE_WIDTH, 0), tags.get(_Tag.TILE_HEIGHT, 0)),
            bits=bits,
            is_held_twice=in_one_piece or tags.get(_Tag.ORIENTATION, 1) > 1,
            is_page=not tags.get(_Tag.SUBFILE, 0) & _REDUCED_OR_MASK and tags.get(_Tag.OLD_SUBFILE) != 2,
        )
        seen.add(offset)
        offset = following


class FrameView(mmap.mmap):
    """A private mapping of a file on disk, whose header is made to point at one frame.

    Given the file itself, libtiff walks every directory for every page, and so keeps them all in memory.
    """

    @classmethod
    def of(cls, file: BinaryIO, frame: Frame) -> "FrameView":
        view = cls(file.fileno(), 0, access=mmap.ACCESS_COPY)
        size = 8 if b"+" in view[:4] else 4
        view[size : 2 * size] = frame.offset.to_bytes(size, "little" if view[:2] == b"II" else "big")
        return view

    def getvalue(self) -> "FrameView":
        """Pillow hands libtiff what this returns, without a copy."""
        return self


def _check_complete(tags: dict[int, int], length: int) -> None:
    start = tags.get(_Tag.STRIPS, tags.get(_Tag.TILES, 0))
    count = tags.get(_Tag.STRIP_BYTES, tags.get(_Tag.TILE_BYTES, 0))
    # Writers of these two often overstate the count, and their decoders notice missing data anyway.
    if tags.get(_Tag.COMPRESSION, _UNCOMPRESSED) in (_UNCOMPRESSED, _OLD_JPEG):
        count = 0
    if start + count > length:
        raise truncated("TIFF")


class _Reader:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.length = file.seek(0, io.SEEK_END)
        header = self._read(0, 4)
        self._order = "<" if header.startswith(b"II") else ">"
        big = b"+" in header
        self._count, self._offset = ("Q", "Q") if big else ("H", "I")
        self._entry = struct.Struct(self._order + ("HHQ8s" if big else "HHI4s"))
        self.first = self._integer(self._offset, 8 if big else 4)

    def directory(self, offset: int) -> tuple[dict[int, int], int]:
        """The last value of each wanted tag, and the offset of the next directory."""
        count = self._integer(self._count, offset)
        if count > _MOST_TAGS:
            raise damaged("TIFF", "a page's directory is garbled")
        offset += struct.calcsize(self._count)
        entries = self._read(offset, count * self._entry.size)
        tags = {}
        for tag, kind, number, field in self._entry.iter_unpack(entries):
            if tag in _WANTED and kind in _INTEGER_TYPES and number:
                tags[tag] = self._last_value(_INTEGER_TYPES[kind], number, field)
        return tags, self._integer(self._offset, offset + len(entries))

    def _last_value(self, code: str, number: int, field: bytes) -> int:
        size = struct.calcsize(code)
        if number * size <= len(field):
            return struct.unpack_from(self._order + code, field, (number - 1) * size)[0]
        (start,) = struct.unpack(self._order + self._offset, field)
        return self._integer(code, start + (number - 1) * size)

    def _integer(self, code: str, offset: int) -> int:
        return struct.unpack(self._order + code, self._read(offset, struct.calcsize(code)))[0]

    def _read(self, offset: int, size: int) -> bytes:
        if offset + size > self.length:
            raise truncated("TIFF")
        self._file.seek(offset)
        return self._file.read(size)
