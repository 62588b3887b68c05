"""Scans, faxes and photographs, from their formats to upright pixels."""

from typing import BinaryIO

from inkroute.pages.document import Document


def open_picture(file: BinaryIO, form: str) -> Document:
    """Only the decoder that is needed is imported."""
    file.seek(0)
    if form == "TIFF":
        from inkroute.pages.pictures.tiff import Tiff

        return Tiff(file)
    if form == "HEIC":
        from inkroute.pages.pictures.heic import Heic

        return Heic(file)
    from inkroute.pages.pictures.picture import Picture

    return Picture(file, form)
