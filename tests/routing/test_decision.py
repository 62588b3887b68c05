import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkroute.results import Route
from inkroute.routing import parse_rules
from inkroute.values import Box, Candidate, Mark, MarkedPage, MatchResult
from tests.routing.deciding import decide

RULES = parse_rules("""
rules:
  - {name: urgent, when: {metadata: {subject: "[urgent] *"}}, to: board}
  - {name: unsigned, when: {logo: acme, absent: signature, metadata: {subject: "*contract*"}}, to: review}
  - {name: deals, when: {logo: acme, signature: ito}, to: deals}
  - {name: contracts, when: {signature: [moreau, ito], min_score: 0.9}, to: legal}
  - {name: acme, when: {logo: acme}, to: sales}
  - {name: branches, when: {seal: "acme-*"}, to: sales}
  - {name: sealed, when: {present: seal, min_score: 0.7}, to: records}
""")


def named(kind, name, score=0.95):
    return Mark(kind, Box(0, 0, 9, 9), 0.9, MatchResult(Candidate(name, score), (Candidate(name, score),)))


def doubtful(kind, *names):
    return Mark(kind, Box(0, 0, 9, 9), 0.9, MatchResult(None, tuple(Candidate(n, 0.6) for n in names), True))


def stranger(kind, score=0.9):
    return Mark(kind, Box(0, 0, 9, 9), score)


def route(*marks, rules=RULES, **metadata):
    return decide(rules, [MarkedPage(page, 99, 99, (mark,)) for page, mark in enumerate(marks, 1)], metadata)


ACME = named("logo", "acme")


def test_a_decision_names_its_rule_and_the_best_sighting():
    decided = route(named("signature", "moreau", 0.91), named("signature", "moreau"))
    assert decided == Route("legal", "contracts", ("signature moreau on page 2",))


def test_mail_that_no_rule_matches_goes_to_review_with_what_was_seen():
    assert route(named("logo", "globex")) == Route(
        "review", None, ("no rule matches", "logo globex on page 1")
    )


def test_an_unsigned_contract_is_held_and_any_signature_on_any_page_frees_it():
    held = route(ACME, subject="Your CONTRACT")
    assert (held.to, held.rule) == ("review", "unsigned")
    assert "no signature on any page" in held.because
    assert route(ACME, stranger("signature"), subject="Your contract").to == "sales"


def test_min_score_applies_to_a_name_or_to_a_detection():
    assert route(named("signature", "moreau", 0.89)).to == "review"
    assert (route(stranger("seal", 0.7)).to, route(stranger("seal", 0.6)).to) == ("records", "review")


def test_marks_that_point_to_different_departments_go_to_review():
    decided = route(ACME, named("signature", "moreau"))
    assert (decided.to, decided.rule) == ("review", None)
    assert "moreau on page 2 points to legal, but logo acme on page 1 points to sales" in decided.because[0]


def test_a_rule_on_both_marks_settles_them_but_not_a_third():
    assert route(ACME, named("signature", "ito")).to == "deals"
    assert route(ACME, named("signature", "ito"), named("signature", "moreau")).to == "review"


@pytest.mark.parametrize("other", [named("seal", "ACME-north"), named("seal", "globex"), stranger("seal")])
def test_a_mark_that_agrees_or_has_no_rule_of_its_own_does_not_object(other):
    assert route(ACME, other).to == "sales"


def test_a_rule_on_metadata_above_the_marks_overrides_them():
    assert route(ACME, named("signature", "moreau"), subject="[URGENT] now").to == "board"
    assert route(ACME, subject="u now").to == "sales"


@pytest.mark.parametrize("names", [("moreau",), ("ito",), ("nobody", "moreau")])
def test_a_doubt_that_could_change_the_route_means_review(names):
    decided = route(ACME, doubtful("signature", *names))
    assert decided.to == "review"
    assert f"signature {names[0]} on page 2 is in doubt" in decided.because[0]


@pytest.mark.parametrize("doubt", [doubtful("seal", "acme-north"), doubtful("signature", "nobody")])
def test_a_sure_name_outweighs_a_doubt_that_could_not(doubt):
    assert route(ACME, doubt).to == "sales"


def test_doubt_never_falls_through_to_a_general_rule():
    rules = parse_rules("rules: [{when: always, to: post-room}]")
    assert route(stranger("logo"), rules=rules).to == "post-room"
    assert route(doubtful("logo", "acme"), rules=rules).to == "review"


def test_one_recipient_is_enough_but_every_unread_attachment_must_be_expected():
    rules = parse_rules('rules: [{when: {metadata: {to: ap@x.org, unread: "*.xml"}}, to: accounts}]')
    assert route(rules=rules, to="hr@x.org, AP@x.org", unread="a.xml, b.xml").to == "accounts"
    assert route(rules=rules, to="ap@x.org", unread="a.docx, b.xml").to == "review"


def test_a_pattern_of_many_stars_does_not_backtrack():
    rules = parse_rules(f'rules: [{{when: {{metadata: {{subject: "{"*a" * 30}*b"}}}}, to: sales}}]')
    assert route(rules=rules, subject="a" * 2000).to == "review"


MARKS = st.builds(
    lambda make, who: make(*who),
    st.sampled_from([named, doubtful]),
    st.sampled_from([("logo", "acme"), ("signature", "ito"), ("signature", "moreau"), ("seal", "acme-1")]),
)


@given(st.lists(MARKS, max_size=5), st.randoms())
def test_the_order_of_the_pages_never_changes_the_destination(marks, random):
    decided = route(*marks)
    assert decided.because
    assert route(*random.sample(marks, len(marks))).to == decided.to
