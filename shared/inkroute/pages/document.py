"""What the reader of each format offers, and the errors that they share."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

from inkroute.errors import InkrouteError, InputError
from inkroute.values import LayerLine, Pixels

OWN_FONT = frozenset({-1})
"""The `fonts` of a line that we set ourselves, or of a form field's value. It is exact, and needs no OCR."""


class Document(Protocol):
    """A file whose headers have been read and checked, with no page decoded yet."""

    def __len__(self) -> int: ...

    def decode(self, indices: range) -> Iterator[Pixels]:
        """These pages, counted from 0, one at a time."""


@dataclass(frozen=True)
class Coded:
    """A picture's compressed data, as a PDF can hold it. `coding` and `options` have PDF's names."""

    data: bytes
    coding: str
    size: tuple[int, int]
    channels: int
    options: Mapping[str, int] = field(default_factory=dict)
    inverted: bool = False
    dpi: tuple[float, float] | None = None
    orientation: int = 1


@runtime_checkable
class Raster(Document, Protocol):
    """A file of pictures."""

    def coded(self, index: int) -> Coded | None:
        """The page's data as it is stored; None if a PDF cannot hold it so."""


@runtime_checkable
class Typeset(Document, Protocol):
    """A file whose pages may have a text layer."""

    def render(self, indices: range, layer: bool) -> Iterator[tuple[Pixels, tuple[LayerLine, ...]]]: ...


def truncated(form: str) -> InputError:
    return InputError("truncated", f"The {form} file is cut short. Send or copy the whole file again.")


def damaged(form: str, cause: object) -> InputError:
    return InputError("damaged", f"The {form} file is damaged ({cause}). Scan or export it again.")


@contextmanager
def decoding(form: str) -> Iterator[None]:
    """Turn whatever a decoder raises into an error about the file."""
    try:
        yield
    except (InkrouteError, ImportError):
        raise
    except MemoryError as error:
        raise InputError(
            "too_large", f"There is not enough memory to decode the {form} file. Scan at a lower resolution."
        ) from error
    except Exception as error:  # on bad bytes, decoders raise almost any type
        cause = str(error).strip() or type(error).__name__
        if "truncated" in cause.lower() or "end of file" in cause.lower():
            raise truncated(form) from error
        raise damaged(form, cause) from error
