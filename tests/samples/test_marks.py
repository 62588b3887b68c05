import cv2
import numpy as np
import pytest

from inkroute.samples.ink import imprint, on_paper, overprint
from inkroute.samples.logos import design_logo
from inkroute.samples.seals import SHAPES, design_seal
from inkroute.samples.signatures import design_writer
from inkroute.values import Box


def rng(seed):
    return np.random.default_rng(seed)


def likeness(first, second):
    small = [cv2.resize(ink, (32, 12), interpolation=cv2.INTER_AREA).ravel() for ink in (first, second)]
    return np.corrcoef(*small)[0, 1]


def changed_radii(first, second):
    """How far from the centre two dies of one size differ, as shares of the radius."""
    points = np.argwhere(abs(first - second) > 0.5) / first.shape * 2 - 1
    return np.hypot(*points.T)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_seed_gives_one_seal_and_another_seed_another(shape):
    first, again, other = (design_seal(rng(seed), shape=shape).artwork() for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert 0.02 < first.mean() < 0.8


def test_relettering_keeps_the_rings_and_changes_the_words():
    seal = design_seal(rng(3), shape="round")
    radii = changed_radii(seal.artwork(), seal.relettered(rng(4)).artwork())
    assert len(radii) > 1000
    assert radii.max() < 0.96


def test_redating_changes_only_the_middle():
    seal = design_seal(rng(3), shape="round", dated=True)
    radii = changed_radii(seal.artwork(), seal.redated(rng(4)).artwork())
    assert len(radii) > 100
    assert radii.max() < 0.65


def test_a_seal_without_a_date_is_not_given_one():
    seal = design_seal(rng(3), dated=False)
    assert seal.redated(rng(4)) == seal


def test_a_worn_imprint_leaves_less_ink():
    artwork = design_seal(rng(5), shape="round").artwork()
    crisp, worn = (imprint(artwork, rng(6), angle=0, wear=wear).sum() for wear in (0, 1))
    assert 0.1 * crisp < worn < 0.75 * crisp


def test_an_imprint_at_a_right_angle_swaps_its_sides():
    artwork = design_seal(rng(5), shape="oval").artwork()
    assert imprint(artwork, rng(6), angle=90, wear=0).shape == pytest.approx(artwork.shape[::-1], abs=4)


def test_a_writer_never_repeats_but_is_more_like_themself_than_a_namesake():
    writer, namesake = (design_writer(rng(seed), "Ada Quill") for seed in (1, 2))
    first, second = writer.sign(rng(3)), writer.sign(rng(4))
    assert not np.array_equal(first, second)
    assert likeness(first, second) > likeness(first, namesake.sign(rng(4))) + 0.2


def test_logos_are_trimmed_to_their_ink():
    for seed in range(20):
        inked = design_logo(rng(seed)).min(axis=2) < 250
        assert all(edge.any() for edge in (inked[0], inked[-1], inked[:, 0], inked[:, -1]))


def test_overprinting_darkens_only_the_part_that_is_on_the_page():
    page, mark = np.full((4, 4), 200, np.uint8), on_paper(np.full((3, 3), 0.5, np.float32))
    assert overprint(page, mark, -1, 2) == Box(-1, 2, 2, 5)
    overprint(page, mark, 9, -9)
    assert page.tolist() == [[200] * 4] * 2 + [[100, 100, 200, 200]] * 2
