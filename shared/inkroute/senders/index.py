"""All the senders, ready to be asked who sent a document."""

from collections.abc import Iterable, KeysView, Mapping, Sequence
from functools import cached_property

from inkroute.names import Kind
from inkroute.senders import emblems
from inkroute.senders.letterhead import Letterhead, letterhead
from inkroute.senders.printed import PrintedEvidence, lines_found
from inkroute.senders.records import Clue, Sender
from inkroute.senders.signatures import SignatureEvidence
from inkroute.senders.weighing import Case, combined, weigh
from inkroute.values import Attribution, MarkedPage

_USUAL_LETTERHEAD = 1.0


class SenderIndex:
    """`ignored` is evidence that counts for nobody, such as the addressee's own numbers."""

    def __init__(self, senders: Iterable[Sender] = (), ignored: Iterable[Clue] = ()) -> None:
        self._senders = {sender.name: sender for sender in senders}
        self._ignored = tuple(ignored)

    def with_changed(self, changed: Mapping[str, Sender | None]) -> "SenderIndex":
        return SenderIndex(filter(None, {**self._senders, **changed}.values()), self._ignored)

    def with_ignored(self, ignored: Iterable[Clue]) -> "SenderIndex":
        return SenderIndex(self._senders.values(), ignored)

    @property
    def names(self) -> KeysView[str]:
        return self._senders.keys()

    def department(self, name: str) -> str | None:
        return self._senders[name].department if name in self._senders else None

    def kinds(self, name: str) -> frozenset[Kind] | None:
        """The kinds of mark that a sender has, or None if there is no such sender."""
        return self._senders[name].kinds if name in self._senders else None

    @property
    def departments(self) -> set[str]:
        return {sender.department for sender in self._senders.values() if sender and sender.department}

    def units(self, name: str) -> list[str]:
        """The units of ours that a sender is known to write to."""
        return sender.values("unit") if (sender := self._senders.get(name)) else []

    def accounts(self, name: str) -> frozenset[str]:
        sender = self._senders.get(name)
        return frozenset([*sender.values("iban"), *sender.values("account")] if sender else ())

    def is_ours(self, clue: Clue) -> bool:
        return clue in self._ignored

    @cached_property
    def printed(self) -> PrintedEvidence:
        return PrintedEvidence(self._senders, self._ignored)

    def identify(self, pages: Sequence[MarkedPage]) -> Attribution:
        """The sender of one document, by its marks and by the text that has been read."""
        return weigh(self._cases(pages, letterhead(pages))) if self._senders else Attribution()

    @cached_property
    def _signatures(self) -> SignatureEvidence:
        return SignatureEvidence(self._senders)

    def _cases(self, pages: Sequence[MarkedPage], own: Letterhead) -> list[Case]:
        cases = combined(
            [*self._signatures.cases(pages), *emblems.cases(pages, self._senders), *self.printed.cases(own)]
        )
        for case in cases:
            self.printed.complete(own, case)
            usual = next(lines_found(own, case.sender.values("letterhead")), None)
            case.usual_letterhead = usual is not None
            # Colleagues share a letterhead and namesakes a name, but hardly anyone shares both.
            if usual and case.typed_name:
                case.add("signature", _USUAL_LETTERHEAD, f"their usual letterhead {usual!r}")
        return cases


def sender_keys(sender: Sender) -> set[str]:
    """This index compares every sender with every document, so all share one key."""
    return {"any"}


def document_keys(pages: Sequence[MarkedPage]) -> set[str]:
    return {"any"}
