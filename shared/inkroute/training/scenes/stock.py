"""Everything that scenes are made from, prepared once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from inkroute.interfaces import Separator
from inkroute.names import KINDS, Kind
from inkroute.samples.ink import Ink, pick
from inkroute.samples.seals import Shape
from inkroute.strokes.learned import LearnedSeparator
from inkroute.training.job import Job
from inkroute.training.scenes import backgrounds, cutouts, decoys, drawings, handwritten, marks
from inkroute.training.scenes.cutouts import Cutout
from inkroute.training.scenes.filings import filed_signatures
from inkroute.training.scenes.fonts import hand_lettering
from inkroute.training.scenes.sheets import Sheet, as_sheet, receipt_sheets
from inkroute.training.scenes.typesetting import generated_sheet
from inkroute.training.scenes.vacating import can_be_vacated, vacated
from inkroute.training.scenes.variations import redesigned, spliced, with_fine_pen
from inkroute.training.splits import RECEIPTS, SourcedPage, training_pages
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
    """`official_seals` are the round and oval ones that are pressed over signatures.

    `signatures_in_place` include legible names; `entries` are the dates and words written beside them.
    """

    sheets: Mixture[Sheet]
    close_ups: Mixture[Sheet]
    logos: Mixture[Cutout]
    seals: Mixture[Cutout]
    official_seals: Mixture[Cutout]
    signatures: Mixture[Cutout]
    signatures_in_place: Mixture[Cutout]
    handwriting: Mixture[Cutout]
    entries: Mixture[Cutout]
    dates: Mixture[Cutout]
    decoys: Mixture[Cutout]
    smears: Mixture[Cutout]
    watermarks: Mixture[Cutout]


def gather(job: Job, close_up: bool = False, held_out: bool | None = False) -> Stock:
    """The data must have `pages`; its other folders are used if present.

    `held_out` chooses the real pages and filed signatures, as in `training_pages`.
    """
    rng, fonts = np.random.default_rng(job.seed), training_fonts()
    separator = LearnedSeparator(job.models)
    sets, real = _labelled(job, training_pages(job.data, held_out), separator, close_up, rng)
    job.report(f"{sum(map(len, sets))} pages read; generating pages and marks")

    def some(count: float) -> range:
        return range(min(job.scaled(round(count)), round(count)))

    def pictures(name: str, most: int) -> list[Ink]:
        return list(cutouts.pictures_in(job.data / name / "train", len(some(most)), rng))

    def redesigns(kind: Kind) -> list[Cutout]:
        return [redesigned(pick(rng, real[kind]), rng) for _ in some(1500) if real[kind]]

    # A small set counts for more than its size, and one with few marks of its own for less.
    shares = np.array(
        [
            len(sheets) ** 0.65 * (0.65 if np.mean([not s.labels for s in sheets]) > 0.4 else 1)
            for sheets in sets
        ]
    )
    seals = {
        shape: [cutouts.generated_seal(rng, fonts, shape) for _ in some(450 * share)]
        for shape, share in _SEAL_SHARES.items()
    }
    photographed = [cutouts.from_ink(ink, 95, lean=25) for ink in pictures("seal_crops", 1000)]
    words, names = pictures("words", 8000), handwritten.capitalised_words(job.data, len(some(2000)))
    hands = [words, [with_fine_pen(word, rng) for word in words]]
    dates = [handwritten.date(rng, words) for _ in some(1200)]
    dates += [drawings.written_number(rng) for _ in some(1200) if hand_lettering()]
    isolated = [cutouts.isolated_signature(ink) for ink in pictures("signatures", 2000)]
    generated = [cutouts.generated_signature(rng) for _ in some(2500)]
    written = Mixture(
        (1.2, real["signature"]), (1.3, list(filed_signatures(job, separator, held_out))), (1.5, isolated)
    )
    joined = [spliced(written.draw(rng), written.draw(rng), rng) for _ in some(6000) if written.groups]
    every = Mixture(*written.groups, (2, joined), (1.2, generated))
    signatures = Mixture(
        *every.groups,
        (0.7, [cutouts.flourished(every.draw(rng), rng) for _ in some(1500)]),
        (0.5, [marks.with_long_stroke(every.draw(rng), rng) for _ in some(1000)]),
    )
    logos = redesigns("logo")
    smears = [drawings.smear(rng) for _ in some(400)]
    return Stock(
        sheets=Mixture(
            *zip((1 - _GENERATED_SHEETS) * shares / shares.sum(), sets, strict=True),
            (_GENERATED_SHEETS, [generated_sheet(rng, fonts, close_up) for _ in some(600)]),
        ),
        close_ups=Mixture(
            (1, [generated_sheet(rng, fonts, close_up=True, for_sealing=True) for _ in some(200)])
        ),
        logos=Mixture(
            (0.5, real["logo"]),
            (0.7, logos),
            (
                0.5,
                [marks.crest(rng, fonts, pick(rng, (*logos[at : at + 1], None))) for at in some(1200)],
            ),
            (1, [cutouts.generated_logo(rng, fonts) for _ in some(2500)]),
            (0.6, [marks.wide_logo(rng, fonts) for _ in some(1500)]),
        ),
        seals=Mixture(
            (2, real["seal"]),
            (1.5, redesigns("seal")),
            (1, photographed),
            *((_SEAL_SHARES[shape], seals[shape]) for shape in seals),
            (1.2, [marks.address_stamp(rng, fonts) for _ in some(900)]),
            (1.2, [marks.outline_stamp(rng, fonts) for _ in some(900)]),
        ),
        official_seals=Mixture((7, seals["round"]), (1, seals["oval"]), (1, photographed)),
        signatures=signatures,
        signatures_in_place=Mixture(
            *signatures.groups, (1.8, [handwritten.written_name(rng, names) for _ in some(1500) if names])
        ),
        handwriting=Mixture(
            (3, [handwritten.note(rng, pick(rng, hands)) for _ in some(8000) if words]), (1.4, dates)
        ),
        entries=Mixture(
            (1, [handwritten.line(rng, pick(rng, hands)) for _ in some(2000) if words]), (1, dates)
        ),
        dates=Mixture((1, dates)),
        decoys=Mixture(
            (1, [decoys.decoy(rng, fonts) for _ in some(1500)]),
            (0.6, [drawings.drawing(rng, fonts) for _ in some(1200)]),
            (0.1, smears),
        ),
        smears=Mixture((1, smears)),
        watermarks=Mixture((1, [backgrounds.watermark(rng, fonts) for _ in some(400)])),
    )


def _labelled(
    job: Job, sourced: list[SourcedPage], separator: Separator, close_up: bool, rng: np.random.Generator
) -> tuple[list[list[Sheet]], dict[Kind, list[Cutout]]]:
    """The sheets of each set, and the marks cut from them. A very small effort reads only some pages."""
    pages = [each.page for each in sourced]
    sets: dict[str, list[Sheet]] = defaultdict(list)
    marks: dict[Kind, list[Cutout]] = {kind: [] for kind in KINDS}
    seen: Counter[tuple[Kind, str]] = Counter()
    for index in rng.permutation(len(pages))[: job.scaled(10 * len(pages))]:
        (page, labels), name, kinds = pages[index].read(), pages[index].set_name, pages[index].kinds
        if name == RECEIPTS:
            sets[name] += receipt_sheets(page.pixels, close_up, rng)
            continue
        sets[name].append(as_sheet(page.pixels, kinds, labels, close_up))
        cut = list(cutouts.labelled_marks(page.pixels, labels))
        if can_be_vacated(page.pixels, labels):
            sheet, signed = vacated(page.pixels, kinds, labels, separator, close_up)
            sets[f"{name}/vacated"].append(sheet)
            lifted = [mark for mark in cutouts.labelled_marks(signed, labels) if mark[2].darkness.any()]
            cut = [mark for mark in cut if mark[0] != "signature"]
            cut += [mark for mark in lifted if mark[0] == "signature"]
        for kind, sender, cutout in cut:
            seen[kind, sender] += 1
            if not sender or seen[kind, sender] <= _MOST_OF_ONE_SENDER:
                marks[kind].append(cutout)
    return list(sets.values()), marks
