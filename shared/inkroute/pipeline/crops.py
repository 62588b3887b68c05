"""What is done to one mark: cutting it out, lifting it off the print, describing it and naming it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from inkroute.common.imaging import black_on_white
from inkroute.common.tidying import tidy
from inkroute.methods import Method
from inkroute.names import Kind
from inkroute.pages.pictures.photograph import Flat, flatten
from inkroute.pruning.gallery import Gallery
from inkroute.recognition.verdict import verdict
from inkroute.values import Box, Descriptor, Detection, Grey, MatchResult, Page


def detect(method: Method, page: Page, min_score: float | None = None) -> list[tuple[Detection, Grey]]:
    """The marks on a page, each with its upright crop."""
    return [(found, crop()) for found, crop in detect_on_sheet(method, flatten(page), min_score)]


def detect_on_sheet(
    method: Method, flat: Flat, min_score: float | None = None, weak: frozenset[Kind] = frozenset()
) -> list[tuple[Detection, Callable[[], Grey]]]:
    """The marks with their boxes on the page as shown, each with what cuts its crop from the flat sheet."""
    return [
        (
            replace(found, box=flat.shown(found.box)),
            partial(cut_from_sheet, flat.page, found.box, found.turns),
        )
        for found in method.detector.detect(flat.page.pixels, min_score, weak=weak)
    ]


def cut_out(page: Page, box: Box, turns: int) -> Grey:
    """The upright, tidy crop of a box on the page as shown. A photographed sheet is flattened first."""
    flat = flatten(page)
    return cut_from_sheet(flat.page, flat.on_sheet(box), turns)


def cut_from_sheet(sheet: Page, box: Box, turns: int) -> Grey:
    return tidy(np.rot90(box.cut(sheet.pixels, margin=4), turns))


def lift(method: Method, crop: Grey) -> Grey:
    """A signature without the print that it crosses."""
    return black_on_white(method.separator.separate(crop).signature)


def prune(
    method: Method, kind: Kind, cleaned: Grey, gallery: Gallery, brief: bool = False
) -> tuple[Descriptor, list[str]]:
    """Describe a mark, and shortlist the ids of the samples worth a close look.

    Ask for a `brief` descriptor if it will seldom be compared again.
    """
    recogniser = method.recogniser(kind)
    descriptor = recogniser.describe(cleaned, brief)
    return descriptor, recogniser.shortlist(descriptor, gallery)


def recognise(
    method: Method, kind: Kind, descriptor: Descriptor, shortlist: list[str], gallery: Gallery
) -> MatchResult:
    """Compare a mark closely with the shortlisted samples that are still enrolled."""
    recogniser, samples = method.recogniser(kind), gallery.samples(shortlist)
    scores = recogniser.compare_with_early_exit(descriptor, [sample.descriptor for sample in samples])
    return verdict(samples, scores, recogniser.accept, recogniser.usual_crowd)


def clean(method: Method, kind: Kind, crop: Grey) -> Grey:
    """What recognition sees of a tidy crop."""
    return lift(method, crop) if kind == "signature" else crop


def describe(method: Method, kind: Kind, crop: Grey) -> Descriptor:
    """The descriptor of a tidy crop, to enrol it or to search by it."""
    return method.recogniser(kind).describe(clean(method, kind, crop))


def name(method: Method, kind: Kind, crop: Grey, gallery: Gallery) -> MatchResult:
    """Take a tidy crop through strokes, pruning and recognition."""
    if not gallery:
        return MatchResult()
    descriptor, shortlist = prune(method, kind, clean(method, kind, crop), gallery, brief=True)
    return recognise(method, kind, descriptor, shortlist, gallery)
