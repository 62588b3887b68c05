"""Whether two typed names are one person's."""

from enum import IntEnum

from rapidfuzz.distance import Levenshtein

from inkroute.facts.signers import name_parts
from inkroute.facts.spelling import similarity


class Agreement(IntEnum):
    """How far two names agree. `EXACT` is `SAME` with a middle initial, which few namesakes share."""

    DIFFERENT = 0
    UNCLEAR = 1
    ALIKE = 2
    SURNAME = 3
    SAME = 4
    EXACT = 5


def compare_names(read: str, known: str) -> Agreement:
    """Initials agree with the names that they stand for, and OCR may have slipped in either name."""
    first, second = name_parts(read), name_parts(known)
    if not first or not second:
        return Agreement.UNCLEAR
    if min(len(first[-1]), len(second[-1])) == 1:
        same_initials = [part[0] for part in first] == [part[0] for part in second]
        return Agreement.ALIKE if same_initials and len(first) > 2 else Agreement.UNCLEAR
    overall = similarity("".join(first), "".join(second))
    # OCR often runs the initials into the surname, or breaks it in two.
    ends = (first[-1], "".join(first)[-len(second[-1]) :], "".join(first[-2:]))
    surnames = max(similarity(end, second[-1]) for end in (ends if len(second[-1]) > 4 else ends[:1]))
    if similarity(first[-1], second[-1]) >= 0.8 and min(len(first), len(second)) > 1:
        return _by_given_names(first, second)
    if overall >= 0.85 and sum(map(len, second)) >= 8:
        return Agreement.SAME if surnames >= 0.7 else Agreement.ALIKE
    if surnames >= 0.8 and len(second[-1]) > 3:
        return Agreement.SURNAME
    if overall >= 0.68 or (surnames >= 0.7 and len(second[-1]) > 3):
        return Agreement.ALIKE
    unlike = surnames < (0.62 if overall < 0.62 else 0.45) or _have_other_given_names(first, second)
    return Agreement.DIFFERENT if unlike and first[-1] not in second else Agreement.UNCLEAR


def surname(name: str) -> str:
    """The shape of a name's last word."""
    return "".join(name_parts(name)[-1:])


def _have_other_given_names(first: list[str], second: list[str]) -> bool:
    """Both must be written out, with a surname after them."""
    written_out = all(len(name) > 1 and len(name[0]) > 2 for name in (first, second))
    return written_out and Levenshtein.normalized_distance(first[0], second[0]) > 0.5


def _by_given_names(first: list[str], second: list[str]) -> Agreement:
    """For two names with much the same surname."""
    a, b = first[0], second[0]
    initials = sorted(("".join(part[0] for part in name[:-1]) for name in (first, second)), key=len)
    if len(a) == len(b) == 1 and initials[0] != initials[1] and initials[1].endswith(initials[0]):
        return Agreement.SAME  # the signature hides the first initial
    middles = [x[0] == y[0] for x, y in zip(first[1:-1], second[1:-1], strict=False)]
    if min(len(a), len(b)) > 2 and not (a.startswith(b) or b.startswith(a) or similarity(a, b) >= 0.8):
        unlike = Levenshtein.normalized_distance(a, b)
        if any(middles):
            return Agreement.SAME if unlike <= 0.5 else Agreement.SURNAME
        return Agreement.DIFFERENT if unlike > 0.5 else Agreement.SURNAME
    if not all(middles) or (a[0] != b[0] and min(len(a), len(b)) <= 2):
        return Agreement.SURNAME
    has_initial = bool(middles) and min(len(first[1]), len(second[1])) == 1
    return Agreement.EXACT if has_initial and first[-1] == second[-1] else Agreement.SAME
