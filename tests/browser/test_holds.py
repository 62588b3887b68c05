"""Held mail in Review: its reason, its place on the page, and the one step that settles it."""

from inkroute.mailroom.directory import sender_examples
from inkroute.mailroom.flow import local
from tests.browser.visitor import expect
from tests.mailroom.held import NAME, NEW, OLD, for_unit, invoice
from tests.stack import until


def held(api, *files):
    sender_examples.add_sender(api.services, NAME, [invoice(1)], "test", to="accounts")
    return [local.ingest(api.services, file, f"{n}.tif", "test").document.id for n, file in enumerate(files)]


def test_a_changed_account_is_shown_beside_the_old_one_and_accepted_in_one_step(api, visit):
    first, second = held(api, invoice(2, NEW), invoice(3, NEW))
    user = visit(f"review/{first}", role="review")
    old, new = (user.region("New bank account").get_by_text(each, exact=True) for each in (OLD, NEW))
    assert old.bounding_box()["y"] == new.bounding_box()["y"]
    expect(user.page.locator(".outline.held")).to_be_in_viewport()
    user.button("Accept the new account").click()
    until(lambda: api.route_of(first) == api.route_of(second) == "accounts")


def test_a_unit_s_mail_is_sent_to_its_department_in_one_step_and_can_be_taken_off_the_list(
    api, visit, destinations
):
    destinations("accounts", "people")
    first, second = held(api, for_unit("Payroll", "Attachment of earnings"), for_unit("Payroll", "Arrears"))
    user = visit(f"review/{first}", role="review")
    user.page.get_by_label("Always send mail for Payroll to").select_option("people")
    user.button("Send and remember").click()
    until(lambda: api.route_of(first) == api.route_of(second) == "people")
    assert api.rows("senders")[0].department == "accounts"
    user.go("lists/recipients")
    user.button("Remove Payroll").click()
    user.page.get_by_role("dialog").get_by_role("button", name="Remove").click()
    expect(user.page.get_by_text("No recipient is listed")).to_be_visible()
    assert api.rows("recipients") == []
