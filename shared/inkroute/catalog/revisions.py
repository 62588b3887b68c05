"""Refusing a change that rests on a view which a colleague has since outdated."""

import json
import zlib

from inkroute.errors import ConflictError


def of(*shown: object) -> int:
    """The revision of a record that has no counter: a checksum of the JSON values that a person sees."""
    return zlib.crc32(json.dumps(shown, sort_keys=True).encode())


def check(seen: int | None, present: int, subject: str) -> None:
    """Call it in the transaction that makes the change, with the record locked. None skips the check."""
    if seen not in (None, present):
        raise ConflictError("changed", f"{subject} has changed since you opened it. Look at it again.")
