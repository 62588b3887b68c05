"""Comparing a cover's numbers, domains and address with a sender's."""

import math
from collections.abc import Iterator

from rapidfuzz.distance import Levenshtein

from inkroute.facts.identifiers import IDENTIFIERS, IdentifierKind, digits
from inkroute.facts.names import is_named_after, parse_name
from inkroute.facts.spelling import key, similarity
from inkroute.senders.compare.levels import (
    CONTRADICTIONS,
    FOR,
    Evidence,
    Owners,
)
from inkroute.senders.cover import (
    Cover,
    fact_keys,
    labels,
    line_kind,
)
from inkroute.senders.records import LABELS, NAMES, Sender, clue_key

_OF_A_BRANCH = ("address differs", "phone differs")
_SAME_LINE, _SAME_STREET = 0.85, 0.7
_SHORT_NUMBER = 7


def compare_contacts(cover: Cover, sender: Sender, owners: Owners, branch: bool) -> Iterator[Evidence]:
    """A namesake has nothing in common with them. If it may be a `branch`, another address tells nothing."""
    found = [each for kind in IDENTIFIERS for each in _identifier(cover, sender, kind, owners)]
    found += _address(cover, sender, owners)
    found = [each for each in found if not (branch and each.level in _OF_A_BRANCH)]
    yield from found
    differing = sum(each.level in CONTRADICTIONS for each in found)
    if not any(
        n.amount == 1 and n.level in FOR and n.level not in ("town agrees", "line agrees") for n in found
    ):
        yield from map(Evidence, ("two differ", "three differ")[: max(differing - 1, 0)])


def _identifier(cover: Cover, sender: Sender, kind: IdentifierKind, owners: Owners) -> Iterator[Evidence]:
    known = {clue_key(kind, value): value for value in sender.values(kind)}
    known = {each: value for each, value in known.items() if owners(each) < math.inf}
    shown = {each for fact in cover.identifiers for each in fact_keys(fact)}
    read = [n for n in cover.identifiers if n.kind == kind and all(owners(k) <= 1 for k in fact_keys(n))]
    names = [sender.name, *sender.values(*NAMES)]
    # A second number of one kind, such as the fax beside the telephone, tells nothing more.
    for each in sorted(known.keys() & shown, key=lambda each: (owners(each), each))[:1]:
        level, value = f"{kind} agrees", known[each]
        if kind == "domain" and "@" not in value and not is_named_after(value, names):
            level = "other domain agrees"
        elif kind != "domain" and len(digits(value)) < _SHORT_NUMBER:
            level = "short number agrees"
        yield Evidence(level, f"{LABELS[kind]} {value}", 1 / owners(each))
    if known.keys() & shown:
        return
    near = [
        fact
        for fact in cover.identifiers
        if any(Levenshtein.distance(a, b) == 1 for a in fact_keys(fact) for b in known if kind != "iban")
    ]
    if kind == "domain" and (named := [n for n in read if _is_theirs(n.value, sender)]):
        yield Evidence("name in a domain", f"their name in {named[0].value}")
    elif near:
        yield Evidence("number near", f"{near[0].value}, much like their {LABELS[kind]}")
    # A firm has several kinds of tax and register number, which their lengths tell apart.
    elif read := [n for n in read for each in known.values() if kind != "tax" or _same_length(n.value, each)]:
        yield Evidence(f"{kind} differs", f"the {LABELS[kind]} {read[0].value} is not theirs")


def _same_length(one: str, other: str) -> bool:
    return abs(len(digits(one)) - len(digits(other))) < 2


def _is_theirs(domain: str, sender: Sender) -> bool:
    """Whether a domain is one of the sender's names, or their own domain in another country."""
    known = {parse_name(name).key for name in sender.values(*NAMES)}
    known |= {key(labels(each)[0]) for each in sender.values("domain") if "@" not in each}
    return any(key(label) in known for label in labels(domain))


def _address(cover: Cover, sender: Sender, owners: Owners) -> Iterator[Evidence]:
    known = [line for line in sender.lines("line") if owners(clue_key("line", line)) < math.inf]
    best: dict[str, Evidence] = {}
    for line in sorted(lines_found(cover, known), key=lambda line: owners(clue_key("line", line))):
        level = f"{line_kind(line)} agrees"
        best.setdefault(
            level, Evidence(level, f"{LABELS['line']} {line!r}", 1 / owners(clue_key("line", line)))
        )
    yield from best.values()
    streets = [fact.value for fact in cover.lines if line_kind(fact.value) == "street"]
    theirs = [key(line) for line in known if line_kind(line) == "street"]
    alike = any(similarity(key(a), b) >= _SAME_STREET for a in streets for b in theirs)
    if streets and theirs and not alike and "street agrees" not in best:
        yield Evidence("address differs", "the address is not theirs")


def lines_found(cover: Cover, known: list[str]) -> Iterator[str]:
    """Neighbours differ only in the house number."""
    read = [(key(fact.value), digits(fact.value)) for fact in cover.lines] if known else []
    for line in known:
        own, numbers = key(line), digits(line)
        if any(
            (similarity(own, text) >= _SAME_LINE and numbers == its)
            or (its and len(own) >= 10 and own in text)
            for text, its in read
        ):
            yield line
