"""What the reader of each format offers, and the errors that they share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from inkroute.errors import InkrouteError, InputError
from inkroute.values import Pixels


class Document(Protocol):
    """A file whose headers have been read and checked, with no page decoded yet."""

    def __len__(self) -> int: ...

    def decode(self, indices: range) -> Iterator[Pixels]:
        """These pages, counted from 0, one at a time."""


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
