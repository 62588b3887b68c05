import multiprocessing
import os
import signal
from contextlib import closing

from inkroute_workers.intake.examiner import Examiner
from tests.pages.made import several


def test_a_reader_that_was_killed_is_replaced_and_the_file_is_not_blamed(examiner):
    assert examiner.objection(b"\1junk").code == "unsupported"
    for child in multiprocessing.active_children():
        if child.name == "examiner":
            os.kill(child.pid, signal.SIGKILL)
    assert examiner.objection(several("PDF", 2)) is None


def never_done(data, name):
    signal.pause()


def test_a_file_that_outlasts_the_time_limit_is_refused_and_leaves_no_process(monkeypatch):
    monkeypatch.setattr("inkroute_workers.intake.examiner._objection", never_done)
    before = set(multiprocessing.active_children())
    with closing(Examiner(time_limit=0.1)) as hasty:
        assert "crashed or hung" in hasty.objection(b"a scan").message
        assert set(multiprocessing.active_children()) == before
