"""Naming the issuer of a document by what a whole archive shows of the lines in its letterhead.

One page cannot tell a name from the wording of a form, from the group that collects for many firms, or from
our own name. An archive can: those stand on the mail of different senders.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.facts.letterhead import is_address
from inkroute.facts.names import is_commonplace, is_distinctive, parse_name
from inkroute.facts.spelling import shape, shapes
from inkroute.facts.values import Fact
from inkroute.senders.cover import FIRM_NAME, Cover, line_kind
from inkroute.senders.enrol import trimmed
from inkroute.senders.records import Clue, clue_key, clue_of

_ONE_DEPARTMENT, _ONE_ADDRESS = 0.8, 0.75
"""The shares of the documents with a line that must agree. A few may be misfiled or misread."""
_EVERYONE = 3
"""Whoever this many issuers write to is ourselves, and a line that this many print is a form's."""
_REPEATED = 0.6
"""Beside a name's score. An issuer tends to repeat their name, and not their group's or a slogan."""


@dataclass
class _Holders:
    """The documents that have one line: where they went, and the numbers and streets that they show."""

    departments: Counter[str] = field(default_factory=Counter)
    contacts: Counter[str] = field(default_factory=Counter)
    offices: int = 0
    """How many show any of those, but for till slips: one chain's slips come from many branches."""


class Letterheads:
    """`archive` gives covers with their departments. `ours` is what we already know to be our own."""

    def __init__(self, archive: Iterable[tuple[Cover, str]], ours: Iterable[Clue] = ()) -> None:
        holders: dict[str, _Holders] = defaultdict(_Holders)
        writers: dict[str, set[str]] = defaultdict(set)
        for cover, department in archive:
            contacts = _contacts(cover)
            for line in {_key(fact.value) for fact in cover.facts.of("line")}:
                holders[line].departments[department] += 1
                holders[line].contacts.update(contacts)
                holders[line].offices += bool(contacts) and not cover.slip
            for issuer in cover.facts.of("name", role="issuer")[:1]:
                for fact in cover.facts.of("line", *IDENTIFIERS, role="addressee"):
                    writers[_addressed_key(fact)].add(_key(issuer.value))
        self._spread = {line for line, each in holders.items() if _is_spread(each)}
        self._wording = {
            line
            for line, each in holders.items()
            if (line in self._spread or each.offices >= _EVERYONE) and not _has_one_address(each)
        }
        self._ours = {clue_key(*clue) for clue in ours}
        self._ours |= {each for each, issuers in writers.items() if len(issuers) >= _EVERYONE}

    def name(self, cover: Cover) -> Fact | None:
        """The line that most likely names the issuer."""

        def is_repeated(fact: Fact) -> bool:
            return repeats(cover, fact.value)

        likely = cover.facts.of("name", role="issuer")
        names = [
            fact
            for fact in (*likely, *(n._replace(score=0) for n in _plain_lines(cover) if is_repeated(n)))
            if _key(fact.value) not in self._ours
            if _key(fact.value) not in self._wording or fact.score >= FIRM_NAME
            if fact.score >= FIRM_NAME or not _is_a_label(cover, fact.value)
            if fact.score or not self.is_spread(fact.value)
        ]
        own = [fact for fact in names if not self.is_spread(fact.value)]
        best = max(
            own if any(map(is_repeated, own)) else names,
            key=lambda fact: fact.score and fact.score + _REPEATED * is_repeated(fact),
            default=None,
        )
        return best and best._replace(value=trimmed(best.value))

    def is_our_letter(self, cover: Cover) -> bool:
        """Our name may also head a supplier's bill, but then another firm's does too."""
        names = cover.facts.of("name", role="issuer")
        anothers = [each for each in names if _key(each.value) not in self._ours]
        return bool(names) and names[0] not in anothers and all(n.score < FIRM_NAME for n in anothers)

    def is_spread(self, name: str) -> bool:
        """Whether mail with this line went to several departments."""
        return _key(name) in self._spread

    def ours_on(self, cover: Cover) -> list[Clue]:
        """Our own names and numbers, wherever on this cover they stand."""
        found = map(clue_of, cover.facts.of("name", *IDENTIFIERS))
        return [clue for clue in found if clue_key(*clue) in self._ours]


def repeats(cover: Cover, name: str) -> bool:
    """Whether a name's words stand in two lines. A district's name also stands in the address."""
    wanted = f" {' '.join(map(shape, parse_name(name).words))} "
    return sum(wanted in line for line in _words_by_line(cover)) > 1


@lru_cache(maxsize=1)
def _words_by_line(cover: Cover) -> list[str]:
    lines = (line.text for page in cover.pages[:1] for line in page.text.lines)
    return [f" {' '.join(shapes(line))} " for line in lines if not is_address(line)]


def _is_a_label(cover: Cover, name: str) -> bool:
    return any(line.text.lstrip().startswith(f"{name}:") for line in cover.pages[0].text.lines)


def _key(line: str) -> str:
    return clue_key("name", line)


def _addressed_key(fact: Fact) -> str:
    return _key(fact.value) if fact.kind == "line" else clue_key(fact.kind, fact.value)


def _contacts(cover: Cover) -> set[str]:
    streets = (fact for fact in cover.lines if line_kind(fact.value) == "street")
    numbers = (fact for fact in cover.identifiers if fact.kind != "number")
    return {clue_key(fact.kind, fact.value) for fact in (*streets, *numbers)}


def _plain_lines(cover: Cover) -> list[Fact]:
    """Those of the head that could be a name, though nothing in their look says so."""
    return [
        fact
        for fact in cover.lines
        if fact.place == "head" and line_kind(fact.value) == "line" and is_distinctive(fact.value)
        if not any(each.isdigit() or each in ":#@" for each in fact.value)
        if not is_commonplace(parse_name(fact.value).words)
    ]


def _is_spread(holders: _Holders) -> bool:
    return max(holders.departments.values()) < _ONE_DEPARTMENT * holders.departments.total()


def _has_one_address(holders: _Holders) -> bool:
    return max(holders.contacts.values(), default=0) >= _ONE_ADDRESS * holders.departments.total()
