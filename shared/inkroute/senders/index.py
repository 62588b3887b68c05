"""All the senders, ready to be asked who sent a document. Only those who share a key with it are compared."""

import math
from collections import ChainMap, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cache
from heapq import nlargest
from itertools import groupby
from typing import NamedTuple

from inkroute.facts.spelling import key
from inkroute.models import Models
from inkroute.names import Kind
from inkroute.results import Attribution, SenderMatch
from inkroute.senders.compare import compare
from inkroute.senders.compare.levels import AGAINST, CONTRADICTIONS, Comparison
from inkroute.senders.compare.marks import plausible
from inkroute.senders.cover import Cover, fact_keys, labels
from inkroute.senders.model import Linkage
from inkroute.senders.people import surname
from inkroute.senders.records import FINDING, Clue, Sender, clue_key
from inkroute.values import MarkedPage

_MOST_OWNERS, _MOST_CANDIDATES = 30, 8
"""A key of more senders than the first finds none of them. The second bounds the cost of a document."""
_FURTHEST_BEHIND = 5
"""A sender with less than a fifth of the leader's votes is not compared."""
_PIECES = (5, 8, 12)
"""One end of a name is read rightly even if the other is not. These are the lengths of the ends."""
_WORTH_A_DOUBT = 0.2
_MOST_REASONS, _MOST_DOUBTS = 8, 3


class _Scored(NamedTuple):
    probability: float
    comparison: Comparison

    @property
    def sender(self) -> Sender:
        return self.comparison.sender


