"""What an earlier release skipped, or left behind when it deleted, is put right by the upgrade."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date

from inkroute.mailroom.archive import erasing, images
from inkroute.mailroom.archive.word_search import search_words
from inkroute.mailroom.flow import upkeep
from inkroute.mailroom.services import Services
from inkroute.pages import read_pages
from inkroute.settings import Settings
from inkroute_workers.delivery.local import deliver_now
from tests.delivery.office import Office
from tests.mailroom.desk import DELIVERY, REMINDER
from tests.mailroom.test_released_homes import HOMES
from tests.planted import WORD, places


def test_skipped_mail_waits_for_a_person_and_earlier_deletions_are_finished(tmp_path):
    settings = replace(Settings.load(), retention_days=1, intake_folder=tmp_path / "scans")
    shutil.unpack_archive(HOMES / "d381ae0.zip", settings.home)
    with closing(sqlite3.connect(settings.home / "catalog.db")) as db, db:
        ids = dict(db.execute("SELECT source, id FROM documents"))
        db.execute("UPDATE deliveries SET state = 'skipped'")
        db.execute("UPDATE documents SET finished_at = 0, created_at = 1e9, submitted_by = 'intake:folder'")
        db.execute("INSERT INTO parts VALUES (?, 1, '[1]', 1, 'stored', NULL)", [ids[REMINDER]])
        for action, subject, detail in (
            ("sender.add", WORD, {}),
            ("sender.rename", "Later", {"was": WORD}),
            ("sender.remove", "Later", {}),
        ):
            db.execute(
                "INSERT INTO audit VALUES (NULL, 0, 'ann', ?, ?, ?)", [action, subject, json.dumps(detail)]
            )

    with closing(Services(settings)) as services:
        office, filed = Office(services), settings.intake_folder / f"done/{date.fromtimestamp(1e9)}/a.tif"
        filed.parent.mkdir(parents=True)
        filed.write_bytes(images.original(services, ids[DELIVERY]))
        office.configure("logistics: {folder: logistics}")
        deliver_now(services)
        upkeep.tidy_up(services)
        assert office.delivery(ids[DELIVERY]).state == "failed"
        assert [hit.id for hit in search_words(services, "corv* freight")] == [ids[DELIVERY]]
        (page,) = read_pages(images.original(services, ids[REMINDER]))
        assert (page.pixels.min(), search_words(services, "turbine"), places(services)) == (255, [], set())

        office.configure("logistics: none")
        deliver_now(services)
        assert (erasing.expire(services), filed.exists()) == (1, False)
