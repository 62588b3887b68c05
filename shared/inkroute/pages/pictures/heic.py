"""HEIC, the format of phone cameras. libheif applies the orientation itself."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import pillow_heif
from PIL import Image

from inkroute.pages import limits
from inkroute.pages.document import decoding
from inkroute.pages.pictures.raster import join_bands, on_paper
from inkroute.values import Pixels


class Heic:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        with decoding("HEIC"):
            sizes = [picture.size for picture in self._open()]
        self._count = len(sizes)
        limits.check_pages(self._count)
        for width, height in sizes:
            limits.check_pixels(width, height, limits.MAX_COLOUR_PIXELS)

    def __len__(self) -> int:
        return self._count

    def decode(self, indices: range) -> Iterator[Pixels]:
        for index in indices:
            with decoding("HEIC"):
                # Opened anew, since an open file keeps every picture that it has decoded.
                pixels = _pixels(self._open()[index])
            yield pixels

    def _open(self) -> Any:
        self._file.seek(0)
        return pillow_heif.open_heif(self._file)


def _pixels(picture: Any) -> Pixels:
    data, stride = memoryview(picture.data), picture.stride

    def band(top: int, bottom: int) -> Image.Image:
        size, rows = (picture.size[0], bottom - top), data[top * stride : bottom * stride]
        return on_paper(Image.frombytes(picture.mode, size, bytes(rows), "raw", picture.mode, stride))

    return join_bands(picture.size, band)
