"""Comparing rules with each other: which one hides another, and whose mail a change of the rules concerns."""

from collections.abc import Collection, Iterator
from dataclasses import fields
from typing import Any

from inkroute.names import KINDS
from inkroute.routing.field_conditions import Amounts, Days
from inkroute.routing.rules import Choice, Rule, Rules, folded
from inkroute.text.folding import words

_Conditions = dict[tuple[str, str], Any]
_NO_CONDITIONS = ("name", "to", "urgent", "min_score")
_NAMING = {("sender", ""), *(("senders", kind) for kind in KINDS)}


def hidden(rules: Rules) -> Iterator[tuple[Rule, Rule]]:
    """Each rule that can never decide, with the first one above it that holds whenever it does."""
    deciding = [(rule, _conditions(rule)) for rule in rules if rule.to]
    # Filed under what a narrower rule must have too, so that thousands of rules are not all compared.
    filed: dict[object, list[int]] = {}
    for place, (rule, own) in enumerate(deciding):
        labels = [None, *((key, label) for key, value in own.items() for label in _labels(value))]
        for above in sorted({each for label in labels for each in filed.get(label, ())}):
            if _covers(*deciding[above], rule, own):
                yield rule, deciding[above][0]
                break
        plain = next(((key, value) for key, value in own.items() if _is_plain(value)), None)
        for label in [(plain[0], each) for each in _labels(plain[1])] if plain else [None]:
            filed.setdefault(label, []).append(place)


def differing(old: Rules, new: Rules) -> Rules:
    """The rules that only one of the two has; or all, if the others have changed places."""
    before = {rule.name: rule for rule in old}
    kept = [rule.name for rule in new if rule.name in before and _same(before[rule.name], rule)]
    unchanged = set(kept)
    if kept != [name for name in before if name in unchanged]:
        unchanged = set()
    return Rules(tuple(rule for rule in (*old, *new) if rule.name not in unchanged))


def senders_concerned(old: Rules, new: Rules, names: Collection[str]) -> set[str] | None:
    """Those of the senders whose mail the `new` rules may route otherwise. None if it may be anyone's."""
    patterns: list[str] = []
    for rule in differing(old, new):
        naming = [value for key, value in _conditions(rule).items() if key in _NAMING]
        # One rule's addressee can keep another's from matching.
        if not naming or rule.addressee:
            return None
        patterns += naming[0].patterns
    concerned = Choice(patterns)
    return {*patterns, *(name for name in names if name in concerned)} if patterns else set()


def _conditions(rule: Rule) -> _Conditions:
    found: _Conditions = {}
    for name in (field.name for field in fields(rule) if field.name not in _NO_CONDITIONS):
        value = getattr(rule, name)
        if name in ("present", "absent"):
            found |= {(name, kind): True for kind in value}
        elif isinstance(value, dict):
            found |= {(name, key): each for key, each in value.items()}
        elif value:
            found[name, ""] = value
    return found


def _covers(broad: Rule, asked: _Conditions, narrow: Rule, given: _Conditions) -> bool:
    if not broad.min_score:
        given = given | {("present", kind): True for kind in narrow.senders}
    return broad.min_score <= narrow.min_score and all(
        key in given and _includes(value, given[key]) for key, value in asked.items()
    )


def _includes(broad: Any, narrow: Any) -> bool:
    """Whether all that meets one value of a condition meets the other."""
    if isinstance(broad, Choice) and isinstance(narrow, Choice):
        # A `?` of the broad one stands for one character, and so not for a `*`.
        starred = Choice([pattern for pattern in broad.patterns if "?" not in pattern])
        same = set(map(folded, broad.patterns))
        return all(
            folded(each) in same or each in (starred if "*" in each else broad) for each in narrow.patterns
        )
    if isinstance(broad, Amounts) and isinstance(narrow, Amounts):
        return broad.over <= narrow.over and narrow.under <= broad.under
    if isinstance(broad, Days) and isinstance(narrow, Days):
        soon = broad.within_days is None or narrow.within_days in range(broad.within_days + 1)
        return soon and broad.after <= narrow.after and narrow.before <= broad.before
    if _is_phrases(broad):
        return all(any(_spaced(part) in _spaced(whole) for part in broad) for whole in narrow)
    return bool(narrow <= broad if isinstance(broad, frozenset) else broad == narrow)


def _same(one: Rule, other: Rule) -> bool:
    def spelt(rule: Rule) -> object:
        conditions = {key: getattr(value, "patterns", value) for key, value in _conditions(rule).items()}
        return [getattr(rule, name) for name in _NO_CONDITIONS], conditions

    return spelt(one) == spelt(other)


def _labels(value: Any) -> set[str]:
    if isinstance(value, Choice):
        return set(map(folded, value.patterns))
    return {word for phrase in value for word in words(phrase)} if _is_phrases(value) else set()


def _is_plain(value: Any) -> bool:
    if isinstance(value, Choice):
        return not any("*" in pattern or "?" in pattern for pattern in value.patterns)
    return _is_phrases(value)


def _is_phrases(value: Any) -> bool:
    return isinstance(value, tuple) and all(isinstance(each, str) for each in value)


def _spaced(phrase: str) -> str:
    return f" {' '.join(words(phrase))} "
