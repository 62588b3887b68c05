"""Rules that are valid, but that no mail can match or reach."""

from collections.abc import Callable, Collection, Iterator, Mapping

from inkroute.names import Kind
from inkroute.routing.comparing import hidden
from inkroute.routing.rules import SENDER, Choice, Rule, Rules, folded


def never_matching(
    rules: Rules, names: Collection[str], kinds: Callable[[str], Collection[Kind] | None]
) -> list[str]:
    """A warning for each name that no sender has, or whose sender lacks the kind of mark that is asked for.

    `names` are those of the senders, and `kinds` gives the kinds of mark that one of them has.
    """
    by_spelling = {folded(name): name for name in names}
    return [
        f"Rule {rule.name!r} can never match {problem}."
        for rule in rules
        for problem in _problems(rule, by_spelling, kinds)
    ]


def never_deciding(rules: Rules) -> list[str]:
    return [
        f"Rule {rule.name!r} can never decide: {above.name!r} stands above it, and takes all its mail. "
        "Move it up, or remove it."
        for rule, above in hidden(rules)
    ]


def _problems(
    rule: Rule, by_spelling: Mapping[str, str], kinds: Callable[[str], Collection[Kind] | None]
) -> Iterator[str]:
    for condition, choice in rule.names.items():
        for pattern in choice.patterns:
            if "*" in pattern or "?" in pattern:
                one = Choice([pattern])
                meant = [name for name in by_spelling.values() if name in one]
            else:
                meant = [by_spelling[folded(pattern)]] if folded(pattern) in by_spelling else []
            if not meant:
                yield f"`{condition}: {pattern}`: no sender has that name. Add the sender, or mend the name"
            elif condition != SENDER and not any(condition in (kinds(name) or ()) for name in meant):
                yield (
                    f"`{condition}: {pattern}`: that sender has no {condition}. "
                    f"Write `sender: {pattern}`, or enrol one"
                )
