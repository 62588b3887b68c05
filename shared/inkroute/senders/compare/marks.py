"""Comparing a document's logos, seals and signatures with a sender's."""

import math
from collections.abc import Iterator

from inkroute.names import on_page
from inkroute.senders import seals
from inkroute.senders.compare.contacts import lines_found
from inkroute.senders.compare.levels import (
    CONFIRMED,
    Evidence,
    Owners,
)
from inkroute.senders.cover import (
    Cover,
    Signing,
)
from inkroute.senders.people import Agreement
from inkroute.senders.records import Sender, clue_key
from inkroute.values import Candidate, Mark

_LIKELY = 0.9
_SIGNATURE_ODDS = (-9.0, -4.0, 2.0)
"""The log odds between which a signature is somewhat alike, and much alike. Less tells nothing more."""
_SIGNERS = {
    Agreement.EXACT: "signer exact",
    Agreement.SAME: "signer same",
    Agreement.SURNAME: "signer surname",
    Agreement.ALIKE: "signer alike",
}


def plausible(mark: Mark) -> list[Candidate]:
    """Whose a matched or doubtful mark may be. No recogniser gives a score of 1: that is a person's word."""
    match, listed = mark.naming.match, mark.naming.candidates
    if match and (match.score == 1 or not listed):
        return [match]
    return (
        [each for each in listed if each.score >= listed[0].score / 2]
        if match or mark.naming.doubtful
        else []
    )


def compare_emblems(cover: Cover, sender: Sender) -> Iterator[Evidence]:
    """A logo counts once, however often it stands there, and so does a seal."""
    for kind, pages in (("logo", cover.pages[:1]), ("seal", cover.pages)):
        found = [
            (each.score, page.number, mark)
            for page in pages
            for mark in page.marks
            if mark.kind == kind
            for each in plausible(mark)
            if each.name == sender.name
        ]
        if found:
            yield from _emblem(sender, *max(found, key=lambda each: each[0]))
        elif kind == "logo" and kind in sender.kinds and cover.logos:
            yield Evidence("logo differs", "the logo is not theirs")


def _emblem(sender: Sender, score: float, page: int, mark: Mark) -> Iterator[Evidence]:
    where, words = f"{mark.kind} on page {page}", " ".join((mark.text or "").split())
    sharing, known = sum(each.score >= _LIKELY for each in plausible(mark)), sender.values("seal")
    if score == 1:
        yield Evidence(CONFIRMED, where)
    elif known and all(seals.says_otherwise(words, each) for each in known):
        yield Evidence("seal words differ", f"the {where} reads {words!r}")
    elif score >= _LIKELY and any(seals.reads_as(words, each) for each in known):
        yield Evidence("seal matched", where)
        yield Evidence("seal words agree", f"words of the seal {words!r}")
    elif score >= _LIKELY and sharing > 1:
        yield Evidence(f"{mark.kind} alike", f"{where}, which other senders have too", 1 / sharing)
    elif _is_matched(mark, sender):
        yield Evidence(f"{mark.kind} matched", where)
    elif not mark.naming.match:
        yield Evidence(f"{mark.kind} alike", f"{where}, much like theirs", score)


def _is_matched(mark: Mark, sender: Sender) -> bool:
    return mark.naming.match is not None and mark.naming.match.name == sender.name


def compare_signing(cover: Cover, signing: Signing, sender: Sender, owners: Owners) -> Iterator[Evidence]:
    typed = [(*signing.agreement(name), name) for name in sender.values("signer")]
    agreement, text, name = max(typed, default=(Agreement.UNCLEAR, "", ""))
    # A signature over another typed name is no match, unless a person says so.
    contradicted = agreement == Agreement.DIFFERENT and signing.clear
    yield from (each for each in _hand(signing, sender) if each.level == CONFIRMED or not contradicted)
    if agreement == Agreement.DIFFERENT:
        yield Evidence(
            "signer differs" if signing.clear else "signer may differ", f"the typed name is {text!r}"
        )
    elif agreement in _SIGNERS and (count := owners(clue_key("signer", name))) < math.inf:
        yield Evidence(_SIGNERS[agreement], f"typed name {text!r}", 1 / count)
        if agreement >= Agreement.SAME and "signature" not in sender.kinds and signing.mark:
            yield Evidence("signer with no sample", amount=1 / count)
    if usual := next(lines_found(cover, sender.lines("letterhead")), None):
        # Colleagues share a letterhead, so it cannot tell whose a doubtful signature is.
        if agreement >= Agreement.SAME or (signing.mark and _is_matched(signing.mark, sender)):
            yield Evidence("usual letterhead", f"their usual letterhead {usual!r}")
    elif sender.values("letterhead") and cover.facts.of("name", role="issuer"):
        yield Evidence("letterhead differs", "it is not on their usual letterhead")


def _hand(signing: Signing, sender: Sender) -> Iterator[Evidence]:
    if signing.mark is None:
        yield Evidence("unsigned", "it is not signed")
        return
    naming, where = signing.mark.naming, f"signature {on_page(signing.page)}"
    if matched := _is_matched(signing.mark, sender):
        yield Evidence(CONFIRMED if naming.match and naming.match.score == 1 else "signature matched", where)
    scores = (each.score for each in (naming.match, *naming.candidates) if each and each.name == sender.name)
    score = min(max(next(scores, 0.0), 1e-9), 1 - 1e-9)
    odds, (least, middle, most) = math.log(score / (1 - score)), _SIGNATURE_ODDS
    if odds > least:
        how = "" if matched else f"{where}, {'much' if score >= _LIKELY / 2 else 'a little'} like theirs"
        yield Evidence("signature somewhat alike", how, min((odds - least) / (middle - least), 1))
    if odds > middle:
        yield Evidence("signature much alike", amount=min((odds - middle) / (most - middle), 1))
