"""The evidence of a letterhead: whose name, numbers and lines it carries."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from inkroute.senders.identifiers import IDENTIFIERS, identifier_key
from inkroute.senders.letterhead import Letterhead, Line, parts_of
from inkroute.senders.records import LABELS, Clue, ClueKind, Sender, unique
from inkroute.senders.spelling import key, shapes, similarity
from inkroute.senders.titles import NameFinder, is_commonplace, is_distinctive, name_key
from inkroute.senders.weighing import SURE, Case

_IDENTIFIER = {"tax": SURE, "iban": SURE, "domain": SURE, "phone": 2.0}
_SUPPORT = 1.0
"""For a repeat, a shared name, and a domain unlike the name, which may be a payment service's."""
_UNCERTAIN_NAME, _LINE, _MOST_LINES = 2.0, 1.0, 2
_ANOTHERS_IDENTIFIER = -1.0
_SAME_LINE = 0.85

ClueKey = tuple[ClueKind, str]


def clue_key(clue: Clue) -> ClueKey:
    """Clues with equal keys are the same evidence."""
    if clue.kind in IDENTIFIERS:
        return clue.kind, identifier_key(clue)
    return clue.kind, name_key(clue.value) if clue.kind == "name" else key(clue.value)


def names_the_owner(domain: str, names: Iterable[str]) -> bool:
    """Whether a domain, or an address at a public provider, is made from one of these names."""
    label = key(re.split("[.@]", domain)[0])
    for name in names:
        leading = next((word for word in shapes(name) if is_distinctive(word)), "")
        whole = name_key(name)
        if label in (whole, leading) or any(
            len(a) > 3 and a in b for a, b in ((label, whole), (leading, label), (whole, label))
        ):
            return True
    return False


