"""Sheets that were fed back first, so that page 2 lies before page 1."""

from collections.abc import Iterator, Sequence

from inkroute.splitting.features import Leaf
from inkroute.splitting.gaps import Gap


def fronts_first(fed: Sequence[Leaf], gaps: Sequence[Gap]) -> tuple[list[Leaf], set[int]]:
    """The pages with each sheet's front before its back, and the gaps within the sheets that were turned."""
    leaves = list(fed)
    turned = {place for place in _backs_fed_first(fed) if not gaps[place].separated}
    for place in turned:
        leaves[place], leaves[place + 1] = leaves[place + 1], leaves[place]
    return leaves, turned


def _backs_fed_first(leaves: Sequence[Leaf]) -> Iterator[int]:
    """The place of each page that is the back of the page after it."""
    previous, place = None, 0
    while place + 1 < len(leaves):
        back, front = leaves[place : place + 2]
        if _is_back_of(back, front) and not _goes_on(previous, back, front) and not _has_back(leaves[place:]):
            yield place
            place += 1
        previous, place = back, place + 1


def _number(leaf: Leaf) -> int | None:
    printed = leaf.wording.number
    return printed.number if printed and printed.certain else None


def _links(one: Leaf, other: Leaf) -> int:
    return len(one.wording.references & other.wording.references) + len(one.identifiers & other.identifiers)


def _is_back_of(back: Leaf, front: Leaf) -> bool:
    """By their numbers. A first page often has none, and must then share a reference with its back."""
    number, own, other = _number(back), back.wording.number, front.wording.number
    if not (own and number) or number % 2 or front.is_wrapping:
        return False
    if other and other.certain:
        totals = (own.total, other.total)
        return other.number == number - 1 and (
            own.total == other.total if all(totals) else _links(back, front) > 0
        )
    return number == 2 and _links(back, front) > 0


def _goes_on(previous: Leaf | None, back: Leaf, front: Leaf) -> bool:
    """Whether the page may just as well continue the one before it."""
    if previous is None or previous.is_wrapping:
        return False
    if (number := _number(previous)) is not None:
        return number + 1 == _number(back)
    return _links(previous, back) >= _links(back, front)


def _has_back(leaves: Sequence[Leaf]) -> bool:
    """Whether the second of these pages is followed by a back of its own, which no later page claims."""
    back, front, *later = leaves[:4]
    follows = bool(later) and _number(later[0]) == _number(back)
    return follows and not (
        len(later) > 1 and _is_back_of(*later) and _links(*later) >= _links(front, later[0])
    )
