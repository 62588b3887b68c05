"""Marks, then text, then one routing step, which thinks with no lock held."""

import select
from collections import Counter
from dataclasses import replace

import pytest
import sqlalchemy as sa

from inkroute.catalog.directory import changes
from inkroute.errors import TooSlowError
from inkroute.mailroom import analysis
from inkroute.mailroom.archive.word_search import search_words
from inkroute.mailroom.flow import local, rerouting, routing, step_runner, submission, upkeep
from inkroute.mailroom.review import reviewing
from inkroute.mailroom.rules.dry_runs import dry_run
from inkroute.mailroom.rules.editing import save_rules
from inkroute.pipeline.reading import pages_to_read, reading_depth
from inkroute.routing import parse_rules
from inkroute.storage import keys
from inkroute.text.reader import TextReader
from inkroute.values import Box, PageText, TextLine
from tests.text.sheets import scan

ON_MARKS = "rules: [{when: {logo: acme}, to: sales}]"
ON_WORDS = "rules: [{when: {text: folio 6}, to: legal}]"
BY_TRAY = "rules: [{when: {metadata: {tray: north}}, to: north}, {when: {text: writ}, to: legal}]"
ALWAYS = "rules: [{when: always, to: post-room}]"


@pytest.fixture
def readings(monkeypatch):
    """Counts the readings of each page, which says only its number."""
    counts = Counter()

    def read(_reader, _page, marked):
        counts[marked.number] += 1
        line = TextLine(f"Folio {marked.number}", Box(120, 200, 300, 230))
        return replace(marked, text=PageText((line,), is_read=True))

    monkeypatch.setattr(TextReader, "read", read)
    return counts


def pages(count, blank=()):
    lines = ["The goods leave on Monday and should reach you within the week."] * 6
    return scan(*([] if number in blank else lines for number in range(1, count + 1)))


@pytest.mark.parametrize(
    ("rules", "tray", "split", "by_print", "indexing", "depth"),
    [
        ("", "", "none", False, True, 0),
        ("", "", "separators", False, True, 0),
        ("", "", "none", True, True, 4),
        ("", "", "check", False, False, 30),
        ("", "", "auto", False, False, 30),
        (ON_MARKS, "", "none", False, False, 4),
        (ON_MARKS, "", "separators", False, False, 30),
        (ON_WORDS, "", "none", False, False, 30),
        (BY_TRAY, "north", "none", True, False, 0),
        (BY_TRAY, "north", "none", True, True, 30),
        (BY_TRAY, "south", "none", True, False, 30),
        (ALWAYS, "", "none", False, False, 0),
        (ALWAYS, "", "none", True, False, 4),
    ],
)
def test_the_depth_follows_the_split_mode_and_what_is_in_force(rules, tray, split, by_print, indexing, depth):
    options = {"by_print": by_print, "indexing": indexing}
    assert reading_depth(parse_rules(rules), {"tray": tray}, split, 30, **options) == depth


def test_the_last_page_is_read_at_any_depth_but_none():
    assert [pages_to_read([2, 3, 7], depth) for depth in range(4)] == [[], [2, 7], [2, 3, 7], [2, 3, 7]]


def test_the_ends_are_read_before_routing_and_the_rest_after_it_each_once(desk, readings):
    save_rules(desk.services, ON_MARKS, "test")
    file = pages(9, blank=(2, 9))
    analysis.analyze(desk.services, file, "a", split="none")
    assert readings == dict.fromkeys((1, 3, 4, 5, 8), 1)

    readings.clear()
    waiting, stages = submission.submit(desk.services, file, "a", actor="test", split="none").steps, []
    while waiting:
        stages.append(waiting[0].stage)
        if stages[-1] == "routing":
            assert readings == dict.fromkeys((1, 3, 4, 5, 8), 1)
        waiting += step_runner.run(desk.services, waiting.pop(0)).follow
    assert stages[stages.index("text") :] == ["text", "text", "text", "routing", "indexing"]
    assert readings == dict.fromkeys((1, 3, 4, 5, 6, 7, 8), 1)
    assert [search_words(desk.services, f'"folio {number}"')[0].page for number in (1, 7)] == [1, 7]


