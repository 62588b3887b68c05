"""Whether a second document in a file came with the first, or is another sender's mail."""

from collections.abc import Callable, Sequence

from inkroute.splitting.features import PageFacts, shared_words
from inkroute.splitting.wording import mentions_enclosure
from inkroute.values import Attribution, MarkedPage

Identify = Callable[[Sequence[MarkedPage]], Attribution]

COVER_PAGES = 2
"""How many pages of the first document are searched for a word on enclosures."""
_SAME_LETTERHEAD = 0.5


def same_sender(
    first: Sequence[PageFacts], second: Sequence[PageFacts], identify: Identify | None
) -> bool | None:
    """None unless the senders of both are known."""
    if identify is None:
        return None
    one, other = (identify([each.page for each in document]).sender for document in (first, second))
    return one.name == other.name if one and other else None


def is_enclosure(first: Sequence[PageFacts], second: Sequence[PageFacts]) -> bool | None:
    """Whether `second` belongs to `first`; None until the whole text of the first's cover has been read.

    It does if it is no letter itself, and has the same letterhead or is announced.
    """
    opening = second[0].wording
    signs, signed = opening.signs, any(page.signatures for page in second)
    closed = any(page.wording.signs["closing"] or page.wording.signs["end_closing"] for page in second)
    addressed = any(signs[name] for name in ("to_or_from", "person", "subject", "date_alone"))
    if signs["salutation"] or (signed and (addressed or closed)):
        return False
    # Colleagues share a letterhead, and strangers a printed form.
    both_signed = signed and any(page.signatures for page in first)
    if not both_signed and shared_words(first[0].wording.head_words, opening.head_words) >= _SAME_LETTERHEAD:
        return True
    cover = [each.page for each in first[:COVER_PAGES]]
    if any(map(mentions_enclosure, cover)):
        return True
    return False if all(page.text.is_read for page in cover) else None
