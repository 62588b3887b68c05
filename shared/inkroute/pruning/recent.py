"""Remembering what was lately made from samples. An id is a hash of the picture, so nothing goes stale."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping, Sequence
from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class Recent(Generic[_Value]):
    """Unlike `functools.lru_cache`, it asks for all that it lacks at once. Threads may share it."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._values: OrderedDict[str, _Value] = OrderedDict()

    def of(
        self, ids: Sequence[str], make: Callable[[Sequence[str]], Mapping[str, _Value]]
    ) -> dict[str, _Value]:
        """The values of `ids`, in their order, but for any that `make` leaves out."""
        with self._lock:
            found = {id_: self._values[id_] for id_ in ids if id_ in self._values}
        if missing := [id_ for id_ in ids if id_ not in found]:
            found |= make(missing)
        with self._lock:
            for id_, value in found.items():
                self._values[id_] = value
                self._values.move_to_end(id_)
            while len(self._values) > self._most:
                self._values.popitem(last=False)
        return {id_: found[id_] for id_ in ids if id_ in found}
