"""A TIFF page's fax or JPEG data in the form that a PDF holds it."""

from dataclasses import replace
from typing import BinaryIO

from PIL import TiffImagePlugin as tags
from PIL.TiffImagePlugin import TiffImageFile

from inkroute.pages.document import Coded
from inkroute.pages.pictures import jpeg
from inkroute.pages.pictures.geometry import ORIENTATION_TAG

_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_GROUP_3_OPTIONS, _TWO_DIMENSIONAL = 292, 1
_BLACK_IS_ZERO, _RGB, _YCBCR = 1, 2, 6


def coded_page(image: TiffImageFile, file: BinaryIO, dpi: tuple[float, float] | None) -> Coded | None:
    """None for other codings, for tiles, and for strips that cannot be joined."""
    copy = {"group3": _fax, "group4": _fax, "jpeg": _jpeg}.get(image.info["compression"])
    if copy is None or tags.STRIPBYTECOUNTS not in image.tag_v2:
        return None
    strips = []
    for start, count in zip(image.tag_v2[tags.STRIPOFFSETS], image.tag_v2[tags.STRIPBYTECOUNTS], strict=True):
        file.seek(start)
        strips.append(file.read(count))
    coded = copy(image, strips, (image.tag_v2[tags.IMAGEWIDTH], image.tag_v2[tags.IMAGELENGTH]))
    return coded and replace(coded, dpi=dpi, orientation=image.tag_v2.get(ORIENTATION_TAG, 1))


def _fax(image: TiffImageFile, strips: list[bytes], size: tuple[int, int]) -> Coded | None:
    # Each strip is coded from a white line above it, so two cannot be joined.
    if len(strips) > 1 or image.mode != "1":
        return None
    data = strips[0].translate(_REVERSED_BITS) if image.tag_v2.get(tags.FILLORDER) == 2 else strips[0]
    options = {"K": -1, "Columns": size[0], "Rows": size[1]}
    if image.info["compression"] == "group3":
        options["K"] = image.tag_v2.get(_GROUP_3_OPTIONS, 0) & _TWO_DIMENSIONAL
    inverted = image.tag_v2.get(tags.PHOTOMETRIC_INTERPRETATION) == _BLACK_IS_ZERO
    return Coded(data, "CCITTFaxDecode", size, 1, options, inverted)


def _jpeg(image: TiffImageFile, strips: list[bytes], size: tuple[int, int]) -> Coded | None:
    colours = image.tag_v2.get(tags.PHOTOMETRIC_INTERPRETATION)
    plain = image.mode in ("L", "RGB") and image.tag_v2.get(tags.PLANAR_CONFIGURATION, 1) == 1
    if not plain or colours not in (_BLACK_IS_ZERO, _RGB, _YCBCR):
        return None
    data = jpeg.joined(strips, image.tag_v2.get(tags.JPEGTABLES, b""), size[1])
    options = {"ColorTransform": 0} if colours == _RGB else {}
    return Coded(data, "DCTDecode", size, len(image.getbands()), options) if data else None
