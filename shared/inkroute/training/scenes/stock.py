"""Everything that scenes are made from, prepared once."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from inkroute.interfaces import Separator
from inkroute.names import KINDS, Kind
from inkroute.samples.ink import Ink, pick
from inkroute.samples.seals import Shape
from inkroute.strokes.learned import LearnedSeparator
from inkroute.training import datasets
from inkroute.training.job import Job
from inkroute.training.sampling import Mixture, sample
from inkroute.training.scenes import backgrounds, cutouts, decoys, drawings, handwritten, marks
from inkroute.training.scenes.cutouts import Cutout, read_ink
from inkroute.training.scenes.real_marks import can_be_vacated, filed_signatures, labelled_marks, vacated
from inkroute.training.scenes.sheets import Sheet, as_sheet, receipt_sheets
from inkroute.training.scenes.typesetting import generated_sheet
from inkroute.training.scenes.variations import (
    flourished,
    redesigned,
    spliced,
    with_fine_pen,
    with_long_stroke,
)
from inkroute.training.splits import RECEIPTS, SourcedPage, training_pages
from inkroute.training.typefaces import hand_lettering, training_fonts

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
        return list(map(read_ink, sample(rng, datasets.pictures(job.data / name / "train"), len(some(most)))))

    def redesigns(kind: Kind) -> list[Cutout]:
        return [redesigned(pick(rng, real[kind]), rng) for _ in some(1500) if real[kind]]

    # A small set counts for more than its size, and one with few marks of its own for less.
    mostly_bare = [np.mean([not sheet.labels for sheet in sheets]) > 0.4 for sheets in sets]
    shares = np.array([len(sheets) ** 0.65 for sheets in sets]) * np.where(mostly_bare, 0.65, 1)
    seals = {
        shape: [marks.generated_seal(rng, fonts, shape) for _ in some(450 * share)]
        for shape, share in _SEAL_SHARES.items()
    }
    photographed = [cutouts.from_ink(ink, 95, lean=25) for ink in pictures("seal_crops", 1000)]
    words = pictures("words", 8000)
    # In the table's order, where neighbours share a hand.
    capitalised = [word.path for word in datasets.words(job.data) if word.text.istitle()]
    names = list(map(read_ink, capitalised[: len(some(2000))]))
    hands = [words, [with_fine_pen(word, rng) for word in words]]
    dates = [handwritten.date(rng, words) for _ in some(1200)]
    dates += [handwritten.written_number(rng) for _ in some(1200) if hand_lettering()]
    isolated = [cutouts.isolated_signature(ink) for ink in pictures("signatures", 2000)]
    generated = [marks.generated_signature(rng) for _ in some(2500)]
    written = Mixture(
        (1.2, real["signature"]), (1.3, list(filed_signatures(job, separator, held_out))), (1.5, isolated)
    )
    joined = [spliced(written.draw(rng), written.draw(rng), rng) for _ in some(6000) if written.groups]
    every = Mixture(*written.groups, (2, joined), (1.2, generated))
    signatures = Mixture(
        *every.groups,
        (0.7, [flourished(every.draw(rng), rng) for _ in some(1500)]),
        (0.5, [with_long_stroke(every.draw(rng), rng) for _ in some(1000)]),
    )
    logos = redesigns("logo")
    smears = [decoys.smear(rng) for _ in some(400)]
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
            (0.5, [marks.crest(rng, fonts, pick(rng, (*logos[at : at + 1], None))) for at in some(1200)]),
            (1, [marks.generated_logo(rng, fonts) for _ in some(2500)]),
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
    sets: dict[str, list[Sheet]] = defaultdict(list)
    real: dict[Kind, list[Cutout]] = {kind: [] for kind in KINDS}
    seen: Counter[tuple[Kind, str]] = Counter()
    for each in sample(rng, sourced, job.portion(len(sourced))):
        (page, labels), name, kinds = each.page.read(), each.page.set_name, each.page.kinds
        if name == RECEIPTS:
            sets[name] += receipt_sheets(page.pixels, close_up, rng)
            continue
        sets[name].append(as_sheet(page.pixels, kinds, labels, close_up))
        cut = list(labelled_marks(page.pixels, labels))
        if can_be_vacated(page.pixels, labels):
            sheet, signed = vacated(page.pixels, kinds, labels, separator, close_up)
            sets[f"{name}/vacated"].append(sheet)
            lifted = [mark for mark in labelled_marks(signed, labels) if mark[2].darkness.any()]
            cut = [mark for mark in cut if mark[0] != "signature"]
            cut += [mark for mark in lifted if mark[0] == "signature"]
        for kind, sender, cutout in cut:
            seen[kind, sender] += 1
            if not sender or seen[kind, sender] <= _MOST_OF_ONE_SENDER:
                real[kind].append(cutout)
    return list(sets.values()), real
