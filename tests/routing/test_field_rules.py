"""Rules on the type and the fields, and rules that discard mail or mark it urgent."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from inkroute.errors import InputError
from inkroute.methods import Method
from inkroute.names import DISCARDED
from inkroute.pipeline.reading import reading_depth
from inkroute.pipeline.routing import Knowledge, Mail, route_mail
from inkroute.results import Extraction, Field
from inkroute.routing import parse_rules
from inkroute.routing.decision import propose
from inkroute.routing.gate import gate
from inkroute.senders.index import SenderIndex
from inkroute.splitting.contents import Contents
from tests.facts.letters import US, letter

METHOD = Method()
REST = "{name: rest, when: always, to: post-room}"
BILL = {"type": "invoice", "total": "12500.00", "currency": "EUR", "date": "2026-03-02", "order": "4500-17"}


def concluded(rules, stated, page=None, **metadata):
    knowledge = Knowledge(parse_rules(f"rules: [{rules}]"), SenderIndex([]))
    return route_mail(METHOD, knowledge, Mail([replace(page or letter(), stated=stated)], metadata))


@pytest.mark.parametrize(
    ("when", "holds"),
    [
        ("type: Invoice", True),
        ("type: [reminder, credit note]", False),
        ("total: {over: 10000}, currency: eur", True),
        ("total: {over: '12500,00'}", False),
        ("total: {over: 100, under: 12500.01}", True),
        ("currency: USD", False),
        ("order: '45*'", True),
        ("iban: '*'", False),
        ("date: {after: 2026-03-01, before: 2026-03-03}", True),
        ("date: {before: 2026-03-02}", False),
        ("due: {within_days: 5}", True),
        ("due: {within_days: 2}", False),
    ],
)
def test_a_rule_tests_the_type_and_the_fields(when, holds):
    stated = BILL | {"due": str(date.today() + timedelta(4))}
    route = concluded(f"{{when: {{{when}}}, to: accounts}}, {REST}", stated).route
    assert route.to == ("accounts" if holds else "post-room")


@pytest.mark.parametrize(
    ("possible", "to"), [((), "review"), (("90.00", "90000.00"), "review"), (("90.00", "98.00"), "post-room")]
)
def test_an_unsafe_total_does_not_slip_past_the_rule_for_large_ones(possible, to):
    rules = parse_rules(f"rules: [{{name: large, when: {{total: {{over: 10000}}}}, to: approvals}}, {REST}]")
    read = Extraction("invoice", {"number": Field("17")}, {"total": possible})
    route = gate(propose(rules, Contents.unsorted([letter()]), {}, extraction=read), ())
    assert (route.to, [hold.value for hold in route.holds]) == (to, ["total"] * (to == "review"))


@pytest.mark.parametrize("type_", ["bounce", "auto-reply"])
def test_a_machines_answer_is_held_unless_a_rule_names_its_type(type_):
    assert [hold.reason for hold in concluded(REST, {"type": type_}).route.holds] == ["automatic"]
    route = concluded(f"{{when: {{type: {type_}}}, discard: true}}, {REST}", {"type": type_}).route
    assert (route.to, route.because) == (DISCARDED, (f"the type is {type_}",))


def test_mail_with_a_reason_for_care_is_not_discarded():
    private = letter(("Strictly private", "Ms Ada Ito", *US))
    route = concluded("{name: junk, when: {type: letter}, discard: true}", {"type": "letter"}, private).route
    assert (route.to, route.suggested, route.because[-1]) == ("review", None, "rule 'junk' would discard it")


def test_discard_is_still_a_name_for_a_department():
    assert concluded("{when: always, to: discard}", {}).route.to == "discard"


def test_a_rule_without_a_department_marks_mail_urgent_and_routing_goes_on():
    urgent = "{when: {type: reminder}, urgent: true}"
    for rules in (f"{urgent}, {REST}", f"{REST}, {urgent}"):
        found = concluded(rules, {"type": "reminder"})
        assert (found.urgent, found.route.to) == (True, "post-room")
        assert not concluded(rules, BILL).urgent
        parsed = parse_rules(f"rules: [{rules}]")
        assert parsed.destinations == ("post-room",)
        assert reading_depth(parsed, {}, "none", 9, by_print=False, indexing=False) == 9
    assert concluded(urgent, {"type": "reminder"}).urgent


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("when: {type: invoce}, to: a", "Did you mean 'invoice'"),
        ("when: {total: 100}, to: a", "over, under"),
        ("when: {total: {over: '10,000'}}, to: a", "ungrouped"),
        ("when: {total: {over: 10,000}}, to: a", "no key '000'"),
        ("when: {total: {over: 9, under: 5}}, to: a", "no total is within"),
        ("when: {date: {before: 1.2.2026}}, to: a", "like 2026-11-30"),
        ("when: {currency: euro}, to: a", "like EUR"),
        ("when: always, discard: true", "need a condition"),
        ("when: {type: bounce}, discard: true, to: a", "goes nowhere"),
        ("when: {type: bounce}, discard: false", "has no `to`"),
        ("when: {type: bounce}, urgent: very", "true or false"),
    ],
)
def test_a_mistake_names_its_remedy(rule, message):
    with pytest.raises(InputError, match=message):
        parse_rules(f"rules: [{{{rule}}}]")