class PrintedEvidence:
    """The organisations' clues by their keys. A clue that is `ignored` counts for nobody."""

    def __init__(self, senders: Mapping[str, Sender], ignored: Iterable[Clue]) -> None:
        self._senders = senders
        self._ignored = {clue_key(clue) for clue in ignored}
        self._owners: dict[ClueKey, dict[str, None]] = defaultdict(dict)
        for sender in senders.values():
            for clue in sender.clues:
                if (
                    clue.kind in ("name", "line", *IDENTIFIERS)
                    and (found := clue_key(clue)) not in self._ignored
                ):
                    self._owners[found][sender.name] = None
        self._names = NameFinder(value for kind, value in self._owners if kind == "name")

    def __bool__(self) -> bool:
        return bool(self._owners)

    def owners(self, clue: Clue) -> list[str]:
        return list(self._owners.get(clue_key(clue), ()))

    def ignores(self, clue: Clue) -> bool:
        return clue_key(clue) in self._ignored

    def cases(self, letterhead: Letterhead) -> Iterator[Case]:
        """A case for each name and each identifier. An identifier of several senders counts for none."""
        places = letterhead.places()
        in_head = self._named(letterhead.titles(), places)
        in_foot = self._named((part for line in letterhead.foot for part in parts_of(line)), places)
        for name, (weight, text) in in_head.items():
            yield Case(self._senders[name], [("name", weight, f"name {text!r} in the head of the page")])
        for name, (weight, text) in in_foot.items():
            weight = (
                weight if name not in in_head else _SUPPORT if self._is_whole(text, name, places) else 0.0
            )
            yield Case(self._senders[name], [("name", weight, f"name {text!r} in the foot of the page")])
        counted = set()
        for clue in unique(letterhead.identifiers, clue_key):
            if len(owners := self.owners(clue)) == 1:
                sender = self._senders[owners[0]]
                unrelated = clue.kind == "domain" and not names_the_owner(
                    clue.value, [sender.name, *sender.values("name")]
                )
                weight = (
                    _SUPPORT if unrelated or (sender.name, clue.kind) in counted else _IDENTIFIER[clue.kind]
                )
                counted.add((sender.name, clue.kind))
                yield Case(sender, [("print", weight, f"{LABELS[clue.kind]} {clue.value}")])
            elif (
                not owners and len(named := self._named_by(clue)) == 1 and (named[0], "domain") not in counted
            ):
                counted.add((named[0], "domain"))
                yield Case(
                    self._senders[named[0]], [("print", _UNCERTAIN_NAME, f"their name in {clue.value}")]
                )

    def complete(self, letterhead: Letterhead, case: Case) -> None:
        """Add what only supports or weakens other evidence: letterhead lines, and another's identifiers."""
        sender = case.sender
        lines = [line for line in sender.values("line") if self.owners(Clue("line", line)) == [sender.name]]
        # Forms have the same lines whoever fills them in, so lines cannot make up for weak evidence.
        most = _MOST_LINES if case.weight > _SUPPORT or "emblem" in case.sources else 1
        for line in list(lines_found(letterhead, lines))[:most]:
            case.add("print", _LINE, f"{LABELS['line']} {line!r}")
        if "signature" in case.sources or "name" in case.sources:
            return
        # Branches have numbers of their own, so these count only where the name is missing.
        foreign = [clue for clue in letterhead.identifiers if not self._may_be_of(clue, sender)]
        if case.sources == {"print"}:
            for clue in foreign:
                case.add("print", _ANOTHERS_IDENTIFIER, f"though not their {LABELS[clue.kind]} {clue.value}")
        elif "print" not in case.sources:
            decisive = (clue for clue in foreign if clue.kind != "phone" and sender.values(clue.kind))
            case.objections += [f"the {LABELS[clue.kind]} {clue.value} is not theirs" for clue in decisive]

    def _named_by(self, clue: Clue) -> list[str]:
        """The senders whose name is a domain, as in another country's."""
        usable = clue.kind == "domain" and not self.ignores(clue)
        return self.owners(Clue("name", re.split("[.@]", clue.value)[0])) if usable else []

    def _is_whole(self, text: str, name: str, places: frozenset[str]) -> bool:
        """Whether a line is a name that this sender alone has, and nothing more."""
        sightings = [] if is_commonplace(text, places) else self._names.find(text, places)
        return any(fit == "whole" and list(self._owners["name", found]) == [name] for found, fit in sightings)

    def _may_be_of(self, clue: Clue, sender: Sender) -> bool:
        if self.ignores(clue) or len(self.owners(clue)) > 1 or sender.name in self._named_by(clue):
            return True
        own = (identifier_key(Clue(clue.kind, value)) for value in sender.values(clue.kind))
        return any(similarity(identifier_key(clue), each) >= _SAME_LINE for each in own)

    def _named(self, lines: Iterable[Line], places: frozenset[str]) -> dict[str, tuple[float, str]]:
        """For each sender whose name is in these lines, the weight of the best sighting and its line."""
        best: dict[str, tuple[float, str]] = {}
        for line in lines:
            for found, fit in self._names.find(line.text, places):
                owners = self._owners["name", found]
                telling = fit == "whole" and line.prominent and not is_commonplace(line.text, places)
                weight = SURE if telling else _UNCERTAIN_NAME
                weight = _SUPPORT if len(owners) > 1 else weight
                for owner in owners:
                    if weight > best.get(owner, (0.0, ""))[0]:
                        best[owner] = weight, line.text
        return best


def lines_found(letterhead: Letterhead, known: Iterable[str]) -> Iterator[str]:
    """Those of the known lines that are in the head. Neighbours differ only in the house number."""
    read = [(key(line.text), _numbers(line.text)) for line in letterhead.head]
    for line in known:
        own, numbers = key(line), _numbers(line)
        if any(own == text or (similarity(own, text) >= _SAME_LINE and numbers == its) for text, its in read):
            yield line


def _numbers(text: str) -> list[str]:
    return re.findall(r"(?<![^\W_])\d+|\d+(?![^\W_])", text)
