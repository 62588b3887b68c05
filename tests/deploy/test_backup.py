"""The commands of docs/operations.md, run as they are written."""

import os
import shutil
import uuid
from contextlib import closing
from pathlib import Path

from inkroute.catalog import api_keys
from inkroute.catalog.directory import samples
from inkroute.mailroom.archive import images, mark_search, stored_mail
from inkroute.mailroom.crops import read_crop
from inkroute.mailroom.directory import destinations
from inkroute.mailroom.flow import local, upkeep
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.settings import Settings
from tests import needs
from tests.delivery.office import Office
from tests.deploy.tools import follow
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER, Desk
from tests.postgresql import programs
from tests.stack import enrol_demo


def shell_of(folder, **settings):
    """An operator's environment. Nothing else is inherited, since rclone heeds AWS_ and RCLONE_ variables."""
    places = {"HOME": folder, "INKROUTE_HOME": folder / "mail room", "BACKUP": folder / "a backup"}
    return {"PATH": os.environ["PATH"]} | {name: str(path) for name, path in places.items()} | settings


def all_that_is_kept(services, id_, secret):
    mail = stored_mail.read(services, id_)
    with services.catalog.reading() as db:
        gallery = [(each.name, samples.crop(db, each.id)) for each in samples.listing(db)]
        key, rules = api_keys.authenticate(db, secret, None).name, rules_in_force(db)[1].destinations
    crops = [images.cleaned(services, mark) for mark in mail.marks]
    return mail.to_json(), images.original(services, id_), crops, gallery, key, rules


def lose_and_restore(demo, before, back_up, after, restore):
    with closing(Services(Settings.load(before))) as services:
        enrol_demo(services, demo)
        desk = Desk(services, demo)
        finished, unfinished = desk.ingest(REMINDER), desk.submit(DELIVERY)
        with services.catalog.writing() as db:
            secret = api_keys.create(db, "post room", "submit", "test")[1]
        kept = all_that_is_kept(services, finished.document.id, secret)
        Office(services).configure("accounts: none")
        follow("operations.md", *back_up, "Back up the configuration", env=before)
        later = desk.submit(INVOICE)
        services.store.erase("documents/")
    shutil.rmtree(before["INKROUTE_HOME"], ignore_errors=True)

    follow("operations.md", *restore, "Restore the configuration", env=after)
    assert "INKROUTE_HOME" in (Path(after["BACKUP"]) / "configuration/settings.sh").read_text()
    with closing(Services(Settings.load(after))) as services:
        desk, mark = Desk(services, demo), finished.marks[0]
        assert all_that_is_kept(services, finished.document.id, secret) == kept
        assert destinations.channels(services) == {"accounts": "none"}
        crop = read_crop(images.crop(services, mark))
        assert mark_search.search(services, mark.kind, crop, 1)[0].to_json()["id"] == finished.document.id
        stalled = upkeep.stalled(services, {}, grace=0)
        assert [step for step in stalled if step.stage != "indexing"] == unfinished.steps
        local.finish(services, unfinished.document.id)
        assert desk.document(unfinished.document.id).status in ("routed", "review")
        assert desk.ingest(INVOICE).document.id != later.document.id
        assert not desk.submit(REMINDER).new


def test_one_machine_is_restored_from_its_backup(demo, tmp_path):
    for program in ("sqlite3", "rclone"):
        needs.program(program)
    settings = shell_of(tmp_path)
    lose_and_restore(demo, settings, ["Back up one machine"], settings, ["Restore one machine"])


def test_postgresql_and_s3_are_restored_from_their_backup(demo, tmp_path, postgresql, s3_server):
    needs.program("rclone")
    before, after = (
        shell_of(
            tmp_path,
            **s3_server.environment(),
            INKROUTE_S3_BUCKET=f"mail-{uuid.uuid4().hex}",
            INKROUTE_DATABASE_URL=postgresql.new_database(),
            PATH=f"{programs()}{os.pathsep}{os.environ['PATH']}",
        )
        for _ in range(2)
    )
    back_up, restore = (["Reach the bucket", f"{verb} PostgreSQL and S3"] for verb in ("Back up", "Restore"))
    lose_and_restore(demo, before, back_up, after, restore)
