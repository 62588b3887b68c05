from tests.cli.running import inkroute, lines
from tests.text.sheets import scan


def test_text_gives_each_file_s_lines_or_its_error(tmp_path):
    (tmp_path / "a.tif").write_bytes(scan(["Invoice enclosed"], ["Second page"]))
    (tmp_path / "b.tif").write_bytes(b"no scan")
    good, bad = lines("text", tmp_path / "a.tif", tmp_path / "b.tif", status=1)
    assert [page["lines"][0]["text"] for page in good["pages"]] == ["Invoice enclosed", "Second page"]
    assert good["error"] is None and bad["error"]["code"]
    assert "Second page" in inkroute("text", tmp_path / "a.tif").stdout


def test_reindex_makes_older_mail_searchable_by_words(tmp_path, monkeypatch):
    assert lines("search", "--words", "invoice")[0]["hits"] == []
    (tmp_path / "a.tif").write_bytes(scan(["Invoice enclosed"]))
    monkeypatch.setenv("INKROUTE_INDEX_TEXT", "0")
    (stored,) = lines("ingest", tmp_path / "a.tif")
    monkeypatch.delenv("INKROUTE_INDEX_TEXT")
    assert "inkroute reindex" in inkroute("search", "--words", "invoice").stderr
    assert "1 of 1" in inkroute("reindex").stderr
    assert [hit["id"] for hit in lines("search", "--words", "invoice")[0]["hits"]] == [stored["id"]]
    assert "Invoice enclosed" in inkroute("search", "--words", "invoice").stdout


def test_a_search_is_by_words_or_by_a_mark():
    assert "not both" in inkroute("search", "--words", "late", "fee", status=2).stderr
    assert "--kind" in inkroute("search", "logo.png", status=2).stderr
    assert "CROP" in inkroute("search", "--kind", "logo", status=2).stderr
