"""Whether mail can be accepted. Each check writes, since a server with a full disk still answers."""

import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from inkroute.errors import InkrouteError, SetupError, UnavailableError
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.storage import keys
from inkroute_workers.monitoring.readings import Reading

_LEAST_FREE_BYTES = 16 * 1024**2
"""With less, a probe may still fit where most mail does not."""
_PROBE = bytes(64 * 1024)
_SECONDS_BETWEEN_PUTS = 60
_SECONDS_TO_ANSWER = 8


class Readiness:
    """`checks` are the readings of all that a submission needs, by the name of the dependency."""

    def __init__(self, services: Services) -> None:
        self._services = services
        # Seldom, as a bucket may charge for each write.
        self._bucket_write = Reading("store", self._write_object, _SECONDS_BETWEEN_PUTS, _SECONDS_TO_ANSWER)
        self.checks = {
            name: Reading(name, check, seconds_silent=_SECONDS_TO_ANSWER)
            for name, check in {"catalog": self._catalog, "store": self._store, "tmp": self._tmp}.items()
        }

    def require(self) -> None:
        """Raise unless every check passes now. It takes a few seconds at most."""
        for check in self.checks.values():
            check.refresh()
        for check in self.checks.values():
            check.latest(_SECONDS_TO_ANSWER)

    def _catalog(self) -> None:
        self._services.catalog.check_writable()
        if file := self._services.catalog.file:
            _check_room(file.parent, "catalog_unavailable")

    def _store(self) -> None:
        settings = self._services.settings
        try:
            self._services.store.check()
        except InkrouteError:
            # A server that comes back may answer before it can store.
            self._bucket_write.expire()
            raise
        if _uses_folder(settings):
            _check_room(settings.home / "objects", "store_unavailable")
        if settings.s3_endpoint:
            self._bucket_write.refresh()
            self._bucket_write.latest(_SECONDS_TO_ANSWER)

    def _write_object(self) -> None:
        self._services.store.put(keys.original("probe"), b"probe")
        with suppress(SetupError):  # mail can be accepted into a bucket that will not erase
            self._services.store.erase(keys.prefix("probe"))

    def _tmp(self) -> None:
        """Large uploads pass through it."""
        _check_room(_temporary_folder(), "tmp_unavailable")


def free_bytes(settings: Settings) -> dict[str, int]:
    """The free space for `tmp`, and for `home` if mail is kept there."""
    folders = {"tmp": _temporary_folder()}
    if _uses_folder(settings) or not settings.database_url:
        folders["home"] = settings.home
    return {name: shutil.disk_usage(folder).free for name, folder in folders.items() if folder.is_dir()}


def _uses_folder(settings: Settings) -> bool:
    return settings.s3_mirror or not settings.s3_endpoint


def _temporary_folder() -> Path:
    try:
        return Path(tempfile.gettempdir())
    except FileNotFoundError:  # it tries each folder by writing to it
        return Path(os.environ.get("TMPDIR", "/tmp"))


def _check_room(folder: Path, code: str) -> None:
    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(_PROBE)
        free = shutil.disk_usage(folder).free
    except OSError as error:
        message = f"{folder} cannot be written to ({error.strerror}). Check its space and permissions."
        raise UnavailableError(code, message) from error
    if free < _LEAST_FREE_BYTES:
        raise UnavailableError(code, f"Only {free / 1024**2:.0f} MB are free for {folder}. Make room.")
