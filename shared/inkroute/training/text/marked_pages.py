"""Pages with the cores that PP-OCR's detector marks on them, and varied windows cut from those."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.pages.pictures.photograph import flatten
from inkroute.samples.ink import overprint, pick
from inkroute.text.ocr.line_finder import LineFinder, finding_scale
from inkroute.text.survey import Survey, scaled
from inkroute.training.augmentation import scanned
from inkroute.training.job import Job
from inkroute.training.sampling import Mixture, sample
from inkroute.training.scenes import marks
from inkroute.training.scenes.cutouts import rendered
from inkroute.training.scenes.typesetting import generated_sheet
from inkroute.training.splits import training_pages
from inkroute.training.text import teachers
from inkroute.training.typefaces import training_fonts
from inkroute.values import Grey

_MOST_OF_A_SET, _GENERATED = 400, 250
_LOGOS_ON_A_PAGE = 6


@dataclass(frozen=True, eq=False)
class Marked:
    """A page at the scale for finding lines, and the odds of a core there, from 0 to 255."""

    grey: Grey
    cores: Grey


def real_pages(job: Job, held_out: bool) -> list[list[Marked]]:
    """The pages of each set: those to learn from, or a few of those `held_out`."""
    teacher, rng = teachers.line_finder(), np.random.default_rng(job.seed)
    pages = training_pages(job.data, held_out)
    sets: dict[str, list[Marked]] = {}
    for each in sample(rng, pages, job.portion(len(pages))):
        done = sets.setdefault(each.page.set_name, [])
        if len(done) < (_MOST_OF_A_SET // 20 if held_out else _MOST_OF_A_SET):
            done.append(_marked(to_grey(flatten(each.page.read()[0]).page.pixels), teacher))
    return list(sets.values())


def generated_pages(job: Job) -> list[Marked]:
    """For the scripts, the display type and the white lettering that real pages have little of."""
    teacher, rng, fonts = teachers.line_finder(), np.random.default_rng(job.seed), training_fonts()
    pages = []
    for _ in range(job.scaled(_GENERATED)):
        paper = cv2.cvtColor(generated_sheet(rng, fonts, close_up=True).pixels, cv2.COLOR_GRAY2RGB)
        for _ in range(_LOGOS_ON_A_PAGE):
            logo = pick(rng, (marks.generated_logo, marks.wide_logo))(rng, fonts)
            mark = rendered(logo, rng.uniform(150, 600), (0, 0, 0), False, 120, rng)
            top, left = rng.integers(np.maximum(np.subtract(paper.shape[:2], mark.shape[:2]), 1)).tolist()
            paper[top : top + len(mark), left : left + mark.shape[1]] = 255
            overprint(paper, mark, left, top)
        pages.append(_marked(to_grey(paper), teacher))
    return pages


def _marked(grey: Grey, teacher: LineFinder) -> Marked:
    small = scaled(grey, finding_scale(Survey(grey).letter_height(0), grey.size))
    return Marked(small, cv2.convertScaleAbs(teacher.odds(small), alpha=255))


def windows(pages: Mixture[Marked], shape: tuple[int, int], rng: np.random.Generator) -> Iterable[Grey]:
    """Without end: (2, height, width), the darkness of a part of a scanned page, and its cores."""
    while True:
        page = pages.draw(rng)
        place = _placing(page, shape, rng)
        cores = cv2.warpAffine(page.cores, place, shape[::-1])
        if cores.any() or rng.random() < 0.1:
            grey = cv2.warpAffine(page.grey, place, shape[::-1], borderValue=int(page.grey[::9, ::9].max()))
            if rng.random() < 0.06:
                top = rng.integers(shape[0])
                grey[top : top + rng.integers(40, shape[0])] ^= 255
            if rng.random() < 0.5:
                grey = to_grey(scanned(cv2.cvtColor(grey, cv2.COLOR_GRAY2RGB), True, rng))
            if rng.random() < 0.15:
                grey = cv2.convertScaleAbs(grey, alpha=rng.uniform(0.4, 0.7), beta=rng.uniform(0, 75))
            yield np.stack([~grey, cores])


def _placing(page: Marked, shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """The affine map from page to window. Often it only shifts, which keeps the print as sharp as it is."""
    angle = 90.0 * pick(rng, (1, 2, 3)) if rng.random() < 0.06 else 0.0
    zoom = 1.0
    if rng.random() < 0.6:
        angle += rng.normal(0, pick(rng, (0.5, 0.5, 3)))
        zoom = float(np.exp(rng.uniform(-0.25, 0.4) if rng.random() < 0.9 else rng.uniform(0.4, 1.2)))
    place = cv2.getRotationMatrix2D((0, 0), angle, zoom)
    # The head of a page has the most varied print.
    centre = np.array([rng.uniform(0.1, 0.9), rng.random() ** 1.5]) * page.grey.shape[::-1]
    place[:, 2] = np.round(np.array(shape[::-1]) / 2 - place[:, :2] @ centre)
    return place
