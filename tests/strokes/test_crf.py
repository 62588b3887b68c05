from itertools import combinations, product

import numpy as np
import pytest

from inkroute.strokes.crf import StrokeField, stroke_field


def energy(field, labels, weight):
    """The paper's formula, written out."""
    signed = 1 / (1 + np.exp(-field.log_odds))
    unary = -np.log(np.where(labels, signed, 1 - signed)).sum()
    return unary + weight * field.affinity[labels[field.edges[:, 0]] != labels[field.edges[:, 1]]].sum()


@pytest.mark.parametrize("seed", range(20))
def test_the_graph_cut_finds_the_energy_that_brute_force_does(seed):
    rng = np.random.default_rng(seed)
    edges = rng.permutation(list(combinations(range(8), 2)))[: rng.integers(1, 20)]
    field, weight = StrokeField(rng.normal(0, 2, 8), edges, rng.random(len(edges))), rng.uniform(0, 4)
    least = min(energy(field, np.array(labels), weight) for labels in product([False, True], repeat=8))
    assert energy(field, field.solve(weight), weight) == pytest.approx(least)


def test_a_doubtful_stroke_follows_its_sure_neighbours_only_when_the_weight_is_enough():
    field = stroke_field(np.array([[1, 1, 2, 2, 3, 3]], np.int32), np.array([0, 5, -1, 5.0]))
    assert field.solve(1)[1:].tolist() == [True, False, True]
    assert field.solve(2)[1:].tolist() == [True, True, True]


def test_strokes_that_touch_are_joined_by_the_distance_between_their_centres():
    strokes = np.array([[1, 1, 1, 2, 0, 0, 3], [4, 0, 0, 0, 0, 0, 0]], np.int32)
    touching = stroke_field(strokes, np.zeros(5))
    assert touching.edges.tolist() == [[1, 2], [1, 4]]
    assert touching.affinity == pytest.approx([1 / 3, 1 / (1 + 2**0.5)])
