"""Comparing a document with one sender, field by field (Fellegi and Sunter 1969).

Each field gives levels such as "tax agrees" or "tax differs", and none where either side lacks it. The
weights are the model's. A level's amount is less than one where several senders have the value.
"""

from collections.abc import Iterator

from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.names import KINDS
from inkroute.senders.compare.contacts import compare_contacts
from inkroute.senders.compare.levels import CONTRADICTIONS, FOR, Comparison, Evidence, Owners
from inkroute.senders.compare.marks import compare_emblems, compare_signing
from inkroute.senders.compare.names import compare_name
from inkroute.senders.cover import Cover
from inkroute.senders.records import NAMES, Sender

_SURELY_THEIRS = ("signature matched", "signer exact", "signer same")
_NOT_EXPECTED = {"alias", "seal", "account", "unit", "field"}
"""The kinds of clue that a sender's mail need not show."""


def compare(cover: Cover, sender: Sender, owners: Owners) -> Iterator[Comparison]:
    """One comparison as the issuer, and one for each signature that the sender could have written."""
    printed = [*compare_name(cover, sender, owners), *compare_emblems(cover, sender)]
    levels = {each.level for each in printed}
    headed = "logo matched" in levels or ("name exact" in levels and not levels & {"name head", "name foot"})
    # A chain's till slips come from many branches, and a firm's letters from one office.
    printed += compare_contacts(cover, sender, owners, branch=cover.slip and headed)
    signs = "signature" in sender.kinds or bool(sender.values("signer"))
    if not (signs and cover.signings):
        yield _comparison(sender, 0, printed)
        return
    # Anybody may sign for a firm, so its own signer can only add to its print.
    firm = bool(sender.values(*NAMES, *IDENTIFIERS)) and not sender.person
    for part, signing in enumerate(cover.signings, 1):
        signed = list(compare_signing(cover, signing, sender, owners))
        if not firm:
            yield _comparison(sender, part, signed + [each for each in printed if each.level in FOR])
        elif any(each.level in _SURELY_THEIRS for each in signed):
            yield _comparison(sender, 0, signed + printed)
        else:
            yield _comparison(sender, 0, printed)


def _comparison(sender: Sender, part: int, evidence: list[Evidence]) -> Comparison:
    """That nothing speaks against a name is evidence too, and so it is for a sender's only mark or number."""
    levels = {each.level: each.amount for each in evidence}
    if levels.keys().isdisjoint(CONTRADICTIONS):
        if "name exact" in levels:
            evidence = [*evidence, Evidence("nothing differs")]
        known = ({clue.kind for clue in sender.clues} - _NOT_EXPECTED) | sender.kinds
        amounts = [levels.get(f"{kind} {'matched' if kind in KINDS else 'agrees'}", 0) for kind in known]
        if any(amounts) and (len(known) == 1 or known == sender.kinds):
            evidence = [*evidence, Evidence("all that is known agrees", amount=max(amounts))]
    return Comparison(sender, part, tuple(evidence))
