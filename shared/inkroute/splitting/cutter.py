"""Cutting a file into its documents.

Each gap between two pages is judged on its own. One classifier sees only layout and marks, and says where
reading is worth its cost in `check` mode. The other also reads the top and the foot of both pages.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from inkroute.models import Models
from inkroute.names import SplitMode
from inkroute.splitting.classifier import Classifier
from inkroute.splitting.enclosures import Identify, is_enclosure, same_sender
from inkroute.splitting.features import PageFacts, read_features, seen_features
from inkroute.splitting.gaps import Gap, content, find_gaps
from inkroute.values import MarkedPage, Part

MODEL_FILE = "cutter.npz"
_MOST_GAPS_CHECKED = 12
"""In `check` mode only the likeliest gaps of a long file are read."""


class Thresholds(NamedTuple):
    """Log odds of a cut.

    In `check` mode, `possible` and `likely` apply before reading, and `hold` after it.
    """

    sure_join: float
    sure_cut: float
    possible: float
    likely: float
    hold: float


@dataclass(frozen=True)
class _Verdict:
    cut: bool
    sure: bool


class Cutter:
    def __init__(self, models: Models) -> None:
        arrays = models.arrays(MODEL_FILE)
        self._seeing, self._reading = (Classifier.unpack(arrays, name) for name in ("seeing", "reading"))
        self.thresholds = Thresholds(*arrays["thresholds"].tolist())

    def cut(
        self,
        pages: Sequence[MarkedPage],
        mode: SplitMode,
        *,
        blank_separates: bool = False,
        identify: Identify | None = None,
    ) -> tuple[Part, ...]:
        """The documents of a whole file, without blank pages and separators; none if it has only those.

        In `check` mode a document's enclosures stay with it, so that several parts mean several senders.
        """
        facts = [PageFacts(page) for page in content(pages)]
        gaps = find_gaps(pages, blank_separates and mode in ("auto", "separators"))
        if not facts:
            return ()
        verdicts = [_by_sheets(gap) if mode != "none" else _Verdict(False, True) for gap in gaps]
        if mode == "auto":
            self._judge(facts, gaps, verdicts, identify)
        elif mode == "check":
            for place in self._other_senders(facts, gaps, identify):
                verdicts[place] = _Verdict(True, False)
        return _parts([each.page.number for each in facts], verdicts)

    def _judge(
        self, facts: list[PageFacts], gaps: list[Gap], verdicts: list[_Verdict], identify: Identify | None
    ) -> None:
        """Set the verdict of each gap that the sheets leave open."""
        places, limits = _open(gaps), self.thresholds
        for place, odds in zip(places, self._read(facts, places), strict=True):
            sure = odds >= limits.sure_cut or (odds <= limits.sure_join and not gaps[place].maybe_separated)
            # Nothing on a slip says whether it belongs to the mail before it or after it.
            judged = _stands_upright(gaps[place]) and not (facts[place].is_slip or facts[place + 1].is_slip)
            verdicts[place] = _Verdict(bool(odds > 0), bool(sure) and judged)
        cuts = [place for place, verdict in enumerate(verdicts) if verdict.cut]
        for place, (first, second) in zip(cuts, pairwise(_split(facts, cuts)), strict=True):
            if not verdicts[place].sure and same_sender(first, second, identify) is False:
                verdicts[place] = _Verdict(True, True)

    def _other_senders(self, facts: list[PageFacts], gaps: list[Gap], identify: Identify | None) -> list[int]:
        """The gaps after which another sender's mail seems to begin."""
        cuts = self._likely_cuts(facts, self._worth_reading(facts, gaps))
        (first, *others), found = _split(facts, cuts), []
        for place, other in zip(cuts, others, strict=True):
            same = same_sender(first, other, identify)
            if not (is_enclosure(first, other) if same is None else same):
                first = other
                found.append(place)
        return found

    def _worth_reading(self, facts: list[PageFacts], gaps: list[Gap]) -> list[int]:
        """A file whose marks point to one sender is read only where its layout clearly suggests a cut."""
        places, between, limits = _open(gaps), _between_signatures(facts), self.thresholds
        features = [seen_features(*facts[place : place + 2]) for place in places]
        unsigned, worth = not any(each.signatures for each in facts), []
        for place, seen, odds in zip(places, features, self._seeing.log_odds(features), strict=True):
            suspect = unsigned or place in between or seen["other_letterhead"]
            if odds >= (limits.possible if suspect else limits.likely):
                worth.append((-odds, place))
        return sorted(place for _, place in sorted(worth)[:_MOST_GAPS_CHECKED])

    def _likely_cuts(self, facts: list[PageFacts], places: list[int]) -> list[int]:
        """With a signature on each side, any doubt is enough. A slip alone is nobody's mail."""
        between, limits = _between_signatures(facts), self.thresholds
        read = zip(places, self._read(facts, places), strict=True)
        cuts = [
            place for place, odds in read if odds > (limits.sure_join if place in between else limits.hold)
        ]
        documents = zip([-1, *cuts], _split(facts, cuts), strict=True)
        return [place for place, pages in documents if not all(each.is_slip for each in pages)][1:]

    def _read(self, facts: list[PageFacts], places: list[int]) -> Iterable[float]:
        """The odds of a cut. "Page 2 of 2" and then "Page 1" is one, however alike the pages look."""
        features = [read_features(*facts[place : place + 2]) for place in places]
        return [
            max(odds, self.thresholds.sure_cut) if gap["before_last_page"] and gap["page_one"] else odds
            for gap, odds in zip(features, self._reading.log_odds(features), strict=True)
        ]


def _open(gaps: Sequence[Gap]) -> list[int]:
    """The places of the gaps that neither a separator nor a sheet's two sides decide."""
    return [place for place, gap in enumerate(gaps) if not (gap.separated or gap.same_sheet)]


def _between_signatures(facts: Sequence[PageFacts]) -> range:
    signed = [place for place, each in enumerate(facts) if each.signatures]
    return range(signed[0], signed[-1]) if signed else range(0)


def _by_sheets(gap: Gap) -> _Verdict:
    return _Verdict(gap.separated or gap.maybe_separated, not gap.maybe_separated)


def _stands_upright(gap: Gap) -> bool:
    """Layout is measured as a page was fed. One sideways page is usually a table, which the model knows."""
    turns = (gap.before.text.turns, gap.after.text.turns)
    return 2 not in turns and 0 in turns


def _split(facts: list[PageFacts], cuts: Sequence[int]) -> list[list[PageFacts]]:
    return [facts[start:end] for start, end in pairwise([0, *(place + 1 for place in cuts), len(facts)])]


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
