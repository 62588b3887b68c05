"""Cutting a listing into pages."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


def one_page(found: Sequence[T], limit: int, cursor: Callable[[T], object]) -> tuple[Sequence[T], str | None]:
    """Of up to `limit + 1` items: the page, and the `after` of the next page if there is one."""
    return found[:limit], str(cursor(found[limit - 1])) if len(found) > limit else None
