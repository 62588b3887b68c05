"""The thesis's features, on shapes whose answers are known."""

import cv2
import numpy as np
import pytest

from inkroute.recognition.paper.blobs import SIDES, background_blobs, loops, reservoirs
from inkroute.recognition.paper.hog import block_histograms, interpolated_votes
from inkroute.recognition.paper.hough import peak_votes, r_table
from inkroute.recognition.paper.zernike import zernike_magnitudes


def drawn(*rows):
    return np.array([[cell == "#" for cell in row] for row in rows])


U = drawn("#...#", "#...#", "#...#", "#####")
WATER_IN_U = drawn(".###.", ".###.", ".###.", ".....")


def test_a_u_holds_water_from_the_top_and_from_no_other_side():
    assert np.array_equal(reservoirs(U, "top"), WATER_IN_U)
    assert not any(reservoirs(U, side).any() for side in ("left", "right", "bottom"))
    assert not loops(U).any()


@pytest.mark.parametrize(("turns", "side"), [(1, "left"), (2, "bottom"), (3, "right")])
def test_a_turned_u_holds_water_from_the_side_it_opens_to(turns, side):
    assert np.array_equal(reservoirs(np.rot90(U, turns), side), np.rot90(WATER_IN_U, turns))


def test_water_rises_only_to_the_lower_arm():
    lopsided = drawn("#...", "#..#", "#..#", "####")
    assert np.array_equal(reservoirs(lopsided, "top"), drawn("....", ".##.", ".##.", "...."))


def test_an_o_has_a_loop_even_when_its_stroke_is_joined_only_at_corners():
    ring = drawn(".##.", "#..#", "#..#", ".##.")
    assert np.array_equal(loops(ring), drawn("....", ".##.", ".##.", "...."))
    assert not any(reservoirs(ring, side).any() for side in SIDES)


def test_blobs_are_placed_on_the_figure_and_no_water_stands_between_components():
    figure = np.zeros((60, 140), np.uint8)
    figure[10:50, 10:60] = np.kron(U, np.full((10, 10), 255))
    cv2.circle(figure, (100, 30), 15, 255, 3)
    blobs = background_blobs(figure)
    order = np.argsort(blobs.origins)
    assert blobs.origins[order].tolist() == [SIDES.index("top"), len(SIDES)]
    assert np.allclose(blobs.centres[order], [(34.5, 24.5), (100, 30)], atol=0.1)


def hook(degrees, scale):
    corners = np.array([[(0, 0), (60, 0), (60, 20), (22, 20), (22, 80), (0, 80)]], np.float32) + 100
    turned = cv2.transform(corners, cv2.getRotationMatrix2D((130, 140), degrees, scale))
    return cv2.fillPoly(np.zeros((280, 280), np.uint8), turned.round().astype(np.int32), 1).astype(bool)


@pytest.mark.parametrize(("degrees", "scale"), [(17, 1), (45, 1), (90, 1), (200, 0.7), (313, 1.8)])
def test_zernike_magnitudes_do_not_change_under_rotation_and_scale(degrees, scale):
    upright = zernike_magnitudes(hook(0, 1))
    change = np.linalg.norm(zernike_magnitudes(hook(degrees, scale)) - upright)
    assert change < 0.1 * np.linalg.norm(zernike_magnitudes(np.ones((40, 40), bool)) - upright)


def test_the_zernike_moments_of_a_disc_are_those_of_the_formula():
    disc = cv2.circle(np.zeros((201, 201), np.uint8), (100, 100), 90, 1, -1).astype(bool)
    # The disc's radius is 1/sqrt(2) of the unit circle's: A00 = r^2 and A20 = 3 (r^4 - r^2).
    a00, a11, a20, a22 = zernike_magnitudes(disc)[:4]
    assert (a00, a11, a20, a22) == pytest.approx((0.5, 0, 0.75, 0), abs=0.02)


def test_a_blob_two_pixels_wide_has_moments():
    assert zernike_magnitudes(np.ones((9, 2), bool))[0] > 0


def test_a_direction_of_48_degrees_votes_as_in_the_thesis():
    lower, upper_share = interpolated_votes(np.array([48, 4, 176], np.float32))
    assert lower.tolist() == [1, 0, 7]
    assert upper_share == pytest.approx([(48 - 30) / 20, 0, 1])


def test_a_level_edge_fills_only_the_90_degree_bin_of_the_blocks_it_crosses():
    figure = np.zeros((200, 300), np.uint8)
    figure[100:] = 255
    blocks = block_histograms(figure).reshape(24, 24, 9)
    assert np.linalg.norm(blocks[11:13, :, 4]) == pytest.approx(1, abs=1e-3)


def test_blobs_vote_together_only_in_the_arrangement_of_the_r_table():
    labels, centres = np.arange(4), np.array([(20, 20), (90, 25), (40, 70), (75, 60)], np.float32)
    table = r_table(labels, centres, np.array([50, 40], np.float32))
    assert table[0] == [pytest.approx((np.hypot(30, 20), np.arctan2(20, 30)))]
    assert peak_votes(table, labels, centres + np.float32([33, 12]), (150, 150)) == 4
    assert peak_votes(table, labels[::-1], centres, (150, 150)) == 1
    assert peak_votes(table, labels + 4, centres, (150, 150)) == 0
