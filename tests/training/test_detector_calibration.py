from dataclasses import replace
from pathlib import Path

import numpy as np

from inkroute.detection.learned.inspection import Candidate
from inkroute.detection.learned.layout import FEATURE_COUNT
from inkroute.evaluation.labelled import Label, LabelledPage
from inkroute.names import KINDS
from inkroute.values import Box, Detection
from tests import needs

PAGE, TRUE, FALSE = Box(0, 0, 1000, 1400), Box(100, 200, 300, 300), Box(500, 900, 700, 1000)


def calibration_of_a_detector_that_only_the_inspector_can_correct():
    """The detector scores marks and false alarms alike, and cuts every mark short."""
    needs.module("matplotlib")
    trainer = needs.module("inkroute.training.detection.calibration")
    candidates = [
        Candidate(Detection("signature", TRUE._replace(x1=240), 0.5), PAGE, 0.5, TRUE, np.full(3, 2.0)),
        Candidate(Detection("signature", FALSE, 0.5), PAGE, 0.5, FALSE, np.full(3, -2.0)),
    ]
    labels = (Label("signature", TRUE, "", "", ignored=False),)
    page = LabelledPage(Path("1.png"), "own", ("signature",), labels)
    pages = [
        trainer.InspectedPage(page, source, labels, candidates, np.zeros((2, FEATURE_COUNT)))
        for source in range(20)
    ]
    return trainer, pages, trainer.fitted(pages)


def test_the_calibration_learns_which_network_to_believe():
    _, pages, calibration = calibration_of_a_detector_that_only_the_inspector_can_correct()
    right, wrong = calibration.detections(pages[0].candidates)
    assert (right.box, wrong.box) == (TRUE, FALSE)
    assert wrong.score < calibration.by_kind("threshold")["signature"] < right.score


def test_a_kind_without_examples_keeps_the_detectors_own_score():
    _, _, calibration = calibration_of_a_detector_that_only_the_inspector_can_correct()
    assert calibration.weights[KINDS.index("logo")].tolist() == [1, 0, 0, 0, 0, 0, 0, 0]


def test_cross_validation_reports_each_labelled_kind_of_each_set():
    trainer, pages, _ = calibration_of_a_detector_that_only_the_inspector_can_correct()
    (line,) = trainer.cross_validated(pages)
    assert "20 pages of own, signature: marks 20, false 0" in line
    assert line.endswith("f1 1.0")


def test_the_layout_model_learns_where_marks_are_and_says_nothing_without_enough_examples():
    trainer, pages, _ = calibration_of_a_detector_that_only_the_inspector_can_correct()
    rng = np.random.default_rng(0)
    many = [replace(pages[0], source=source, layouts=rng.random((2, FEATURE_COUNT))) for source in range(100)]
    for page in many:
        page.layouts[:, 1] += 1, 0
    _, (judged,) = trainer.fitted_layout(many, many[:1])
    assert judged.candidates[0].layout > 1 > -1 > judged.candidates[1].layout
    _, (judged,) = trainer.fitted_layout(many[:10], many[:1])
    assert [each.layout for each in judged.candidates] == [0, 0]


def test_a_kind_that_a_set_did_not_label_is_known_to_be_wrong_only_on_another_kinds_mark():
    _, (page, *_), _ = calibration_of_a_detector_that_only_the_inspector_can_correct()
    truth_of = needs.module("inkroute.training.detection.calibration.regression").truth_of
    seals = [replace(each, proposal=replace(each.proposal, kind="seal")) for each in page.candidates]
    assert [truth_of(seal, page) for seal in seals] == [(True, None), (False, None)]
