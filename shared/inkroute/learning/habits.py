"""Where each sender's mail goes: to one department, or by its type and the unit that it is addressed to."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from inkroute.facts.recipients import function_of
from inkroute.learning.model import Habits, Traits
from inkroute.learning.trust import WITHOUT_WITNESSES, Trust

_USUAL_UNITS = ("payables", "purchasing", "post_room")
_LEAST_A_HABIT = 2
"""One document of a kind, from a sender whose mail goes several ways, may as well be misfiled."""


class Example(NamedTuple):
    """One document that a person sorted. `lines` are those of its first page, if topics are to learn from it.

    It is `recognised` if it was known as its sender's before it could teach anything. One that was
    `reviewed` came to a person because it was out of the ordinary.
    """

    department: str
    lines: Sequence[str]
    sender: str | None = None
    traits: Traits = Traits()
    recognised: bool = True
    reviewed: bool = False

    @property
    def is_typical(self) -> bool:
        """Whether it may speak for its sender by itself. Mail for a unit may have gone there for that."""
        unit = self.traits.unit
        return not self.reviewed and (not unit or function_of(unit.replace("_", " ")) in _USUAL_UNITS)


class Senders(NamedTuple):
    """`habits` has every torn sender. `sent` is where all the others would send each example, if anywhere."""

    trust: Trust
    departments: dict[str, str]
    habits: Habits
    sent: list[str | None]


def fit_senders(examples: Sequence[Example], precision: float, settled: Container[str] = ()) -> Senders:
    went = _tally((each.sender, each) for each in examples)
    trust = Trust.fit(list(went.values()), len(examples))
    typical = {each.sender for each in examples if each.is_typical}
    wary = replace(trust, least=WITHOUT_WITNESSES)

    def department(name: str, own: Counter[str]) -> str | None:
        return (trust if name in typical else wary).department(own, precision)

    open_ = {name: own for name, own in went.items() if name not in settled}
    departments = {name: to for name, own in open_.items() if (to := department(name, own))}
    torn = {name for name, own in open_.items() if name not in departments and len(own) > 1}
    kinds, trusts = _kinds([each for each in examples if each.sender in torn], precision)
    habits = {
        name: {
            kind: (to, own[to])
            for kind, own in kinds[name].items()
            if (to := trusts[name].department(own, precision))
        }
        for name in sorted(torn)
    }

    @cache
    def by_the_others(name: str, traits: Traits, folder: str) -> str | None:
        itself = Counter([folder])
        if name not in torn:
            return department(name, went[name] - itself)
        own = next((kinds[name][kind] for kind in traits.kinds() if kind in kinds[name]), Counter())
        return trusts[name].department(own - itself, precision)

    sent = [
        by_the_others(each.sender, each.traits, each.department) if each.sender and each.recognised else None
        for each in examples
    ]
    return Senders(trust, departments, habits, sent)


def _kinds(
    examples: Sequence[Example], precision: float
) -> tuple[dict[str, dict[str, Counter[str]]], dict[str, Trust]]:
    """Each torn sender's mail by the view of its traits that settles most of it, and the trust in that view.

    A kind of a sender's mail is trusted as a sender is, by how steady all such kinds prove.
    """
    by_sender: dict[str, list[Example]] = defaultdict(list)
    for each in examples:
        by_sender[each.sender or ""].append(each)
    views = range(len(Traits().kinds()))
    tallies = {
        name: [_tally((each.traits.kinds()[view], each) for each in own) for view in views]
        for name, own in by_sender.items()
    }
    # A view that does not divide a sender's mail says nothing of how well it divides that of others.
    fitted = [
        Trust.fit([went for own in tallies.values() if len(own[view]) > 1 for went in own[view].values()])
        for view in views
    ]
    fitted = [replace(each, least=max(each.least, _LEAST_A_HABIT)) for each in fitted]

    def settles(kinds: Mapping[str, Counter[str]], trust: Trust) -> int:
        return sum(
            went.total() for went in kinds.values() if len(kinds) > 1 and trust.department(went, precision)
        )

    kinds, trusts = {}, {}
    for name, own in tallies.items():
        best = max(views, key=lambda view: settles(own[view], fitted[view]))
        kinds[name], trusts[name] = own[best] if len(own[best]) > 1 else {}, fitted[best]
    return kinds, trusts


def _tally(keyed: Iterable[tuple[str | None, Example]]) -> dict[str, Counter[str]]:
    went: dict[str, Counter[str]] = defaultdict(Counter)
    for key, example in keyed:
        if key:
            went[key][example.department] += 1
    return dict(went)
