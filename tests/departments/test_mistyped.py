"""A mistyped department is noticed, and the mail that it took follows the correction."""

import pytest

from inkroute import Mailroom
from inkroute.routing.departments import nearest, slip_of
from inkroute_workers.cli import home
from tests.cli.running import inkroute, lines
from tests.departments.office import rules

BY_TRAY = "{name: north, when: {metadata: {tray: north}}, to: %s}"


@pytest.mark.parametrize(
    ("typed", "meant", "is_slip"),
    [
        ("leagl", "legal", True),
        ("acounts", "accounts", True),
        ("account", "accounts", True),
        ("accounts-payable", "accounts", False),
        ("ar", None, False),
        ("hr", None, False),
        ("sales", None, False),
        ("group-legal", "legal", False),
        ("team-2", "team-1", False),
    ],
)
def test_the_nearest_name_is_a_slip_only_if_it_is_unlikely_to_differ_on_purpose(typed, meant, is_slip):
    known = ["accounts", "ap", "legal", "logistics", "team-1"]
    assert (nearest(typed, known), slip_of(typed, known)) == (meant, meant if is_slip else None)


def test_a_script_makes_departments_by_naming_them_and_is_warned_after_the_first(tmp_path):
    assert "Warning" not in inkroute("senders", "add", "Harbour", "--to", "accounts").stderr
    assert "Warning" not in inkroute("senders", "add", "Fenwick", "--to", "Accounts").stderr
    (tmp_path / "rules.yaml").write_text(rules(BY_TRAY % "acounts"))
    checked = inkroute("rules", "check", tmp_path / "rules.yaml").stderr
    assert "acounts, which would be a new department. The nearest is accounts." in checked
    assert "is valid" not in checked
    for name, words in {
        "acounts": ("rules", "set", tmp_path / "rules.yaml"),
        "accounts-a": ("senders", "add", "Corvane", "--to", "accounts-a"),
        "accounts-b": ("recipients", "add", "Ada Varga", "--to", "accounts-b"),
        "accounts-c": ("keys", "create", "team", "--role", "review", "--department", "accounts-c"),
    }.items():
        assert f"{name} is a new department. The nearest is accounts" in inkroute(*words).stderr
    with Mailroom() as mailroom, pytest.warns(UserWarning, match="The nearest is accounts"):
        mailroom.add_sender("Brightfen", to="accountss")
    listed = {each["name"]: each["like"] for each in lines("departments", "list")}
    assert (len(listed), listed["accounts"], listed["acounts"]) == (6, None, "accounts")


def test_a_person_at_a_terminal_is_asked_and_a_no_stores_nothing(monkeypatch):
    inkroute("departments", "add", "accounts")
    monkeypatch.setattr(home, "at_a_terminal", lambda: True)
    asked = inkroute("senders", "add", "Harbour", "--to", "acounts", status=1)
    assert "The nearest is accounts. Add acounts? [y/N]" in asked.stderr
    assert (lines("senders", "list"), len(lines("departments", "list"))) == ([], 1)


def test_mail_that_is_owed_to_nobody_follows_the_mended_rule_or_sender_and_delivered_mail_stays(post):
    post.destinations("legal", "accounts")
    harbour = post.sender("Harbour", "legal")
    delivered = post.arrive()
    assert post.received() == {"legal": {delivered}}
    changed = post.call("PATCH", f"senders/{harbour['id']}", department="acounts")
    assert "The nearest is accounts" in changed["warnings"][0]
    assert post.call("PUT", "rules", text=rules(BY_TRAY % "hr"))["warnings"][0] == "hr is a new department."
    typed = post.call("GET", "department-name?typed=Board")
    assert typed == {"name": "board", "is_new": True, "nearest": None, "is_slip": False}
    assert post.call("GET", "department-name?typed=HR") == typed | {"name": "hr", "is_new": False}
    by_sender, by_rule = post.arrive(), post.arrive("nobody", tray="north")
    assert post.received() == {"legal": {delivered}}

    (move,) = (
        each
        for each in post.call("POST", "rules/dry-run", text=rules(BY_TRAY % "legal"))["items"]
        if each["follows"]
    )
    assert move["id"] == by_rule
    post.call("PUT", "rules", text=rules(BY_TRAY % "legal"))
    post.call("PATCH", f"senders/{harbour['id']}", department="accounts")
    assert post.received() == {"legal": {delivered, by_rule}, "accounts": {by_sender}}
    assert {row.state for row in post.api.rows("deliveries")} == {"delivered", "skipped"}
    assert "acounts" not in post.names()


def test_where_departments_collect_their_mail_it_follows_only_a_mended_spelling(post):
    post.call("POST", "departments", name="accounts")
    harbour, fenwick = post.sender("Harbour", "acounts"), post.sender("Fenwick", "legal")
    ids = post.arrive(), post.arrive("Fenwick")
    for sender in (harbour, fenwick):
        post.call("PATCH", f"senders/{sender['id']}", department="accounts")
    assert post.where(*ids) == ["accounts", "legal"]
    assert post.names() == ["accounts", "legal"]
