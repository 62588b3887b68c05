from dataclasses import replace

import cv2
import numpy as np
import pytest
import segno

from inkroute.common.imaging import resized, to_grey
from inkroute.detection.learned import LearnedDetector, _weak
from inkroute.models import Models
from inkroute.samples.ink import BLACK, on_paper, overprint
from inkroute.samples.lettering import Typeface
from inkroute.samples.letters import Letter, design_sender, write_letter
from inkroute.values import Box, Detection

PROSE = (
    "Thank you for your letter about the lease of the warehouse. We have now read the draft with our "
    "client, who is happy to go ahead on the terms that you propose, starting in the first week of June.",
) * 3


@pytest.fixture(scope="module")
def detector():
    return LearnedDetector(Models())


@pytest.fixture(scope="module")
def sender():
    return design_sender(np.random.default_rng(1), "Harwick Mills", "Nora Pellham", "2 Weir Road, Harwick")


@pytest.fixture(scope="module")
def letter(sender):
    marks = ("logo", "seal", "signature")
    return write_letter(sender, Letter("The lease", PROSE, marks=marks), np.random.default_rng(2))


@pytest.fixture
def unsigned(sender):
    return write_letter(sender, Letter("The lease", PROSE, marks=()), np.random.default_rng(2))[0]


def assert_finds(found, boxes, overlap=0.7):
    assert sorted(mark.kind for mark in found) == sorted(boxes)
    assert min(mark.box.iou(boxes[mark.kind]) for mark in found) > overlap


def jpeg(pixels):
    return cv2.imdecode(cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, 30])[1], cv2.IMREAD_UNCHANGED)


FORMS = {
    "colour": lambda page: page,
    "grey": to_grey,
    "bilevel": lambda page: np.where(to_grey(page) > 185, 255, 0).astype(np.uint8),
    "shaded": lambda page: ((page * 0.7 + 50) * np.linspace(0.6, 1, page.shape[1])[:, None]).astype(np.uint8),
    "jpeg": jpeg,
}


@pytest.mark.parametrize("form", FORMS)
def test_all_three_kinds_are_found_however_the_page_was_scanned(detector, letter, form):
    page, boxes = letter
    assert_finds(detector.detect(FORMS[form](page)), boxes)


@pytest.mark.parametrize("scale", [0.4, 2.5])
def test_resolution_does_not_matter(detector, letter, scale):
    page, boxes = letter
    scaled = {kind: Box(*(round(edge * scale) for edge in box)) for kind, box in boxes.items()}
    assert_finds(detector.detect(resized(page, scale)), scaled)


@pytest.mark.parametrize("fed", range(4))
def test_a_turned_sheet_gives_boxes_as_shown_and_crops_that_stand_upright(detector, letter, fed):
    page = letter[0]
    upright = {mark.kind: mark.box for mark in detector.detect(page)}
    shown = np.rot90(page, fed)
    found = detector.detect(shown)
    assert {mark.turns for mark in found} == {-fed % 4}
    places = {}
    for mark in found:
        covered = np.zeros(shown.shape[:2], np.uint8)
        mark.box.cut(covered)[:] = 1
        x, y, width, height = cv2.boundingRect(np.ascontiguousarray(np.rot90(covered, mark.turns)))
        places[mark.kind] = Box(x, y, x + width, y + height)
    assert all(places[kind].iou(box) > 0.85 for kind, box in upright.items())


def test_a_few_degrees_of_skew_are_not_a_turn(detector, letter):
    page = letter[0]
    skew = cv2.getRotationMatrix2D((827, 1170), 4, 1)
    found = detector.detect(cv2.warpAffine(page, skew, page.shape[1::-1], borderValue=(255, 255, 255)))
    assert sorted((mark.kind, mark.turns) for mark in found) == [("logo", 0), ("seal", 0), ("signature", 0)]


def test_four_seals_on_a_page_are_four_marks(detector, sender, unsigned):
    rng = np.random.default_rng(3)
    places = [(250, 950), (1100, 1000), (700, 1700), (1050, 1720)]
    boxes = [overprint(unsigned, sender.mark("seal", rng), x, y) for x, y in places]
    found = detector.detect(unsigned)
    assert [mark.kind for mark in found] == ["seal"] * 4
    assert all(max(box.iou(mark.box) for mark in found) > 0.75 for box in boxes)


