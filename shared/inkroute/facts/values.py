"""The facts of a page."""

from dataclasses import dataclass
from typing import Final, Literal, NamedTuple

from inkroute.values import Box

VERSION: Final = 1
"""Raise it when a reader or the lexicon changes what is found, so that stored facts are read again."""

FactKind = Literal[
    "name",
    "line",
    "domain",
    "tax",
    "iban",
    "phone",
    "signer",
]

Role = Literal["issuer", "addressee", "third_party", "mention"]
"""Whose a fact is. A `third_party` is a bank, a factor or a printer; a `mention` stands in the text."""


class Fact(NamedTuple):
    """`box` is on the page as shown, and `score` is the confidence with which its line was read."""

    kind: FactKind
    value: str
    role: Role
    box: Box
    score: float = 1.0


@dataclass(frozen=True)
class Facts:
    """`page` is the page's number."""

    page: int
    found: tuple[Fact, ...] = ()

    def of(self, *kinds: FactKind, role: Role | None = None) -> list[Fact]:
        """The facts of these kinds, in any role or in one."""
        return [fact for fact in self.found if fact.kind in kinds and role in (None, fact.role)]
