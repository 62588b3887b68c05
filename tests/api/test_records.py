import io
import json
import time
import zipfile
from dataclasses import replace

import pytest

from inkroute import Mailroom
from inkroute.catalog.directory import references, senders
from inkroute.catalog.mail import lifecycle
from inkroute.errors import ConflictError, InputError
from inkroute.facts.reference_keys import Entry
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.directory import recipients
from inkroute.mailroom.flow import local, upkeep
from inkroute.mailroom.rules.editing import save_rules
from inkroute.mailroom.sorted.reading import add_sorted
from inkroute.results import SenderMatch
from inkroute.senders.records import Clue
from inkroute.text.matching.personal_name import PersonalName
from tests.api.running import act, refusal
from tests.cli.running import lines
from tests.delivery.office import Office
from tests.planted import WORD, letter, places

NAME, DAY = f"Jürgen {WORD}", 86_400


@pytest.fixture
def office(on_each_database, api, admin):
    for name in ("legal", "sales", "post"):
        admin.post("/v1/departments", json={"name": name})
    return Office(api.services)


def aged(api, days):
    api.update("deliveries", state="delivered")
    api.update("documents", finished_at=time.time() - days * DAY)


def stored(api):
    return {row.id for row in api.rows("documents")}


def test_each_department_keeps_its_mail_for_its_own_time_and_the_statistics_outlive_it(office, api, admin):
    api.services.settings = replace(api.services.settings, retention_days=30)
    legal, _, post, moved = (office.route(to) for to in ("legal", "sales", "post", "legal"))
    act(admin, moved, "forward", to="sales")
    aged(api, 10)
    sales = api.client("review", departments=["sales"])

    def figures():
        found = [client.get("/v1/statistics").json() for client in (admin, sales)]
        return [(each["documents"], each["automatic"], each["misrouted"], each["days"]) for each in found]

    before = figures()
    assert refusal(admin.put("/v1/retention/sales", json={"days": 7})) == (409, "would_delete")
    assert refusal(admin.put("/v1/retention/sales", json={"days": 0})) == (422, "bad_retention")
    assert refusal(admin.put("/v1/retention/slaes", json={"days": 7})) == (404, "not_found")
    (saved,) = lines("records", "retention", "Sales", 7, "--yes")
    assert saved.items() >= {"department": "sales", "setting": 7, "days": 7}.items()
    admin.put("/v1/retention/legal", json={"days": "forever"})
    assert (erasing.expire(api.services), stored(api)) == (2, {legal, post})
    aged(api, 40)
    assert (erasing.expire(api.services), stored(api)) == (1, {legal})
    assert figures() == before and before[0][:3] == (4, 3, 1)

    assert admin.post("/v1/departments/legal/merge", json={"into": "sales"}).is_success
    assert (erasing.expire(api.services), stored(api)) == (0, {legal})


def test_a_legal_hold_keeps_mail_from_retention_and_from_deletion(office, api, admin):
    api.services.settings = replace(api.services.settings, retention_days=1)
    held, theirs, _ = (office.route("legal") for _ in range(3))
    with api.services.catalog.writing() as db:
        gone, kept = (senders.add(db, name, False, "test").id for name in ("Corvane", "Corvane Ltd"))
        lifecycle.set_sender(db, theirs, SenderMatch("Corvane", 0.9, ()))
    first = admin.post("/v1/legal-holds", json={"document": held, "reason": "Matter 12"}).json()
    (second,) = lines("records", "hold", "--sender", "corvane", "--reason", "Matter 13")
    assert refusal(admin.post("/v1/legal-holds", json={"document": held, "reason": " "})) == (422, "bad_hold")
    assert admin.post(f"/v1/senders/{gone}/merge", json={"into": kept}).is_success

    aged(api, 2)
    assert (erasing.expire(api.services), stored(api)) == (1, {held, theirs})
    for path in (f"documents/{held}", f"documents/{theirs}", f"senders/{kept}"):
        assert refusal(admin.delete(f"/v1/{path}")) == (409, "legal_hold")
    with Mailroom() as mailroom:
        assert [each.sender for each in mailroom.legal_holds()] == [None, "Corvane Ltd"]
        with pytest.raises(ConflictError):
            mailroom.delete(theirs)
        mailroom.release_hold(second["id"])
        assert mailroom.delete(theirs).deleted == (theirs,)
    admin.delete(f"/v1/legal-holds/{first['id']}")
    assert (erasing.expire(api.services), stored(api)) == (1, set())


