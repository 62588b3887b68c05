"""The block SVM of Mandal, Roy and Pal: is this word print, or part of a signature?"""

from collections.abc import Iterator

import numpy as np

from inkroute.common.gradients import gradient_features
from inkroute.detection.blocks import MODEL_FILE, page_blocks, words_of
from inkroute.detection.blocks.words import Block, smoothed
from inkroute.evaluation.labelled import LabelledPage
from inkroute.training.datasets import signed_pages
from inkroute.training.job import Job
from inkroute.training.paper.svm import fit_svm
from inkroute.training.sampling import spread
from inkroute.training.separation.sources import isolated_signatures
from inkroute.values import Box

_GAMMA = 4.0

_WORDS_PER_PAGE, _TALL_WORDS_PER_PAGE = 12, 5
_PRINT_EXAMPLES = 6000
_SIGNATURE_AREA = 30_000
"""Pixels that a signature's box covers at 150 dpi."""


def labelled_blocks(page: LabelledPage) -> Iterator[tuple[Block, bool]]:
    """Each block, and whether it is signature.

    Small blocks in a signature's box are left out, since they may as well be the typed name.
    """
    sheet, labels = page.read()
    blocks, scale = page_blocks(sheet.pixels)
    marks = [(label.box.scaled(scale), label.ignored) for label in labels if label.kind == "signature"]
    for block in blocks:
        met = [(box, ignored) for box, ignored in marks if box.overlap(block.box)]
        if not met:
            yield block, False
        elif any(not ignored and _is_part_of(block.box, box) for box, ignored in met):
            yield block, True


def _is_part_of(block: Box, signature: Box) -> bool:
    return 2 * signature.overlap(block) >= block.area and block.height >= max(0.3 * signature.height, 24)


def train(job: Job) -> None:
    """Signatures come from pages and from isolated samples, and print from the rest of the pages."""
    written, printed = [], []
    for page in signed_pages(job.data, "train", job.scaled(500, least=6)):
        blocks = list(labelled_blocks(page))
        written += [block.ink for block, signed in blocks if signed]
        words = sorted((block.ink for block, signed in blocks if not signed), key=len)
        # Tall blocks, such as logos and words that touch, are the ones that pass for signatures.
        printed += [*spread(words, _WORDS_PER_PAGE), *spread(words[-30:], _TALL_WORDS_PER_PAGE)]
    for hand in isolated_signatures(job, 400):
        parts = words_of(smoothed(hand, np.sqrt(_SIGNATURE_AREA / hand.size)))
        written += [part.ink for part in parts if part.box.area >= _SIGNATURE_AREA / 10]
    features = gradient_features(written + spread(printed, _PRINT_EXAMPLES))
    job.report(f"blocks: {len(written)} of signature and {len(features) - len(written)} of print")
    order = np.random.default_rng(job.seed).permutation(len(features))
    svm = fit_svm(features[order], order < len(written), _GAMMA)
    np.savez_compressed(job.out / MODEL_FILE, **svm.to_arrays())
