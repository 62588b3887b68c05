"""Whether a firm's signed letters go by its letterhead, or by who signs them.

Letters of one signer show where that person's mail goes, however many they are, and are a single witness for
the firm. So a firm is trusted by its signers as a sender is by their documents.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

from inkroute.learning.trust import Trust
from inkroute.senders.people import Agreement, compare_names

_Firm = TypeVar("_Firm")

_OTHER_MAIL = 0.1
"""Beside a firm's letters. So much other mail, or one document, may be letters that were not seen as such."""
_MOST_LETTERS = 200
"""Of one firm. Telling signers apart takes time by the square of their number."""


class Letter(NamedTuple):
    """A signed letter. `signer` is its typed name, if that is clear."""

    signer: str | None
    department: str


def is_mainly_letters(letters: int, documents: int) -> bool:
    """A firm that also sends bills is more than its signers."""
    others = documents - letters
    return others < letters and others <= max(1, _OTHER_MAIL * letters)


def going_by_signer(firms: Mapping[_Firm, Sequence[Letter]], precision: float) -> list[_Firm]:
    """The firms whose letters do not show where a new colleague's belongs."""
    went = {firm: _by_signer(letters[:_MOST_LETTERS]) for firm, letters in firms.items()}
    trust = Trust.fit(list(went.values()))
    return [firm for firm, own in went.items() if trust.department(own, precision) is None]


def _by_signer(letters: Sequence[Letter]) -> Counter[str]:
    """How many people wrote to each department. Names that may be one person's count once."""
    signers: dict[str, list[str]] = {letter.department: [] for letter in letters}
    for name, department in letters:
        if name and all(compare_names(name, other) == Agreement.DIFFERENT for other in signers[department]):
            signers[department].append(name)
    return Counter({department: max(len(names), 1) for department, names in signers.items()})
