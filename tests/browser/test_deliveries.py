from contextlib import closing

from tests.api.mail import webhook
from tests.api.running import act
from tests.browser.visitor import expect
from tests.delivery.office import Office
from tests.receivers import Endpoint


def test_a_failing_delivery_a_failed_withdrawal_and_a_spoilt_file_are_shown_with_their_cause(api, visit):
    office = Office(api.services)
    with closing(Endpoint()) as hook:
        office.configure(f"{webhook('claims', hook)}\n  sales: none")
        moved = office.route("claims")
        office.attempt("claims")
        act(api.client("review"), moved, "forward", to="sales")
        hook.status, stuck = 500, office.route("claims")
        office.attempt("claims")
        office.attempt("sales")

        user = visit("overview")
        expect(user.region("Undelivered mail")).to_contain_text("sales collects its own mail, so 1 document")
        expect(user.region("Undelivered mail").locator("strong").first).to_have_text("1")
        expect(user.region("Undelivered mail")).to_contain_text("1 notice of withdrawal")
        expect(user.region("Undelivered mail")).to_contain_text("answered HTTP 500")
        user.go(f"documents/{stuck}")
        expect(user.region("Route")).to_contain_text("answered HTTP 500")
        user.go(f"documents/{moved}")
        expect(user.heading("claims has not been told that it is withdrawn")).to_be_visible()
        hook.status = 204
        user.button("Try again").click()
        expect(user.region("News for claims")).to_have_count(0)
        assert office.attempt("claims", hasten=False)[0] == "delivered"

    office.configure("claims: {foldr: claims}")
    for place in ("overview", f"documents/{office.route('claims')}"):
        user.go(place)
        expect(user.page.get_by_role("alert", name="Destinations")).to_contain_text("Did you mean 'folder'?")
        assert "no destination" not in user.page.locator("main").inner_text().lower()
