"""The suffix under which other programs will open a file. It comes from the content, never from a sender."""

import io
import zipfile
from contextlib import suppress

from inkroute.errors import InputError
from inkroute.pages import sniff
from inkroute.pages.document import decoding
from inkroute.pages.wrappers.archive import is_bounded

_OF_FORMATS = {"mail": "eml", "JPEG": "jpg", "TIFF": "tif", "text": "txt", None: "bin"}
_OF_PACKAGES = {
    b"wordprocessingml.document.main": "docx",
    b"wordprocessingml.template.main": "dotx",
    b"ms-word.document.macroEnabled.main": "docm",
    b"spreadsheetml.sheet.main": "xlsx",
    b"spreadsheetml.template.main": "xltx",
    b"ms-excel.sheet.macroEnabled.main": "xlsm",
    b"opendocument.text": "odt",
    b"opendocument.spreadsheet": "ods",
    b"opendocument.presentation": "odp",
    b"opendocument.graphics": "odg",
}
_LONGEST_LISTING = 1024**2


def suffix_of(data: bytes) -> str:
    file = io.BytesIO(data)
    form = sniff.format_of(file) or sniff.written_kind(file)
    with suppress(InputError), decoding(str(form)):
        if form == "ZIP":
            return _of_package(zipfile.ZipFile(file))
        if form == "MSG" and sniff.top_streams(file) & {"workbook", "book"}:
            return "xls"
        if form == "text":
            from inkroute.pages.office.plain import rows_in, text_of

            return "csv" if rows_in(text_of(data, None)) else "txt"
    return _OF_FORMATS.get(form) or str(form).lower()


def _of_package(archive: zipfile.ZipFile) -> str:
    for entry in archive.infolist():
        if is_bounded(entry) and entry.filename in ("[Content_Types].xml", "mimetype"):
            with archive.open(entry) as part:
                listing = part.read(_LONGEST_LISTING)
            return next((suffix for kind, suffix in _OF_PACKAGES.items() if kind in listing), "zip")
    return "zip"
