"""Cutting a file into its documents.

Each gap between two pages is judged on its own, by comparing the pages. Envelopes, and sheets that were fed
back first, are dealt with before that.
"""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from inkroute.models import Models, outdated
from inkroute.results import Part
from inkroute.splitting.classifier import Classifier
from inkroute.splitting.contents import Contents, is_anothers, sort_out
from inkroute.splitting.features import Leaf, gap_features, shared_words
from inkroute.splitting.gaps import Gap, find_gaps
from inkroute.splitting.turning import fronts_first
from inkroute.values import MarkedPage

MODEL_FILE = "cutter.npz"
_ANY_DOUBT = -1.5
"""Log odds of a cut: about one in five."""


class Thresholds(NamedTuple):
    """Log odds of a cut. From `hold`, a file that was sent as one document is taken for several."""

    sure_join: float
    sure_cut: float
    hold: float


class _Verdict(NamedTuple):
    cut: bool
    sure: bool


class Cutter:
    def __init__(self, models: Models) -> None:
        arrays = models.arrays(MODEL_FILE)
        self._classifier = Classifier.unpack(arrays, "reading")
        if len(arrays["thresholds"]) != len(Thresholds._fields):
            raise outdated("cutter")
        self.thresholds = Thresholds(*arrays["thresholds"].tolist())

    def cut(
        self,
        pages: Sequence[MarkedPage],
        *,
        judge: bool = True,
        blank_separates: bool = False,
        starts: Collection[int] = (),
    ) -> tuple[Part, ...]:
        """The documents of a stack, without blank pages and separators; none if it has only those.

        Unless it may `judge` the pages, it cuts at separators alone. `starts` are attachments' first pages.
        """
        gaps, numbers = find_gaps(pages, blank_separates), [page.number for page in pages if page.has_content]
        verdicts = [_Verdict(gap.separated or gap.maybe_separated, not gap.maybe_separated) for gap in gaps]
        if judge and gaps:
            leaves = [Leaf(page) for page in pages if page.has_content]
            judged = zip(self._verdicts(leaves, gaps), verdicts, gaps, strict=True)
            verdicts = [by_sheets if gap.separated else own for own, by_sheets, gap in judged]
            for place in _new_issuers(leaves, starts):
                verdicts[place] = _Verdict(True, True)
        return _parts(numbers, verdicts) if numbers else ()

    def contents(self, pages: Sequence[MarkedPage], starts: Collection[int] = ()) -> Contents:
        """The cover of a file that was sent as one document, what came with that, and what did not."""
        printed = [page for page in pages if page.has_content]
        if not any(page.text.is_read for page in printed) or len(printed) == 1:
            return Contents.unsorted(pages)
        gaps = find_gaps(pages)
        leaves, turned = fronts_first([Leaf(page) for page in printed], gaps)
        signed = [place for place, leaf in enumerate(leaves) if leaf.signatures]
        documents, anew = [[leaves[0]]], _new_issuers(leaves, starts)
        for place, (gap, odds) in enumerate(zip(gaps, self._odds(leaves), strict=True)):
            before, after = leaves[place : place + 2]
            # With a signature on each side, any doubt is enough.
            between = bool(signed) and signed[0] <= place < signed[-1]
            likely = odds >= (_ANY_DOUBT if between else self.thresholds.hold)
            is_a_note = before.is_nearly_empty and place == 0
            apart = before.is_wrapping or after.is_wrapping or is_a_note or place in anew
            read = before.page.text.is_read and after.page.text.is_read
            if gap.separated or apart or (likely and read and not gap.same_sheet and place not in turned):
                documents.append([])
            documents[-1].append(after)
        return sort_out(documents, separated={gap.after.number for gap in gaps if gap.separated})

    def _verdicts(self, fed: list[Leaf], gaps: Sequence[Gap]) -> list[_Verdict]:
        (leaves, turned), limits, verdicts = fronts_first(fed, gaps), self.thresholds, []
        for place, (gap, odds) in enumerate(zip(gaps, self._odds(leaves), strict=True)):
            sure = odds >= limits.sure_cut or (odds <= limits.sure_join and not gap.maybe_separated)
            # Nothing on a nearly empty page says whether it belongs to the mail before it or after it.
            empty = any(leaf.is_nearly_empty for leaf in leaves[place : place + 2])
            judged = _stands_upright(gap) and not empty
            joined = gap.same_sheet or place in turned
            verdicts.append(_Verdict(False, True) if joined else _Verdict(odds >= 0, sure and judged))
        ends = [-1, *(place for place, gap in enumerate(gaps) if gap.separated), len(gaps)]
        for start, end in pairwise(ends):
            verdicts[start + 1 : end] = _with_envelopes(
                leaves[start + 1 : end + 1], verdicts[start + 1 : end]
            )
        return verdicts

    def _odds(self, leaves: Sequence[Leaf]) -> list[float]:
        """The odds of a cut. However alike two pages look, "Page 2 of 2" and then "Page 1" is a sure one.

        A new address under a new letterhead, or above a salutation, is at least a likely one.
        """
        features, limits = [gap_features(*pair) for pair in pairwise(leaves)], self.thresholds
        found = self._classifier.log_odds(features).tolist()
        for place, gap in enumerate(features):
            if gap["before_last_page"] and gap["page_one"]:
                found[place] = max(found[place], limits.sure_cut)
            elif gap["opens_anew"]:
                found[place] = max(found[place], limits.hold)
        return found


