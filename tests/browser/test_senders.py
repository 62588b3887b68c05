"""The senders, discovery, and search by words."""

import io

from PIL import Image

from inkroute.mailroom.directory import sender_examples
from inkroute.mailroom.flow import local
from tests.browser.visitor import expect
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER
from tests.stack import until


def test_a_sender_is_added_from_a_document_then_corrected_renamed_merged_and_removed(api, visit):
    api.enrol("logo", "corvane")
    id_, user = api.ingest(REMINDER).document.id, visit("senders")
    user.button("Add a sender").click()
    user.page.locator("dialog input[type=file]").set_input_files(api.letter(INVOICE))
    user.answer("Learn", {"Name": "Brightfen", "Their mail goes to": "accounts"})
    evidence = user.region("Printed evidence")
    expect(evidence).to_contain_text("90 Turbine Way")
    expect(user.region("Marks").get_by_alt_text("Logo of Brightfen")).to_be_visible()
    until(lambda: api.document(id_).status == "routed")

    user.button("Remove: 90 Turbine Way").click()
    expect(evidence).not_to_contain_text("90 Turbine Way")
    user.button("Add printed evidence").click()
    user.page.get_by_label("Kind").select_option("Web domain")
    user.answer("Add", {"As it is printed": "brightfen.example"})
    user.button("Ignore it for every sender: brightfen.example").click()
    expect(evidence).to_contain_text("Ignored")
    user.page.get_by_label("Their mail goes to").fill("purchasing")
    user.press("Enter")
    user.answer("Go on")
    expect(user.page.locator(".screen-header")).to_contain_text("goes to purchasing")
    user.button("Rename").click()
    user.answer("Rename", {"New name": "Brightfen Energy"})
    expect(user.row(REMINDER)).to_contain_text("Brightfen Energy")

    user.link("Senders").click()
    expect(user.region("Ignored evidence")).to_contain_text("brightfen.example")
    user.link("corvane").click()
    user.button("Merge").click()
    user.answer("Merge", {"The sender that stays": "brightfen energy"})
    expect(user.heading("Brightfen Energy")).to_be_visible()
    assert [(row.name, row.department) for row in api.rows("senders")] == [("Brightfen Energy", "purchasing")]
    user.button("Remove").click()
    user.answer("Remove")
    expect(user.heading("No sender is known yet")).to_be_visible()


def test_the_overview_leads_to_a_group_which_is_dismissed_restored_and_named(api, visit, destinations):
    destinations("accounts", "legal")
    ids = [api.ingest(name).document.id for name in (INVOICE, REMINDER)]
    user = visit("overview")
    user.button("Refresh").click()
    user.region("Unknown senders worth naming").get_by_role("link", name="Name").click()
    logos = user.page.get_by_role("form", name="2 logos")
    logos.get_by_role("button", name="Not a sender").click()
    expect(logos).to_have_count(0)
    user.button("Dismissed").click()
    user.button("Offer it again").click()
    expect(user.heading("No group is dismissed")).to_be_visible()

    user.button("Logos").click()
    sender_examples.add_sender(api.services, "Brightfen", [], "test", to="accounts")
    logos.get_by_label("Sender").fill("brightfen")
    expect(logos.get_by_role("button", name="Keep accounts")).to_be_visible()
    user.press("Enter", "2")
    expect(user.page.get_by_role("dialog")).to_contain_text("Their mail goes to accounts.")
    user.answer("Send it to legal")
    until(lambda: all(api.document(id_).status == "routed" for id_ in ids))
    assert [api.document(id_).route.to for id_ in ids] == ["legal", "legal"]


def test_mail_with_no_mark_is_grouped_by_its_print_and_found_by_its_words(api, visit, destinations):
    destinations("logistics")
    ids, letter = [], Image.open(api.letter(DELIVERY)).convert("L")
    letter.paste(255, (0, 0, 1000, 370))  # the logo
    letter.paste(255, (0, 850, *letter.size))
    for height in (1600, 1700):
        letter.crop((0, 0, letter.width, height)).save(file := io.BytesIO(), "PNG", dpi=(200, 200))
        ids.append(
            local.ingest(api.services, file.getvalue(), f"{height}.png", "test", index=True).document.id
        )
    user = visit("discovery")
    user.button("Find senders").click()
    group = user.page.get_by_role("form", name="2 letterheads")
    expect(group).to_contain_text("Corvane Freight")
    expect(group.get_by_label("Sender")).to_have_value("Corvane Freight")
    group.get_by_role("button", name="logistics").click()
    until(lambda: all(api.document(id_).status == "routed" for id_ in ids))

    user.go("inbox")
    for typed, rows in (("turbine", 0), ("rvane", 2), ("turbine", 0), ("consignment", 2)):
        user.page.get_by_label("Filter").fill(typed)
        expect(user.page.locator("tbody tr")).to_have_count(rows)
    user.go("search")
    user.page.keyboard.type("CONSIGN*")
    user.press("Enter")
    expect(user.row("1600.png")).to_contain_text("Delivery of consignment 7731")
    user.link("1600.png").click()
    hit, paper = (user.page.locator(each).bounding_box() for each in (".hit", ".paper"))
    assert (
        770 < (hit["y"] + hit["height"] / 2 - paper["y"]) / paper["height"] * 1600 < 840
    )  # the subject line