class SenderIndex:
    """`ignored` evidence counts for nobody. That which is `ours` is also known to be the addressee's."""

    def __init__(
        self,
        senders: Iterable[Sender] = (),
        ignored: Iterable[Clue] = (),
        ours: Iterable[Clue] = (),
        linkage: Linkage | None = None,
    ) -> None:
        known = {sender.name: sender for sender in senders}
        owners: dict[str, list[str]] = defaultdict(list)
        for sender in known.values():
            for each in sender_keys(sender):
                owners[each].append(sender.name)
        # Changes go into the first map, which is all that `with_changed` copies.
        self._senders: ChainMap[str, Sender | None] = ChainMap({}, dict(known))
        self._owners: ChainMap[str, Sequence[str]] = ChainMap({}, dict(owners))
        self._count, self._linkage = len(known), linkage
        self._ignore(ignored, ours)

    def with_changed(self, changed: Mapping[str, Sender | None]) -> "SenderIndex":
        """An index with these senders as they are now; None is one who is gone. This one stays as it is."""
        new = copy(self)
        new._senders, new._owners = self._senders.copy(), self._owners.copy()
        for name, sender in changed.items():
            was = self._senders.get(name)
            before, after = (sender_keys(each) if each else set() for each in (was, sender))
            for each in before ^ after:
                others = [other for other in new._owners.get(each, ()) if other != name]
                new._owners[each] = [*others, name] if each in after else others
            new._senders[name] = sender
            new._count += (sender is not None) - (was is not None)
        return new

    def with_ignored(self, ignored: Iterable[Clue], ours: Iterable[Clue] = ()) -> "SenderIndex":
        new = copy(self)
        new._ignore(ignored, ours)
        return new

    def _ignore(self, ignored: Iterable[Clue], ours: Iterable[Clue]) -> None:
        self.ours = tuple(ours)
        self._ours = {clue_key(*clue) for clue in self.ours}
        # Our own name is still that of our own letters, should we be a sender too.
        self._ignored = {clue_key(*clue) for clue in (*ignored, *(n for n in self.ours if n.kind != "name"))}

    @property
    def names(self) -> set[str]:
        return {name for name, sender in self._senders.items() if sender}

    def department(self, name: str) -> str | None:
        return sender.department if (sender := self._senders.get(name)) else None

    def kinds(self, name: str) -> frozenset[Kind] | None:
        """The kinds of mark that a sender has, or None if there is no such sender."""
        return sender.kinds if (sender := self._senders.get(name)) else None

    @property
    def departments(self) -> set[str]:
        return {sender.department for sender in self._senders.values() if sender and sender.department}

    def units(self, name: str) -> list[str]:
        """The units of ours that a sender is known to write to."""
        return sender.values("unit") if (sender := self._senders.get(name)) else []

    def clues(self, name: str | None) -> Sequence[Clue]:
        """A sender's printed evidence, with the name that they are kept under."""
        sender = self._senders.get(name) if name else None
        return (Clue("name", sender.name), *sender.clues) if sender else ()

    def habits(self, name: str) -> list[str]:
        """Where a sender is known to put fields, and how they write dates."""
        return sender.values("field") if (sender := self._senders.get(name)) else []

    def accounts(self, name: str) -> frozenset[str]:
        """The accounts that a sender is known to be paid to."""
        return frozenset(sender.values("iban", "account") if (sender := self._senders.get(name)) else ())

    def is_ours(self, clue: Clue) -> bool:
        return clue_key(*clue) in self._ours

    def owners(self, key_: str) -> float:
        """How many senders have a `clue_key`; infinitely many if it counts for nobody."""
        return math.inf if key_ in self._ignored else len(self._owners.get(key_, ()))

    def comparisons(self, cover: Cover) -> list[list[Comparison]]:
        """Those of each part, with the senders who share the rarest keys or may have made a mark."""
        votes: dict[str, float] = defaultdict(float)
        for each in sorted(_cover_keys(cover) - self._ignored):
            owners = self._owners.get(each, ())
            for name in owners if len(owners) <= _MOST_OWNERS else ():
                votes[name] += (0.5 if each.startswith("end:") else 1) / len(owners)
        leaders = nlargest(_MOST_CANDIDATES, votes, key=votes.__getitem__)
        names = [name for name in leaders if votes[name] * _FURTHEST_BEHIND >= votes[leaders[0]]]
        for mark in (mark for page in cover.pages for mark in page.marks):
            names += [
                n.name for n in (*plausible(mark), *mark.naming.candidates[: 5 * (mark.kind == "signature")])
            ]
        senders = filter(None, map(self._senders.get, dict.fromkeys(names)))
        found = sorted(
            dict.fromkeys(n for each in senders for n in compare(cover, each, self.owners)), key=_part
        )
        return [_one_each(group) for _, group in groupby(found, _part)]

    def identify(self, pages: Sequence[MarkedPage]) -> Attribution:
        """The sender of one document, from its cover and the pages that continue it."""
        if not self._count:
            return Attribution()
        matched = {mark.naming.match.name for page in pages for mark in page.marks if mark.naming.match}
        return self.attribute(self.comparisons(Cover(pages)), matched)

    def attribute(self, parts: Sequence[Sequence[Comparison]], matched: Container[str] = ()) -> Attribution:
        """`matched` are the senders whom a mark's picture alone names."""
        if not parts:
            return Attribution()
        linkage = self._linkage or _shipped()
        ranked = [
            sorted(map(_Scored, linkage.probabilities(part, self._count), part), key=_best_first)
            for part in parts
        ]
        everyone = sorted((each for part in ranked for each in part), key=_best_first)
        sure = [part[0] for part in ranked if _for_the_same_desk(part) >= linkage.accept]
        best = next((n for n in sure if all(_prevails(n, other) for other in sure if other is not n)), None)
        named = {each.sender.name for each in sure}
        disputed = [
            each
            for each in everyone
            if each.sender.name in matched
            and each.sender.name not in named
            and _is_contradicted(each.comparison)
        ]
        considered = frozenset(each.sender.name for each in everyone)
        names = frozenset(each.sender.name for each in disputed)
        if best:
            because = _reasons(linkage, best.comparison, against=False)
            # Namesakes with one department are sure only together, and then the id may be the other's.
            own_id = best.sender.own_id if best.probability >= linkage.accept else None
            match = SenderMatch(best.sender.name, min(best.probability, 0.9999), because, own_id)
            return Attribution(match, disputed=names, considered=considered)
        likely = [each for each in everyone if each.probability >= _WORTH_A_DOUBT or each in disputed]
        doubts = [_doubt(linkage, each.comparison) for each in likely[:_MOST_DOUBTS]]
        if len(sure) > 1:
            doubts = [f"the evidence disagrees: {' or '.join(_case(linkage, n.comparison) for n in sure)}"]
        guess = everyone[0].sender.name if everyone[0].probability >= _WORTH_A_DOUBT else None
        return Attribution(None, guess, tuple(doubts), names, considered)


