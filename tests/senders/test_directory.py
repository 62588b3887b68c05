import pytest

from inkroute.catalog.directory import rules
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.directory import discovery, sender_edits, sender_examples, sender_profiles
from inkroute.mailroom.flow import local, upkeep
from inkroute.mailroom.rules import rewriting
from inkroute.mailroom.rules.editing import save_rules
from inkroute.routing import parse_rules
from tests.api.running import api as api
from tests.api.running import refusal
from tests.cli.running import inkroute, lines
from tests.learning.sorted_mail import typed_page
from tests.mailroom.conftest import desk as desk
from tests.mailroom.desk import INVOICE, REMINDER


def plain_letter(name="Orlan Tools Ltd", number=1):
    """A letter with no mark."""
    head = [(45, 560, 12, name), (45, 545, 8, f"www.{name.split()[0].lower()}.com")]
    return typed_page([*head, (45, 380, 8, "Dear Sirs,"), (45, 360, 8, f"Your order {number} is ready.")])


def arrive(services, name="Orlan Tools Ltd", number=1):
    id_ = local.ingest(services, plain_letter(name, number), f"{number}.pdf", "test").document.id
    local.finish(services, id_, background=True)
    return id_


def test_the_commands_learn_show_and_correct_a_sender(tmp_path):
    first, later = tmp_path / "first.pdf", tmp_path / "later.pdf"
    first.write_bytes(plain_letter())
    later.write_bytes(plain_letter(number=2))
    assert "no senders" in inkroute("senders", "list").stderr
    (learnt,) = lines("senders", "add", "Orlan Tools", first, "--to", "accounts")
    assert [(each["kind"], each["value"]) for each in learnt["evidence"]] == [
        ("name", "Orlan Tools"),
        ("domain", "orlan.com"),
    ]
    (mail,) = lines("analyze", later)
    assert (mail["sender"]["name"], mail["route"]["to"]) == ("Orlan Tools", "accounts")

    inkroute("senders", "remove-evidence", "orlan tools", learnt["evidence"][0]["id"])
    inkroute("senders", "add-evidence", "orlan tools", "iban", "gb82west12345698765432")
    inkroute("senders", "ignore", "domain", "https://www.orlan.com/")
    shown = inkroute("senders", "show", "Orlan Tools").stdout
    assert ("GB82 WEST 1234" in shown, "ignored" in shown) == (True, True)
    assert lines("analyze", later)[0]["route"]["to"] == "review"
    inkroute("senders", "remove", "Orlan Tools")
    assert lines("senders", "list") == []


def test_gallery_names_are_senders_and_renaming_merging_and_removing_follow_through(desk):
    services = desk.services
    desk.enrol("logo", "brightfen")
    text = "rules:\n  - name: bills  # keep me\n    when: {logo: [brightfen, other]}\n    to: accounts\n"
    save_rules(services, text, "test")
    id_ = desk.ingest(INVOICE).document.id
    assert [(each.name, each.documents) for each in sender_profiles.listing(services)] == [("brightfen", 1)]

    def names():
        marks = [row for row in desk.rows("marks") if row.kind == "logo"]
        listed = {name for row in marks for name, _ in row.candidates}
        listed |= {row.match_name for row in marks if not row.weak}
        sender = desk.document(id_).sender
        return listed | {row.name for row in desk.rows("samples")} | {sender and sender.name}

    sender_edits.rename(services, "brightfen", "Brightfen: 100% Énergie", "test")
    assert names() == {"Brightfen: 100% Énergie"}
    sender_examples.add_sender(services, "utilities", [], "test", to="facilities")
    merged = sender_edits.merge(services, "brightfen: 100% énergie", "utilities", "test")
    assert (names(), merged.department, len(merged.samples)) == ({"utilities"}, "facilities", 1)
    with services.catalog.reading() as db:
        assert rules.get(db).text == text.replace("brightfen", "utilities")
    assert desk.ingest(REMINDER).document.route.rule == "bills"

    assert "Rule 'bills'" in sender_edits.remove(services, "utilities", "test").notes[0]
    assert (names(), sender_profiles.listing(services), desk.document(id_).route.to) == (
        {None},
        [],
        "accounts",
    )


