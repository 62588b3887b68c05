from inkroute import Mailroom
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.directory import sender_edits, sender_examples, sender_profiles
from inkroute.mailroom.flow import local, upkeep
from inkroute.senders.records import Clue
from tests.api.running import api as api
from tests.cli.running import lines
from tests.learning.sorted_mail import US, typed_page
from tests.mailroom.conftest import desk as desk

IBAN = "GB82 WEST 1234 5698 7654 32"


def bill(name):
    address = [(45, 470 - 12 * row, 9, text) for row, text in enumerate(US)]
    return typed_page([(45, 565, 9, name), *address, (45, 385, 9, "Dear Sirs,"), (45, 30, 9, f"IBAN {IBAN}")])


def standings(services):
    return {(each.value, each.standing) for each in sender_profiles.ignored_evidence(services)}


def test_what_a_user_states_as_their_own_is_never_learnt():
    (listed,) = lines("senders", "ignore", "--ours", "iban", IBAN.replace(" ", ""))
    assert (listed["value"], listed["standing"]) == (IBAN, "ours")
    with Mailroom() as mailroom:
        mailroom.add_own("name", "Pelham Freight Ltd")
        learnt = mailroom.add_sender("Orlan Tools", bill("Orlan Tools Ltd"))
    assert {each.clue.kind for each in learnt.evidence} & {"name", "iban"} == {"name"}


def test_ignored_evidence_becomes_ours_over_http(api):
    admin, clue = api.client("admin"), {"kind": "iban", "value": IBAN}
    for body, standing in ((clue, "ignored"), (clue | {"ours": True}, "ours"), (clue, "ours")):
        assert admin.post("/v1/ignored-evidence", json=body).json()["standing"] == standing
        assert len(admin.get("/v1/ignored-evidence").json()["items"]) == 1
        assert api.services.senders.current().is_ours(Clue("iban", IBAN)) == (standing == "ours")


def test_what_is_on_everyone_s_mail_is_noticed_but_a_common_account_is_not_taken_for_ours(desk):
    services, ids = desk.services, []
    for name in ("Orlan Tools Ltd", "Fenwick Dairy Ltd", "Marsh Glazing Ltd"):
        if ids:
            upkeep.tidy_up(services)
        assert standings(services) == set()
        sender_examples.add_sender(services, name, [bill(name)], "test", to="accounts")
        ids.append(local.ingest(services, bill(name), "bill.pdf", "test").document.id)
    upkeep.tidy_up(services)
    assert standings(services) == {(IBAN, "common"), ("Pelham Freight Ltd", "common")}
    assert services.senders.current().ours == (Clue("name", "Pelham Freight Ltd"),)

    account = next(each for each in sender_profiles.ignored_evidence(services) if each.kind == "iban")
    sender_edits.stop_ignoring(services, account.id, "test")
    upkeep.tidy_up(services)
    assert standings(services) == {("Pelham Freight Ltd", "common")}

    for id_ in ids:
        erasing.delete(services, id_, "test")
    assert (desk.rows("facts"), standings(services)) == ([], set())
    assert IBAN not in [row.value for row in desk.rows("clues") if row.sender_id is None]
