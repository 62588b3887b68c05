import zipfile

from inkroute.mailroom.flow import local
from tests.browser.visitor import expect
from tests.delivery.office import Office
from tests.planted import WORD, letter, places


def test_a_persons_mail_is_found_held_exported_and_erased_and_retention_asks_before_it_deletes(api, visit):
    api.client("admin").post("/v1/departments", json={"name": "legal"})
    theirs = local.ingest(api.services, letter(f"Dear Anne {WORD},"), "a.pdf", "test", index=True).document.id
    Office(api.services).route("legal")
    api.update("deliveries", state="delivered")
    api.update("documents", finished_at=0)

    user = visit(f"documents/{theirs}")
    expect(user.page.get_by_alt_text("Page 1 of 1")).not_to_have_js_property("naturalWidth", 0)
    user.button("Place a legal hold").click()
    user.answer("Hold", {"Reason": "Matter 12"})
    expect(user.region("Legal hold")).to_contain_text("Matter 12")
    user.button("Delete").click()
    expect(user.page.get_by_role("dialog")).to_contain_text("cannot be deleted")

    user.go("records")
    user.button("Change legal").click()
    user.page.get_by_label("Keep it for").select_option("days")
    user.page.get_by_role("spinbutton").fill("30")
    user.button("Save").click()
    user.page.get_by_label("Delete those documents now").check()
    user.answer("Save")
    expect(user.region("Retention")).to_contain_text("30 days")
    user.button("Release the hold on a.pdf").click()
    user.answer("Release")
    expect(user.region("Legal holds")).to_contain_text("Nothing is held")

    user.page.get_by_label("Name", exact=True).fill(f"{WORD}, Anne")
    user.button("Find").click()
    with user.page.expect_download() as saved:
        user.button("Export").click()
    with zipfile.ZipFile(saved.value.path()) as export:
        assert export.namelist() == [f"documents/{theirs}.pdf", "index.json"]
    user.button("Erase").click()
    user.answer("Erase")
    expect(user.page.get_by_text("Erased 1 item.")).to_be_visible()
    assert places(api.services) == set()
    user.go(f"audit?document={theirs}")
    expect(user.row("Looked at the pages")).to_contain_text("A deleted document · review · received")