@pytest.mark.parametrize(
    "condition",
    [
        "sender: orlan",
        "sender: 'ORLAN'  # ours",
        "seal: [a, orl*]",
        "logo: orl*",
        "sender:\n        - a\n        - orl*",
        "sender: >\n        orlan",
    ],
)
def test_rules_follow_a_new_name_however_they_are_written(condition):
    text = f"# mail\r\nrules:\n  - name: orlan\n    when:\n      {condition}\n    to: orlan\n"
    text += "  - {when: always, to: b}\n"
    after = parse_rules(rewriting.renamed(text, "orlan", 'no, "1"'))
    assert (rewriting.naming(after, 'no, "1"'), after.destinations) == (["orlan"], ("orlan", "b"))
    assert rewriting.renamed(text, "somebody", "else") == text


def test_a_stored_document_teaches_and_deleting_it_takes_the_lesson_back(desk):
    services = desk.services
    first, second = arrive(services), arrive(services, number=2)
    sender_examples.store(
        services, [sender_examples.prepare(services, first, "Orlan Tools")], "accounts", "test"
    )
    upkeep.catch_up(services)
    assert [desk.document(id_).route.to for id_ in (first, second)] == ["accounts", "accounts"]
    erasing.delete(services, first, "test")
    assert sender_profiles.profile(services, "Orlan Tools").evidence == ()


def test_senders_are_kept_over_http(api):
    admin, legal = api.client("admin"), api.client("review", departments=["legal"])
    waiting = arrive(api.services, number=2)
    bad = admin.post(
        "/v1/senders", data={"name": "Orlan"}, files=[("file", plain_letter()), ("file", b"junk")]
    )
    assert (bad.is_client_error, admin.get("/v1/senders").json()["items"]) == (True, [])
    orlan = admin.post("/v1/senders", data={"name": "Orlan Tools"}, files={"file": plain_letter()}).json()
    address = f"/v1/senders/{orlan['id']}"
    assert refusal(admin.patch(address, json={"department": "Accounts Payable"})) == (422, "bad_department")
    assert admin.patch(address, json={"department": "accounts"}).json()["department"] == "accounts"
    api.work()
    assert (api.document(waiting).route.to, admin.get(address).json()["documents"]) == ("accounts", 1)
    assert (legal.get("/v1/senders").json()["items"], legal.get(address).status_code) == ([], 404)

    other = admin.post("/v1/senders", data={"name": "Orlan 2", "document": waiting}).json()
    assert {"orlan.com", "Orlan Tools Ltd"} == {each["value"] for each in other["evidence"] if each["shared"]}
    assert refusal(admin.post(f"{address}/rename", json={"name": "orlan 2"})) == (409, "name_taken")
    assert refusal(admin.post(f"{address}/evidence", json={"kind": "iban", "value": "GB00"})) == (
        422,
        "bad_evidence",
    )
    merged = admin.post(f"/v1/senders/{other['id']}/merge", json={"into": orlan["id"]}).json()
    assert not any(each["shared"] for each in merged["evidence"])
    assert admin.delete(address).status_code == 200
    assert refusal(admin.get(address)) == (404, "not_found")


def test_senders_with_no_mark_are_discovered_named_and_dismissed(desk):
    services = desk.services
    mail = [
        arrive(services, name, number)
        for name in ("Orlan Tools Ltd", "Fenwick Dairy Ltd")
        for number in (1, 2)
    ]

    def groups():
        discovery.regroup(services, "print")
        return {group.suggested_name: group for group in discovery.unnamed_groups(services, "print")}

    found = groups()
    assert [(group.size, group.waiting) for group in found.values()] == [(2, 2), (2, 2)]
    discovery.name_group(services, found["Orlan Tools Ltd"].id, "toolmaker", "test", to="accounts")
    discovery.dismiss(services, found["Fenwick Dairy Ltd"].id, "test")
    upkeep.catch_up(services)
    assert [desk.document(id_).route.to for id_ in mail] == ["accounts", "accounts", "review", "review"]
    for number in (3, 4):
        arrive(services, "Fenwick Dairy Ltd", number)
    assert groups() == {}
    discovery.restore(services, found["Fenwick Dairy Ltd"].id, "test")
    assert [group.size for group in groups().values()] == [4]
