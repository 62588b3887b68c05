import io

from PIL import Image, ImageDraw, ImageFont

from inkroute import Mailroom
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.directory import sender_edits, sender_examples, sender_profiles
from inkroute.mailroom.flow import local, upkeep
from inkroute.senders.records import Clue
from tests.api.running import api as api
from tests.cli.test_mail_commands import lines
from tests.mailroom.conftest import desk as desk

IBAN = "GB82 WEST 1234 5698 7654 32"


def bill(name):
    page = Image.new("L", (1275, 1650), 255)
    rows = [(name, 60), ("Pelham Freight Ltd", 330), ("4 Quay Street", 365), ("Dunmere DM4 7QT", 400)]
    for text, y in [*rows, ("Dear Sirs,", 560), (f"IBAN {IBAN}", 1540)]:
        ImageDraw.Draw(page).text((130, y), text, 0, ImageFont.load_default(26))
    page.save(out := io.BytesIO(), "PNG")
    return out.getvalue()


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
        ids.append(local.ingest(services, bill(name), "bill.png", "test").document.id)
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
