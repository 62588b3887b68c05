"""What is asked of an object store."""

from typing import Protocol

from inkroute.errors import NotFoundError


class Store(Protocol):
    """Keys are paths with slashes. An outage raises UnavailableError."""

    def put(self, key: str, data: bytes, durable: bool = True) -> None:
        """Write a whole object over any that has this key. Unless `durable`, a power cut may spoil it."""

    def get(self, key: str) -> bytes:
        """Raises NotFoundError if there is no such object."""

    def erase(self, prefix: str, keep: str | None = None) -> None:
        """Remove every object under `prefix`, which ends with a slash, but the newest version of `keep`."""

    def check(self) -> None:
        """Raise unless the store can be used."""


def missing(key: str) -> NotFoundError:
    return NotFoundError(
        "object_missing",
        f"The object {key} is not in the store. Check that INKROUTE_HOME and the INKROUTE_S3 settings "
        "are those that the mail was stored with, or restore it from a backup.",
    )


class MirroredStore:
    """A bucket in front of a folder that holds everything, so that the bucket is disposable."""

    def __init__(self, bucket: Store, folder: Store) -> None:
        self._bucket, self._folder = bucket, folder

    def put(self, key: str, data: bytes, durable: bool = True) -> None:
        self._folder.put(key, data, durable)
        self._bucket.put(key, data)

    def get(self, key: str) -> bytes:
        try:
            return self._bucket.get(key)
        except NotFoundError:
            return self._folder.get(key)

    def erase(self, prefix: str, keep: str | None = None) -> None:
        self._folder.erase(prefix, keep)
        self._bucket.erase(prefix, keep)

    def check(self) -> None:
        self._folder.check()
        self._bucket.check()
