import numpy as np
import pytest

from inkroute.models import Models
from inkroute.splitting.cutter import Cutter
from inkroute.training.job import Job
from inkroute.training.mail import MailReader
from tests import needs
from tests.splitting.stacks import as_tiff, typed


def test_a_feature_is_never_turned_round_and_the_stored_trees_fit():
    fitting, rng = needs.module("inkroute.training.cutter.fitting"), np.random.default_rng(0)
    rows = rng.random((600, 3))
    cut = rows @ (1, 1, 0.5) > 1.25
    model = fitting.fit(["salutation", "digits", "later_page"], rows, cut, np.ones(600), trees=60, seed=0)
    assert np.mean((model.of_rows(rows) > 0) == cut) > 0.8
    assert (model.of_rows(np.maximum(rows, (0, 0, 1))) <= model.of_rows(rows) + 1e-9).all()


def test_listed_documents_are_read_once_and_give_a_model(tmp_path, monkeypatch):
    trainer, folder = needs.module("inkroute.training.cutter"), tmp_path / "mail" / "post"
    folder.mkdir(parents=True)
    for name in "ab":
        pages = [typed(f"Sender {name}", "Dear Sir,"), typed("Thank you", foot="Page 2")]
        (folder / f"{name}.tif").write_bytes(as_tiff(pages))
    (folder / "train.tsv").write_text("file\tsender\r\na.tif\tA\r\nb.tif\t\r\n", encoding="utf-16")
    job = Job(tmp_path, tmp_path, effort=0.005, report=lambda _: None)
    trainer.train(job)
    limits = Cutter(Models(tmp_path)).thresholds
    assert limits.sure_join < 0 < limits.sure_cut

    monkeypatch.setattr(MailReader, "_read", lambda *_: pytest.fail("read again"))
    assert [len(each.pages) for each in trainer.read_documents(job)["post"]] == [2, 2]
