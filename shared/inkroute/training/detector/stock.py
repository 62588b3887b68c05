"""Everything that scenes are made from, prepared once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from inkroute.labelled import labelled_pages
from inkroute.names import KINDS, Kind
from inkroute.samples.ink import Ink, pick
from inkroute.samples.seals import Shape
from inkroute.training.detector import cutouts, decoys
from inkroute.training.detector.cutouts import Cutout
from inkroute.training.detector.layouts import generated_sheet
from inkroute.training.detector.sheets import Sheet, as_sheet
from inkroute.training.job import Job
from inkroute.training.typefaces import training_fonts

_Item = TypeVar("_Item")

_SEAL_SHARES: dict[Shape, float] = {
    "round": 1.6,
    "oval": 0.5,
    "square": 0.3,
    "box": 1,
    "text": 1.6,
    "picture": 1,
}
_GENERATED_SHEETS = 0.18
_MOST_OF_ONE_SENDER = 6


class Mixture(Generic[_Item]):
    """Draws from several groups, each with its share. An empty group is left out."""

    def __init__(self, *groups: tuple[float, Sequence[_Item]]) -> None:
        self.groups = [(share, items) for share, items in groups if items]
        self._bounds = np.cumsum([share for share, _ in self.groups])

    def draw(self, rng: np.random.Generator) -> _Item:
        return pick(rng, self.groups[self._bounds.searchsorted(rng.random() * self._bounds[-1])][1])


@dataclass(frozen=True)
class Stock:
    """`official_seals` are the round and oval ones that are pressed over signatures."""

    sheets: Mixture[Sheet]
    close_ups: Mixture[Sheet]
    logos: Mixture[Cutout]
    seals: Mixture[Cutout]
    official_seals: Mixture[Cutout]
    signatures: Mixture[Cutout]
    handwriting: Mixture[Cutout]
    dates: Mixture[Cutout]
    decoys: Mixture[Cutout]


def gather(job: Job) -> Stock:
    """Only `pages` must exist in the data; `signatures`, `seal_crops` and `words` are used if they do."""
    rng, fonts = np.random.default_rng(job.seed), training_fonts()
    sets, real = _labelled(job, rng)
    job.report(f"detector: {sum(map(len, sets))} pages read; generating pages and marks")

    def some(count: float) -> range:
        return range(min(job.scaled(round(count)), round(count)))

    def pictures(name: str, most: int) -> list[Ink]:
        return list(cutouts.pictures_in(job.data / name / "train", len(some(most)), rng))

    # A small set counts for more than its size, and one without marks for less.
    shares = np.array(
        [len(sheets) ** 0.65 * (1 if any(s.labels for s in sheets) else 0.6) for sheets in sets]
    )
    seals = {
        shape: [cutouts.generated_seal(rng, fonts, shape) for _ in some(450 * share)]
        for shape, share in _SEAL_SHARES.items()
    }
    photographed = [cutouts.from_ink(ink, 95, lean=25) for ink in pictures("seal_crops", 1000)]
    dates = [decoys.handwritten_date(rng) for _ in some(500)]
    words = pictures("words", 3000)
    return Stock(
        sheets=Mixture(
            *zip((1 - _GENERATED_SHEETS) * shares / shares.sum(), sets, strict=True),
            (_GENERATED_SHEETS, [generated_sheet(rng, fonts) for _ in some(400)]),
        ),
        close_ups=Mixture((1, [generated_sheet(rng, fonts, close_up=True) for _ in some(120)])),
        logos=Mixture((1, real["logo"]), (1, [cutouts.generated_logo(rng, fonts) for _ in some(2000)])),
        seals=Mixture(
            (3, real["seal"]), (1, photographed), *((_SEAL_SHARES[shape], seals[shape]) for shape in seals)
        ),
        official_seals=Mixture((7, seals["round"]), (1, seals["oval"]), (1, photographed)),
        signatures=Mixture(
            (0.8, real["signature"]),
            (2, [cutouts.isolated_signature(ink) for ink in pictures("signatures", 2000)]),
            (1.6, [cutouts.generated_signature(rng) for _ in some(2500)]),
        ),
        handwriting=Mixture((3, [decoys.handwriting(rng, words) for _ in some(2500) if words]), (1, dates)),
        dates=Mixture((1, dates)),
        decoys=Mixture((1, [decoys.decoy(rng, fonts) for _ in some(1500)])),
    )


def _labelled(job: Job, rng: np.random.Generator) -> tuple[list[list[Sheet]], dict[Kind, list[Cutout]]]:
    """The sheets of each set, and the marks cut from them. A very small effort reads only some pages."""
    pages = labelled_pages(job.data, "train")
    sets: dict[str, list[Sheet]] = defaultdict(list)
    marks: dict[Kind, list[Cutout]] = {kind: [] for kind in KINDS}
    seen: Counter[tuple[Kind, str]] = Counter()
    for index in rng.permutation(len(pages))[: job.scaled(10 * len(pages))]:
        page, labels = pages[index].read()
        sets[pages[index].set_name].append(as_sheet(page.pixels, pages[index].kinds, labels))
        for kind, sender, cutout in cutouts.labelled_marks(page.pixels, labels):
            seen[kind, sender] += 1
            if not sender or seen[kind, sender] <= _MOST_OF_ONE_SENDER:
                marks[kind].append(cutout)
    return list(sets.values()), marks
