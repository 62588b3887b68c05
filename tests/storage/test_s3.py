import secrets
from dataclasses import replace

import pytest

from inkroute.errors import NotFoundError, SetupError, UnavailableError
from inkroute.settings import Settings
from inkroute.storage import open_store


@pytest.fixture
def settings(s3_server):
    return Settings.load(s3_server.environment())


@pytest.fixture
def key():
    return f"{secrets.token_hex(4)}/original"


@pytest.mark.parametrize("size", [0, 1, 6 * 1024**2])
def test_an_object_comes_back_as_it_was_last_written(settings, key, size):
    store, data = open_store(settings), secrets.token_bytes(size)
    store.put(key, b"earlier")
    store.put(key, data)
    assert store.get(key) == data


def test_a_missing_object_is_not_an_outage(settings, key):
    with pytest.raises(NotFoundError):
        open_store(settings).get(key)


def test_erasing_takes_all_under_the_prefix_and_nothing_beside_it(settings):
    store = open_store(replace(settings, s3_bucket="made-on-first-use"))
    for name in ("a/1/x", "a/1/deep/y", "a/12/x"):
        store.put(name, b"data")
    store.erase("a/1/")
    store.erase("a/1/")
    for name in ("a/1/x", "a/1/deep/y"):
        with pytest.raises(NotFoundError):
            store.get(name)
    assert store.get("a/12/x") == b"data"


def test_a_wrong_key_is_a_setting_to_mend(settings):
    with pytest.raises(SetupError, match="INKROUTE_S3_SECRET_KEY"):
        open_store(replace(settings, s3_secret_key="wrong")).check()


def test_an_outage_passes_and_loses_nothing(settings, key, s3_server):
    store = open_store(settings)
    store.put(key, b"before")
    s3_server.stop()
    try:
        for call in (store.check, lambda: store.get(key), lambda: store.put(key, b"during")):
            with pytest.raises(UnavailableError, match="out of reach"):
                call()
    finally:
        s3_server.start()
    assert store.get(key) == b"before"
