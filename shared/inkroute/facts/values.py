"""The facts of a page."""

from dataclasses import dataclass
from typing import Final, Literal, NamedTuple

from inkroute.values import Box

VERSION: Final = 1
"""Raise it when a reader or the lexicon changes what is found, so that stored facts are read again."""

FactKind = Literal[
    "name",
    "line",
    "lines",
    "domain",
    "tax",
    "iban",
    "phone",
    "number",
    "signer",
    "scrawl",
    "person",
    "unit",
    "personal",
    "returned",
    "wrapping",
    "account",
    "payment",
]
"""A `name` is likely an organisation's. A `line` is any short print, and `lines` a few read together.
A `number` has no label. A `scrawl` may be a signer's name, but is too unclear to contradict one."""

Role = Literal["issuer", "addressee", "third_party", "mention"]
"""Whose a fact is. A `third_party` is a bank, a factor or a printer; a `mention` stands in the text."""

Place = Literal["title", "head", "foot", "body"]
"""A `title` is a line of the head that is first, large, or on top of the first address."""


class Fact(NamedTuple):
    """`box` is on the page as shown, and `score` is the confidence with which its line was read."""

    kind: FactKind
    value: str
    role: Role
    box: Box
    score: float = 1.0
    place: Place = "body"


@dataclass(frozen=True)
class Facts:
    """`page` is the page's number."""

    page: int
    found: tuple[Fact, ...] = ()

    def of(self, *kinds: FactKind, role: Role | None = None) -> list[Fact]:
        """The facts of these kinds, in any role or in one."""
        return [fact for fact in self.found if fact.kind in kinds and role in (None, fact.role)]
