"""The evidence of a document's signatures, each with the name that is typed under it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from inkroute.senders import memos, signers
from inkroute.senders.letterhead import last_page
from inkroute.senders.records import Sender
from inkroute.senders.signers import Agreement, SignatureBlock
from inkroute.senders.weighing import MATCHED_MARK, SURE, Case, candidates, is_confirmed, plausible, strongest
from inkroute.values import Mark, MarkedPage

_TYPED_NAME = {Agreement.ALIKE: 4.0, Agreement.SURNAME: 7.0, Agreement.SAME: 11.0, Agreement.EXACT: 12.0}
"""What a typed name adds to a signature's log odds."""
_UNLIKE = -9.0
"""One hand can sign in quite another way, so no signature counts for less than these log odds."""
_FEW_SIGNERS = 200
"""Beyond this many people, a stranger is ever more likely to be the namesake of one."""
_UNMATCHED = 1.0
_UNSIGNED = 2.0
"""A name on a letter or memo with no signature needs the person's letterhead as well."""


def is_signed(pages: Sequence[MarkedPage]) -> bool:
    return any(mark.kind == "signature" for page in pages for mark in page.marks)


class SignatureEvidence:
    """The senders' typed names, by surname. It is true if there are any."""

    def __init__(self, senders: Mapping[str, Sender]) -> None:
        self._senders = senders
        self._by_surname: dict[str, list[str]] = defaultdict(list)
        for sender in senders.values():
            for surname in {signers.surname(name) for name in sender.values("signer")}:
                self._by_surname[surname].append(sender.name)
        self._least_odds = _UNLIKE - math.log(max(sum(map(len, self._by_surname.values())) / _FEW_SIGNERS, 1))

    def __bool__(self) -> bool:
        return bool(self._by_surname)

    def cases(self, pages: Sequence[MarkedPage]) -> list[Case]:
        """For each sender who may have signed, the case that their best signature makes."""
        author = memos.author(pages) if self else SignatureBlock()
        if not is_signed(pages):
            return self._unsigned(last_page(pages), author.name)
        marks = ((page, mark) for page in pages for mark in page.marks if mark.kind == "signature")
        return strongest(case for page, mark in marks for case in self._of_mark(page, mark, author))

    def _unsigned(self, last: MarkedPage | None, author: str | None) -> list[Case]:
        closing = signers.name_after_closing(last) if self and last and last.text.is_read else None
        if (typed := author or closing) is None:
            return []
        namesakes = (self._senders[name] for name in self._by_surname.get(signers.surname(typed), ()))
        owners = [
            each
            for each in namesakes
            if any(signers.compare(typed, name) >= Agreement.SAME for name in each.values("signer"))
        ]
        evidence = f"typed name {typed!r}"
        return (
            [Case(owners[0], [("signature", _UNSIGNED, evidence)], typed_name=True)]
            if len(owners) == 1
            else []
        )

    def _of_mark(self, page: MarkedPage, mark: Mark, author: SignatureBlock) -> Iterator[Case]:
        read = page.text.is_read and not is_confirmed(mark)
        block = signers.signature_block(page, mark).or_else(author) if read else SignatureBlock()
        scores = dict.fromkeys(self._by_surname.get(signers.surname(block.name or ""), ()), 0.0)
        scores |= {each.name: each.score for each in candidates(mark) if each.name in self._senders}
        agreements = {
            name: max(
                map(block.agreement, self._senders[name].values("signer")), default=(Agreement.UNCLEAR, "")
            )
            for name in scores
        }
        owners = [name for name, (agreement, _) in agreements.items() if agreement >= Agreement.SAME]
        match, possible = mark.naming.match, {each.name for each in plausible(mark)}
        for name, (agreement, text) in agreements.items():
            matched = match is not None and match.name == name
            case = Case(self._senders[name], matched=matched, doubtful=not match and name in possible)
            # A name that several senders have, or that is surely another's, tells nothing for this one.
            weight = _TYPED_NAME.get(agreement, 0.0) if owners in ([], [name]) else 0.0
            case.typed_name = weight >= _TYPED_NAME[Agreement.SAME]
            if matched:
                case.add("signature", MATCHED_MARK, f"signature on page {page.number}")
            elif "signature" in case.sender.kinds:
                odds = math.log(max(scores[name], 1e-12) / max(1 - scores[name], 1e-12))
                how = "much like theirs" if name in possible else "though not like theirs"
                case.add(
                    "signature",
                    min(max(odds, self._least_odds), _UNMATCHED),
                    f"signature on page {page.number}, {how}",
                )
            else:
                weight = SURE if case.typed_name and block.clear else 0.0
            if weight:
                case.add("signature", weight, f"typed name {text!r}")
            elif agreement == Agreement.DIFFERENT or (
                owners and name not in owners and case.sender.values("signer")
            ):
                case.objections.append(f"the typed name is {block.name!r}")
            if matched or case.doubtful or (weight and case.weight > 0):
                yield case
