"""What is known of a sender, and the keys under which it is looked up."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Final, Literal, NamedTuple, get_args

from inkroute.facts.identifiers import identifier_key
from inkroute.facts.letterhead import parts_of
from inkroute.facts.names import parse_name
from inkroute.facts.signers import name_parts
from inkroute.facts.spelling import key
from inkroute.facts.values import Fact
from inkroute.names import Kind

ClueKind = Literal[
    "name",
    "alias",
    "line",
    "domain",
    "tax",
    "iban",
    "phone",
    "account",
    "signer",
    "letterhead",
    "seal",
    "unit",
    "field",
]
CLUE_KINDS: Final[tuple[ClueKind, ...]] = get_args(ClueKind)

NAMES: Final = ("name", "alias")
"""A `name` is expected on a sender's mail. An `alias` counts where it stands, and is not missed."""

FINDING: Final = (*NAMES, "line", "domain", "tax", "iban", "phone", "signer")
"""The kinds by which a sender is found. The others only support those, or are the gate's."""

LABELS: Final[dict[ClueKind, str]] = {
    "name": "name",
    "alias": "name, if it is printed",
    "line": "letterhead line",
    "domain": "web domain",
    "tax": "tax number",
    "iban": "IBAN",
    "phone": "telephone",
    "account": "is paid to the account",
    "signer": "typed name",
    "letterhead": "writes on the letterhead",
    "seal": "words of the seal",
    "unit": "writes to our unit",
    "field": "prints",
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
    own_id: str | None = None

    def values(self, *kinds: ClueKind) -> list[str]:
        """The sender's printed evidence of these kinds."""
        return [clue.value for clue in self.clues if clue.kind in kinds]

    def lines(self, kind: ClueKind) -> list[str]:
        """Lines divided as a page's are. One that was typed, or learnt by an earlier release, may not be."""
        return [part for line in self.values(kind) for part in parts_of(line)]


def clue_of(fact: Fact) -> Clue:
    """A fact as evidence of its owner."""
    return Clue(fact.kind, fact.value)  # type: ignore[arg-type]


@lru_cache(maxsize=20_000)
def clue_key(kind: str, value: str) -> str:
    """Clues and facts with equal keys are the same evidence. A number's label is often misread."""
    if kind in ("tax", "phone", "number"):
        return f"number:{identifier_key(kind, value)}"
    if kind in ("domain", "iban"):
        return f"{kind}:{identifier_key(kind, value)}"
    if kind == "signer":
        return f"signer:{''.join(name_parts(value))}"
    return f"name:{parse_name(value).key}" if kind in NAMES else f"{kind}:{key(value)}"


def unique(clues: Iterable[Clue]) -> list[Clue]:
    """The first clue of each key."""
    first: dict[str, Clue] = {}
    for clue in clues:
        first.setdefault(clue_key(*clue), clue)
    return list(first.values())
