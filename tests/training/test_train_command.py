"""`inkroute train` from end to end, on a generated folder laid out as docs/training.md describes."""

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from inkroute import pipeline
from inkroute.common.imaging import to_grey
from inkroute.errors import InputError
from inkroute.evaluation.labelled import labelled_pages
from inkroute.methods import Method
from inkroute.models import SHIPPED, Models
from inkroute.names import METHODS
from inkroute.samples import ink, seals, signatures
from inkroute.training.job import Job
from inkroute.values import Box
from inkroute_workers.cli.main import cli
from tests import needs
from tests.labelled_folder import write_pages


def save(pixels, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(pixels).save(path)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    data, rng = tmp_path_factory.mktemp("labelled"), np.random.default_rng(0)
    write_pages(data, "train", letters_each=2)
    typed = to_grey(labelled_pages(data, "train")[0].read()[0].pixels)[870:, 190:] < 128
    words = ["file\twriter\ttext"]
    for number in range(18):
        name = ("Anna", "Brook", "Carl", "Dunn", "Emil", "Ford")[number // 3]
        writer = signatures.design_writer(rng, f"{name} {name}son")
        for take in range(3):
            signed = ink.on_paper(writer.sign(rng), margin=8)
            save(signed, data / "signatures" / "train" / str(number) / f"{take}.png")
        printed = typed[: signed.shape[0], 20 * number :][:, : signed.shape[1]]
        truth = (170 * (signed < 128) + 85 * printed).astype(np.uint8)
        save(truth, data / "overlap" / "train_truth" / f"{number}.png")
        save(ink.on_paper(seals.design_seal(rng).artwork()), data / "seal_crops" / "train" / f"{number}.jpg")
        word = ink.on_paper(signatures.design_writer(rng, name).sign(rng), margin=4)
        save(word, data / "words" / "train" / f"{number}.png")
        words.append(f"{number}.png\t{number // 4}\t{name}")
    (data / "words" / "train.tsv").write_text("\n".join(words) + "\n")
    for pictures in ("signatures/train/0", "seal_crops/train", "words/train", "overlap/train_truth"):
        for litter in (".DS_Store", "._0.png", "Thumbs.db"):
            (data / pictures / litter).write_bytes(b"\0\5\26\7")
    return data


def model_files(folder):
    return {path.name for path in folder.iterdir() if path.suffix in (".onnx", ".npz")}


@pytest.mark.slow
def test_a_short_run_rebuilds_every_shipped_model_and_both_methods_work_with_the_result(folder, tmp_path):
    needs.module("torch")
    out = tmp_path / "models"
    (out / ".cache").mkdir(parents=True)  # the user's own
    words = ["train", "--data", str(folder), "--out", str(out), "--effort", "0.001"]
    assert CliRunner().invoke(cli, words, catch_exceptions=False).exit_code == 0
    assert {path.name for path in out.iterdir()} == {*model_files(SHIPPED), ".cache"}
    models = Models(out)
    for file in model_files(out):
        assert models.network(file) if file.endswith(".onnx") else models.arrays(file)
    page, labels = labelled_pages(folder, "train")[0].read()
    for name in METHODS:
        method = Method(name, models)
        # So short a run finds little, but it must propose something.
        found, whole = method.detector.detect(page.pixels, 1e-4), Box(0, 0, *page.pixels.shape[1::-1])
        assert found
        assert all(1e-4 <= each.score <= 1 and each.box.clipped(whole) == each.box for each in found)
        for label in labels:
            descriptor = pipeline.describe(method, label.kind, pipeline.tidy(label.box.cut(page.pixels)))
            assert 0 <= method.recogniser(label.kind).compare(descriptor, [descriptor])[0] <= 1
        assert method.recogniser("signature").model != Method(name).recogniser("signature").model


def test_a_model_that_cannot_be_fine_tuned_gets_all_its_examples_when_others_are(folder, tmp_path):
    gather = needs.module("inkroute.training.recognition.imprints.designs").gather_designs
    jobs = [Job(folder, tmp_path, effort=0.001, fine_tune=each) for each in (False, True)]
    assert len({len(gather(job, np.random.default_rng(0))) for job in jobs}) == 1


@pytest.mark.parametrize("name", ["regions", "blobs"])
def test_the_same_seed_gives_the_same_paper_model(folder, tmp_path, name):
    needs.module("sklearn")
    trainer, results = needs.module(f"inkroute.training.paper.{name}"), []
    for _ in range(2):
        trainer.train(Job(folder, tmp_path, seed=7, effort=0.01))
        results.append(Models(tmp_path).arrays(f"{name}.npz"))
    assert len(results[0]["codebook"]) == {"regions": 256, "blobs": 30}[name]
    np.testing.assert_equal(*results)


@pytest.mark.parametrize(("name", "needed"), [("regions", "pages"), ("blobs", "signatures")])
def test_a_missing_data_folder_is_named(tmp_path, name, needed):
    with pytest.raises(InputError, match=f"{needed}.*docs/training.md"):
        needs.module(f"inkroute.training.paper.{name}").train(Job(tmp_path, tmp_path))
