"""The evidence of a document's logos and seals, with the words of the seals."""

from collections.abc import Iterator, Mapping, Sequence

from inkroute.senders import seals
from inkroute.senders.records import Sender
from inkroute.senders.weighing import MATCHED_MARK, Case, is_confirmed, plausible, strongest
from inkroute.values import Mark, MarkedPage

_LIKELY = 0.9
"""Two candidates that are each this likely have the same mark."""
_UNCERTAIN, _SAME_WORDS = 1.0, 1.0


def cases(pages: Sequence[MarkedPage], senders: Mapping[str, Sender]) -> Iterator[Case]:
    """A sender's logo counts once, however many pages carry it, and so does their seal."""
    for kind in ("logo", "seal"):
        marks = ((page.number, mark) for page in pages for mark in page.marks if mark.kind == kind)
        yield from strongest(case for number, mark in marks for case in _of_mark(number, mark, senders))


def _of_mark(page: int, mark: Mark, senders: Mapping[str, Sender]) -> Iterator[Case]:
    owners = [senders[each.name] for each in plausible(mark) if each.name in senders]
    shared = sum(each.score >= _LIKELY for each in plausible(mark)) > 1
    match, where = mark.naming.match, f"{mark.kind} on page {page}"
    words = "" if is_confirmed(mark) else " ".join((mark.text or "").split())
    chosen = _by_words(words, owners)
    for sender in owners:
        matched = match is not None and match.name == sender.name
        case, known = Case(sender, matched=matched), sender.values("seal")
        if sender is chosen:
            case.add("emblem", MATCHED_MARK, where)
            case.add("emblem", _SAME_WORDS, f"words of the seal {words!r}")
        elif known and (chosen or all(seals.says_otherwise(words, each) for each in known)):
            case.add("emblem", 0.0, f"{where}, by its picture only")
            case.reservations.append(f"the seal reads {words!r}")
        elif shared:
            case.add("emblem", _UNCERTAIN, f"{where}, which other senders have too")
        elif matched:
            case.add("emblem", MATCHED_MARK, where)
        elif not match:
            case.add("emblem", _UNCERTAIN, f"{where}, much like theirs")
            case.doubtful = True
        if case.evidence and (matched or not case.reservations):
            yield case


def _by_words(words: str, owners: list[Sender]) -> Sender | None:
    """Of the senders whose seal this looks like, the only one whose seal reads the same."""
    fitting = [
        sender for sender in owners if any(seals.reads_as(words, each) for each in sender.values("seal"))
    ]
    return fitting[0] if len(fitting) == 1 and all(sender.values("seal") for sender in owners) else None
