"""Rules on the sender and on what is written, and the order of routing."""

from dataclasses import replace

import pytest

from inkroute.errors import InputError
from inkroute.results import Attribution, Prediction, SenderMatch
from inkroute.routing import parse_rules
from inkroute.routing.lint import never_matching
from inkroute.values import Barcode, Box, MarkedPage, PageText, TextLine
from tests.routing.deciding import decide
from tests.routing.test_decision import doubtful, named

RULES = parse_rules("""
rules:
  - {name: private, when: {sender: acme, text: [confidential, strictly private]}, to: personnel}
  - {name: payable, when: {addressee: accounts payable}, to: accounts}
  - {name: claims, when: {barcode: "CLM-*"}, to: claims}
  - {name: globex, when: {logo: globex}, to: sales}
  - {name: rest, when: always, to: post-room}
""")
DEPARTMENTS = {"acme": "purchasing", "initech": "legal"}
NOBODY = Attribution()
ACME = Attribution(SenderMatch("acme", 0.99, ("IBAN on page 1",)))
LETTER = ("Example Holdings", "1 Sample Street", "Exampleton EX1 2AB")


def page(*marks, head=LETTER, body=(), codes=(), number=1):
    """A letter that has been read whole."""
    rows = [*enumerate([*head, "Dear Sir or Madam,"], 8), *enumerate(body, 20)]
    lines = tuple(
        TextLine(text, Box(190, 54 * row, 190 + 16 * len(text), 54 * row + 34)) for row, text in rows
    )
    barcodes = tuple(Barcode(code, "QRCode", Box(0, 0, 9, 9)) for code in codes)
    return MarkedPage(number, 1654, 2339, marks, text=PageText(lines, barcodes, is_read=True))


def unread(number=1):
    return MarkedPage(number, 1654, 2339, ())


def route(*pages, sender=NOBODY, learnt=None, rules=RULES):
    return decide(rules, pages, {}, sender, DEPARTMENTS.get, learnt)


def test_one_senders_invoice_and_confidential_letter_go_to_different_places():
    invoice = route(page(body=["Invoice 204"]), sender=ACME)
    assert (invoice.to, invoice.rule) == ("purchasing", None)
    assert invoice.because == ("the department of sender acme", "IBAN on page 1")
    private = route(page(), page(body=["This is C0NFIDÉNTIAL."], number=2), sender=ACME)
    assert private.to == "personnel"
    assert "the words 'confidential' on page 2" in private.because


def test_an_addressee_counts_in_the_address_block_and_not_in_the_body():
    assert route(page(head=("Attn: Accounts Payable", *LETTER))).to == "accounts"
    assert route(page(body=["We have told our accounts payable team."])).to == "post-room"


def test_an_exact_name_comes_before_one_that_is_a_slip_away():
    rules = parse_rules(
        "rules: [{when: {addressee: Eva Larsen}, to: a}, {when: {addressee: Eva Larson}, to: b}]"
    )
    names = ("Eva Larsen", "Eva Larson", "Eva Larscn")
    assert [route(page(head=(name, *LETTER)), rules=rules).to for name in names] == ["a", "b", "a"]


def test_a_barcode_rule_takes_patterns():
    assert (route(page(codes=["clm-77"])).to, route(page(codes=["X-CLM-77"])).to) == ("claims", "post-room")


def test_routing_asks_rules_then_the_sender_then_what_was_learnt_then_always():
    learnt = Prediction("research", True, ("it reads like it",))
    assert route(page(codes=["CLM-1"]), sender=ACME, learnt=learnt).to == "claims"
    assert route(page(), sender=ACME, learnt=learnt).to == "purchasing"
    assert route(page(), learnt=learnt).to == "research"
    assert route(page(), learnt=replace(learnt, sure=False)).to == "post-room"
    alone = route(page(), learnt=replace(learnt, sure=False), rules=parse_rules(""))
    assert (alone.to, alone.suggested) == ("review", "research")


def test_a_doubt_about_a_sender_with_no_department_stops_a_topic_only_if_their_mail_would_go_elsewhere():
    doubt = Attribution(likeliest="torn", doubts=("may be from torn",))
    topic, habit = Prediction("research", True, ()), Prediction("claims", True, ())

    def to(learnt, if_theirs):
        return decide(RULES, [page()], {}, doubt, DEPARTMENTS.get, learnt, if_theirs).to

    assert [to(topic, each) for each in (topic, habit, replace(topic, sure=False))] == [
        "research",
        "review",
        "review",
    ]
    assert to(None, habit) == "review"


def test_a_doubtful_sender_never_falls_through_to_a_general_rule_or_to_what_was_learnt():
    doubt = Attribution(likeliest="initech", doubts=("only the name agrees",))
    for learnt in (None, Prediction("research", True, ())):
        held = route(page(), sender=doubt, learnt=learnt)
        assert (held.to, held.because[0], held.suggested) == ("review", "only the name agrees", "legal")
    assert route(page(codes=["CLM-1"]), sender=doubt).to == "claims"


def test_print_that_contradicts_a_mark_stops_its_rule():
    letter = page(named("logo", "globex"))
    held = route(letter, sender=Attribution(doubts=("another's IBAN",), disputed=frozenset({"globex"})))
    assert (route(letter).to, held.to, held.suggested) == ("sales", "review", "sales")


def test_a_doubtful_signature_that_the_evidence_has_settled_does_not_hold_the_mail():
    assert route(page(doubtful("signature", "initech", "acme")), sender=ACME).to == "purchasing"


def test_a_rule_on_a_sender_settles_that_senders_marks_but_not_anothers():
    rules = parse_rules("rules: [{when: {sender: acme}, to: a}, {when: {logo: [acme, globex]}, to: b}]")
    assert route(page(named("logo", "acme")), sender=ACME, rules=rules).to == "a"
    assert route(page(named("logo", "globex")), sender=ACME, rules=rules).to == "review"


def test_text_that_has_not_been_read_matches_no_rule():
    assert route(unread(), sender=ACME).to == "purchasing"


@pytest.mark.parametrize(
    ("condition", "advice"), [('text: "*invoice*"', "Leave out"), ("addressee: '--'", "words")]
)
def test_a_phrase_that_could_never_be_found_is_refused(condition, advice):
    with pytest.raises(InputError, match=f"line 1.*{advice}"):
        parse_rules(f"rules: [{{when: {{{condition}}}, to: a}}]")


def test_a_rule_that_can_never_match_is_warned_of():
    kinds = {"Acme": {"signature"}, "globex": {"logo"}}
    rules = parse_rules(
        "rules: [{when: {logo: [acme, 'glob*']}, to: a}, {when: {sender: [ACME, acne]}, to: b}]"
    )
    no_logo, no_sender = never_matching(rules, kinds, kinds.get)
    assert "has no logo. Write `sender: acme`" in no_logo
    assert "`sender: acne`: no sender has that name" in no_sender
