"""Cutting and joining on the strip."""

from inkroute.mailroom.flow import local, parts
from inkroute.results import Part
from tests.api.mail import tray
from tests.browser.visitor import expect


def expect_strip(user, *captions):
    expect(user.page.get_by_role("list", name="Pages").locator("figcaption")).to_have_text(list(captions))


def test_the_wrong_cut_of_a_held_file_is_corrected_from_the_keyboard(api, visit):
    file = local.ingest(api.services, tray("ab cd"), "tray.tif", "test", split="none").document.id
    with api.services.catalog.writing() as db:
        parts.propose(db, file, [Part((1,), False), Part((2, 4, 5), False)])
    user = visit("review", role="review")
    expect_strip(user, "1Document 1", "2Document 2", "3Blank", "4Document 2", "5Document 2")
    user.press("Space", "ArrowRight", "ArrowRight", "Space", "End", "b")
    expect_strip(user, "1Document 1", "2Document 1", "3Blank", "4Document 2", "5Blank")
    assert [row.state for row in api.rows("parts")] == ["proposed"] * 2
    user.press("Enter")
    expect(user.page.get_by_text("Saved as 2 documents")).to_be_visible()
    assert api.cuts() == [([1, 2], True), ([4], True)]

    user.go(f"documents/{file}")
    user.region("Parts").get_by_role("link", name="Pages 1–2").click()  # noqa: RUF001
    expect(user.heading("tray-p1-2.pdf")).to_be_visible()
    user.link("its stack").click()
    expect(user.heading("A stack of documents")).to_be_visible()


def test_an_uploaded_stack_is_cut_and_doubtful_parts_are_joined_beside_a_routed_one(api, visit, destinations):
    destinations("legal")
    user = visit()
    user.page.get_by_label("Each file is").select_option("separators")
    user.drop({"tray.tif": tray("abc")})
    expect(user.region("Uploads")).to_contain_text("Cut into documents")
    assert api.cuts() == [([1, 2, 3], True)]
    user.go("review")
    user.press("p")
    for page in (2, 3):
        user.button(f"Cut before page {page}").click()
    user.button("Save the cuts").click()
    expect(user.page.get_by_text("Saved as 3 documents")).to_be_visible()
    assert [pages for pages, _ in api.cuts()] == [[1], [2], [3]]

    first, second, _ = (row.document_id for row in sorted(api.rows("parts"), key=lambda row: row.pages))
    user.go(f"review/{first}")
    user.press("d", "l", "Enter")
    expect(user.page.get_by_text("went to legal")).to_be_visible()
    api.update("parts", sure=False)
    user.go(f"review/{second}")
    expect_strip(user, "1Routed", "2Document 1", "3Document 2")
    user.press("Home", "Space", "End", "Space", "Enter")  # nothing joins to a routed page
    expect(user.page.get_by_text("Saved as 1 document,")).to_be_visible()
    assert api.cuts() == [([1], False), ([2, 3], True)]
