import json

import numpy as np
import pytest

from inkroute.common.imaging import to_grey
from inkroute.detection.learned import LearnedDetector
from inkroute.detection.learned.view import STRIDE
from inkroute.errors import InputError
from inkroute.evaluation.labelled import Label
from inkroute.models import Models
from inkroute.names import KINDS
from inkroute.samples.letters import Letter, design_sender, write_letter
from inkroute.strokes.learned import LearnedSeparator
from inkroute.training.datasets import read_grey
from inkroute.training.job import Job
from inkroute.values import Box
from tests import needs
from tests.labelled_folder import write_pages

BLOT = Box(170, 130, 250, 200)


def part(name):
    return needs.module(f"inkroute.training.{name}")


def scene_of_a_blot(kinds, labels=()):
    """A scene that shows the whole of a small sheet with one black block on it."""
    pixels = np.full((330, 420), 255, np.uint8)
    BLOT.cut(pixels)[:] = 0
    sheet = part("scenes.sheets").Sheet(pixels, kinds, labels)
    return part("scenes.scene").Scene(sheet, 256, 320, np.random.default_rng(0))


def weights_at_the_blot(scene):
    _, weight, _ = part("detection.detector.loss").targets(scene)
    return dict(zip(KINDS, weight[:, 128 // STRIDE, 160 // STRIDE] > 0, strict=True))


def test_ink_teaches_nothing_about_a_kind_that_its_set_did_not_label():
    scene = scene_of_a_blot(("signature",))
    assert weights_at_the_blot(scene) == {"logo": False, "seal": False, "signature": True}
    assert scene.known[:, :4].all(), "blank paper is known to hold no mark"


def test_a_labelled_mark_is_known_to_be_of_no_other_kind():
    scene = scene_of_a_blot(("logo",), (Label("logo", BLOT, "", "", ignored=False),))
    assert all(weights_at_the_blot(scene).values())
    assert [kind for kind, _ in scene.marks] == ["logo"]


def test_an_ignored_region_is_neither_a_positive_nor_a_negative():
    scene = scene_of_a_blot(KINDS, (Label("signature", BLOT, "", "", ignored=True),))
    assert not weights_at_the_blot(scene)["signature"]
    assert scene.marks == []


@pytest.mark.parametrize("turns", range(4))
def test_boxes_follow_their_ink_when_a_scene_is_turned(turns):
    scene = scene_of_a_blot(KINDS)
    scene.pixels[:] = 255
    scene.paste("seal", part("scenes.cutouts").Cutout(np.full((30, 90), 255, np.uint8), 60), at=(70, 50))
    scene.finish(turns)
    ((_, box),) = scene.marks
    assert box.cut(scene.pixels).mean() < scene.pixels.mean() - 40
    assert np.rot90(scene.pixels, scene.turns)[45:55, 60:80].mean() < scene.pixels.mean() - 40


@pytest.mark.slow
def test_fine_tuning_needs_only_pages_and_a_refit_keeps_the_calibration(tmp_path):
    labels = write_pages(tmp_path / "data", "train", letters_each=1)
    job = Job(tmp_path / "data", tmp_path, effort=0.0005, fine_tune=True)
    for name in ("detector", "inspector", "calibration"):
        part(f"detection.{name}").train(job)
    files = ("detector.onnx", "inspector.onnx", "detector.npz", "layout.npz")
    before = {file: (tmp_path / file).read_bytes() for file in files}
    found = LearnedDetector(job.models).detect(read_grey(labels.parent / "train-0.jpg"), 0)
    assert found and all(0 <= mark.score <= 1 for mark in found)
    part("detection.refit").train(job)
    changed = [file for file in files if (tmp_path / file).read_bytes() != before[file]]
    assert changed == ["detector.onnx", "inspector.onnx"]


def test_training_without_labelled_pages_says_what_is_missing(tmp_path):
    with pytest.raises(InputError, match=r"train\.json"):
        part("detection.detector").train(Job(tmp_path, tmp_path))


def test_a_vacated_letter_has_a_slot_and_no_ink_where_its_signature_was():
    rng = np.random.default_rng(0)
    page, boxes = write_letter(design_sender(rng, "Harwick Mills", "Nora Pellham"), Letter("Lease", ()), rng)
    page, labels = to_grey(page), tuple(Label(kind, box, "", "", False) for kind, box in boxes.items())
    sheet, signed = part("scenes.real_marks").vacated(page, KINDS, labels, LearnedSeparator(Models()), False)
    (slot,) = sheet.slots
    assert "signature" not in [label.kind for label in sheet.labels]
    assert (slot.cut(sheet.pixels) < 200).mean() < 0.3 * (boxes["signature"].cut(page) < 200).mean()
    assert (signed == 0).sum() == (boxes["signature"].cut(signed, margin=6) == 0).sum() > 500


def test_pages_that_share_a_signer_are_never_on_both_sides_of_the_hold_out(tmp_path):
    coco = {
        "images": [{"id": number, "file_name": f"{number}.png"} for number in range(120)],
        "categories": [{"id": 1, "name": "signature"}],
        "annotations": [
            {"image_id": number, "category_id": 1, "bbox": [0, 0, 9, 9], "identity": f"signer {number % 40}"}
            for number in range(120)
        ],
    }
    (tmp_path / "pages" / "own").mkdir(parents=True)
    (tmp_path / "pages" / "own" / "train.json").write_text(json.dumps(coco))
    fitted, held_out, both = (part("splits").training_pages(tmp_path, side) for side in (False, True, None))
    assert len(fitted) + len(held_out) == len(both) == 120
    assert 0 < len(held_out) < len(fitted)
    assert not {each.page.labels[0].identity for each in fitted} & {
        each.page.labels[0].identity for each in held_out
    }
