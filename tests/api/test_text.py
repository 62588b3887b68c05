import io

from PIL import Image

from inkroute.mailroom.flow import local
from tests.api.running import refusal
from tests.text.sheets import scan


def test_a_file_is_read_and_not_stored(api):
    client = api.client("submit")
    answer = client.post("/v1/text", files={"file": ("a.tif", scan(["Invoice enclosed"]))}).json()
    assert [line["text"] for line in answer["pages"][0]["lines"]] == ["Invoice enclosed"]
    assert answer["source"] == "a.tif" and not api.rows("documents")

    long, page = io.BytesIO(), Image.new("1", (100, 100), 1)
    page.save(long, "TIFF", save_all=True, append_images=[page] * 20)
    refused = client.post("/v1/text", files={"file": ("b.tif", long.getvalue())})
    assert 400 <= refused.status_code < 500 and "at most 20" in refused.text


def test_words_are_found_and_placed_on_the_page(api, admin):
    id_ = admin.post("/v1/documents", files={"file": ("a.tif", scan(["Invoice enclosed"]))}).json()["id"]
    local.finish(api.services, id_, background=True)
    (hit,) = admin.get("/v1/search/words", params={"words": "enclosed"}).json()["hits"]
    (page,) = admin.get(f"/v1/documents/{id_}/text", params={"words": "enclosed"}).json()["pages"]
    assert hit["id"] == id_ and page["complete"]
    assert page["hits"] == [{"text": "Invoice enclosed", "box": hit["box"]}]
    assert hit["box"][0] > page["lines"][0]["box"][0] + 50
    assert refusal(admin.get("/v1/search/words", params={"words": "?"}))[1] == "bad_words"
