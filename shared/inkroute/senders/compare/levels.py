"""The levels that a comparison of a document with a sender can give, and which way each speaks."""

from collections.abc import Callable
from typing import Final, NamedTuple

from inkroute.senders.records import Sender

FOR: Final = (
    *("name exact", "name misread", "name alike", "name commonplace", "name repeated", "name long"),
    *("name with a legal form", "name in a domain", "domain agrees", "other domain agrees", "tax agrees"),
    *("iban agrees", "phone agrees", "short number agrees", "number near"),
    *("street agrees", "town agrees", "line agrees", "nothing differs", "all that is known agrees"),
    *("logo matched", "logo alike", "seal matched", "seal alike", "seal words agree", "signature matched"),
    *("signature somewhat alike", "signature much alike", "signer exact", "signer same", "signer surname"),
    *("signer alike", "signer with no sample", "usual letterhead"),
)
"""The levels that can only speak for a sender."""
CONTRADICTIONS: Final = (
    *("name missing", "name part", "name part of another", "name foot", "name shared"),
    *("name is the addressee's", "legal form differs", "another name", "another name first"),
    *("another heading", "tax differs", "iban differs", "phone differs", "domain differs"),
    *("address differs", "two differ", "three differ", "seal words differ", "signer differs"),
    *("signer may differ", "unsigned"),
)
AGAINST: Final = (*CONTRADICTIONS, "name head", "name short", "logo differs", "letterhead differs")
"""The levels that can only speak against. Those that are no contradiction are common on a sender's mail."""
CONFIRMED: Final = "confirmed"
"""A person named the mark. This level is not fitted."""

Owners = Callable[[str], float]
"""How many senders have a key. That is infinite for evidence that counts for nobody."""


class Evidence(NamedTuple):
    """`reason` is empty where another level of the same field has given it."""

    level: str
    reason: str = ""
    amount: float = 1.0


class Comparison(NamedTuple):
    """Senders compete only in one `part`: as the issuer (0), or as the writer of one signature."""

    sender: Sender
    part: int
    evidence: tuple[Evidence, ...]

    def has(self, *levels: str) -> bool:
        return any(each.level in levels for each in self.evidence)
