"""The formats that hold one picture. Of an animation or a photograph with previews, that is the first."""

import importlib
import io
from collections.abc import Iterator
from contextlib import closing
from typing import BinaryIO

from PIL import Image

from inkroute.pages import limits
from inkroute.pages.document import Coded, decoding
from inkroute.pages.pictures import jpeg
from inkroute.pages.pictures.geometry import ORIENTATION_TAG, oriented, with_square_pixels
from inkroute.pages.pictures.raster import reduction, to_pixels
from inkroute.values import Pixels

# Named directly, because `Image.open` applies a pixel limit of its own that is global to the process.
_PLUGINS = {
    "PNG": "Png",
    "JPEG": "Jpeg",
    "GIF": "Gif",
    "BMP": "Bmp",
    "WebP": "WebP",
    "PNM": "Ppm",
    "JP2": "Jpeg2K",
    "AVIF": "Avif",
}
FORMS = frozenset(_PLUGINS)
_COSTLY_PIXELS = {"WebP": 13_000_000, "JP2": 16_000_000, "AVIF": 26_000_000}
"""Their decoders hold 10 to 16 bytes a pixel."""
_GREY_JP2_PIXELS = 36_000_000
_BASELINE_JPEG_PIXELS = 210_000_000
"""The largest phone photograph. It is shrunk while it is decoded, so it never exists in full."""


class Picture:
    def __init__(self, file: BinaryIO, form: str) -> None:
        self._file, self._form = file, form
        with decoding(form):
            if form == "JPEG" and (mended := jpeg.with_true_height(file.read())):
                self._file = io.BytesIO(mended)
            image = self._open()
        self.size: tuple[int, int] = image.size
        limits.check_pixels(*image.size, self._pixel_limit(image))

    def __len__(self) -> int:
        return 1

    def decode(self, indices: range) -> Iterator[Pixels]:
        for _ in indices:
            yield self._pixels()

    def coded(self, index: int) -> Coded | None:
        if self._form != "JPEG":
            return None
        with decoding("JPEG"):
            image = self._open()
            across, down = map(float, image.info.get("dpi", (0, 0)))
            orientation = _orientation(image)
            self._file.seek(0)
            return Coded(
                self._file.read(),
                "DCTDecode",
                image.size,
                len(image.getbands()),
                inverted=image.mode == "CMYK",
                dpi=(across, down),
                orientation=orientation if isinstance(orientation, int) else 1,
            )

    def _open(self) -> Image.Image:
        name = _PLUGINS[self._form]
        plugin = importlib.import_module(f"PIL.{name}ImagePlugin")
        self._file.seek(0)
        return getattr(plugin, f"{name}ImageFile")(self._file)

    def _pixel_limit(self, image: Image.Image) -> int:
        if self._form == "JP2" and image.mode == "L":
            return _GREY_JP2_PIXELS
        if self._form in _COSTLY_PIXELS:
            return _COSTLY_PIXELS[self._form]
        if self._form == "JPEG" and not image.info.get("progressive"):
            return _BASELINE_JPEG_PIXELS
        return limits.pixel_limit(
            grey=image.mode in ("1", "L", "P"), held_twice=self._form in ("JPEG", "GIF")
        )

    def _pixels(self) -> Pixels:
        with decoding(self._form), closing(self._open()) as image:
            if self._form == "JPEG" and (factor := reduction(image.size, image.mode == "L")) > 1:
                # The decoder can only halve.
                factor = 1 << (factor - 1).bit_length()
                image.draft(None, (image.width // factor, image.height // factor))
            pixels = to_pixels(image)
            across, down = map(float, image.info.get("dpi", (0, 0)))
            orientation = _orientation(image)
        return oriented(with_square_pixels(pixels, (across, down)), orientation)


def _orientation(image: Image.Image) -> object:
    try:
        return image.getexif().get(ORIENTATION_TAG)
    except Exception:  # viewers show a picture whose EXIF is broken, however it is broken
        return None
