"""Work in batches, so that no query or transaction grows with its input."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

_T = TypeVar("_T")


def batched(items: Iterable[_T], size: int) -> Iterator[list[_T]]:
    """As `itertools.batched`, which Python 3.11 lacks, but in lists."""
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
