import cv2
import numpy as np
import pytest
from PIL import Image

from inkroute.samples.ink import on_paper, trimmed
from inkroute.samples.lettering import Typeface
from inkroute.samples.signatures import design_writer
from inkroute.strokes.ink import stroke_width
from inkroute.strokes.learned import LearnedSeparator
from inkroute.training.job import Job
from tests import needs


def part(name):
    needs.module("torch")
    return needs.module(f"inkroute.training.scenes.{name}")


def test_a_word_traced_with_a_fine_pen_keeps_its_size_and_has_thinner_strokes():
    word = trimmed(cv2.dilate(Typeface().write("warm", 40), np.ones((3, 3), np.uint8)))
    traced = part("variations").with_fine_pen(word, np.random.default_rng(0))
    assert traced.shape == pytest.approx(word.shape, abs=8)
    assert 0 < stroke_width(traced > 0.3) < stroke_width(word > 0.3) / 2


def test_a_spliced_signature_starts_as_one_ends_as_the_other_and_keeps_their_scale():
    cutout = part("cutouts").Cutout
    first, second = (
        cutout(np.full(shape, ink, np.uint8), 100) for shape, ink in (((40, 200), 100), ((20, 100), 200))
    )
    joined = part("variations").spliced(first, second, np.random.default_rng(0))
    assert joined.darkness[:, 0].max() == 100
    assert joined.darkness[:, -1].max() == 200
    assert len(joined.darkness) == pytest.approx(40, abs=1)
    assert joined.size == joined.darkness.shape[1] / 2


def test_a_date_that_was_boxed_as_a_signature_teaches_nothing(tmp_path):
    rng, folder = np.random.default_rng(0), tmp_path / "filing_signatures"
    (folder / "train").mkdir(parents=True)
    inks = {
        "name.png": design_writer(rng).sign(rng),
        "date.png": part("handwritten").date(rng, []).darkness / 255,
    }
    rows = ["file\tregistrant\tbox"]
    for file, ink in inks.items():
        picture = on_paper(np.pad(ink, 10).astype(np.float32))
        Image.fromarray(picture).save(folder / "train" / file)
        rows.append(f"{file}\tHarwick Mills\t0,0,{picture.shape[1]},{picture.shape[0]}")
    (folder / "train.tsv").write_text("\n".join(rows))
    job = Job(tmp_path, tmp_path)
    sides = [
        list(part("real_marks").filed_signatures(job, LearnedSeparator(job.models), side))
        for side in (False, True)
    ]
    assert sorted(map(len, sides)) == [0, 1]
    (signature,) = sides[0] + sides[1]
    assert signature.darkness.shape == pytest.approx(inks["name.png"].shape, abs=8)


def test_a_crest_is_as_large_as_a_seal_and_may_enclose_a_picture():
    fonts = needs.module("inkroute.training.typefaces").training_fonts()
    block = part("cutouts").Cutout(np.full((50, 50), 255, np.uint8), 50)
    crest = part("marks").crest(np.random.default_rng(0), fonts, block)
    height, width = crest.darkness.shape[:2]
    assert 45 <= crest.size <= 95
    assert crest.darkness[height * 2 // 5 : height * 3 // 5, width * 2 // 5 : width * 3 // 5].min() > 200
