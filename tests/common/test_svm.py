import numpy as np
import pytest

from inkroute.common.svm import GaussianSvm
from inkroute.errors import InputError
from inkroute.models import Models
from tests import needs


@pytest.fixture(scope="module")
def fit_svm():
    needs.module("sklearn")
    return needs.module("inkroute.training.paper.svm").fit_svm


def rings(count, seed):
    """Concentric classes, which no straight line divides."""
    rng = np.random.default_rng(seed)
    labels = np.arange(300) % count
    radius, angle = 1 + labels + rng.normal(0, 0.2, 300), rng.uniform(0, 2 * np.pi, 300)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=1), labels


@pytest.mark.parametrize("count", [2, 4])
def test_it_decides_as_libsvm_does(fit_svm, count):
    asked, truth = rings(count, 1)
    svm = fit_svm(*rings(count, 0), gamma=0.5)
    reference = needs.module("sklearn.svm").SVC(C=10, gamma=0.5).fit(*rings(count, 0))
    assert (svm.predict(asked) == reference.predict(asked)).mean() > 0.97
    assert svm.probabilities(asked).sum(axis=1) == pytest.approx(1, abs=1e-5)
    assert svm.probabilities(asked)[np.arange(300), truth].mean() > 0.85


def test_it_is_stored_without_pickle_and_without_loss(fit_svm, tmp_path):
    points, labels = rings(3, 0)
    svm = fit_svm(points, np.array(["logo", "seal", "signature"])[labels])
    np.savez_compressed(tmp_path / "rings.npz", **svm.to_arrays("svm_"))
    loaded = GaussianSvm.from_arrays(Models(tmp_path).arrays("rings.npz"), "svm_")
    assert np.array_equal(loaded.probabilities(points), svm.probabilities(points))
    assert loaded.predict([[0, 2]]).tolist() == ["seal"]
    assert loaded.probabilities([]).shape == (0, 3)


def test_one_class_is_refused(fit_svm):
    with pytest.raises(InputError, match="two classes"):
        fit_svm(*rings(1, 0))
