"""Objects in MinIO or any other S3."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager

import certifi
import urllib3
from minio import Minio
from minio.error import MinioException, S3Error

from inkroute.errors import SetupError, UnavailableError
from inkroute.storage.store import missing

_REFUSALS = {"AccessDenied", "InvalidAccessKeyId", "SignatureDoesNotMatch", "AuthorizationHeaderMalformed"}
_ONE_PART = 1 << 30
"""Above any object's size: an upload in several parts would leave them behind after a crash."""


class S3Store:
    def __init__(
        self,
        endpoint: str,
        bucket: str,
        access_key: str | None,
        secret_key: str | None,
        region: str | None = None,
    ) -> None:
        scheme, host = endpoint.rstrip("/").split("://")
        # The client's own pool waits five minutes, and five times over.
        pool = urllib3.PoolManager(
            timeout=urllib3.Timeout(connect=3, read=15),
            retries=urllib3.Retry(total=1, status_forcelist=[500, 502, 503, 504]),
            maxsize=16,
            ca_certs=os.environ.get("SSL_CERT_FILE") or certifi.where(),
        )
        self._endpoint, self._bucket = endpoint, bucket
        self._client = Minio(
            host,
            access_key=access_key,
            secret_key=secret_key,
            secure=scheme == "https",
            region=region,
            http_client=pool,
        )
        self._bucket_exists = False

    def put(self, key: str, data: bytes, durable: bool = True) -> None:
        with self._server():
            self._client.put_object(self._bucket, key, io.BytesIO(data), len(data), part_size=_ONE_PART)

    def get(self, key: str) -> bytes:
        with self._server(key):
            response = self._client.get_object(self._bucket, key)
            try:
                return response.read()
            finally:
                response.close()
                response.release_conn()

    def erase(self, prefix: str) -> None:
        with self._server():
            for each in list(self._client.list_objects(self._bucket, prefix, recursive=True)):
                self._client.remove_object(self._bucket, str(each.object_name))

    def check(self) -> None:
        self._bucket_exists = False
        with self._server():
            pass

    def _make_bucket(self) -> None:
        try:
            if not self._client.bucket_exists(self._bucket):
                self._client.make_bucket(self._bucket)
        except S3Error as error:
            if error.code not in ("BucketAlreadyOwnedByYou", "BucketAlreadyExists"):
                raise
        self._bucket_exists = True

    @contextmanager
    def _server(self, key: str = "") -> Iterator[None]:
        try:
            if not self._bucket_exists:
                self._make_bucket()
            yield
        except (MinioException, urllib3.exceptions.HTTPError, OSError) as error:
            code = error.code if isinstance(error, S3Error) else type(error).__name__
            if code == "NoSuchKey":
                raise missing(key) from None
            self._bucket_exists = False
            if code in _REFUSALS:
                raise SetupError(
                    "store_refused",
                    f"{self._endpoint} refused access to the bucket {self._bucket} ({code}). Check "
                    "INKROUTE_S3_ACCESS_KEY, INKROUTE_S3_SECRET_KEY and INKROUTE_S3_REGION.",
                ) from error
            raise UnavailableError(
                "store_unavailable",
                f"The object store at {self._endpoint} is out of reach ({code}). "
                "Check that it is running, and INKROUTE_S3_ENDPOINT.",
            ) from error