def test_a_signature_under_a_seal_is_a_mark_of_its_own(detector, sender, unsigned):
    rng = np.random.default_rng(4)
    boxes = {
        "signature": overprint(unsigned, sender.mark("signature", rng), 700, 1750),
        "seal": overprint(unsigned, sender.mark("seal", rng), 900, 1650),
    }
    assert_finds(detector.detect(unsigned), boxes, overlap=0.5)


def test_an_empty_line_a_qr_code_and_a_smudge_are_not_marks(detector, unsigned):
    code = np.kron(segno.make("https://example.org/pay/20418").matrix, np.ones((8, 8)))
    overprint(unsigned, np.dstack([255 - 255 * code] * 3).astype(np.uint8), 1150, 1600)
    smudge = cv2.ellipse(
        np.full((200, 300, 3), 255, np.uint8), (150, 100), (70, 25), 20, 0, 360, (60,) * 3, -1
    )
    overprint(unsigned, cv2.GaussianBlur(smudge, (0, 0), 12), 600, 1800)
    assert detector.detect(unsigned) == []


def test_a_sheet_of_forty_signatures_is_not_cut_short(detector, sender):
    rng, page = np.random.default_rng(6), np.full((2339, 1654, 3), 255, np.uint8)
    places = [(60 + 400 * column, 120 + 215 * row) for row in range(10) for column in range(4)]
    boxes = [overprint(page, resized(sender.mark("signature", rng), 0.7), x, y) for x, y in places]
    name = on_paper(Typeface().write("Signed by the tenant named here", 24), BLACK)
    for x, y in places:
        overprint(page, name, x, y + 105)
    found = detector.detect(page, 0.1)
    assert sum(any(box.iou(mark.box) > 0.5 for mark in found) for box in boxes) >= 36


def test_weak_detections_are_few_come_last_and_change_no_other(detector, letter):
    page, boxes = letter
    sure = detector.detect(page)
    seal = next(mark for mark in sure if mark.kind == "seal")
    above = seal.score + 1e-6
    found = detector.detect(page, above, weak=frozenset({"seal"}))
    strong = detector.detect(page, above)
    assert found[: len(strong) + 1] == [*strong, replace(seal, weak=True)]
    assert len(found) <= len(strong) + 2
    assert all(mark.kind == "seal" and mark.weak for mark in found[len(strong) :])
    assert seal.box.iou(boxes["seal"]) > 0.7


def test_half_the_weak_threshold_is_enough_on_the_ink_of_a_mark_of_another_kind():
    seal = Detection("seal", Box(100, 100, 200, 200), 0.9)
    crest, elsewhere = Detection("logo", seal.box, 0.15), Detection("logo", Box(400, 100, 500, 200), 0.15)
    for reported in ([seal], []):
        assert _weak([seal, crest, elsewhere], reported, {"logo": 0.2}) == [replace(crest, weak=True)]


def test_a_lower_score_only_adds_marks(detector, letter):
    eager = detector.detect(letter[0], 0.02)
    assert [mark for mark in eager if mark.score >= detector.thresholds[mark.kind]] == detector.detect(
        letter[0]
    )
    assert [mark.score for mark in eager] == sorted((mark.score for mark in eager), reverse=True)


@pytest.mark.parametrize("shape", [(1, 1), (2, 3, 3), (1, 30000), (30000, 2, 3), (40, 40), (7000, 7000)])
@pytest.mark.parametrize("level", [0, 255])
def test_a_blank_picture_of_any_shape_has_no_marks(detector, shape, level):
    assert detector.detect(np.full(shape, level, np.uint8)) == []


@pytest.mark.parametrize("shape", [(5, 7), (9, 4000, 3), (300, 200)])
def test_boxes_stay_inside_the_picture(detector, shape):
    noise = np.random.default_rng(5).integers(0, 256, shape, np.uint8)
    for mark in detector.detect(noise, 0):
        assert 0 <= mark.box.x0 < mark.box.x1 <= shape[1]
        assert 0 <= mark.box.y0 < mark.box.y1 <= shape[0]
