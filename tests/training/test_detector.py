import importlib
import json

import numpy as np
import pytest
from PIL import Image

from inkroute.detection.learned import LearnedDetector
from inkroute.detection.learned.view import STRIDE
from inkroute.errors import InputError
from inkroute.labelled import Label
from inkroute.names import KINDS
from inkroute.samples.letters import Letter, design_sender, write_letter
from inkroute.training.job import Job
from inkroute.values import Box
from tests import needs

BLOT = Box(170, 130, 250, 200)


def part(name=""):
    needs.module("torch")
    return importlib.import_module(f"inkroute.training.detector{name}")


def scene_of_a_blot(kinds, labels=()):
    """A scene that shows the whole of a small sheet with one black block on it."""
    pixels = np.full((330, 420), 255, np.uint8)
    BLOT.cut(pixels)[:] = 0
    sheet = part(".sheets").Sheet(pixels, kinds, labels)
    return part(".scenes").Scene(sheet, 256, 320, np.random.default_rng(0))


def weights_at_the_blot(scene):
    _, weight, _ = part(".loss").targets(scene)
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
    scene.paste("seal", part(".cutouts").Cutout(np.full((30, 90), 255, np.uint8), 60), at=(70, 50))
    scene.finish(turns)
    ((_, box),) = scene.marks
    assert box.cut(scene.pixels).mean() < scene.pixels.mean() - 40
    assert np.rot90(scene.pixels, scene.turns)[45:55, 60:80].mean() < scene.pixels.mean() - 40


def test_training_on_a_few_pages_writes_a_detector_that_runs(tmp_path):
    rng, folder = np.random.default_rng(0), tmp_path / "data" / "pages" / "own"
    page, boxes = write_letter(design_sender(rng, "Harwick Mills", "Nora Pellham"), Letter("Lease", ()), rng)
    folder.mkdir(parents=True)
    Image.fromarray(page).save(folder / "1.jpg")
    coco = {
        "images": [{"id": 1, "file_name": "1.jpg"}],
        "categories": [{"id": number, "name": kind} for number, kind in enumerate(boxes)],
        "annotations": [
            {"image_id": 1, "category_id": number, "bbox": [box.x0, box.y0, box.width, box.height]}
            for number, box in enumerate(boxes.values())
        ],
    }
    (folder / "train.json").write_text(json.dumps(coco))
    job = Job(tmp_path / "data", tmp_path, effort=0.0005)
    part().train(job)
    assert job.models.path("detector.onnx").parent == tmp_path
    assert all(0 <= mark.score <= 1 for mark in LearnedDetector(job.models).detect(page, 0))


def test_training_without_labelled_pages_says_what_is_missing(tmp_path):
    with pytest.raises(InputError, match=r"train\.json"):
        part().train(Job(tmp_path, tmp_path))
