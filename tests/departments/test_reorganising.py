"""All that refers to a department follows a rename or a merge, and a closed one gets no more mail."""

import pytest
import sqlalchemy as sa

from inkroute import Mailroom
from inkroute.catalog import schema
from inkroute.catalog.columns import Text
from inkroute.catalog.directory import department_names, references
from inkroute.catalog.schema.base import DEPARTMENT, SUMMED
from inkroute.errors import InkrouteError
from inkroute.facts.reference_keys import Entry
from tests.api.running import refusal
from tests.cli.running import inkroute, lines
from tests.departments.office import learn_topics, rules
from tests.learning.sorted_mail import TOPICS

RULES = rules("{name: north, when: {metadata: {tray: north}}, to: 'personnel'}  # personnel's tray")


def mentions(post, word):
    """The columns that hold a name as a value of its own."""
    return {
        f"{table}.{column}"
        for table in schema.tables.tables
        for row in post.api.rows(table)
        for column, value in row._mapping.items()
        if isinstance(value, str | list) and word in (value if isinstance(value, list) else [value])
    }


def test_everything_follows_a_rename_and_the_files_of_the_user_go_on_working(post):
    post.destinations("personnel", "accounts")
    post.sender("Harbour", "personnel")
    post.call("PUT", "rules", text=RULES)
    post.call("POST", "recipients", name="Ada Varga", department="personnel")
    with post.services.catalog.writing() as db:
        references.edit(db, [Entry.of("HR-2041-77", "personnel")])
    learn_topics(post.services)
    team = post.api.client("review", departments=["personnel"])
    owed, forwarded = post.arrive(), post.arrive()
    post.call("POST", f"documents/{forwarded}/forward", to="accounts", revision=1)

    renamed = post.call("POST", "departments/personnel/rename", name="People")
    assert (renamed["name"], renamed["former_names"], renamed["channel"]) == (
        "people",
        ["personnel"],
        "folder",
    )
    assert set(renamed["uses"].values()) == {1, 12}
    assert "delivered by the entry for personnel" in renamed["notes"][-1]
    assert mentions(post, "personnel") == {"former_names.name"}
    assert post.call("GET", "rules")["text"] == RULES.replace("'personnel'", "people")

    later = [post.arrive(), post.arrive("nobody", tray="north")]
    by_topic = post.api.document(post.arrive("nobody", TOPICS["personnel"][:70])).route
    assert "people" in (by_topic.to, by_topic.suggested)
    assert "personnel" not in " ".join(by_topic.because)
    assert "is now called people" in post.call("PUT", "rules", text=RULES)["warnings"][0]
    later.append(post.arrive("nobody", tray="north"))
    assert post.received()["personnel"] >= {owed, *later}
    assert {each["id"] for each in team.get("/v1/documents?to=personnel").json()["items"]} >= {owed, *later}
    assert post.names() == ["accounts", "people"]
    assert refusal(post.admin.post("/v1/departments", json={"name": "personnel"})) == (409, "name_taken")


def test_a_merge_sends_what_is_owed_to_the_department_that_stays(post):
    post.destinations("legal", "contracts")
    post.sender("Harbour", "contracts")
    post.api.key("review", "both", departments=["legal", "contracts"])
    post.api.key("review", "one", departments=["contracts"])
    delivered = post.arrive()
    post.received()
    owed = post.arrive()

    merged = post.call("POST", "departments/contracts/merge", into="legal")
    assert merged["notes"] == ["These keys now see the mail of both: one."]
    assert post.where(delivered, owed) == ["legal", "legal"]
    assert post.received() == {"contracts": {delivered}, "legal": {owed}}
    assert [row.departments for row in post.api.rows("api_keys") if row.departments] == [["legal"]] * 2
    post.call("POST", f"documents/{delivered}/forward", to="review", revision=1)
    (withdrawal,) = (row for row in post.api.rows("deliveries") if row.event == "document.withdrawn")
    assert withdrawal.destination == "contracts"


