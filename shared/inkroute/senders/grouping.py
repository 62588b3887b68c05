"""Sorting documents of unknown senders into likely senders, by their print."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from inkroute.facts.spelling import similarity
from inkroute.senders.cover import Cover
from inkroute.senders.enrol import likely_name, own_identifiers
from inkroute.senders.records import Clue, clue_key
from inkroute.values import MarkedPage

_SAME_NAME = 0.8

ClueKey = tuple[str, str]


class PrintGroup(NamedTuple):
    """`members` are indices, the most typical first. `clues` are those that several of them have."""

    members: list[int]
    clues: list[Clue]


def own_clues(pages: Sequence[MarkedPage]) -> list[Clue]:
    """What a document of an unknown sender is known by: its letterhead, or else a clearly typed name."""
    cover = Cover(pages)
    names = [*filter(None, [likely_name(cover, least=0)])]
    clues = [*(Clue("name", name) for name in names), *own_identifiers(cover, names)]
    return [Clue("signer", cover.signer)] if cover.signer and not clues else clues


def group(documents: Sequence[Sequence[Clue]], nobodys: Collection[Clue] = ()) -> list[PrintGroup]:
    """Groups of two or more documents, largest first, from the `own_clues` of each.

    A shared clue joins documents, unless it is one of `nobodys` or stands under different names, as the
    addressee's tax number does.
    """
    ignored = {_key(clue) for clue in nobodys}
    keyed = [{_key(clue): clue for clue in clues if _key(clue) not in ignored} for clues in documents]
    holders: dict[ClueKey, list[int]] = defaultdict(list)
    for index, keys in enumerate(keyed):
        for key in keys:
            holders[key].append(index)
    groups = {index: {index} for index in range(len(documents))}
    joining = set()
    for key, indices in sorted(holders.items(), key=lambda each: (each[0][0] != "name", len(each[1]))):
        members = set().union(*(groups[index] for index in indices))
        if len(indices) > 1 and (
            key[0] == "name" or _are_one_sender([groups[index] for index in indices], keyed)
        ):
            groups.update(dict.fromkeys(members, members))
            joining.add(key)
    distinct = [members for index, members in groups.items() if len(members) > 1 and index == min(members)]
    return [_described(members, keyed, joining) for members in sorted(distinct, key=len, reverse=True)]


def _key(clue: Clue) -> ClueKey:
    return clue.kind, clue_key(*clue).partition(":")[2]


def _are_one_sender(groups: list[set[int]], keyed: list[dict[ClueKey, Clue]]) -> bool:
    """Whether the groups that have a name, a tax number or an IBAN have much the same one."""
    distinct = list({id(members): members for members in groups}.values())
    for kind in ("name", "tax", "iban"):
        values = [
            {key[1] for index in members for key in keyed[index] if key[0] == kind} for members in distinct
        ]
        first, *others = [each for each in values if each] or [set()]
        if not all(any(_alike(a, b) for a in first for b in other) for other in others):
            return False
    return True


def _alike(first: str, second: str) -> bool:
    return first in second or second in first or similarity(first, second) >= _SAME_NAME


def _described(members: set[int], keyed: list[dict[ClueKey, Clue]], joining: set[ClueKey]) -> PrintGroup:
    counts = Counter(key for index in sorted(members) for key in keyed[index] if key in joining)
    typical = sorted(members, key=lambda index: (-sum(counts[key] for key in keyed[index]), index))
    shown = {key: clue for index in reversed(typical) for key, clue in keyed[index].items()}
    return PrintGroup(typical, [shown[key] for key, _ in counts.most_common()])
