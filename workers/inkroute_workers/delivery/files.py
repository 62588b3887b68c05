"""Delivery as two files, the original and its event. A repeated delivery writes the same two again."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from inkroute.errors import UnavailableError
from inkroute.storage.folder import write_durably
from inkroute.storage.store import Store
from inkroute_workers.delivery.parcel import Parcel

_AS_THE_UMASK_ALLOWS = 0o666


@dataclass(frozen=True)
class Folder:
    channel: ClassVar = "folder"
    path: Path

    def send(self, parcel: Parcel) -> None:
        files = parcel.files()
        try:
            for name, data in files:
                write_durably(self.path / name, data, _AS_THE_UMASK_ALLOWS)
            if parcel.delivery.event == "document.routed":  # it may have been here before
                (self.path / f"{parcel.document_id}.withdrawn").unlink(missing_ok=True)
        except OSError as error:
            # Reviewers read this, so it does not give the whole path.
            raise _unusable(self.path.name, error.strerror) from error

    def check(self) -> None:
        nearest = next(each for each in (self.path, *self.path.parents) if os.access(each, os.F_OK))
        if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
            raise _unusable(self.path, f"{nearest} is not a folder that this user can write to")


@dataclass(frozen=True)
class Bucket:
    channel: ClassVar = "bucket"
    store: Store
    prefix: str

    def send(self, parcel: Parcel) -> None:
        for name, data in parcel.files():
            self.store.put(self.prefix + name, data)

    def check(self) -> None:
        self.store.check()


def _unusable(folder: Path | str, cause: str | None) -> UnavailableError:
    return UnavailableError(
        "destination_unavailable",
        f"The folder {folder} cannot be written to ({cause}). Check its mount, space and permissions.",
    )