def sender_keys(sender: Sender) -> set[str]:
    """A change to a sender's print concerns only documents that have one of these among their keys."""
    keys = {clue_key(*clue) for clue in sender.clues if clue.kind in FINDING}
    keys |= {clue_key("line", line) for line in sender.lines("line")}
    keys |= {f"surname:{surname(name)}" for name in sender.values("signer")}
    for name in [each.removeprefix("name:") for each in keys if each.startswith("name:")]:
        keys.update(_ends(name, [size for size in _PIECES if 2 * size <= len(name)][-1:]))
    return keys


def document_keys(pages: Sequence[MarkedPage]) -> set[str]:
    """The keys of a file, of which one of the first pages is the cover."""
    printed = [page for page in pages if page.has_content]
    return {each for start in range(min(len(printed), 3)) for each in _cover_keys(Cover(printed[start:]))}


def _cover_keys(cover: Cover) -> set[str]:
    keys = {each for fact in (*cover.identifiers, *cover.lines) for each in fact_keys(fact)}
    keys |= {
        f"name:{key(label)}" for n in cover.identifiers if n.kind == "domain" for label in labels(n.value)
    }
    keys |= {f"surname:{surname(each.name.value)}" for each in cover.signings if each.name}
    for name, heads in cover.name_keys():
        keys.update(
            [f"name:{name}", *_ends(name, [n for n in _PIECES if heads and 2 * n <= len(name) + 2][-2:])]
        )
    return keys


def _ends(name: str, sizes: Iterable[int]) -> Iterator[str]:
    return (f"end:{piece}" for size in sizes for piece in (f"{name[:size]}-", f"-{name[-size:]}"))


@cache
def _shipped() -> Linkage:
    return Linkage.load(Models())


def _part(comparison: Comparison) -> int:
    return comparison.part


def _one_each(comparisons: Iterable[Comparison]) -> list[Comparison]:
    """A firm that signs is compared once for each signature. The fullest comparison stands."""
    return list({n.sender.name: n for n in sorted(comparisons, key=lambda n: len(n.evidence))}.values())


def _best_first(each: _Scored) -> tuple[float, str]:
    return -each.probability, each.sender.name


def _for_the_same_desk(ranked: Sequence[_Scored]) -> float:
    """The leader's probability, with that of any rival whose mail goes to the same department."""
    to = ranked[0].sender.department
    return ranked[0].probability + sum(n.probability for n in ranked[1:] if to and n.sender.department == to)


def _prevails(one: _Scored, other: _Scored) -> bool:
    """Whether mail that is surely from both, such as a person and their firm, goes by the first."""
    own, theirs = one.sender.department, other.sender.department
    if one.comparison.part and not other.comparison.part:
        usual = one.comparison.has("usual letterhead")
        return (own == theirs or theirs is None or usual) and (bool(own) or not theirs)
    if other.comparison.part and not one.comparison.part:
        return bool(own) and not theirs
    return one.sender is other.sender or (own is not None and own == theirs)


def _is_contradicted(comparison: Comparison) -> bool:
    """A name that is only missing leaves a rule on the mark itself standing."""
    return any(n.level in CONTRADICTIONS and n.level != "name missing" for n in comparison.evidence)


def _reasons(linkage: Linkage, comparison: Comparison, against: bool) -> tuple[str, ...]:
    """The weightiest first."""
    own = [each for each in comparison.evidence if each.reason and (each.level in AGAINST) == against]
    own.sort(key=lambda each: -abs(linkage.weight(each)))
    return tuple(dict.fromkeys(each.reason for each in own))[:_MOST_REASONS]


def _case(linkage: Linkage, comparison: Comparison) -> str:
    reasons = ", ".join(_reasons(linkage, comparison, against=False)) or "by a mark's picture alone"
    return f"{comparison.sender.name} ({reasons})"


def _doubt(linkage: Linkage, comparison: Comparison) -> str:
    objections = " and ".join(_reasons(linkage, comparison, against=True)[:2])
    return f"may be from {_case(linkage, comparison)}, but {objections or 'that is not enough'}"
