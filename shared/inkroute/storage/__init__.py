"""The object store: originals, crops and page pictures, in a folder or in S3."""

from inkroute.settings import Settings
from inkroute.storage.folder import FolderStore
from inkroute.storage.store import MirroredStore, Store


def open_store(settings: Settings) -> Store:
    folder = FolderStore(settings.home / "objects")
    if not settings.s3_endpoint:
        return folder
    from inkroute.storage.s3 import S3Store

    bucket = S3Store(settings)
    return MirroredStore(bucket, folder) if settings.s3_mirror else bucket
