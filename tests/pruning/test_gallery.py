import numpy as np

from inkroute.pruning.gallery import Gallery, Sample
from inkroute.pruning.recent import Recent
from inkroute.values import Descriptor


def described(*vectors):
    vectors = np.array(vectors, np.float32)
    return Descriptor("m", vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def gallery_of(vectors):
    return Gallery.of([Sample(str(row), "x", described(vector)) for row, vector in enumerate(vectors)])


def test_the_shortlist_is_nearest_to_any_view_of_the_query():
    gallery, query = gallery_of(np.eye(4)), described([0, 0.8, 0.6, 0], [0, 0, 0, 1])
    assert gallery.nearest(query, 2) == ["3", "1"]
    assert gallery.nearest(query, 9) == ["3", "1", "2", "0"]


def test_a_crowd_of_similar_designs_does_not_push_out_the_one_that_shares_a_rare_trait():
    rng, common, rare = np.random.default_rng(0), np.eye(16)[0], np.eye(16)[15]
    crowd = common + np.pad(rng.normal(0, 0.2, (500, 8)), ((0, 0), (1, 7)))
    gallery, query = gallery_of([0.2 * common + rare, *crowd]), described(common + 0.5 * rare)
    assert "0" not in gallery.nearest(query, 100)
    assert gallery.likeliest(query, 6)[0] == "0"


def test_only_a_large_gallery_drops_samples_far_behind_the_best_and_it_keeps_twins():
    vectors = np.random.default_rng(0).standard_normal((400, 32))
    vectors[1] = vectors[0]
    query = described(vectors[0])
    assert gallery_of(vectors).likeliest(query, 6, furthest_behind=0.1) in (["0", "1"], ["1", "0"])
    assert len(gallery_of(vectors[:20]).likeliest(query, 6, furthest_behind=0.1)) == 6


def test_a_large_gallery_of_one_design_still_gives_a_shortlist():
    assert len(gallery_of(np.ones((300, 8))).likeliest(described(np.ones(8)), 6, 0.1)) == 6


def test_sketches_are_made_once_and_pass_to_the_next_gallery_without_removed_samples():
    fetched, descriptor = [], described([1.0])

    def fetch(ids):
        fetched.extend(ids)
        return {id_: descriptor for id_ in ids if id_ != "gone"}

    first = Gallery(dict.fromkeys(("a", "gone"), "x"), np.ones((2, 1)), fetch)
    assert list(first.sketches(["a", "gone"], lambda each: each.vectors)) == ["a"]
    second = Gallery(dict.fromkeys("ab", "x"), np.ones((2, 1)), fetch, follows=first)
    assert list(second.sketches(["b", "a"], lambda each: each.vectors)) == ["b", "a"]
    assert fetched == ["a", "gone", "b"]


def test_what_was_used_longest_ago_is_forgotten_first():
    recent, made = Recent(most=2), []
    for ids in ("ab", "a", "c", "ab"):
        recent.of(ids, lambda missing: made.extend(missing) or dict.fromkeys(missing, 1))
    assert made == ["a", "b", "c", "b"]
