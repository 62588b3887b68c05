"""From an archive and no sender to delivered mail, with every action of the person counted."""

import re

import pytest

from inkroute.mailroom.flow import local
from inkroute_workers.delivery.local import deliver_now
from tests.browser.archive import DEPARTMENTS, archive
from tests.browser.visitor import expect
from tests.stack import until

SECONDS = 1200


class Clerk:
    """Knows each letter's sender and department, as one does who reads it.

    An action is a click, a drop, a key outside a field, or the typing of one field. Scrolling is none.
    """

    def __init__(self, user, scans):
        self.user, self.scans, self.actions = user, {scan.name: scan for scan in scans}, []

    def do(self, what, action, *arguments):
        self.actions.append(what)
        action(*arguments)

    def type_into(self, field, text):
        if field.input_value().casefold() != text.casefold():
            if not field.evaluate("(field) => field === document.activeElement"):
                self.do("go to a field", field.click)
            self.do("type", field.fill, text)

    def name_groups(self):
        """Takes the cards from the top. One that shows several senders' mail is dismissed."""
        cards = self.user.page.locator("form.group")
        while cards.count():
            card = self.user.page.locator(f'[data-group="{cards.first.get_attribute("data-group")}"]')
            titles = card.locator(".member").evaluate_all("(all) => all.map((each) => each.title)")
            shown = [self.scans[title.partition(",")[0]] for title in titles]
            if len({scan.sender for scan in shown}) > 1:
                self.do("dismiss a group", card.get_by_role("button", name="Not a sender").click)
            else:
                self.type_into(card.get_by_label("Sender"), shown[0].sender)
                self.do("choose a department", card.get_by_role("button", name=shown[0].department).click)
            expect(card).to_have_count(0)

    def review(self, settle):
        """Decide what is left. The sender is named too, so that the rest of their mail follows."""
        page = self.user.page
        self.do("open Review", page.get_by_role("link", name=re.compile("^Review")).click)
        while settle():
            if self.user.button("Next").count():
                self.do("go to the next", self.user.button("Next").click)
            expect(self.user.region("Decision")).to_be_visible()
            scan = self.scans[page.locator("h1").text_content()]
            self.type_into(page.get_by_label("From", exact=True), scan.sender)
            self.do("choose a department", page.get_by_label("Send to").select_option, scan.department)
            self.do("decide", self.user.button("Decide").click)
            expect(self.user.heading(scan.name)).to_have_count(0)


@pytest.mark.slow
def test_an_archive_of_25_senders_is_delivered_in_under_60_actions(api, visit, destinations):
    post, scans, user = destinations(*DEPARTMENTS), archive(25), visit(role=None)
    clerk = Clerk(user, scans)

    def settle():
        """Wait, as the person does, until the workers have nothing left to do."""
        api.work()
        for row in api.rows("documents"):
            local.finish(api.services, row.id, background=True)
        until(lambda: not api.rows("steps"), seconds=SECONDS)
        return sum(row.status == "review" for row in api.rows("documents"))

    user.page.goto(user.url)
    expect(user.heading("Sign in")).to_be_visible()
    clerk.type_into(user.page.get_by_label("API key"), api.key("review")[1])
    clerk.do("sign in", user.press, "Enter")
    expect(user.heading("No mail yet")).to_be_visible()
    clerk.do("drop the archive", user.drop, {scan.name: scan.data for scan in scans})
    until(lambda: len(api.rows("documents")) == len(scans), seconds=SECONDS)
    assert settle() == len(scans)

    clerk.do("close the list of uploads", user.button("Clear the list").click)
    clerk.do("open Discovery", user.link("Discovery").click)
    clerk.do("find senders", user.button("Find senders").click)
    user.page.locator("form.group").first.wait_for(timeout=SECONDS * 1000)
    clerk.name_groups()
    if settle():
        clerk.review(settle)

    deliver_now(api.services)
    delivered = {file.read_bytes(): file.parent.name for file in post.rglob("*.jpg")}
    assert [delivered.get(scan.data) for scan in scans] == [scan.department for scan in scans]
    assert (len(api.rows("senders")), api.rows("rules")) == (25, [])
    print(len(clerk.actions), "actions:", {what: clerk.actions.count(what) for what in clerk.actions})
    assert len(clerk.actions) < 60
