"""Evidence as the release of format 2 learnt and stored it."""

import shutil
import sqlite3
from contextlib import closing

from inkroute.mailroom.directory import sender_profiles
from inkroute.mailroom.services import Services
from inkroute.senders.records import Clue, Sender
from inkroute.settings import Settings
from tests.mailroom.test_released_homes import HOMES
from tests.senders.sheets import invoice, mark, named


def test_an_undivided_address_line_and_a_provider_s_domain_still_work():
    stored = [("name", "Rüegg Gartenbau"), ("line", "Seeweg 12, 8820 Wädenswil"), ("domain", "bluewin.ch")]
    known = [Sender("Rüegg", clues=tuple(Clue(*each) for each in stored))]
    head, foot = ["Seeweg 12, 8820 Wädenswil"], ["rueegg@bluewin.ch"]
    assert named(known, invoice("Ruegg Gartenhau", head, foot)) == "Rüegg"
    assert named(known, invoice("Odermatt Holzbau", foot=["odermatt@bluewin.ch"])) is None


def test_the_upgrade_keeps_ignored_evidence_and_senders_whose_name_was_never_seen_in_print():
    settings = Settings.load()
    shutil.unpack_archive(HOMES / "d381ae0.zip", settings.home)
    add = "INSERT INTO clues (sender_id, kind, value, created_by, created_at) VALUES ({}, ?, ?, 'test', 0)"
    corvane = "(SELECT id FROM senders WHERE name = 'corvane')"
    with closing(sqlite3.connect(settings.home / "catalog.db")) as db, db:
        db.execute(f"DELETE FROM clues WHERE sender_id = {corvane}")
        db.execute(add.format(corvane), ("name", "corvane"))
        db.execute(add.format("NULL"), ("tax", "GB 999 9999 73"))
    with closing(Services(settings)) as services:
        found = services.senders.current().identify([invoice("", marks=[mark("logo", {"corvane": 0.99})])])
        ignored = {each.value: each.standing for each in sender_profiles.ignored_evidence(services)}
    assert (found.sender.name, ignored["GB 999 9999 73"]) == ("corvane", "ignored")
