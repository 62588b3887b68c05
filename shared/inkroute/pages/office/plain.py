"""Plain text, and CSV."""

import csv
import io
from contextlib import suppress

from inkroute.common.textfiles import decode_text
from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.office.draft import Draft

_LEAST_COLUMNS = {"\t": 2, ";": 2, ",": 3}
"""A comma is also a decimal mark."""
_WIDEST_CHARACTER = 4


def read_plain(data: bytes, charset: str | None, draft: Draft) -> None:
    rows = rows_in(text := text_of(data, charset))
    draft.body.append(draft.grid(dict(enumerate(row)) for row in rows) if rows else draft.paragraph(text))


def text_of(data: bytes, charset: str | None) -> str:
    """`charset` is what a message declares. Without it or a byte-order mark, the text must be UTF-8."""
    limits.check_text(len(data) // _WIDEST_CHARACTER)
    try:
        text = decode_text(data, "The text", charset or "UTF-8")
    except (InputError, LookupError) as error:
        cause = str(error).partition(". Save")[0]
        raise InputError("bad_encoding", f"{cause}. Save the file as plain text in UTF-8.") from error
    limits.check_text(len(text))
    return text


def rows_in(text: str) -> list[list[str]]:
    """Of a text in which every line has the same number of fields. Any other is shown as it is written."""
    for delimiter, least in _LEAST_COLUMNS.items():
        with suppress(csv.Error):
            rows = list(filter(None, csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)))
            if len(rows) > 1 and len(rows[0]) >= least and all(len(row) == len(rows[0]) for row in rows):
                return rows
    return []
