"""Pairs of logos or seals, matching and not, as the verifier will meet them in naming a mark."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inkroute import pipeline
from inkroute.evaluation.labelled import first_page
from inkroute.methods import Method
from inkroute.recognition.imprints.recogniser import SealRecogniser
from inkroute.recognition.imprints.verifier import Measures
from inkroute.recognition.pose import Ink
from inkroute.samples.seals import design_seal
from inkroute.training.datasets import mail_files, pictures
from inkroute.training.job import Job
from inkroute.training.recognition.imprints.designs import generated_form, generated_logo, generated_seal
from inkroute.training.recognition.imprints.press import Press
from inkroute.training.recognition.marks import Group, read_ink
from inkroute.training.sampling import spread
from inkroute.training.typefaces import training_fonts
from inkroute.values import Descriptor

_MOST_COPIES = 8
RIVALS = 2
_GENERATED = 200
_MOST_DOCUMENTS = 160


@dataclass(frozen=True)
class Trial:
    """`design` numbers the enrolled design; `asked` the query's, or is -1 for a stranger's mark."""

    measures: Measures
    design: int
    asked: int
    real: bool

    @property
    def matching(self) -> bool:
        return self.design == self.asked


def strangers(job: Job) -> list[Ink]:
    """Marks of no labelled design: `seal_crops/`, and what is found on `mail/`. Both are optional."""
    found = list(map(read_ink, spread(pictures(job.data / "seal_crops/train"), job.scaled(100))))
    method = Method("default", job.models)
    for _, file in spread(mail_files(job.data), job.scaled(_MOST_DOCUMENTS)):
        # Weak detections too: print that is taken for a mark is the commonest stranger.
        marks = pipeline.detect(method, first_page(file), min_score=0.1)
        found += [255 - crop for mark, crop in marks if mark.kind != "signature"][:2]
    return found


def real_trials(recogniser: SealRecogniser, designs: list[Group], others: list[Ink]) -> Iterator[Trial]:
    """First copies are enrolled. Every other mark meets its own design and its likeliest rivals."""
    if not designs:
        return
    enrolled = [recogniser.describe(255 - copies[0]) for copies in designs]
    sketches, vectors = [recogniser.sketch(e) for e in enrolled], np.array([e.vectors[0] for e in enrolled])
    asked = [(own, ink) for own, copies in enumerate(designs) for ink in spread(copies[1:], _MOST_COPIES)]
    for own, ink in asked + [(-1, ink) for ink in others]:
        query = recogniser.describe(255 - ink)
        order = np.argsort(-recogniser.rough_fits(query, sketches, vectors)).tolist()
        rivals = [design for design in order if design != own][:RIVALS]
        for design in rivals + [own] * (own >= 0):
            yield Trial(recogniser.measure(query, enrolled[design]), design, own, real=True)


def generated_trials(job: Job, recogniser: SealRecogniser, first: int) -> Iterator[Trial]:
    """New designs, numbered from `first`. A worn copy of each meets another, and one of its twin."""
    rng = np.random.default_rng([job.seed, first])
    press, fonts = Press(job, rng), training_fonts()

    def pressed(picture: Ink, harshness: float) -> Descriptor:
        return recogniser.describe(255 - press.imprint(picture, rng, harshness))

    for number in range(first, first + job.scaled(_GENERATED, least=8)):
        if (number - first) % 5 == 4:
            design = generated_form(rng, fonts)
        elif recogniser.kind == "seal" or (number - first) % 3 == 0:
            design = generated_seal(design_seal(rng, fonts), rng)
        else:
            design = generated_logo(rng, fonts)
        sample = pressed(design.copies[0].picture, 0.4)
        yield Trial(
            recogniser.measure(pressed(design.copies[-1].picture, 0.8), sample), number, number, False
        )
        if design.twin:
            yield Trial(recogniser.measure(pressed(design.twin.picture, 0.8), sample), number, -1, False)
