import pytest

from inkroute.errors import NotFoundError, UnavailableError
from inkroute.storage.folder import FolderStore
from inkroute.storage.store import MirroredStore


def test_an_object_is_replaced_whole_and_leaves_nothing_else(tmp_path):
    store = FolderStore(tmp_path)
    store.put("a/b", b"first")
    store.put("a/b", b"second")
    assert store.get("a/b") == b"second"
    assert [path.name for path in (tmp_path / "a").iterdir()] == ["b"]


def test_erasing_takes_one_prefix_and_may_be_repeated(tmp_path):
    store = FolderStore(tmp_path)
    store.put("a/x", b"1")
    store.put("ab/x", b"2")
    store.erase("a/")
    store.erase("a/")
    assert store.get("ab/x") == b"2"
    with pytest.raises(NotFoundError):
        store.get("a/x")


def test_a_folder_that_cannot_be_written_is_an_outage(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(UnavailableError):
        FolderStore(tmp_path / "file" / "objects").put("a", b"")


def test_no_key_leaves_the_folder(tmp_path):
    with pytest.raises(ValueError, match="not an object key"):
        FolderStore(tmp_path / "objects").put("../a", b"")


def test_a_mirrored_bucket_may_come_and_go(tmp_path):
    bucket, folder = FolderStore(tmp_path / "bucket"), FolderStore(tmp_path / "folder")
    folder.put("a/before", b"1")
    mirrored = MirroredStore(bucket, folder)
    mirrored.put("a/during", b"2")
    assert (mirrored.get("a/before"), bucket.get("a/during"), folder.get("a/during")) == (b"1", b"2", b"2")
    mirrored.erase("a/")
    assert not list(tmp_path.glob("*/a"))
