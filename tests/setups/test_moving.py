"""A set-up moves to another home whole, and routes mail there as it did."""

import json
import zipfile
from contextlib import closing

import pytest

from inkroute import Mailroom
from inkroute.catalog import schema
from inkroute.catalog.directory import references, senders
from inkroute.catalog.records import retention
from inkroute.errors import InkrouteError
from inkroute.facts.reference_keys import Entry
from inkroute.mailroom.rules import learning
from inkroute.mailroom.rules.editing import save_rules
from inkroute.mailroom.services import Services
from inkroute.mailroom.setups import importing
from inkroute.mailroom.setups.sections import SECTIONS
from inkroute.settings import Settings
from tests.api.running import api as api
from tests.api.running import refusal
from tests.cli.running import inkroute, lines
from tests.departments.office import Post, learn_topics, letter, rules
from tests.learning.sorted_mail import TOPICS
from tests.mailroom.desk import DELIVERY, Desk

NO_SET_UP = {
    "mail, or found in it": "documents pages marks facts parts messages page_words found_references history "
    "spaces mark_vectors mark_descriptors removed_vectors grouped_marks dismissed_marks grouped_documents "
    "sorted_mail sorted_evidence filed_copies",
    "work in one home": "steps deliveries erasures changes waiting_keys counters idempotency_keys "
    "resubmissions mailboxes waiting_messages removed_senders",
    "the record of one home": "audit past_mail legal_holds spot_checks learnt_departments learnt_senders",
    "secrets": "api_keys sessions person_sessions refresh_tokens",
    "counted anew": "reference_patterns",
}
SECRET = "quetzalcoatl"


def test_every_table_either_travels_or_is_known_to_be_no_set_up():
    staying = [name for names in NO_SET_UP.values() for name in names.split()]
    assert sorted([*staying, *(each.table.name for each in SECTIONS)]) == sorted(schema.tables.tables)


@pytest.fixture(scope="module")
def old(tmp_path_factory, demo):
    """A home on SQLite with some of every part, its exported file, and mail with the results that it gave."""
    folder = tmp_path_factory.mktemp("old")
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("INKROUTE_DATABASE_URL", raising=False)
        with Mailroom(folder) as mailroom, closing(Services(Settings.load(home=str(folder)))) as services:
            mailroom.add_sender("Harbour", letter("Harbour"), to="purchasing")
            mailroom.enrol("logo", "Corvane", demo / "gallery/logo/corvane/1.png")
            mailroom.add_own("domain", "nordfeld.example")
            for department in ("stores", "claims", "legal", "board"):
                mailroom.add_department(department)
            mailroom.add_sender("Corvane", to="stores")
            mailroom.add_sender("Fenwick", letter("Fenwick"), to="legal")
            mailroom.add_recipient("Ada Varga", "board")
            with services.catalog.writing() as db:
                references.edit(db, [Entry.of("CL-2041-7731", "claims", '{"handler":"Ola"}')])
                retention.set_days(db, "stores", 1)
                retention.set_days(db, "claims", 3650)
            save_rules(services, rules("{when: {text: subpoena}, to: board}  # at once"), "test")
            learn_topics(services)
            mailroom.rename_department("stores", "logistics")
            mailroom.close_department("legal")
            mailroom.ingest(letter(words=SECRET))
            mail = [
                letter("Harbour"),
                letter("Fenwick"),
                letter("Harbour", "about your claim CL-2041-7731"),
                letter("nobody", "a subpoena is enclosed"),
                letter("nobody", TOPICS["personnel"][:70]),
                (demo / "mail" / DELIVERY).read_bytes(),
            ]
            counts = mailroom.export_setup(folder / "setup.zip")
            assert all(counts.values())
            return folder / "setup.zip", mail, [mailroom.analyze(each).to_json() for each in mail]


def contents(file):
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def altered(file, target, **members):
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in contents(file).items():
            archive.writestr(name, members.get(name.partition(".")[0], bytes)(data))
    return target


