"""Compare steps of `--method paper` with their published form, on a sample of the `train` split.

    python -m tests.benchmarks.departures [erosion] [sift] [lines] [--pages N] [--words N]

erosion: the share of true marks that some candidate region covers, which bounds the detector's recall.
sift: the accuracy and cost of the region classifier with our dense SIFT and with OpenCV's.
lines: lexicon pruning with Palla's ascender and descender lines, with least heights, and with both.
"""

import argparse
import time
from collections import defaultdict
from pathlib import Path

import cv2
import numpy as np
from sklearn.cluster import KMeans
from sklearn.model_selection import GroupKFold
from sklearn.svm import SVC

from inkroute.common.imaging import ink_mask, to_grey
from inkroute.detection.paper import merged
from inkroute.detection.paper.pyramid import dense_sift, spatial_pyramid
from inkroute.detection.paper.segmentation import non_text_regions, page_ink, solid_ink, working_page
from inkroute.errors import InputError
from inkroute.evaluation.labelled import labelled_pages
from inkroute.mailroom.shortlists import read_word
from inkroute.names import KINDS
from inkroute.pruning.words.lexicon import Lexicon
from inkroute.pruning.words.shape import ShapePruner, Thresholds
from inkroute.training import datasets
from inkroute.training.sampling import spread
from inkroute.values import Box, Detection
from tests.needs import ROOT

MERGING_DISTANCE = 10
"""Pixels at 100 dpi. The thesis gives no value."""