def test_a_closed_department_gets_no_more_mail_until_it_is_reopened(post):
    post.destinations("personnel", "accounts")
    harbour = post.sender("Harbour", "personnel")
    learn_topics(post.services)
    delivered = post.arrive()
    post.received()
    owed = post.arrive()

    post.call("POST", "departments/personnel/close")
    new, by_topic = post.arrive(), post.arrive("nobody", TOPICS["personnel"][:70])
    assert post.where(delivered, owed, new, by_topic) == ["personnel", "review", "review", "review"]
    assert post.api.document(new).route.because[0] == "it would go to personnel, which is closed"
    assert post.api.document(by_topic).route.suggested is None
    assert post.received() == {"personnel": {delivered}}
    assert post.names() == ["accounts"]
    assert "is closed" in post.call("GET", f"senders/{harbour['id']}")["overruled"][0]
    for path, body in {
        f"documents/{new}/review": {"to": "personnel", "revision": 1},
        "recipients": {"name": "Ada Varga", "department": "personnel"},
        "departments/accounts/merge": {"into": "personnel"},
    }.items():
        assert refusal(post.admin.post(f"/v1/{path}", json=body)) == (422, "department_closed")

    post.call("POST", "departments/personnel/reopen")
    assert post.received()["personnel"] >= {delivered, owed, new}


def test_only_an_admin_who_has_seen_the_present_state_changes_a_department(post):
    seen = {"revision": post.call("POST", "departments", name="legal")["revision"]}
    post.call("POST", "departments", name="sales")
    post.call("POST", "departments/legal/close", **seen)
    assert refusal(post.admin.post("/v1/departments/legal/rename", json={"name": "law"} | seen)) == (
        409,
        "changed",
    )
    confined = post.api.client("admin", departments=["sales"])
    for client in (confined, post.api.client("review")):
        assert refusal(client.post("/v1/departments/sales/close")) == (403, "forbidden")
    listed = confined.get("/v1/departments?closed=true&uses=true").json()["items"]
    assert [(each["name"], each["uses"] is None) for each in listed] == [("legal", True), ("sales", True)]
    actions = [row.action for row in post.api.rows("audit") if row.action.startswith("department")]
    assert actions == ["department.add", "department.add", "department.close"]


def test_the_command_and_the_python_api_keep_departments_in_order_and_names_can_be_swapped():
    inkroute("senders", "add", "Harbour", "--to", "north")
    inkroute("senders", "add", "Fenwick", "--to", "south")
    for old, new in (("north", "spare"), ("south", "north"), ("spare", "south")):
        inkroute("departments", "rename", old, new)
    assert {each["name"]: each["department"] for each in lines("senders", "list")} == {
        "Harbour": "south",
        "Fenwick": "north",
    }
    with Mailroom() as mailroom:
        for call, code in (
            (lambda: mailroom.rename_department("north", "south"), "name_taken"),
            (lambda: mailroom.merge_departments("north", "North"), "same_department"),
            (lambda: mailroom.close_department("nroth"), "not_found"),
            (lambda: mailroom.close_department("spare"), "changed"),
            (lambda: mailroom.add_department("review"), "bad_department"),
            (lambda: mailroom.add_department("../x"), "bad_department"),
        ):
            with pytest.raises(InkrouteError) as raised:
                call()
            assert raised.value.code == code
        assert mailroom.merge_departments("north", "south").uses["senders"] == 2
    assert "senders: 2" in inkroute("departments", "close", "south").stderr
    assert "closed" in inkroute("departments", "list").stdout
    assert lines("departments", "reopen", "south")[0]["closed"] is False


def test_a_new_table_follows_a_merge_with_no_further_code(post, monkeypatch):
    tally = sa.Table(
        "tally",
        sa.MetaData(),
        sa.Column("day", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("went_to", Text, primary_key=True, info=DEPARTMENT),
        sa.Column("letters", sa.Integer, info=SUMMED),
    )
    monkeypatch.setattr(department_names, "tables", tally.metadata)
    with post.services.catalog.writing() as db:
        tally.create(db)
        db.execute(tally.insert().values([(1, "law", 2), (1, "legal", 3), (2, "law", 7), (2, "sales", 1)]))
        department_names.merge(db, "law", "legal")
        assert sorted(db.execute(sa.select(tally))) == [(1, "legal", 5), (2, "legal", 7), (2, "sales", 1)]
