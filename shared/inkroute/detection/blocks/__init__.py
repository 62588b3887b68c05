"""Finding signatures as word blocks that are not print: Mandal, Roy and Pal (2011), section III.A.

Departures: the page is first scaled to about 150 dpi, since the paper's 5 x 5 dilation suits one
resolution only. A signature is often several blocks, so those side by side are joined into one mark, which
must be of a signature's size: the feature ignores size, and cannot tell a signature from a tick or a note.
"""

from collections.abc import Sequence

import numpy as np

from inkroute.common.gradients import gradient_features
from inkroute.common.imaging import ink_mask, to_grey
from inkroute.common.svm import GaussianSvm
from inkroute.detection.blocks.isolated import without_isolated_print
from inkroute.detection.blocks.words import Block, smoothed, word_blocks
from inkroute.models import Models
from inkroute.values import Box, Detection, Floats, Mask, Pixels

MODEL_FILE = "blocks.npz"

_PAGE_AREA = 1275 * 1650
_MOST_ENLARGEMENT = 2.0
_THRESHOLD = 0.55
_MAY_BE_PART = 0.05
# Pixels at 150 dpi.
_LEAST_WORD_HEIGHT = 6
_PART_HEIGHTS = range(28, 300)
_WIDTHS, _HEIGHTS = range(140, 600), range(48, 300)
_WIDEST_GAP = 45


def page_blocks(pixels: Pixels) -> tuple[list[Block], float]:
    """The words of a page, and the scale at which their boxes are given."""
    ink = ink_mask(to_grey(pixels))
    scale = min(float(np.sqrt(_PAGE_AREA / ink.size)), _MOST_ENLARGEMENT)
    return words_of(smoothed(ink, scale)), scale


def words_of(ink: Mask) -> list[Block]:
    """The blocks tall enough to have a shape; dots and dashes are neither words nor signatures."""
    return [block for block in word_blocks(ink) if block.box.height >= _LEAST_WORD_HEIGHT]


class SignatureBlocks:
    def __init__(self, models: Models) -> None:
        self.svm = GaussianSvm.from_arrays(models.arrays(MODEL_FILE))

    def classify(self, blocks: Sequence[Block]) -> Floats:
        """How likely each block is to be signature."""
        return self.svm.probabilities(gradient_features(block.ink for block in blocks))[:, 1]

    def detect(self, pixels: Pixels, min_score: float = _THRESHOLD) -> list[Detection]:
        blocks, scale = page_blocks(pixels)
        scored = list(zip(blocks, self.classify(blocks).tolist(), strict=True))
        printed = [block.box for block, score in scored if score < 0.5]
        parts = [
            (without_isolated_print(block, printed).box, score)
            for block, score in scored
            if score >= _MAY_BE_PART and block.box.height in _PART_HEIGHTS and block.box.width < _WIDTHS.stop
        ]
        found = []
        for line in _side_by_side([(box, score) for box, score in parts if box.area]):
            boxes, scores = zip(*line, strict=True)
            box, score = Box.around(boxes), float(np.average(scores, weights=[box.area for box in boxes]))
            if box.width in _WIDTHS and box.height in _HEIGHTS and score >= min_score:
                corners = np.minimum(np.rint(np.array(box) / scale), pixels.shape[1::-1] * 2)
                found.append(Detection("signature", Box(*map(int, corners)), score))
        return sorted(found, key=lambda mark: -mark.score)


def _side_by_side(parts: list[tuple[Box, float]]) -> list[list[tuple[Box, float]]]:
    """Group, from left to right, the parts that are close and share half the height of the lower."""
    lines: list[list[tuple[Box, float]]] = []
    for box, score in sorted(parts):
        for line in lines:
            whole = Box.around(each for each, _ in line)
            shared = min(box.y1, whole.y1) - max(box.y0, whole.y0)
            if box.x0 - whole.x1 <= _WIDEST_GAP and 2 * shared >= min(box.height, whole.height):
                line.append((box, score))
                break
        else:
            lines.append([(box, score)])
    return lines
