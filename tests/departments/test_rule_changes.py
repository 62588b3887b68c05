"""What the rules' screen, a sender's page and discovery say is what will happen."""

import pytest

from inkroute.catalog.directory import senders
from inkroute.catalog.schema.directory import senders as sender_table
from inkroute.mailroom.flow import routing
from inkroute.mailroom.flow.rule_changes import RuleChanges
from inkroute.mailroom.rules import dry_runs
from inkroute.mailroom.rules.rewriting import with_rule
from inkroute.routing import parse_rules
from inkroute.routing.comparing import hidden, senders_concerned
from tests.api.running import refusal
from tests.departments.office import rules
from tests.mailroom.bills import bill, ingest
from tests.pages.made import message


def parsed(*conditions):
    return parse_rules(rules(*(f"{{when: {each}, to: d{n}}}" for n, each in enumerate(conditions))))


@pytest.mark.parametrize(
    ("above", "below", "hides"),
    [
        ("{sender: acme}", "{sender: ACME, text: private}", True),
        ("{sender: acme, text: private}", "{sender: acme}", False),
        ("{sender: [acme, globex]}", "{sender: globex}", True),
        ("{sender: acme}", "{sender: [acme, globex]}", False),
        ("{sender: 'acme*'}", "{sender: 'acme-*'}", True),
        ("{sender: 'acme?'}", "{sender: 'acme*'}", False),
        ("{text: invoice}", "{text: [Final Invoice, invoice no]}", True),
        ("{text: voice}", "{text: invoice}", False),
        ("{present: logo}", "{logo: acme}", True),
        ("{logo: acme, min_score: 0.9}", "{logo: acme}", False),
        ("{logo: acme}", "{seal: acme}", False),
        ("{metadata: {subject: '*claim*'}}", "{metadata: {subject: 'motor claim', tray: a}}", True),
        ("{total: {over: 1000}}", "{type: invoice, total: {over: 10000}}", True),
        ("{total: {over: 10000}}", "{total: {over: 1000}}", False),
        ("{type: [invoice, reminder]}", "{type: reminder}", True),
    ],
)
def test_a_rule_is_hidden_only_by_one_that_takes_all_its_mail(above, below, hides):
    assert bool(list(hidden(parsed(above, below)))) == hides


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("", 0),
        ("# mine\nrules: []\n", 0),
        ("rules:\n- when: {sender: b}\n  to: x\n# the rest\n- name: rest\n  when: always\n  to: y\n", 1),
        ("rules:\r\n    -\r\n      when: Always\r\n      to: y", 0),
        ("rules:\n  - {when: {sender: 'a*'}, to: x}\n  - {when: always, to: y}\n", 0),
        ("rules: [{when: {sender: b}, to: x}, {when: always, to: y}]", 1),
        ("rules: [{when: {sender: b}, to: x}]", 1),
        ("---\nrules:\n  - {name: 'sender a \"1\": #, text é', when: {sender: b}, to: x}\n...\n", 1),
    ],
)
def test_a_new_rule_is_put_where_mail_reaches_it(text, place):
    edited, line = with_rule(text, {"sender": 'a "1": #', "text": "é"}, "legal")
    before, after = ([rule.to for rule in parse_rules(each)] for each in (text, edited))
    assert after == [*before[:place], "legal", *before[place:]]
    assert 'name: "sender a' in edited.split("\n")[line - 1]
    assert text.count("# ") == edited.count("# ")
    assert "# the rest" not in text or "# the rest\n- name: rest" in edited


@pytest.mark.parametrize(
    ("new", "concerned"),
    [
        (["{sender: acme}", "{text: claim}"], set()),
        (["{sender: acme}", "{text: claim}", "{logo: 'G*', text: order}"], {"Globex"}),
        (["{sender: globex}", "{text: claim}"], {"Acme", "Globex"}),
        (["{sender: acme}", "{text: claims}"], None),
        (["{sender: acme}", "{text: claim}", "{sender: acme, addressee: board}"], None),
    ],
)
def test_a_change_of_rules_concerns_the_senders_that_it_names_or_else_everyone(new, concerned):
    names = {"Acme", "Globex", "Initech"}
    found = senders_concerned(parsed("{sender: acme}", "{text: claim}"), parsed(*new), names)
    assert (found and found & names) == concerned


@pytest.fixture
def routed_again(monkeypatch):
    ids, route_again = set(), routing.route_again
    monkeypatch.setattr(routing, "route_again", lambda *terms: ids.add(terms[1]) or route_again(*terms))
    return ids


def test_a_change_routes_only_the_waiting_mail_again_that_it_can_affect(post, routed_again):
    def after(method, path, **body):
        routed_again.clear()
        post.call(method, path, **body)
        return post.where(*ids), routed_again

    given = ["{name: north, when: {metadata: {tray: north}}, to: sales}"]
    post.sender("Harbour"), post.sender("Fenwick")
    post.call("PUT", "rules", text=rules(*given))
    post.call("POST", "departments/sales/close")
    harbour, claim, north, _ = ids = [
        post.arrive(),
        post.arrive("Fenwick", "here is our claim"),
        post.arrive("Fenwick", tray="north"),
        post.arrive("Fenwick"),
    ]
    given.append("{when: {sender: harbour}, to: legal}")
    assert after("PUT", "rules", text=rules(*given)) == (["legal", "review", "review", "review"], {harbour})
    given.append("{when: {text: our claim}, to: legal}")
    assert after("PUT", "rules", text=rules(*given)) == (["legal", "legal", "review", "review"], {claim})
    assert after("POST", "departments/legal/rename", name="law")[1] == set()
    assert after("POST", "departments/sales/rename", name="trade")[1] == {north}
    assert "trade, which is closed" in post.api.document(north).route.because[0]
    assert after("POST", "departments/trade/reopen") == (["law", "law", "trade", "review"], {north})


