"""What a sender's earlier mail has shown: where a field stands, and how a date is written.

A habit is a short text that a person can read, such as "total: after amount due".
"""

from collections.abc import Collection, Sequence

from rapidfuzz import fuzz

from inkroute.facts.fields.form import Candidate
from inkroute.facts.fields.paper import Paper

_ORDERS = {"dates: day first": True, "dates: month first": False}
_WORDS, _SAME_LABEL, _SAME_PLACE = 4, 90, 3


def habit_of(name: str, candidate: Candidate) -> str:
    """By its label, or without one by its place, in hundredths of the page's width."""
    (left, passed, _), above = candidate.left, candidate.above.label
    is_under = above and candidate.above.is_near
    if left and not (passed and is_under):
        return f"{name}: after {' '.join(left.words[-_WORDS:])}" + (f", value {passed + 1}" if passed else "")
    if is_under:
        return f"{name}: under {' '.join(above.words[-_WORDS:])}"
    return f"{name}: at {', '.join(map(str, _place(candidate)))}"


def following(name: str, habits: Collection[str], candidates: Sequence[Candidate]) -> list[Candidate]:
    """The candidates that stand where the sender has been seen to put this field."""
    own = [habit for habit in habits if subject(habit) == name]
    return [each for each in candidates for habit in own if _fits(habit, name, each)]


def subject(habit: str) -> str:
    """A field's name, or "dates". A sender has one habit for each."""
    return habit.partition(":")[0]


def date_order(paper: Paper) -> list[str]:
    """The habit that its dates show, if they show one."""
    return [f"dates: {order}" for order in paper.orders] if len(paper.orders) == 1 else []


def day_first(habits: Collection[str]) -> bool | None:
    known = {_ORDERS[habit] for habit in habits if habit in _ORDERS}
    return known.pop() if len(known) == 1 else None


def _fits(habit: str, name: str, candidate: Candidate) -> bool:
    place = habit.removeprefix(f"{name}: at ").split(", ")
    if len(place) == 2 and all(map(str.isdecimal, place)):
        return all(
            abs(int(one) - other) <= _SAME_PLACE for one, other in zip(place, _place(candidate), strict=True)
        )
    (label, _, nth), (own, _, own_nth) = (each.partition(", ") for each in (habit, habit_of(name, candidate)))
    return nth == own_nth and fuzz.ratio(*(each.split(" ", 2)[-1] for each in (label, own))) >= _SAME_LABEL


def _place(candidate: Candidate) -> tuple[int, int]:
    width = candidate.form.sheet.width
    return round(100 * candidate.box.x1 / width), round(100 * candidate.box.y1 / width)
