import subprocess
import sys

import cv2
import numpy as np
import pytest

from inkroute.common.imaging import black_on_white, resized
from inkroute.methods import Method
from inkroute.samples.ink import imprint
from inkroute.samples.seals import design_seal
from inkroute.strokes.learned import separate
from inkroute.training.datasets import overlaps


@pytest.fixture(scope="module")
def separators():
    return {name: Method(name).separator for name in ("default", "paper")}


@pytest.fixture(scope="module")
def truths(data):
    return overlaps(data, "val", 16)


def precision_and_recall(said, true):
    said, true = (np.concatenate([mask.ravel() for mask in masks]) for masks in (said, true))
    return (said & true).sum() / said.sum(), (said & true).sum() / true.sum()


def scan(truth):
    return black_on_white(truth.signature | truth.print)


@pytest.mark.parametrize(("method", "least"), [("default", 0.9), ("paper", 0.8)])
def test_real_signatures_are_lifted_off_real_print_and_no_ink_is_lost(separators, truths, method, least):
    found = [separators[method].separate(scan(truth)) for truth in truths]
    assert min(precision_and_recall([f.signature for f in found], [t.signature for t in truths])) > least
    assert all(np.array_equal(scan(layers), scan(truth)) for layers, truth in zip(found, truths, strict=True))


def test_crossings_go_to_both_layers(separators, truths):
    found = [separators["default"].separate(scan(truth)) for truth in truths]
    crossings = ([each.signature & each.print for each in side] for side in (found, truths))
    assert min(precision_and_recall(*crossings)) > 0.4


def test_the_crf_mends_a_good_share_of_the_networks_errors(separators, truths):
    default = separators["default"]

    def wrong(field):
        found = [separate(default.network, field, scan(truth)) for truth in truths]
        pairs = zip(found, truths, strict=True)
        return sum((a.signature != b.signature).sum() + (a.print != b.print).sum() for a, b in pairs)

    assert wrong(default.field) < 0.93 * wrong(None)


def test_only_the_very_same_crop_is_not_separated_again(separators, truths):
    separator, crop = separators["default"], scan(truths[0])
    layers = separator.separate(crop)
    assert separator.separate_again(crop.copy()) is layers
    crop[:, : crop.shape[1] // 2] = 255
    assert np.array_equal(scan(separator.separate_again(crop)), crop)


def shaded_jpeg(grey):
    shaded = (cv2.GaussianBlur(grey, (3, 3), 0.5) * 0.6 + 60) * np.linspace(0.65, 1, grey.shape[1])
    return cv2.imdecode(cv2.imencode(".jpg", shaded.astype(np.uint8), (cv2.IMWRITE_JPEG_QUALITY, 60))[1], 0)


def turned(grey):
    padded = np.pad(grey, grey.shape[1] // 4, constant_values=255)
    turn = cv2.getRotationMatrix2D((padded.shape[1] / 2, padded.shape[0] / 2), 25, 1)
    return cv2.warpAffine(padded, turn, padded.shape[::-1], borderValue=255)


def enlarged(grey):
    return resized(grey, 3)


@pytest.mark.parametrize(("change", "moves"), [(shaded_jpeg, False), (turned, True), (enlarged, True)])
def test_it_holds_on_other_kinds_of_scan(separators, truths, change, moves):
    said = [separators["default"].separate(change(scan(truth))).signature for truth in truths]
    true = [change(black_on_white(truth.signature)) < 128 if moves else truth.signature for truth in truths]
    assert min(precision_and_recall(said, true)) > 0.8


def test_a_signature_on_clean_paper_comes_back_whole(separators, truths):
    said = [separators["default"].separate(black_on_white(truth.signature)).signature for truth in truths]
    assert precision_and_recall(said, [truth.signature for truth in truths])[1] > 0.99


def test_a_round_seal_and_a_ruled_line_are_taken_from_under_a_signature(separators, truths):
    rng, said = np.random.default_rng(7), []
    for truth in truths:
        height, width = truth.signature.shape
        under = np.zeros((height, width), bool)
        side = min(height, width)
        under[:side, :side] = (
            cv2.resize(imprint(design_seal(rng, shape="round").artwork(), rng), (side, side)) > 0.4
        )
        under[height * 3 // 4 :][:2] = True
        said.append(separators["default"].separate(black_on_white(truth.signature | under)).signature)
    precision, recall = precision_and_recall(said, [truth.signature for truth in truths])
    assert 2 * precision * recall / (precision + recall) > 0.8


@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("shape", [(1, 1), (1, 700), (700, 2), (3, 30_000), (40, 60)])
def test_a_crop_of_any_shape_gets_layers_of_that_shape_and_a_blank_one_gets_no_ink(separators, method, shape):
    noise = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    layers = separators[method].separate(noise)
    assert layers.signature.shape == layers.print.shape == shape
    for level in (0, 200, 255):
        blank = separators[method].separate(np.full(shape, level, np.uint8))
        assert not (blank.signature | blank.print).any()


def test_the_default_method_starts_without_scipy_or_scikit_image():
    code = "import sys, inkroute.strokes.learned; sys.exit(bool({'scipy', 'skimage'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