def test_the_dry_run_passes_over_only_mail_that_routing_would_leave_where_it_is(post, monkeypatch):
    post.sender("Harbour", "sales")
    post.call("PUT", "rules", text=rules("{name: old, when: {text: our offer}, to: buying}"))
    post.arrive(), post.arrive("Fenwick", "here is our offer"), post.arrive("nobody", tray="north")
    ingest(post.services, bill())
    ingest(post.services, message(("bill.pdf", bill("9"))).as_bytes(), "m.eml")
    drafts = [
        rules(f"{{name: new, when: {when}, to: legal}}", "{name: old, when: {text: our offer}, to: buying}")
        for when in (
            "{text: thank you}",
            "{text: nowhere}",
            "{sender: harbour}",
            "{sender: fenwick}",
            "{metadata: {tray: north}}",
            "{type: invoice, total: {over: 100}}",
            "{absent: logo}",
            "{documents: several}",
        )
    ]
    drafts.append("")
    route_mail, routed = dry_runs.route_mail, []
    monkeypatch.setattr(dry_runs, "route_mail", lambda *terms: routed.append(terms) or route_mail(*terms))
    dry_runs.dry_run(post.services, drafts[1])
    assert not routed
    with monkeypatch.context() as upgraded:
        upgraded.setitem(post.services.software, "release", "later")
        assert dry_runs.dry_run(post.services, drafts[1]).examined == len(routed) == 5
    moves = [dry_runs.dry_run(post.services, draft).moves for draft in drafts]
    monkeypatch.setattr(RuleChanges, "may_move", lambda *_: True)
    assert moves == [dry_runs.dry_run(post.services, draft).moves for draft in drafts]
    assert sum(map(bool, moves)) == 6


def test_the_dry_run_tries_what_a_person_routed_and_warns_of_a_hidden_rule(post):
    post.destinations("legal", "sales")
    ids = [post.arrive("nobody", tray=tray) for tray in ("north", "north", "south")]
    for id_, to in zip(ids, ("legal", "sales", "sales"), strict=True):
        post.call("POST", f"documents/{id_}/review", to=to, revision=1)
    draft = rules(
        "{name: north, when: {metadata: {tray: north}}, to: legal}",
        "{name: orders, when: {metadata: {tray: north}, text: order}, to: sales}",
    )
    run = post.call("POST", "rules/dry-run", text=draft)
    assert (run["examined"], run["by_hand"]) == (3, {"same": 1, "elsewhere": 1, "review": 1})
    assert [(each["id"], each["decided_by"], each["follows"]) for each in run["items"]] == [
        (ids[1], "admin", False)
    ]
    (warning,) = run["warnings"]
    assert warning.startswith("Rule 'orders' can never decide: 'north' stands above it")


def test_whoever_sets_a_senders_department_hears_of_the_rule_that_overrules_it(post):
    post.destinations("legal", "sales")
    harbour = post.sender("Harbour")
    post.call("PUT", "rules", text=rules("{name: thanks, when: {text: thank you}, to: legal}"))
    first, _ = post.arrive(), post.arrive()
    forwarded = post.call("POST", f"documents/{first}/forward", to="sales", remember=True, revision=1)
    assert forwarded["notes"] == [
        "Rule 'thanks' comes before the sender's department, so mail like this still goes to legal."
    ]
    (overruled,) = post.call("GET", f"senders/{harbour['id']}")["overruled"]
    assert overruled == "Rule 'thanks' comes before their department: the mail that fits it goes to legal."
    other = post.arrive(words="here is our offer")
    assert (
        post.call("POST", f"documents/{other}/forward", to="legal", remember=True, revision=1)["notes"] == []
    )


@pytest.mark.parametrize(
    ("to", "said"), [(None, "legal, as before"), ("sales", "sales, and no longer to legal")]
)
def test_discovery_says_what_becomes_of_a_known_senders_department(post, to, said):
    post.admin.post("/v1/senders", data={"name": "Harbour", "to": "legal"})
    post.arrive("Fenwick"), post.arrive("Fenwick")
    (group,) = post.call("POST", "discovery", kind="print")["items"]
    named = post.call("POST", f"discovery/{group['group']}", name="HARBOUR", to=to)
    assert named["notes"] == [f"The mail of Harbour goes to {said}."]


def test_other_capitals_make_no_second_sender_and_a_stored_pair_can_still_be_merged(post):
    post.admin.post("/v1/senders", data={"name": "Größe & İnci"})
    assert post.api.enrol("logo", "corvane").name == "corvane"
    crop = post.api.demo / "gallery/logo/brightfen/1.png"
    for typed in ("GRÖSSE & İNCI", "größe & İnci"):
        enrolled = post.admin.post(
            "/v1/gallery", data={"kind": "logo", "name": typed}, files={"file": crop.read_bytes()}
        )
        assert enrolled.json()["name"] == "Größe & İnci"

    with post.services.catalog.writing() as db:
        db.execute(sender_table.insert().values(name="Corvane", person=False, created_by="old", created_at=0))
        assert senders.twins(db) == [["Corvane", "corvane"]]
    assert refusal(post.admin.post("/v1/senders", data={"name": "CORVANE"})) == (409, "ambiguous_name")
    upper, lower = (
        post.admin.post("/v1/senders", data={"name": name}).json() for name in ("Corvane", "corvane")
    )
    post.call("POST", f"senders/{lower['id']}/merge", into=upper["id"])
    assert sorted(row.name for row in post.api.rows("senders")) == ["Corvane", "Größe & İnci"]
