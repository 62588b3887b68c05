import numpy as np
import pytest

from inkroute.detection.learned.calibration import CALIBRATION_FILE, FEATURES, Calibration
from inkroute.detection.learned.inspection import Candidate
from inkroute.models import Models
from inkroute.names import KINDS
from inkroute.values import Box, Detection

PAGE, HERE = Box(0, 0, 1000, 1400), Box(100, 200, 300, 300)


@pytest.fixture(scope="module")
def shipped():
    return Calibration.from_arrays(Models().arrays(CALIBRATION_FILE))


def score(calibration, kind, detector, inspector, layout=0):
    logits = None if inspector is None else np.full(3, inspector, np.float32)
    (mark,) = calibration.detections(
        [Candidate(Detection(kind, HERE, detector), PAGE, 0.5, HERE, logits, layout)]
    )
    return mark.score


@pytest.mark.parametrize("kind", KINDS)
def test_the_inspector_settles_what_the_detector_leaves_in_doubt(shipped, kind):
    assert score(shipped, kind, 0.45, -5) < shipped.by_kind("threshold")[kind] < score(shipped, kind, 0.45, 5)


@pytest.mark.parametrize(("layout", "kind"), [(3, "logo"), (-3, "seal")])
def test_a_crest_whose_score_is_divided_between_two_kinds_is_reported_once_by_its_place(
    shipped, layout, kind
):
    logo = Candidate(Detection("logo", HERE, 0.55), PAGE, 0.5, HERE, np.ones(3), layout)
    seal = Candidate(Detection("seal", HERE, 0.5), PAGE, 0.5, HERE, np.ones(3))
    marks = shipped.detections([logo, seal])
    assert [mark.kind for mark in marks if mark.score >= shipped.by_kind("threshold")[mark.kind]] == [kind]


@pytest.mark.parametrize("kind", KINDS)
def test_likely_proposals_are_reported_and_unlikely_ones_are_not(shipped, kind):
    threshold = shipped.by_kind("threshold")[kind]
    assert score(shipped, kind, 0.2, 0) < threshold < score(shipped, kind, 0.9, 0)
    assert score(shipped, kind, 0.19, None) < threshold


@pytest.mark.parametrize("kind", ["logo", "signature"])
def test_the_place_settles_a_doubt_but_never_outweighs_the_ink(shipped, kind):
    threshold = shipped.by_kind("threshold")[kind]
    assert score(shipped, kind, 0.5, 0, layout=-3) < threshold < score(shipped, kind, 0.5, 0, layout=3)
    assert score(shipped, kind, 0.3, -3, layout=50) < threshold < score(shipped, kind, 0.8, 3, layout=-50)


def test_a_box_moves_towards_the_inspectors_and_its_margin_stays_on_the_page():
    half = np.full(3, 0.5)
    calibration = Calibration(np.zeros((3, len(FEATURES))), half, np.full(3, 2), half, half)
    candidate = Candidate(Detection("seal", Box(0, 100, 200, 200), 0.9), PAGE, 0.5, Box(0, 120, 300, 200))
    assert calibration.detections([candidate])[0].box == Box(0, 106, 254, 204)
