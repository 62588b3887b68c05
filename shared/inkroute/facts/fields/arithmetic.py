"""How the amounts of a document add up. A total that a sum confirms was also read rightly."""

from collections import defaultdict
from collections.abc import Sequence

from inkroute.facts.fields.form import Candidate

_LONGEST_RUN, _MOST_LABELLED = 40, 12
_HIGHEST_TAX = 0.28
_ROUNDING = 5
"""In cents."""


def cents(amount: Candidate) -> int:
    return int(amount.value.replace(".", ""))


def sums(amounts: Sequence[Candidate]) -> defaultdict[int, set[str]]:
    """For each amount in cents, the parts that it plays in sums."""
    parts: defaultdict[int, set[str]] = defaultdict(set)
    printed = set(map(cents, amounts)) - {0}

    def labelled(meaning: str) -> list[int]:
        found = (each for each in amounts if meaning in (each.left.label or each.above.label).meanings)
        return list(dict.fromkeys(filter(None, map(cents, found))))[-_MOST_LABELLED:]

    for meaning in ("tax", "charge", "change", "discount", "commission", "paid"):
        for step in labelled(meaning):
            for low in printed:
                if low + step in printed and low != step and (meaning != "tax" or step < _HIGHEST_TAX * low):
                    parts[low].add(f"below by {meaning}")
                    parts[low + step].add(f"above by {meaning}")
                    parts[step].add(f"is the {meaning}")
    for value in printed:
        if value % _ROUNDING == 0:
            for other in printed.intersection(range(value - _ROUNDING + 1, value + _ROUNDING)) - {value}:
                parts[value].add("rounded")
                parts[other].add("unrounded")
    _add_up_columns(amounts, parts)
    return parts


def _add_up_columns(amounts: Sequence[Candidate], parts: defaultdict[int, set[str]]) -> None:
    for at, amount in enumerate(amounts):
        box, total, run = amount.box, 0, list[int]()
        for other in reversed(amounts[max(at - _LONGEST_RUN, 0) : at]):
            if other.form is amount.form and abs(other.box.x1 - box.x1) < 3 * box.height and cents(other):
                less = "minus" in other.token.notes and "minus" not in amount.token.notes
                total += -cents(other) if less or "discount" in other.left.label.meanings else cents(other)
                run.append(cents(other))
                if total == cents(amount) and len(run) > 1:
                    parts[total].add("sum of its column")
                    for each in run:
                        parts[each].add("in a sum")
                    break
