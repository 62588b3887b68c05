"""The figures of Mandal, Roy and Pal on the `val` split: block accuracy, and their table I.

    python -m tests.benchmarks.mandal [--pages N] [--crops N]

Every stroke row counts the same strokes, cut as in the paper. A stroke's truth, and the default
method's answer for it, is the layer that holds most of its pixels.
"""

import argparse
from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np

from inkroute.common.imaging import black_on_white
from inkroute.evaluation.separation import measure_separation
from inkroute.models import Models
from inkroute.strokes.learned import LearnedSeparator, separate
from inkroute.strokes.paper import PaperSeparator
from inkroute.training.datasets import overlaps, signed_pages
from inkroute.training.paper.blocks import labelled_blocks
from inkroute.training.paper.strokes import Example, true_labels
from tests.needs import ROOT


def block_answers(classifier, pages):
    said, truth = [], []
    for page in pages:
        blocks = list(labelled_blocks(page))
        said.extend(classifier.classify([block for block, _ in blocks]) >= 0.5)
        truth.extend(signed for _, signed in blocks)
    return np.array(said), np.array(truth)


def default_ways(default):
    alone = partial(separate, default.network, None)
    return {"default, network alone": alone, "default, with the CRF": default.separate}


def stroke_answers(paper, default, crops):
    """Whether each stroke is signature, by each way of deciding and in truth."""
    answers = defaultdict(list)
    for truth in crops:
        example = Example.of(truth)
        answers["truth"].extend(example.signed)
        field = example.strokes.field(paper.svm, example.features)
        for name, weight in (("paper, SVM alone", 0), ("paper, with the CRF", paper.weight)):
            answers[name].extend(field.solve(weight)[1:])
        crop = black_on_white(truth.signature | truth.print)
        for name, way in default_ways(default).items():
            answers[name].extend(true_labels(example.strokes.labels, way(crop))[1:])
    return {name: np.array(labels) for name, labels in answers.items()}


def precision_and_recall(said, truth):
    return f"{(said & truth).sum() / said.sum():.2%} / {(said & truth).sum() / truth.sum():.2%}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--pages", type=int, default=1000, help="At most this many pages of `letters`.")
    parser.add_argument("--crops", type=int, default=1000, help="At most this many crops of `overlap`.")
    options, paper, default = parser.parse_args(), PaperSeparator(Models()), LearnedSeparator(Models())

    pages = [page for page in signed_pages(options.data, "val", 10_000) if page.set_name == "letters"]
    said, truth = block_answers(paper.blocks, pages[: options.pages])
    found = precision_and_recall(said, truth)
    print(f"{len(truth)} blocks, {truth.sum()} of signature: precision / recall {found}")
    print(f"Signature blocks found: {(said & truth).sum()} of {truth.sum()} (published: 432 of 440)")

    crops = overlaps(options.data, "val", options.crops)
    answers = stroke_answers(paper, default, crops)
    truth = answers.pop("truth")
    print(f"\n| {len(truth)} strokes | Signature P / R | Print P / R | Accuracy |\n|---|---|---|---|")
    print("| published, SVM alone | 83.88% / 80.36% | 91.86% / 90.61% | |")
    print("| published, with the CRF | 85.72% / 81.86% | 93.10% / 90.82% | |")
    for name, said in answers.items():
        signature, printed = precision_and_recall(said, truth), precision_and_recall(~said, ~truth)
        print(f"| {name} | {signature} | {printed} | {(said == truth).mean():.2%} |")

    print("\n| Pixels | Signature P / R | Print P / R | Crossings P / R |\n|---|---|---|---|")
    for name, way in default_ways(default).items():
        figures = measure_separation(way, crops).values()
        print(f"| {name} |", *(f"{precision:.2%} / {recall:.2%} |" for precision, recall in figures))


if __name__ == "__main__":
    main()