def test_a_set_up_routes_mail_in_the_new_home_exactly_as_in_the_old(old, on_each_database, tmp_path):
    file, mail, results = old
    assert [each["route"]["to"] for each in results[:4]] == ["purchasing", "review", "claims", "board"]
    assert (results[4]["route"]["suggested"] or results[4]["route"]["to"], results[5]["route"]["to"]) == (
        "personnel",
        "logistics",
    )
    assert not any(SECRET.encode() in data for data in contents(file).values())
    assert file.stat().st_mode & 0o077 == 0

    with Mailroom() as mailroom:
        waiting = mailroom.ingest(mail[0])
        shown = inkroute("import", file, "--dry-run")
        assert "Harbour, to purchasing" in shown.stdout
        assert mailroom.senders() == []
        inkroute("import", file)
        assert [mailroom.analyze(each).to_json() for each in mail] == results
        assert (waiting.status, mailroom.ingest(mail[0]).route.to) == ("review", "purchasing")
        assert mailroom.import_setup(file, replace=True).is_empty

    inkroute("export", tmp_path / "again.zip")
    first, second = contents(file), contents(tmp_path / "again.zip")
    for name in first.keys() - {"setup.json", "learning.jsonl"}:
        assert sorted(first[name].splitlines()) == sorted(second[name].splitlines()), name


def test_an_import_adds_and_updates_follows_renames_and_removes_only_if_asked(old, on_each_database, api):
    post, file = Post(api), old[0].read_bytes()
    post.sender("Harbour", "stores")
    post.admin.post("/v1/senders", data={"name": "Brightfen", "to": "stores"})
    api.enrol("logo", "corvane")
    post.call("POST", "recipients", name="Ada Varga", department="stores")
    with api.services.catalog.writing() as db:
        references.edit(db, [Entry.of("CL-2041-7731", "stores"), Entry.of("PO-555-1234", "stores")])
    stored = post.arrive()

    def send(**fields):
        return post.admin.post("/v1/setup", files={"file": file}, data=fields)

    plan = send(dry_run=True).json()
    assert {
        "stores becomes logistics, with its stored mail",
        "corvane becomes Corvane, with its stored mail",
        "Harbour: department logistics becomes purchasing",
        "Ada Varga: department logistics becomes board",
    } <= {each["what"] for each in plan["changes"]}
    assert (plan["stored"], plan["counts"]["references"]) == (False, {"changed": 1, "kept": 1})
    assert refusal(send(revision=plan["revision"], replace=True)) == (409, "changed")
    assert send(revision=plan["revision"]).json()["stored"]
    assert post.where(stored) == ["logistics"]
    assert {row.name: row.department for row in api.rows("senders")} == {
        "Harbour": "purchasing",
        "Brightfen": "logistics",
        "Corvane": "logistics",
        "Fenwick": "legal",
    }
    assert [row.department for row in api.rows("recipients")] == ["board"]

    assert (
        plan["warnings"][0] == "logistics keeps its mail longer here than in the file. That stays as it is."
    )
    kept = {row.name: row.retention_days for row in api.rows("departments")}
    assert (kept["logistics"], kept["claims"]) == (None, 3650)

    removed = [each["what"] for each in send(replace=True).json()["changes"]]
    assert removed == ["Brightfen, to logistics", "PO-555-1234, to logistics"]
    with api.services.catalog.reading() as db:
        assert [each.department for each in references.everything(db)] == ["claims"]
        assert senders.find(db, "Brightfen") is None
    exported = post.admin.get("/v1/setup")
    assert post.admin.post("/v1/setup", files={"file": exported.content}).json()["changes"] == []
    assert [row.action for row in api.rows("audit")].count("setup.import") == 2


