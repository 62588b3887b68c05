import cv2
import numpy as np
import pytest

from inkroute.detection.paper import merged
from inkroute.detection.paper.pyramid import dense_sift, spatial_pyramid
from inkroute.detection.paper.segmentation import non_text_regions, page_ink, solid_ink
from inkroute.values import Box, Detection


def typed_page():
    page = np.full((1100, 850), 255, np.uint8)
    for y in range(400, 800, 40):
        cv2.putText(page, "We thank you for your letter", (80, y), cv2.FONT_HERSHEY_SIMPLEX, 0.45, 0)
    return page


def test_erosion_both_ways_keeps_a_block_and_drops_lines_that_run_either_way():
    ink = np.zeros((60, 60), bool)
    ink[5:8, 5:55] = ink[15:55, 5:8] = ink[30:40, 30:40] = True
    core = np.zeros_like(ink)
    core[32:38, 32:38] = True
    assert np.array_equal(solid_ink(ink), core)


def test_lines_of_type_are_not_regions():
    assert non_text_regions(page_ink(typed_page())) == []


def test_a_solid_bar_and_a_pale_thin_ring_are_regions_even_on_a_shaded_page():
    page = typed_page()
    page[60:78, 100:200] = 0
    cv2.circle(page, (600, 150), 50, 170, 1)
    shaded = (page * np.linspace(0.6, 1, 850)).astype(np.uint8)
    assert non_text_regions(page_ink(shaded)) == [Box(550, 100, 651, 201), Box(100, 60, 200, 78)]


def test_dense_sift_describes_only_the_patches_that_an_edge_crosses():
    crop = np.full((200, 200), 255, np.uint8)
    crop[:, 100:] = 0
    lengths = np.linalg.norm(dense_sift(crop).reshape(16, 16, 128), axis=2)
    assert lengths[:, 7:9] == pytest.approx(1, abs=1e-4)
    assert not lengths[:, :5].any() and not lengths[:, 11:].any()


def test_the_pyramid_agrees_on_the_whole_and_differs_on_the_parts_when_words_change_places():
    codebook = np.eye(2, 128, dtype=np.float32)
    patches = np.repeat(codebook, 128, axis=0)
    above, below = spatial_pyramid(patches, codebook), spatial_pyramid(patches[::-1], codebook)
    assert above.shape == (21 * 2,)
    assert above @ above == pytest.approx(1)
    assert above @ below == pytest.approx(0.25)


def test_a_box_inside_another_gives_the_bigger_one():
    outer, inner = Detection("seal", Box(0, 0, 90, 90), 0.6), Detection("seal", Box(20, 20, 50, 50), 0.9)
    assert merged([inner, outer], reach=0) == [Detection("seal", outer.box, 0.9)]


def test_a_piece_between_two_others_joins_all_three_into_their_hull():
    boxes = [Box(0, 5, 30, 20), Box(70, 0, 99, 18), Box(34, 8, 66, 25)]
    assert merged([Detection("signature", box, 0.7) for box in boxes], reach=5) == [
        Detection("signature", Box(0, 0, 99, 25), 0.7)
    ]


def test_distant_marks_and_marks_of_different_kinds_stay_apart():
    marks = [
        Detection("seal", Box(0, 0, 90, 90), 0.9),
        Detection("signature", Box(10, 10, 80, 40), 0.8),
        Detection("seal", Box(96, 0, 180, 90), 0.7),
    ]
    assert merged(marks, reach=5) == marks
