"""Correcting a field on the page, and a repeat beside its first."""

from inkroute.mailroom.rules.editing import save_rules
from inkroute.names import DISCARDED
from tests.browser.visitor import expect
from tests.mailroom.bills import bill, ingest, teach
from tests.stack import until


def test_a_field_is_corrected_by_clicking_its_words_and_that_teaches(api, visit):
    teach(api.services, to=None)
    first = ingest(api.services, bill())
    user = visit(f"review/{first.id}", role="review", name="ann")
    user.button("Correct the fields").click()
    user.page.get_by_label("Order", exact=True).click()
    user.button("Order: J-11407").click()
    expect(user.page.get_by_label("Order", exact=True)).to_have_value("J-11407")
    user.press("Delete", "Enter")
    expect(user.region("Fields")).to_contain_text("J-11407by ann")
    assert api.route_of(first.id) == "review"
    assert ingest(api.services, bill("80552")).extraction.value("order") == "J-25508"


def test_an_urgent_repeat_comes_first_beside_its_first_and_one_key_discards_it(api, visit):
    teach(api.services, to=None)
    save_rules(api.services, "rules: [{when: {text: final copy}, urgent: true}]", "test")
    first = ingest(api.services, bill(), "first.pdf")
    second = ingest(api.services, bill(note="Final copy"), "second.pdf")
    user = visit("overview", role="review")
    expect(user.region("Waiting in review")).to_contain_text("1 urgent")
    user.go("review")
    expect(user.heading("second.pdf")).to_be_visible()
    expect(user.region("The first").get_by_role("img")).to_be_in_viewport()
    user.press("Delete")
    until(lambda: api.route_of(second.id) == DISCARDED)
    expect(user.heading("first.pdf")).to_be_visible()
    assert api.route_of(first.id) == "review"
