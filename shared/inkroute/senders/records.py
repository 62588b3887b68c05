"""What is known of a sender."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Final, Literal, NamedTuple, get_args

from inkroute.names import Kind

ClueKind = Literal[
    "name", "line", "domain", "tax", "iban", "phone", "signer", "letterhead", "seal", "account", "unit"
]
CLUE_KINDS: Final[tuple[ClueKind, ...]] = get_args(ClueKind)

LABELS: Final[dict[ClueKind, str]] = {
    "name": "name",
    "line": "letterhead line",
    "domain": "web domain",
    "tax": "tax number",
    "iban": "IBAN",
    "phone": "telephone",
    "signer": "typed name",
    "letterhead": "writes on the letterhead",
    "seal": "words of the seal",
    "account": "is paid to the account",
    "unit": "writes to our unit",
}


class Clue(NamedTuple):
    """One piece of printed evidence, as a person would read it."""

    kind: ClueKind
    value: str


@dataclass(frozen=True)
class Sender:
    """`kinds` are the kinds of mark that are enrolled under this name."""

    name: str
    person: bool = False
    department: str | None = None
    kinds: frozenset[Kind] = frozenset()
    clues: tuple[Clue, ...] = ()

    def values(self, kind: ClueKind) -> list[str]:
        """The sender's printed evidence of one kind."""
        return [clue.value for clue in self.clues if clue.kind == kind]


def unique(clues: Iterable[Clue], key: Callable[[Clue], Hashable]) -> list[Clue]:
    """The first clue of each kind and key."""
    first: dict[Hashable, Clue] = {}
    for clue in clues:
        first.setdefault((clue.kind, key(clue)), clue)
    return list(first.values())
