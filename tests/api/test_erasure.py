"""A word that only the deleted mail held is nowhere afterwards."""

from contextlib import closing
from dataclasses import replace

import pytest
import sqlalchemy as sa

from inkroute.catalog import schema
from inkroute.catalog.mail import lifecycle
from inkroute.catalog.search import words
from inkroute.errors import UnavailableError
from inkroute.learning.features import feature_id
from inkroute.learning.model import Learnt
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.flow import upkeep
from inkroute.mailroom.rules import learning
from inkroute.mailroom.sorted.reading import add_sorted
from inkroute.pages import read_pages
from inkroute.results import Route
from inkroute_workers.intake.reception import Reception
from tests.api.running import act, refusal
from tests.catalog.rows import add_document
from tests.delivery.office import Office
from tests.intake.conftest import examiner as examiner
from tests.intake.test_folder import SETTLE, Tray
from tests.learning.sorted_mail import TOPICS, lines, typed
from tests.pages.made import message
from tests.planted import WORD, joined, letter, places

THEIRS = letter(
    f"{WORD} Trading Ltd",
    f"www.{WORD.lower()}.example",
    "Invoice No: 4711",
    f"Dear Sir, {WORD} asks for payment.",
    "Total 120.00 EUR",
)
OTHER = letter("Harbour Supplies Ltd", "Dear Sir, the pallets have been sent.")


@pytest.fixture
def tray(on_each_database, api, examiner, tmp_path):
    office = Office(api.services)
    office.configure(f"legal: {{folder: '{tmp_path / 'legal'}'}}\n  sales: none")
    office.reception = Reception(api.services, "intake:folder", list, examiner)
    (tmp_path / "scans").mkdir()
    made = Tray(office, tmp_path / "scans")
    with closing(made.watcher):
        yield made


def taken(api, tray, name, data):
    tray.put(name, data)
    assert tray.after(SETTLE) == ["stored"]
    api.work()
    return next(row.id for row in api.rows("documents") if row.source == name)


def test_nothing_is_left_of_a_deleted_document(api, admin, tray):
    mail = message((f"{WORD}.pdf", THEIRS))
    mail.replace_header("Subject", f"From {WORD}")
    id_, other = taken(api, tray, f"{WORD}.eml", bytes(mail)), taken(api, tray, "other.pdf", OTHER)
    assert act(admin, id_, "review", to="legal", sender={"name": f"{WORD} Trading"}).status_code == 200
    tray.office.attempt("legal")
    act(admin, id_, "forward", to="sales", note=f"{WORD} is a customer")
    assert admin.get(f"/v1/documents/{id_}/pages/1").status_code == 200
    held = {
        "done",
        "objects",
        "pages.text",
        "page_words.words",
        "audit.subject",
        "changes.sender",
        "clues.value",
    }
    assert held <= places(api.services, tray.root)
    assert "reached legal stays there" in admin.get(f"/v1/documents/{id_}/deletion").json()["remains"][0]

    assert admin.delete(f"/v1/documents/{id_}").status_code == 204
    tray.look()
    upkeep.tidy_up(api.services)

    assert places(api.services, tray.root) == set()
    assert tray.filed("done") == {"other.pdf": OTHER}
    assert admin.get(f"/v1/documents/{other}/original").content == OTHER


@pytest.mark.parametrize("by", ["request", "retention"])
def test_a_deleted_part_leaves_its_stack_and_the_other_part_stays_whole(api, admin, tray, by, monkeypatch):
    stack = taken(api, tray, "stack.pdf", joined(THEIRS, OTHER))
    act(
        admin,
        stack,
        "cuts",
        parts=[[1], [2]],
        revision=admin.get(f"/v1/documents/{stack}/cuts").json()["revision"],
    )
    api.work()
    theirs, other = (part["id"] for part in admin.get(f"/v1/documents/{stack}").json()["parts"])
    before = [admin.get(f"/v1/documents/{stack}/pages/{number}").content for number in (1, 2)]

    def out_of_reach(*_):
        raise UnavailableError("store_unavailable", "The store is out of reach.")

    with monkeypatch.context() as patch:
        patch.setattr(api.services.store, "put", out_of_reach)
        if by == "request":
            admin.delete(f"/v1/documents/{theirs}")
        else:
            act(admin, theirs, "review", to="sales")
            tray.office.attempt("sales")
            api.update("documents", finished_at=0)
            assert admin.put("/v1/retention/sales", json={"days": 1, "delete_now": True}).status_code == 200
            assert erasing.expire(api.services) == 1
    assert refusal(admin.get(f"/v1/documents/{stack}/original")) == (503, "being_erased")
    assert refusal(admin.get(f"/v1/documents/{stack}/pages/1")) == (404, "not_found")
    tray.look()
    upkeep.tidy_up(api.services)

    assert places(api.services, tray.root) == set()
    assert before[0] not in [path.read_bytes() for path in api.objects()]
    blank, _ = read_pages(admin.get(f"/v1/documents/{stack}/original").content)
    assert blank.pixels.min() == 255
    assert admin.get(f"/v1/documents/{stack}/pages/2").content == before[1]
    assert [hit["id"] for hit in admin.get("/v1/search/words?words=pallets").json()["hits"]] == [other]


