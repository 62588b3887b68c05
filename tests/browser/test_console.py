import csv

from inkroute.catalog.mail import marks
from inkroute.mailroom.directory import gallery_samples
from inkroute.mailroom.flow import local
from inkroute.mailroom.rules.editing import save_rules
from inkroute.values import Candidate, MatchResult
from tests.api.mail import logo_of
from tests.browser.visitor import TABLET, Visitor, expect
from tests.catalog.rows import add_document
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER
from tests.stack import fresh, until

MARKUP = """<img src=x onerror="document.title='run'"><b>&amp;'"""


def deliveries(api):
    return [row for row in api.rows("deliveries") if row.event == "document.routed"]


def test_dropped_mail_is_routed_as_one_watches_and_shows_why(api, visit):
    api.set_rules()
    api.enrol("logo", "brightfen")
    user = visit()
    expect(user.heading("No mail yet")).to_be_visible()
    user.drop({"notes.txt": b"\1not a scan", REMINDER: api.letter(REMINDER).read_bytes()})
    tray = user.page.get_by_role("region", name="Uploads")
    expect(tray).to_contain_text("2 of 2 files done, 1 failed")
    expect(tray).to_contain_text("The file is not a scan")
    expect(user.page.get_by_role("row").filter(has_text=REMINDER)).to_contain_text("accounts")

    user.page.get_by_role("table").get_by_role("link", name=REMINDER).click()
    expect(user.page.get_by_role("region", name="Route")).to_contain_text("energy bills")
    expect(user.region("Sender")).to_contain_text("Logo on page 1")
    expect(user.page.locator(".outline.logo")).to_have_text("brightfen")
    for picture in ("Page 1 of 1", "The enrolled sample", "The signature without the print"):
        expect(user.page.get_by_alt_text(picture)).not_to_have_js_property("naturalWidth", 0)


def test_the_console_of_up_follows_an_upload_through_the_real_workers(running_stack, browser, demo):
    user = Visitor(browser, running_stack.url)
    with user.page.context:
        user.sign_in(running_stack.key)
        letter = {"name": "uploaded.tif", "mimeType": "image/tiff", "buffer": fresh(demo / "mail" / DELIVERY)}
        user.page.locator("input[type=file]").first.set_input_files(letter)
        expect(user.page.get_by_role("region", name="Uploads")).to_contain_text("logistics")
    assert user.problems == []


def test_a_sender_named_from_the_keyboard_is_enrolled_and_its_waiting_mail_follows(api, visit):
    api.set_rules()
    first, other, second = (api.ingest(name) for name in (INVOICE, DELIVERY, REMINDER))
    user = visit("review", role="review", name="Reviewer")
    expect(user.heading(INVOICE)).to_be_visible()
    user.press("j", "k", "n")  # back on the topmost mark, the logo
    user.page.keyboard.type("brightfen")
    user.press("Enter", "Enter")
    expect(user.heading(DELIVERY)).to_be_visible()
    until(lambda: api.document(second.document.id).status == "routed")

    user.press("x", "Enter")
    expect(user.page.get_by_text("the mail has no department yet")).to_be_visible()
    expect(user.page.get_by_label("Send to")).to_be_focused()
    user.page.get_by_label("Send to").select_option("logistics")
    user.press("Enter")
    expect(user.heading("Nothing to review")).to_be_visible()
    ends = [api.document(mail.document.id) for mail in (first, second, other)]
    assert [each.route.to for each in ends] == ["accounts", "accounts", "logistics"]
    assert [each.decided_by for each in ends] == ["Reviewer", None, "Reviewer"]


def test_a_doubt_is_confirmed_or_corrected_with_one_key_and_a_skip_saves_nothing(api, visit):
    ids = [api.ingest(name).document.id for name in (INVOICE, REMINDER)]
    with api.services.catalog.writing() as db:
        for id_ in ids:
            logo = next(mark for mark in marks.of_document(db, id_) if mark.kind == "logo")
            marks.set_naming(
                db, logo.id, MatchResult(None, (Candidate("likely", 0.7), Candidate("other", 0.2)), True)
            )
    user = visit("review")
    user.press("x", "s")
    expect(user.heading(REMINDER)).to_be_visible()
    user.press("c", "e", "Enter")
    expect(user.page.get_by_text("the mail has no department yet")).to_be_visible()
    assert ([row.match_name for row in api.rows("marks") if row.named_by], api.rows("samples")) == (
        ["likely"],
        [],
    )

    user.press("Escape", "s")
    expect(user.heading(INVOICE)).to_be_visible()
    user.press("2", "Enter")
    assert [sample.name for sample in until(lambda: api.rows("samples"))] == ["other"]


def test_the_second_of_two_reviewers_is_told_and_changes_nothing(api, visit):
    api.set_rules()
    id_ = api.ingest().document.id
    quick, slow = (visit("review", role="review", name=name) for name in ("Quick", "Slow"))
    quick.page.get_by_label("Send to").select_option("accounts")
    quick.button("Decide").click()
    expect(slow.page.get_by_text("Quick has decided this meanwhile.")).to_be_visible()
    slow.page.get_by_label("Send to").select_option("legal")
    slow.button("Decide").click()
    expect(slow.page.get_by_text("Your decision was not applied.")).to_be_visible()
    assert (api.document(id_).route.to, len(deliveries(api))) == ("accounts", 1)