def _new_issuers(leaves: Sequence[Leaf], starts: Collection[int]) -> set[int]:
    """The gaps before the attachments that have another issuer than the one before."""
    firsts = [place for place, leaf in enumerate(leaves) if leaf.page.number in starts]
    return {after - 1 for before, after in pairwise(firsts) if is_anothers(leaves[before], leaves[after])}


def _with_envelopes(leaves: Sequence[Leaf], verdicts: Sequence[_Verdict]) -> list[_Verdict]:
    """An envelope goes with the mail behind it, unless the stack only ends with one."""
    first, last = leaves[0].is_wrapping, leaves[-1].is_wrapping
    found = list(verdicts)
    for place, (before, after) in enumerate(pairwise(leaves)):
        if before.is_wrapping and after.is_wrapping:
            # The back of an envelope has no address. Two fronts mean that one is empty.
            found[place] = _Verdict(False, not (before.address and after.address))
        elif before.is_wrapping or after.is_wrapping:
            begins = before.is_wrapping if last and not first else after.is_wrapping
            found[place] = _Verdict(begins, first != last or (not last and _fits_what_follows(leaves, place)))
    return found


def _fits_what_follows(leaves: Sequence[Leaf], gap: int) -> bool:
    """Whether the envelope at this gap has no more in common with the page before it than with the next."""
    place = gap if leaves[gap].is_wrapping else gap + 1
    own = leaves[place].wording.words
    before, after = (shared_words(own, leaves[place + step].wording.top_words) for step in (-1, 1))
    return after >= before


def _stands_upright(gap: Gap) -> bool:
    """Layout is measured as a page was fed. One sideways page is usually a table, which the model knows."""
    turns = (gap.before.text.turns, gap.after.text.turns)
    return 2 not in turns and 0 in turns


def _parts(numbers: Sequence[int], verdicts: Sequence[_Verdict]) -> tuple[Part, ...]:
    """A part is sure when both its ends are, and so is every join within it."""
    parts, pages, sure = [], [numbers[0]], True
    for number, verdict in zip(numbers[1:], verdicts, strict=True):
        sure = sure and verdict.sure
        if verdict.cut:
            parts.append(Part(tuple(pages), sure))
            pages, sure = [], verdict.sure
        pages.append(number)
    return (*parts, Part(tuple(pages), sure))