def test_deleted_mail_leaves_the_sorted_mail_and_every_version_of_what_was_learnt(
    on_each_database, api, admin, tmp_path
):
    theirs = typed([WORD, *lines("accounts", 0)])
    files = [(topic, typed(lines(topic, seed))) for topic in TOPICS for seed in range(1, 7)]
    for number, (topic, data) in enumerate([("accounts", theirs), *files]):
        (file := tmp_path / f"{number}.pdf").write_bytes(data)
        add_sorted(api.services, file, topic)
    for _ in range(2):
        learning.learn(api.services, "test", 0.5)

    def knowing():
        models = [Learnt.from_bytes(row.model) for row in api.rows("learnt")]
        return [feature_id("word", WORD.lower()) in model.topics.ids for model in models]

    assert knowing() == [True, True]
    admin.delete(f"/v1/documents/{Office(api.services).route(data=theirs)}")
    upkeep.tidy_up(api.services)
    assert (knowing(), len(api.rows("sorted_mail")), places(api.services)) == ([False], len(files), set())


def test_a_removed_sender_leaves_the_audit_under_every_name_that_they_had(on_each_database, api, admin):
    api.enrol("logo", "corvane")
    sender = f"/v1/senders/{api.rows('senders')[0].id}"
    admin.post(f"{sender}/rename", json={"name": f"{WORD} One"})
    assert f"{WORD} One" in api.services.senders.current().names
    api.services.galleries.of("logo")
    admin.post(f"{sender}/rename", json={"name": f"{WORD} Two"})
    count = len(admin.get("/v1/audit", params={"subject": f"{WORD.upper()} TWO"}).json()["items"])
    assert count == 3
    assert admin.delete(sender).is_success
    upkeep.tidy_up(api.services)
    assert places(api.services) == set()
    assert not api.services.senders.current().names and not api.services.galleries.of("logo")
    assert (
        admin.get("/v1/audit", params={"action": "sender.remove"}).json()["items"][0]["subject"] == "(erased)"
    )


def test_every_table_that_refers_to_mail_can_find_it_by_an_index():
    for table in schema.tables.tables.values():
        keys = [
            *table.indexes,
            *(each for each in table.constraints if not isinstance(each, sa.ForeignKeyConstraint)),
        ]
        first = {next(iter(each.columns)).name for each in keys if len(each.columns)}
        for link in table.foreign_keys:
            if link.column.table.name in ("documents", "marks", "mark_vectors", "samples"):
                assert link.parent.name in first, f"deleting a document would read all of {table.name}"


def test_a_deletion_takes_as_many_steps_in_ten_times_the_archive(api):
    services, steps = api.services, []
    services.settings = replace(services.settings, retention_days=1)

    def grow(count):
        with services.catalog.writing() as db:
            for _ in range(count):
                id_ = add_document(db)
                words.put(db, id_, 1, ["invoice", "payment", id_])
                lifecycle.decide(db, id_, Route("legal", None, ()), 0, "ann")
        return id_

    def counted(connection, *_):
        connection.set_progress_handler(lambda: steps.append(1), 10)

    def cost(id_):
        steps.clear()
        erasing.delete(services, id_, "ann")
        return len(steps)

    sa.event.listen(services.catalog._engine, "checkout", counted)
    cost(grow(1))
    assert cost(grow(30)) * 1.2 > cost(grow(300))
