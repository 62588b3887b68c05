import numpy as np
from hypothesis import given
from hypothesis.extra.numpy import array_shapes, arrays
from skimage import morphology

from inkroute.strokes.skeleton import cut_strokes, junctions, thin

masks = arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=24))


@given(masks)
def test_thinning_agrees_with_scikit_image(ink):
    assert np.array_equal(thin(ink), morphology.thin(ink))


@given(masks)
def test_all_ink_and_no_paper_is_in_a_stroke_and_no_number_is_skipped(ink):
    strokes = cut_strokes(ink, thin(ink))
    assert np.array_equal(strokes > 0, ink)
    assert np.bincount(strokes.ravel())[1:].all()


def test_a_cross_is_cut_into_its_four_arms():
    ink = np.zeros((41, 41), bool)
    ink[18:23, 2:39] = ink[2:39, 18:23] = True
    strokes = cut_strokes(ink, thin(ink))
    assert np.abs(np.argwhere(junctions(thin(ink))) - 20).max() <= 2
    assert sorted(strokes[[20, 20, 4, 36], [4, 36, 20, 20]]) == [1, 2, 3, 4] == list(np.unique(strokes)[1:])


def test_a_ring_has_no_junction_and_is_one_stroke():
    ink = np.abs(np.hypot(*np.ogrid[-20:21, -20:21]) - 14) < 2.5
    assert not junctions(thin(ink)).any()
    assert cut_strokes(ink, thin(ink)).max() == 1
