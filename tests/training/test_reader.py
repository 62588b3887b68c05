import numpy as np
import pytest

from inkroute.common.imaging import encode_png
from inkroute.errors import InputError
from inkroute.models import Models
from inkroute.pruning.words.reader import ReadingPruner
from inkroute.samples.capitals import write_capitals
from inkroute.training.job import Job
from inkroute.training.pruning.examples import gather_examples
from tests import needs


def test_a_folder_without_words_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"no words listed in words/train\.tsv"):
        gather_examples(Job(tmp_path, tmp_path), 10)


def test_the_same_seed_trains_the_same_usable_reader(tmp_path):
    trainer, rng = needs.module("inkroute.training.pruning.reader"), np.random.default_rng(0)
    (tmp_path / "words/train").mkdir(parents=True)
    for town in ("ely", "bonn", "zurich"):
        (tmp_path / f"words/train/{town}.png").write_bytes(encode_png(write_capitals(town, rng)))
    (tmp_path / "words/train.tsv").write_text(
        "file\ttext\nely.png\tEly\nbonn.png\tBonn\nzurich.png\tZürich", "utf-8"
    )
    word, readings = write_capitals("bonn", rng), []
    for out in (tmp_path / "first", tmp_path / "second"):
        out.mkdir()
        trainer.train(Job(tmp_path, out, effort=1e-6))
        readings.append(ReadingPruner(Models(out)).read(word))
    assert np.isfinite(readings[0]).all()
    assert np.array_equal(*readings)
