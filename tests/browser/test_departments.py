"""A mistyped department, and keeping the departments in order."""

import pytest

from tests.browser.visitor import expect
from tests.departments.office import Post, rules
from tests.stack import until


@pytest.fixture
def post(api):
    return Post(api)


def test_a_mistyped_department_is_asked_about_and_its_mail_follows_the_mended_word(post, visit):
    post.destinations("accounts", "legal")
    harbour = post.sender("Harbour")
    id_, user = post.arrive(), visit(f"senders/{harbour['id']}")
    goes_to, dialog = user.page.get_by_label("Their mail goes to"), user.page.get_by_role("dialog")

    def send_to(typed):
        goes_to.fill(typed)
        goes_to.press("Enter")

    send_to("acounts")
    expect(dialog.get_by_label("Use accounts, the nearest")).to_be_checked()
    user.answer("Cancel")
    assert post.where(id_) == ["review"]
    send_to("acounts")
    dialog.get_by_label("Add acounts as a new department").check()
    user.answer("Go on")
    until(lambda: post.where(id_) == ["acounts"])
    user.link("Departments").click()
    expect(user.row("Mistyped for accounts?")).to_contain_text("No destination")

    user.go(f"senders/{harbour['id']}")
    send_to("acconts")
    user.answer("Go on")
    until(lambda: post.received() == {"accounts": {id_}})
    until(lambda: post.names() == ["accounts", "legal"])

    user.link("Rules").click()
    user.page.get_by_role("textbox", name="Rules").fill(rules("{name: rest, when: always, to: leagl}"))
    user.button("Add a rule").click()
    user.answer("Add to the text", {"With the words": "contract", "Goes to the department": "Legal"})
    user.button("Dry run").click()
    expect(user.region("Warnings")).to_contain_text("would be a new department. The nearest is legal.")
    user.button("Save").click()
    expect(dialog).to_contain_text("leagl: the nearest is legal.")
    user.answer("Add and save")
    expect(user.page.locator(".screen-header")).to_contain_text("Version 1")

    user.link("Departments").click()
    user.button("Merge leagl").click()
    user.answer("Merge")
    expect(user.row("formerly leagl")).to_contain_text("2 rules")
    user.button("Rename legal").click()
    user.answer("Rename", {"New name": "law"})
    user.button("Close law").click()
    user.answer("Close it")
    user.button("Reopen law").click()
    expect(user.button("Close law")).to_be_visible()

    with user.page.expect_download() as exported:
        user.link("Export").click()
    post.admin.post("/v1/departments/law/close")
    user.button("Import").click()
    user.page.locator("dialog input[type=file]").set_input_files(exported.value.path())
    user.button("Show the changes").click()
    shown = user.page.get_by_role("dialog", name="Make these changes?")
    expect(shown).to_contain_text("law: closed yes becomes no")
    assert post.names() == ["accounts"]
    shown.get_by_role("button", name="Import").click()
    until(lambda: post.names() == ["accounts", "law"])
