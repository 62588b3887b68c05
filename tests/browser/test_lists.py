from inkroute.mailroom.flow import local
from tests.browser.visitor import expect
from tests.lists.mail import message
from tests.stack import until

CLAIMS = "Open claims\n\nClaim no;Abteilung;Handler\nMC-2026-004711;Motor;<b>Jürgen</b>\n1,23457E+11;motor;\n"


def test_a_list_is_tried_mended_and_imported_and_waiting_mail_follows_it(api, visit):
    waiting = local.ingest(api.services, message("Claim MC 2026 004711"), "letter.eml", "test").document.id
    api.client("admin").post("/v1/departments", json={"name": "motors"})
    user = visit("import/references")
    user.drop({"claims.csv": CLAIMS.encode("cp1252")})
    expect(user.page.get_by_text("line 4: the byte 0xFC is not UTF-8")).to_be_visible()
    user.page.get_by_label("Encoding").select_option("cp1252")
    expect(user.heading("1 row of claims.csv is rejected")).to_be_visible()
    expect(user.row("1,23457E+11")).to_contain_text("rounded")
    expect(user.button("Import 1 change")).to_have_count(0)
    user.page.get_by_label("Leave out rejected rows").check()
    expect(user.heading("claims.csv is ready to import")).to_be_visible()
    expect(user.region("Warnings")).to_contain_text("motors")
    assert api.rows("listed_references") == []

    user.button("Import 1 change").click()
    user.link("See the references").click()
    expect(user.row("MC-2026-004711")).to_contain_text("Handler: <b>Jürgen</b>")
    until(lambda: api.route_of(waiting) == "motor")
    user.go(f"documents/{waiting}")
    expect(user.region("Reference MC-2026-004711")).to_contain_text("<b>Jürgen</b>")