def test_a_dragged_box_and_an_uploaded_crop_each_find_the_mail_with_that_mark(api, visit):
    invoice, *_ = (api.ingest(name) for name in (INVOICE, REMINDER, DELIVERY))
    user = visit(f"documents/{invoice.document.id}")
    user.drag(logo_of(invoice).box, invoice.pages[0])
    user.press("Enter")
    found = user.page.locator("section", has=user.page.get_by_text("with this mark")).locator(".title")
    expect(found).to_have_count(2)
    assert set(found.all_text_contents()) == {INVOICE, REMINDER}

    user.page.locator("input[type=file]").set_input_files(api.demo / "gallery/logo/corvane/1.png")
    expect(found).to_have_text([DELIVERY])
    found.click()
    expect(user.page.locator(".outline.logo.chosen")).to_be_visible()


def test_names_full_of_markup_stay_text_on_every_screen(api, visit):
    gallery_samples.enrol(api.services, "logo", MARKUP, api.crop("logo", "brightfen"), MARKUP)
    save_rules(api.services, f"# </textarea>{MARKUP}\nrules: []", MARKUP)
    mail = local.ingest(
        api.services, api.letter(REMINDER), f"={MARKUP}", "test", {MARKUP: MARKUP, "subject": MARKUP}
    )
    box = ",".join(map(str, logo_of(mail).box))
    user = visit(name=MARKUP, viewport=TABLET)
    with user.page.expect_download() as download:
        user.page.get_by_role("link", name="Export CSV").click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["source"], row["senders"]) == (f"'={MARKUP}", MARKUP)

    search = f"search?kind=logo&document={mail.document.id}&page=1&box={box}"
    (sender,) = api.rows("senders")
    of_one = (f"documents/{mail.document.id}", f"cuts/{mail.document.id}", f"senders/{sender.id}", search)
    for place in (*of_one, "overview", "review", "senders", "gallery", "rules", "audit", "inbox"):
        user.go(place)
        expect(user.page.locator("main")).to_contain_text(MARKUP)
        assert user.page.locator("b, img[src=x]").count() == 0, place
        assert user.page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"], place


def test_an_archive_is_routed_by_naming_a_group_and_adding_a_rule_after_a_dry_run(api, visit):
    ids = [api.ingest(name).document.id for name in (INVOICE, REMINDER, DELIVERY)]
    for id_ in ids[:2]:
        local.finish(api.services, id_, background=True)
    user = visit("discovery")
    user.button("Find senders").click()
    user.page.get_by_role("form", name="2 logos").get_by_label("Sender").fill("Brightfen: Energy")
    user.press("Enter", "Enter")  # with no department
    expect(user.page.get_by_text("Learnt Brightfen: Energy")).to_be_visible()
    until(lambda: all(api.document(id_).sender and api.document(id_).status == "review" for id_ in ids[:2]))

    user.go("rules")
    user.page.get_by_role("textbox", name="Rules").fill("rules:\n- name: broken\n  wehn: always\n")
    user.button("Dry run").click()
    expect(user.button("Line 3")).to_be_visible()
    user.page.get_by_role("textbox", name="Rules").fill("rules:\n- when: {sender: nobody}\n  to: legal\n")
    user.button("Dry run").click()
    expect(user.region("Warnings")).to_contain_text("nobody")
    user.button("Discard changes").click()
    expect(user.page.get_by_role("textbox", name="Rules")).to_be_empty()
    user.button("Add a rule").click()
    user.page.get_by_label("Of the sender").fill("Brightfen: Energy")
    user.page.get_by_label("Addressed to").fill("Post Services")
    user.page.get_by_label("Goes to the department").fill("accounts")
    user.press("Enter")
    expect(user.button("Save")).to_be_disabled()
    user.button("Dry run").click()
    expect(user.page.get_by_text("2 documents would be routed differently")).to_be_visible()
    assert api.rows("rules") == []
    user.button("Save").click()
    until(lambda: [row.document_id in ids[:2] for row in deliveries(api)] == [True, True])


def test_samples_are_enrolled_and_removed_and_mail_is_deleted_only_after_a_question(api, visit):
    id_, user = api.ingest().document.id, visit("gallery")
    user.button("Enrol a sample").click()
    user.page.get_by_label("Sender").fill("corvane")
    user.page.locator("input[type=file]").set_input_files(api.demo / "gallery/logo/corvane/1.png")
    user.button("Enrol").click()
    user.button("Remove this logo of corvane").click()
    user.button("Remove").click()
    expect(user.heading("No mark is enrolled")).to_be_visible()

    user.go(f"documents/{id_}")
    user.button("Delete").click()
    user.press("Enter")  # on Cancel
    assert len(api.rows("documents")) == 1
    user.button("Delete").click()
    user.page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(user.heading("No mail yet")).to_be_visible()


def test_the_inbox_pages_and_filters_and_a_revoked_key_returns_to_the_sign_in(api, visit):
    with api.services.catalog.writing() as db:
        for number in range(53):
            add_document(db, f"scan-{number}.pdf")
    (key, secret), user = api.key("review"), visit(role=None)
    user.sign_in(secret)
    rows = user.page.locator("tbody .title")
    expect(rows).to_have_count(50)
    user.button("Older").click()
    expect(rows).to_have_text(["scan-2.pdf", "scan-1.pdf", "scan-0.pdf"])
    user.page.get_by_label("Filter").fill("SCAN-52")
    expect(rows).to_have_text(["scan-52.pdf"])
    assert (user.page.evaluate("document.cookie"), user.page.get_by_role("link", name="Audit").count()) == (
        "",
        0,
    )

    api.revoke(key)
    user.page.get_by_label("API key").fill(secret)
    user.press("Enter")
    expect(user.page.get_by_role("alert")).to_contain_text("unknown or revoked")
