"""TIFF, the format of scanners and fax servers."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import BinaryIO, cast

from PIL import ImagePalette
from PIL import TiffImagePlugin as tags
from PIL.TiffImagePlugin import TiffImageFile

from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.document import Coded, damaged, decoding
from inkroute.pages.pictures.geometry import ORIENTATION_TAG, fax_resolution, with_square_pixels
from inkroute.pages.pictures.raster import load_in_place, to_pixels
from inkroute.pages.pictures.tiff_coding import coded_page
from inkroute.pages.pictures.tiff_index import Frame, FrameView, frames
from inkroute.values import Pixels

_FAX_CODINGS = ("group3", "group4", "tiff_ccitt")
_WHITE_IS_ZERO = 0
_PER_CENTIMETRE = 3


class Tiff:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        pages: list[Frame] = []
        others: list[Frame] = []
        for frame in frames(file):
            (pages if frame.is_page else others).append(frame)
            limits.check_pages(max(len(pages), len(others)))
        # Some writers flag every picture as a reduced copy.
        self._frames = pages or others
        if not self._frames:
            raise damaged("TIFF", "it holds no picture")
        for frame in self._frames:
            limit = limits.pixel_limit(grey=frame.bits <= 8, held_twice=frame.is_held_twice)
            limits.check_pixels(*frame.size, limit)
            limits.check_pixels(*frame.tile, limit)

    def __len__(self) -> int:
        return len(self._frames)

    def decode(self, indices: range) -> Iterator[Pixels]:
        for index in indices:
            with decoding("TIFF"):
                try:
                    image = self._reach(self._frames[index])
                except (SyntaxError, KeyError) as error:
                    raise InputError(
                        "unsupported",
                        f"Page {index + 1} uses a TIFF compression or pixel layout that cannot be read "
                        f"({error}). Save it as G4, LZW or JPEG TIFF, or as PDF.",
                    ) from error
            yield _pixels(image)

    def coded(self, index: int) -> Coded | None:
        # What cannot be copied is decoded instead, and that names the fault.
        with suppress(InputError), decoding("TIFF"):
            image = self._reach(self._frames[index])
            return coded_page(image, self._file, _resolution(image))
        return None

    def _reach(self, frame: Frame) -> TiffImageFile:
        if frame.position:
            # Bytes in memory cannot be mapped, nor can the files of some network shares.
            with suppress(OSError):
                return TiffImageFile(cast(BinaryIO, FrameView.of(self._file, frame)))
        self._sequence.seek(frame.position)
        return self._sequence

    @cached_property
    def _sequence(self) -> TiffImageFile:
        self._file.seek(0)
        return TiffImageFile(self._file)


def _pixels(image: TiffImageFile) -> Pixels:
    with decoding("TIFF"):
        orientation, dpi = image.tag_v2.get(ORIENTATION_TAG, 1), _resolution(image)
        if image.mode == "P" and max(colours := image.tag_v2[tags.COLORMAP]) < 256:
            # Some scanners write 8-bit colours into the 16-bit map, which would make the page black.
            image.palette = ImagePalette.raw("RGB;L", bytes(colours))
        pixels = load_in_place(image) if image.mode in ("1", "L") and orientation == 1 else to_pixels(image)
        # Pillow inverts only the depths up to 8 bits.
        if image.mode.startswith("I") and image.tag_v2.get(tags.PHOTOMETRIC_INTERPRETATION) == _WHITE_IS_ZERO:
            pixels = ~pixels
        # Or Pillow would keep this page, and decode the next one over it.
        image.im = None  # type: ignore[assignment]
    # Pillow has turned the picture, but not its resolution.
    return with_square_pixels(pixels, dpi[::-1] if dpi and orientation in (5, 6, 7, 8) else dpi)


def _resolution(image: TiffImageFile) -> tuple[float, float] | None:
    """From this page's own tags: `image.info` keeps an earlier page's when they are missing."""
    unit = 2.54 if image.tag_v2.get(tags.RESOLUTION_UNIT) == _PER_CENTIMETRE else 1
    try:
        dpi = float(image.tag_v2[tags.X_RESOLUTION]) * unit, float(image.tag_v2[tags.Y_RESOLUTION]) * unit
    except (KeyError, TypeError, ValueError):
        dpi = None
    return fax_resolution(image.size, dpi) if image.info["compression"] in _FAX_CODINGS else dpi