def test_rules_that_stay_follow_the_renames_of_an_import(tmp_path):
    file, listed = tmp_path / "setup.zip", tmp_path / "senders.csv"
    live = Services(Settings.load(home=str(tmp_path / "live")))
    with Mailroom(tmp_path / "test") as there, Mailroom(tmp_path / "live") as here, closing(live):
        listed.write_text("name,department,id\nHarbour,stores,4711\n")
        there.import_senders(listed)
        here.import_senders(listed)
        save_rules(live, rules("{when: {sender: Harbour}, to: stores}"), "test")
        there.rename_sender("Harbour", "Quayside")
        there.rename_department("stores", "logistics")
        there.export_setup(file)
        assert "The rules now say Quayside for Harbour" in " ".join(here.import_setup(file).warnings)
        (rule,) = live.knowledge().rules
    assert ("Quayside" in rule.sender, rule.to) == (True, "logistics")


def test_an_import_that_fails_at_its_very_end_stores_nothing(old, on_each_database, monkeypatch):
    with closing(Services(Settings.load())) as services:
        with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
            patch.setattr(
                importing.audit, "record", lambda _db, _by, action, *_, **__: 1 / (action != "setup.import")
            )
            importing.import_setup(services, old[0], "test")
        with services.catalog.reading() as db:
            assert [each.name for each in SECTIONS if list(each.rows(db))] == []

        def overtake(_report):
            return save_rules(services, rules("{when: always, to: post-room}"), "a colleague")

        with pytest.raises(InkrouteError, match="stored nothing"):
            importing.import_setup(services, old[0], "test", approve=overtake)
        assert importing.import_setup(services, old[0], "test").counts["references"] == {"added": 1}
        with services.catalog.reading() as db:
            assert references.count(db) == 1


def test_what_was_learnt_elsewhere_is_not_fitted_away_for_lack_of_its_examples(old, demo):
    lines("import", old[0])
    with closing(Services(Settings.load())) as services:
        desk = Desk(services, demo)
        desk.update("learnt", erasures=-1)
        assert learning.refresh(services).version == 2
        assert learning.refresh(services) is None
        assert services.knowledge().learnt.topics.departments == ("accounts", "personnel")


@pytest.mark.parametrize(
    ("members", "code", "cause"),
    [
        (
            {"setup": lambda data: json.dumps(json.loads(data) | {"format": 2})},
            "setup_too_new",
            "later release",
        ),
        ({"setup": lambda _: "[]"}, "bad_setup", "no set-up"),
        ({"senders": lambda data: data.partition(b"\n")[2]}, "bad_setup", "2 of 3 records"),
        ({"senders": lambda data: data.replace(b"Fenwick", b"Harbour")}, "bad_setup", "twice"),
        ({"senders": lambda data: data.replace(b"Fenwick", b"Other")}, "bad_setup", "Fenwick"),
        ({"senders": lambda data: data.replace(b"false", b'"no"')}, "bad_setup", "person has the wrong type"),
        (
            {"senders": lambda data: data.replace(b"legal", b"leagl")},
            "bad_setup",
            "'leagl' is not in the file",
        ),
        ({"departments": lambda data: data.replace(b"board", b"../up")}, "bad_setup", "cannot name a folder"),
        (
            {"rules": lambda data: data.replace(b"text: sub", b"txet: sub")},
            "bad_setup",
            "Did you mean 'text'",
        ),
        ({"crops": lambda data: data.replace(b'"png":"', b'"png":"AAAA')}, "bad_setup", "crops"),
        ({"learning": lambda data: data.replace(b'"model":"UEs', b'"model":"AAA')}, "bad_setup", "learning"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(old, tmp_path, members, code, cause):
    with Mailroom() as mailroom:
        with pytest.raises(InkrouteError, match=cause) as raised:
            mailroom.import_setup(altered(old[0], tmp_path / "altered.zip", **members))
        assert (raised.value.code, mailroom.departments()) == (code, [])


def test_a_file_that_is_cut_short_or_cannot_be_written_is_named_as_such(old, tmp_path):
    (tmp_path / "short.zip").write_bytes(old[0].read_bytes()[:-100])
    with Mailroom() as mailroom:
        with pytest.raises(InkrouteError, match="cut short"):
            mailroom.import_setup(tmp_path / "short.zip")
        with pytest.raises(InkrouteError, match="cannot be written"):
            mailroom.export_setup(tmp_path / "absent" / "setup.zip")
