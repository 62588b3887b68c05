"""Several people at once, and screens that say no more than is true."""

from inkroute.catalog.mail import lifecycle
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.flow import local
from inkroute.results import Route
from tests.api.mail import delivered, tray, waiting
from tests.browser.visitor import PHONE, expect
from tests.catalog.rows import add_document


def test_the_second_of_two_reviewers_of_one_file_is_warned_and_replaces_no_cut(api, visit):
    file = local.ingest(api.services, tray("ab"), "tray.tif", "test", split="none").document.id
    first, second = (visit(f"cuts/{file}", "review", name) for name in ("Front desk", "Back office"))
    second.button("Cut before page 2").click()
    first.button("Save the cuts").click()
    expect(second.page.get_by_text("Front desk has changed this file meanwhile.")).to_be_visible()
    assert api.cuts() == []
    second.button("Save the cuts").click()
    expect(second.page.get_by_text("Your cuts were not saved.")).to_be_visible()
    assert api.cuts() == []


def test_a_dialog_names_its_document_closes_on_back_and_deletes_nothing_that_has_changed(api, visit):
    kept, junk = waiting(api, "kept.pdf"), waiting(api, "junk.pdf")
    user = visit(f"documents/{kept}")
    dialog = user.page.get_by_role("dialog")
    user.go(f"documents/{junk}")
    user.button("Delete").click()
    expect(dialog).to_contain_text("junk.pdf")
    user.page.go_back()
    expect(user.heading("kept.pdf")).to_be_visible()
    expect(dialog).to_have_count(0)

    user.button("Delete").click()
    api.client("review", "Back office").post(f"/v1/documents/{kept}/discard", json={"revision": 1})
    expect(user.page.get_by_text("Meanwhile, Back office discarded it.")).to_be_attached()
    user.answer("Delete")
    expect(user.page.get_by_text("Your change was not saved.")).to_be_visible()
    assert len(api.rows("documents")) == 2

    erasing.delete(api.services, kept, "Back office")
    expect(user.heading("Not found")).to_be_visible()

    user.go(f"review/{junk}")
    user.press("Delete")
    expect(user.heading("Nothing to review")).to_be_visible()
    user.press("u")
    expect(user.heading("junk.pdf")).to_be_visible()
    assert api.route_of(junk) == "review"


def test_an_upload_keeps_its_quotes_and_leaves_the_tray_when_it_is_deleted(api, visit):
    user = visit()
    user.drop({'the "final" offer.tif': tray("a")})
    expect(user.row('the "final" offer.tif')).to_contain_text("Needs review")
    expect(user.region("Uploads")).to_contain_text("1 of 1 file done")
    erasing.delete(api.services, api.rows("documents")[0].id, "Back office")
    expect(user.region("Uploads")).to_have_count(0)

    user.go("search")
    user.page.get_by_label("Words").fill("   ")
    user.press("Enter")
    expect(user.page.get_by_text("Type letters or digits.")).to_be_visible()


def test_a_confined_person_on_a_phone_is_told_only_what_is_true_and_finds_all_that_is_counted(api, visit):
    api.client("admin").post("/v1/senders", data={"name": "Brightfen", "to": "accounts"})
    for state in ("failed", "pending", "pending"):
        with api.services.catalog.writing() as db:
            lifecycle.decide(db, add_document(db, f"{state}.pdf"), Route("legal", None, ("a reason",)), 0)
        if state != "pending":
            api.update("deliveries", state=state, error="refused")
    user = visit("overview", "review", departments=["legal"], viewport=PHONE)
    user.region("Undelivered mail").get_by_role("link", name="legal").click()
    expect(user.page.locator("tbody tr")).to_have_count(3)
    route = user.page.locator("td.route").first.bounding_box()
    assert route["x"] + route["width"] <= PHONE["width"]

    user.go("senders?name=Brightfen")
    expect(user.page.get_by_text("No sender that you may see has such a name.")).to_be_visible()
    user.go(f"senders/{api.rows('senders')[0].id}")
    expect(user.page.get_by_text("or you may not see it")).to_be_visible()


def test_one_key_confirms_a_delivery_and_the_overview_gives_the_error(api, visit, destinations):
    destinations("accounts", "legal")
    ids = delivered(api, "accounts", "accounts")
    user = visit("checks", "review")
    expect(user.heading("Does this belong in accounts?")).to_be_visible()
    user.press("y")
    expect(user.heading("1.pdf")).to_be_visible()
    user.press("n")
    user.page.get_by_label("Forward to").select_option("legal")
    user.answer("Forward")
    expect(user.heading("Nothing to check")).to_be_visible()
    assert [api.route_of(id_) for id_ in ids] == ["accounts", "legal"]
    user.go("overview")
    expect(user.region("Measured error")).to_contain_text("50%1 wrong of 2 checked. At most 98% is wrong")
    expect(user.region("Measured error")).to_contain_text("At least 2.5% is wrong, which is above the target")
