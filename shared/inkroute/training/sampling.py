"""Choosing examples."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import numpy as np

from inkroute.samples.ink import pick

Item = TypeVar("Item")


def sample(rng: np.random.Generator, items: Sequence[Item], count: int) -> list[Item]:
    """At most `count` of the items, in random order."""
    return [items[index] for index in rng.permutation(len(items))[:count]]


def spread(items: Sequence[Item], count: int) -> list[Item]:
    """At most `count` of the items, evenly spaced."""
    return [items[index] for index in np.linspace(0, len(items) - 1, min(count, len(items)), dtype=int)]


class Mixture(Generic[Item]):
    """Draws from several groups, each with its share. An empty group is left out."""

    def __init__(self, *groups: tuple[float, Sequence[Item]]) -> None:
        self.groups = [(share, items) for share, items in groups if items]
        self._bounds = np.cumsum([share for share, _ in self.groups])

    def draw(self, rng: np.random.Generator) -> Item:
        return pick(rng, self.groups[self._bounds.searchsorted(rng.random() * self._bounds[-1])][1])

    def map(self, change: Callable[[Item], Item]) -> "Mixture[Item]":
        return Mixture(*((share, list(map(change, items))) for share, items in self.groups))
