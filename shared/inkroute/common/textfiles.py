"""The one place where the bytes of a rules file, a list, a lexicon or a pen trace become text."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from typing import BinaryIO

from inkroute.errors import InputError

_MARKS = {codecs.BOM_UTF8: "UTF-8", codecs.BOM_UTF16_LE: "UTF-16", codecs.BOM_UTF16_BE: "UTF-16"}
_BLOCK = 1 << 18
_LINE_ENDS = re.compile("\r{0,2}\n|[\r\x0b\x0c\x85\u2028\u2029]")
_CONTROLS = re.compile("[\0-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = str.maketrans({"\ufeff": None, "\u200b": None, "\u00a0": " ", "\u202f": " "})


def decode_text(data: bytes, name: str, encoding: str = "UTF-8") -> str:
    """The text of the file called `name`, tidied by `plain_text`. A byte-order mark overrules `encoding`.

    Nothing is guessed: a short file reads as well in several code pages, and all but one garble it.
    """
    encoding = _marked(data, encoding)
    try:
        return plain_text(data.decode(encoding), name)
    except UnicodeDecodeError as error:
        line = len(_LINE_ENDS.findall(data[: error.start].decode(encoding, "replace"))) + 1
        raise _not_text(name, line, f"the byte 0x{data[error.start]:02X} is not {encoding}") from error


def decode_lines(file: BinaryIO, name: str, encoding: str = "UTF-8") -> Iterator[str]:
    """The lines of `decode_text`, from the start of a file that need not fit in memory."""
    file.seek(0)
    encoding = _marked(file.read(4), encoding)
    file.seek(0)
    try:
        text = io.TextIOWrapper(file, encoding, newline="")
    except (LookupError, ValueError) as error:
        raise InputError(
            "bad_encoding", f"{encoding[:40]!r} is no encoding. Name one such as cp1252."
        ) from error
    try:
        while block := text.readlines(_BLOCK):
            yield from io.StringIO(plain_text("".join(block), name))
    except (UnicodeError, InputError) as error:
        # A block does not know the number of its first line.
        file.seek(0)
        decode_text(file.read(), name, encoding)
        raise _not_text(name, 1, f"it is not {encoding}") from error
    finally:
        text.detach()


def plain_text(text: str, name: str) -> str:
    """With composed accents, `\\n` for every line end, and no marks that an editor does not show."""
    # DOS ends a file with Ctrl-Z, and a preallocated one ends in NULs.
    text = _LINE_ENDS.sub("\n", text.rstrip("\x1a\0")).translate(_INVISIBLE)
    if control := _CONTROLS.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise _not_text(name, line, f"it holds the control code U+{ord(control[0]):04X}")
    return unicodedata.normalize("NFC", text)


def _marked(start: bytes, otherwise: str) -> str:
    return next((marked for mark, marked in _MARKS.items() if start.startswith(mark)), otherwise)


def _not_text(name: str, line: int, cause: str) -> InputError:
    return InputError(
        "bad_encoding",
        f"{name}, line {line}: {cause}. Save the file as plain text in UTF-8, "
        "or name its encoding on the command line, such as --encoding cp1252.",
    )