def test_a_new_rule_on_words_has_the_rest_of_waiting_mail_read(desk, readings):
    desk.services.settings = replace(desk.services.settings, index_text=False)
    save_rules(desk.services, ON_MARKS, "test")
    id_ = local.ingest(desk.services, pages(7), "a", "test", split="none").document.id
    assert dry_run(desk.services, ON_WORDS).unread == 1
    save_rules(desk.services, ON_WORDS, "test")
    upkeep.catch_up(desk.services)
    assert desk.document(id_).route.to == "legal"
    assert readings == dict.fromkeys(range(1, 8), 1) and desk.rows("page_words") == []


@pytest.mark.parametrize("event", ["decided", "original lost"])
def test_waiting_mail_stays_in_review_while_it_is_read(desk, readings, event):
    waiting = local.ingest(desk.services, pages(1), "a", "test").document
    save_rules(desk.services, ALWAYS, "test")
    (step,) = rerouting.batch(desk.services)
    assert (step.stage, desk.document(waiting.id).route) == ("text", waiting.route)
    if event == "decided":
        reviewing.review(desk.services, waiting.id, "ann", to="legal", with_destination=["legal"])
    else:
        desk.services.store.erase(keys.prefix(waiting.id))
    assert step_runner.run(desk.services, step) == step_runner.Outcome(attempt=1)
    assert rerouting.batch(desk.services) is None
    assert desk.document(waiting.id).route.to == ("legal" if event == "decided" else "review")


def meanwhile(monkeypatch, happen):
    """Let something happen whenever routing has concluded, before it writes. Gives the conclusions."""
    route_mail, calls = routing.route_mail, []

    def interrupted(*arguments):
        calls.append(route_mail(*arguments))
        happen()
        return calls[-1]

    monkeypatch.setattr(routing, "route_mail", interrupted)
    return calls


def test_no_lock_is_held_while_mail_is_routed_rerouted_or_reviewed(desk, readings, monkeypatch):
    desk.services.catalog.lock_seconds = 1

    def write():
        with desk.services.catalog.writing() as db:
            changes.lock(db)
            db.execute(sa.text("UPDATE documents SET source = source"))

    calls = meanwhile(monkeypatch, write)
    save_rules(desk.services, ON_MARKS, "test")
    id_ = local.ingest(desk.services, pages(1), "a", "test").document.id
    save_rules(desk.services, ON_WORDS, "test")
    upkeep.catch_up(desk.services)
    reviewed = reviewing.review(desk.services, id_, "ann", revision=1)
    assert (len(calls), reviewed.status, reviewed.revision) == (3, "review", 2)


@pytest.mark.parametrize("waiting", [False, True])
def test_rules_that_are_saved_while_mail_is_routed_decide_it(desk, readings, monkeypatch, waiting):
    if waiting:
        save_rules(desk.services, ON_MARKS, "test")
        local.ingest(desk.services, pages(1), "a", "test")
    save_rules(desk.services, ALWAYS, "test")
    meanwhile(monkeypatch, lambda: save_rules(desk.services, ALWAYS.replace("post-room", "legal"), "test"))
    upkeep.catch_up(desk.services)
    assert local.ingest(desk.services, pages(1), "a", "test").document.route.to == "legal"
    assert [row.destination for row in desk.rows("deliveries") if not row.superseded] == ["legal"]


def test_changes_that_never_stop_put_routing_off_only_a_few_times(desk, readings, monkeypatch):
    def change():
        with desk.services.catalog.writing() as db:
            changes.note(db, "someone")

    calls = meanwhile(monkeypatch, change)
    assert local.ingest(desk.services, pages(1), "a", "test").document.status == "review"
    assert len(calls) == 4
    assert [row.reroute_due for row in desk.rows("documents")] == [True]


def test_a_step_that_always_outlasts_the_idle_limit_ends_as_a_failed_document(desk, readings, monkeypatch):
    if desk.services.catalog.file:
        pytest.skip("SQLite has no limit on idle transactions")
    receipt = desk.submit()
    (step,) = desk.run_until("routing", receipt.steps)
    is_current = routing.Snapshot.is_current

    def slowly(snapshot, db):
        db.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 10")
        wire = db.connection.driver_connection.pgconn
        # A query that crosses the server's farewell would lose the reason for it.
        assert select.select([wire.socket], [], [], 60)[0], "the server has not ended the transaction"
        return is_current(snapshot, db)

    monkeypatch.setattr(routing.Snapshot, "is_current", slowly)
    for _ in range(desk.services.settings.max_attempts):
        with pytest.raises(TooSlowError):
            step_runner.run(desk.services, step)
    assert step_runner.run(desk.services, step).error.code == "gave_up"