def test_one_search_finds_all_that_holds_a_name_and_it_is_exported_and_erased(office, api, admin, tmp_path):
    services, original = api.services, letter("Dear Sir,", f"our client {WORD}, Juergen has moved.")
    mail = local.ingest(services, original, "a.pdf", "test", index=True).document.id
    namesake = local.ingest(
        services, letter("Dear Juergen, thank you."), "b.pdf", "test", index=True
    ).document.id
    held, noted = office.route("legal", contact=f"jurgen.{WORD}@example.org"), office.route("legal")
    act(admin, noted, "forward", to="sales", note=f"as {NAME} asked")
    (tmp_path / "sorted.pdf").write_bytes(letter(f"Application of Jurgen K. {WORD}"))
    add_sorted(services, tmp_path / "sorted.pdf", "post")
    for text in (f"rules: [{{when: {{text: {NAME}}}, to: legal}}]", "rules: []"):
        save_rules(services, text, "test")
    with services.catalog.writing() as db:
        senders.add(db, NAME, True, "test")
        senders.add_clues(db, senders.add(db, "Corvane", False, "test"), [Clue("name", NAME)], "test")
        recipients.put(db, NAME, "legal", "test")
        claimants = (json.dumps({"first": "Jürgen", "last": last}) for last in (WORD, "Other"))
        references.edit(db, [Entry.of(f"CL-2026-00{n}", "legal", each) for n, each in enumerate(claimants)])
    hold = admin.post("/v1/legal-holds", json={"document": held, "reason": "Matter 12"}).json()

    items = admin.post("/v1/records/search", json={"name": NAME}).json()["items"]
    assert [(each["kind"], each["held"]) for each in items] == [
        ("document", True),
        *(
            (kind, False)
            for kind in ("document", "sorted mail", "sender", "evidence", "recipient", "reference")
        ),
        *[("mention", False)] * 3,
    ]
    assert lines("records", "find", NAME) == items and f"our client {WORD}, Juergen" in items[1]["excerpt"]
    with zipfile.ZipFile(io.BytesIO(admin.post("/v1/records/export", json={"name": NAME}).content)) as export:
        index = json.loads(export.read("index.json"))["items"]
        assert (len(index), export.read(f"documents/{mail}.pdf")) == (len(items), original)

    done = admin.post(
        "/v1/records/erase", json={"name": NAME, "keys": [each["key"] for each in items]}
    ).json()
    assert (done["kept"], stored(api)) == ([f"document:{held}"], {namesake, held, noted})
    admin.delete(f"/v1/legal-holds/{hold['id']}")
    assert lines("records", "erase", NAME, "--yes")[0]["erased"] == [f"document:{held}"]
    upkeep.tidy_up(services)
    assert places(services) == set()
    assert (len(api.rows("listed_references")), api.document(noted).route.because[1]) == (
        1,
        "as (erased) asked",
    )


@pytest.mark.parametrize(
    ("name", "text", "left"),
    [
        ("Anne Müller", "MUELLER, Anne and anne.muller@example.org", "* and *@example.org"),
        ("Anne Mueller", "Dr Anne M. Mu\u0308ller.", "Dr *."),
        ("Anne Müller", "Anne Smith wrote to Paul Müller; Annette Müller", None),
        ("O'Brien", "Mr O\u2019Brien", "Mr *"),
        ("王小明", "请交王小明收", "请交*收"),
        ("Иван Петров", "ПЕТРОВ Иван", "*"),
    ],
)
def test_a_name_is_found_however_it_is_written(name, text, left):
    assert PersonalName(name).replaced(text, "*") == (left or text)


@pytest.mark.parametrize("name", ["", " * ", "a", "a b c d e f g h i"])
def test_a_name_that_would_find_everything_or_nothing_is_refused(name):
    with pytest.raises(InputError):
        PersonalName(name)