def sample_pages(data, count):
    """About `count` pages with marks, the same number from each set, as (pixels, true labels)."""
    sets = defaultdict(list)
    for page in labelled_pages(data, "train"):
        if page.labels:
            sets[page.set_name].append(page)
    for pages in sets.values():
        for page in spread(pages, count // len(sets)):
            scan, labels = page.read()
            yield scan.pixels, [label for label in labels if not label.ignored]


def eroded_components(ink):
    """The thesis's regions: the boxes of what survives erosion, grown by the 2 pixels that it took."""
    stats = cv2.connectedComponentsWithStats(solid_ink(ink).view(np.uint8))[2][1:, :4].tolist()
    return [Box(x - 2, y - 2, x + width + 2, y + height + 2) for x, y, width, height in stats]


def published_regions(pieces, mark, distance):
    """The `pieces` inside a true box, and their merged boxes. This assumes that no piece is misclassified."""
    inside = [piece for piece in pieces if 2 * piece.overlap(mark) >= piece.area]
    joined = merged((Detection("logo", piece, 1.0) for piece in inside), distance)
    return inside + [each.box for each in joined]


def erosion(options):
    covered = defaultdict(lambda: defaultdict(list))
    for pixels, labels in sample_pages(options.data, options.pages):
        page = working_page(pixels)
        ink = page_ink(page)
        ours, small, full = (
            non_text_regions(ink),
            eroded_components(ink),
            eroded_components(ink_mask(to_grey(pixels))),
        )
        for label in labels:
            box = label.box.rescaled(pixels.shape, page.shape)
            rows = {
                "published, at 100 dpi": (box, published_regions(small, box, MERGING_DISTANCE)),
                "published, as scanned": (
                    label.box,
                    published_regions(full, label.box, MERGING_DISTANCE * len(pixels) / len(page)),
                ),
                "ours": (box, ours),
            }
            for name, (true, regions) in rows.items():
                covered[name][label.kind].append(any(true.iou(region) >= 0.5 for region in regions))
    print("True marks that a region covers with an IoU of 0.5:")
    for name, kinds in covered.items():
        print(
            f"  {name:24}" + ", ".join(f"{kind} {sum(kinds[kind])} of {len(kinds[kind])}" for kind in KINDS)
        )


def opencv_sift(crop):
    """OpenCV's descriptors (256, 128) of the patches that `dense_sift` describes."""
    side = 102
    square = cv2.resize(
        crop, (side, side), interpolation=cv2.INTER_AREA if min(crop.shape) >= side else cv2.INTER_LINEAR
    )
    centres = 5.5 + 6 * np.arange(16)
    # OpenCV's cell is 1.5 times the keypoint's size, so size 2 gives our cells of 3 pixels.
    keypoints = [cv2.KeyPoint(x, y, 2, 0) for y in centres for x in centres]
    return cv2.SIFT.create().compute(square, keypoints)[1] / 512


def cross_validated(descriptors, classes, pages):
    """How many regions are classed rightly, when a codebook and an SVM are fitted on the other pages."""
    right, rng = 0, np.random.default_rng(0)
    for fitted, held_out in GroupKFold(3).split(classes, groups=pages):
        drawn = rng.permutation(descriptors[fitted].reshape(-1, 128))[:8000]
        codebook = KMeans(256, n_init=1, max_iter=15, random_state=0).fit(drawn).cluster_centers_
        pyramids = np.array([spatial_pyramid(each, codebook) for each in descriptors])
        kernel = np.exp(2 * (pyramids @ pyramids[fitted].T - 1))
        svm = SVC(C=10, kernel="precomputed").fit(kernel[fitted], classes[fitted])
        right += int(np.sum(svm.predict(kernel[held_out]) == classes[held_out]))
    return right


def sift(options):
    """On the true marks, and two regions of each page that are no mark."""
    examples = []
    for number, (pixels, labels) in enumerate(sample_pages(options.data, options.pages)):
        page = working_page(pixels)
        marks = [(label.box.rescaled(pixels.shape, page.shape), label.kind) for label in labels]
        others = [
            box for box in non_text_regions(page_ink(page)) if not any(box.overlap(mark) for mark, _ in marks)
        ]
        for box, kind in marks + [(box, "none") for box in spread(others, 2)]:
            examples.append((box.cut(page, 2), kind, number))
    crops, classes, pages = zip(*examples, strict=True)
    print(f"Regions classed rightly, of {len(crops)}, by three-fold cross-validation:")
    for name, describe in (("ours", dense_sift), ("OpenCV's SIFT", opencv_sift)):
        start = time.process_time()
        descriptors = np.array([describe(crop) for crop in crops], np.float32)
        cost = 1000 * (time.process_time() - start) / len(crops)
        print(f"  {name:24}{cross_validated(descriptors, np.array(classes), pages)}, at {cost:.1f} ms each")


def lines(options):
    words = spread(
        list({text: path for path, text, _ in datasets.words(options.data, "train")}.items()), options.words
    )
    lexicon, pictures = Lexicon(text for text, _ in words), [read_word(path) for _, path in words]
    print(f"Of {len(words)} words, against the lexicon of them all:")
    for name, thresholds in (
        ("the lines alone", Thresholds(rise=0, drop=0)),
        ("least heights alone", Thresholds(share=0)),
        ("both (ours)", Thresholds()),
    ):
        pruner, outcomes = ShapePruner(thresholds), []
        for (text, _), picture in zip(words, pictures, strict=True):
            try:
                kept = [each.name for each in pruner.prune(picture, lexicon)]
            except InputError:  # too small to be writing, so nothing is pruned
                kept = lexicon.entries
            outcomes.append((text in kept, 1 - len(kept) / len(lexicon)))
        kept, removed = np.mean(outcomes, axis=0)
        print(f"  {name:24}true entry kept {kept:.1%}, entries removed {removed:.1%}")


def main():
    measures = {measure.__name__: measure for measure in (erosion, sift, lines)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("measures", nargs="*", help=f"Any of {', '.join(measures)}. By default, all.")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--pages", type=int, default=120)
    parser.add_argument("--words", type=int, default=500)
    options = parser.parse_args()
    if unknown := set(options.measures) - set(measures):
        parser.error(f"there is no measure {unknown.pop()!r}")
    for name in options.measures or measures:
        measures[name](options)


if __name__ == "__main__":
    main()
