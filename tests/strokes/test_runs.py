import numpy as np

from inkroute.models import Models
from inkroute.strokes import runs
from inkroute.strokes.runs import RunField, Runs


def rightwards(cover, log_odds):
    """The ink and the signature label along the first ray of the pixel at row 1, column 0."""
    found = Runs(cover, log_odds).evidence(np.array([cover.shape[1]]))
    ink, signature, _ = found[3:, 0].reshape(3, 5, 16)[:, :, 0]
    return ink.tolist(), np.round(signature).tolist()


def test_an_edge_passes_through_other_ink_but_not_over_paper():
    cover, log_odds = np.zeros((3, 12), np.float32), np.full((2, 3, 12), 9, np.float32)
    cover[1], log_odds[0, 1, 2:4] = 1, -9
    assert rightwards(cover, log_odds) == ([1, 1, 1, 1, 1], [1, -1, -1, 1, 1])
    cover[1, 3] = 0
    assert rightwards(cover, log_odds) == ([1, 1, 0, 0, 0], [1, -1, 0, 0, 0])


def test_only_doubtful_ink_changes_and_the_size_of_a_batch_does_not_matter(monkeypatch):
    field, rng = RunField.from_arrays(Models().arrays("separator.npz")), np.random.default_rng(0)
    cover = (rng.random((40, 60)) < 0.6).astype(np.float32)
    log_odds = rng.normal(0, 4, (2, 40, 60)).astype(np.float32)
    found = field.infer(cover, log_odds)
    assert np.array_equal((found != log_odds).any(0), (cover > 0) & (np.abs(log_odds).min(0) < 2))
    monkeypatch.setattr(runs, "_AT_ONCE", 100)
    np.testing.assert_allclose(field.infer(cover, log_odds), found, atol=1e-4)
