"""Sorting unnamed marks into likely senders."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from inkroute.interfaces import Recogniser
from inkroute.values import Descriptor

_NEIGHBOURS = 10
_JOINING_SHARE = 0.5

_Scores = dict[int, dict[int, float]]


def group(descriptors: Sequence[Descriptor], recogniser: Recogniser) -> list[list[int]]:
    """Groups of two or more indices, the largest group and the most typical member first.

    Each mark is compared closely with its nearest few. Groups then join, surest pair first, if
    most of the pairs compared between them match, so one look-alike cannot chain two senders.
    """
    scores = _neighbour_scores(descriptors, recogniser)
    groups = {index: {index} for index in range(len(descriptors))}
    links = [(score, a, b) for a, row in scores.items() for b, score in row.items() if a < b]
    for score, first, second in sorted(links, reverse=True):
        if score < recogniser.accept:
            break
        smaller, larger = sorted((groups[first], groups[second]), key=len)
        if smaller is larger:
            continue
        between = np.array([each for a in smaller for b, each in scores[a].items() if b in larger])
        if (between >= recogniser.accept).mean() >= _JOINING_SHARE:
            larger |= smaller
            groups.update(dict.fromkeys(smaller, larger))
    distinct = [members for index, members in groups.items() if len(members) > 1 and index == min(members)]
    return [_typical_first(members, scores) for members in sorted(distinct, key=len, reverse=True)]


def _neighbour_scores(descriptors: Sequence[Descriptor], recogniser: Recogniser) -> _Scores:
    scores: _Scores = defaultdict(dict)
    vectors = np.array([descriptor.vectors[0] for descriptor in descriptors])
    for index, descriptor in enumerate(descriptors):
        nearness = descriptor.cosine_similarity(vectors)
        nearest = np.argsort(-nearness, kind="stable")[: _NEIGHBOURS + 1].tolist()
        # Pairs that were compared from the other side are not repeated.
        fresh = [other for other in nearest if other != index and other not in scores[index]]
        compared = recogniser.compare(descriptor, [descriptors[other] for other in fresh])
        for other, score in zip(fresh, compared.tolist(), strict=True):
            scores[index][other] = scores[other][index] = score
    return scores


def _typical_first(members: set[int], scores: _Scores) -> list[int]:
    def support(member: int) -> float:
        return sum(score for other, score in scores[member].items() if other in members)

    return sorted(sorted(members), key=support, reverse=True)
