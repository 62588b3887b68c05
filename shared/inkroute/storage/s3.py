"""Objects in MinIO or any other S3."""

import io
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import urllib3
from minio import Minio
from minio.error import MinioException, S3Error

from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings
from inkroute.storage.s3_credentials import provider_for
from inkroute.storage.s3_transport import new_pool
from inkroute.storage.store import missing

_REFUSALS = {"AccessDenied", "InvalidAccessKeyId", "SignatureDoesNotMatch", "AuthorizationHeaderMalformed"}
_REFUSALS |= {"ExpiredToken", "InvalidToken", "InvalidTokenId"}
_THROTTLES = {"SlowDown", "SlowDownRead", "SlowDownWrite", "TooManyRequests", "RequestLimitExceeded"}
_FULL = {"XMinioAdminBucketQuotaExceeded", "XMinioStorageFull", "QuotaExceeded"}
_USUAL_REGION = "us-east-1"
_ONE_PART = 1 << 30
"""Above any object's size: an upload in several parts would leave them behind after a crash."""

_T = TypeVar("_T")


class S3Store:
    """The bucket is made if it is missing. With `write_only`, the right to put objects is enough."""

    def __init__(self, settings: Settings, write_only: bool = False) -> None:
        self._endpoint, self._bucket = str(settings.s3_endpoint), settings.s3_bucket
        self._region, provider = settings.s3_region, provider_for(settings)
        self._write_only = write_only and provider is not None
        scheme, host = self._endpoint.rstrip("/").split("://")
        self._connect = partial(Minio, host, secure=scheme == "https", credentials=provider)
        self._client = self._connect(region=self._region, http_client=new_pool())

    def put(self, key: str, data: bytes, durable: bool = True) -> None:
        self._ask(
            lambda s3: s3.put_object(self._bucket, key, io.BytesIO(data), len(data), part_size=_ONE_PART)
        )

    def get(self, key: str) -> bytes:
        def read(client: Minio) -> bytes:
            response = client.get_object(self._bucket, key)
            try:
                return response.read()
            finally:
                response.close()
                response.release_conn()

        return self._ask(read, key)

    def erase(self, prefix: str, keep: str | None = None) -> None:
        """Every version, since on a versioned bucket a plain delete only hides the object."""

        def remove(client: Minio) -> None:
            try:
                for each in list(client.list_objects(self._bucket, prefix, True, include_version=True)):
                    if each.object_name != keep or each.is_latest != "true":
                        client.remove_object(self._bucket, str(each.object_name), each.version_id)
            except S3Error as refusal:
                if refusal.code != "AccessDenied":
                    raise
                self._remove_unversioned(client, prefix, keep)

        self._ask(remove)

    def _remove_unversioned(self, client: Minio, prefix: str, keep: str | None) -> None:
        """For a key with no rights to versions, which a plain bucket does not need."""
        for name in [str(each.object_name) for each in client.list_objects(self._bucket, prefix, True)]:
            if client.stat_object(self._bucket, name).version_id:
                raise self._cannot_erase("AccessDenied")
            if name != keep:
                client.remove_object(self._bucket, name)

    def check(self) -> None:
        def look(client: Minio) -> None:
            if not self._write_only:
                if not client.bucket_exists(self._bucket):
                    self._make_bucket()
                return
            try:
                # Unlike the answer to HEAD, this one tells a wrong key from a key that may only write.
                next(client.list_objects(self._bucket, "inkroute-check/"), None)
            except S3Error as error:
                if error.code != "AccessDenied":
                    raise

        self._ask(look)

    def _ask(self, request: Callable[[Minio], _T], key: str = "") -> _T:
        try:
            try:
                return request(self._client)
            except S3Error as error:
                if error.code == "NoSuchBucket":
                    self._make_bucket()
                    return request(self._client)
                if error.code != "AccessDenied" or self._region:
                    raise
            # The client first asks for the bucket's region, which takes a right of its own.
            client = self._connect(region=_USUAL_REGION, http_client=new_pool())
            answer = request(client)
            self._client, self._region = client, _USUAL_REGION
            return answer
        except (MinioException, urllib3.exceptions.HTTPError, OSError) as error:
            code = error.code if isinstance(error, S3Error) else type(error).__name__
            if code == "NoSuchKey":
                raise missing(key) from None
            raise self._explained(error, code) from error

    def _make_bucket(self) -> None:
        try:
            self._client.make_bucket(self._bucket)
        except S3Error as error:
            if error.code not in ("BucketAlreadyOwnedByYou", "BucketAlreadyExists"):
                raise

    def _cannot_erase(self, cause: str) -> SetupError:
        return SetupError(
            "store_keeps_versions",
            f"The bucket {self._bucket} keeps versions, and {self._endpoint} will not erase them ({cause}). "
            "Allow s3:ListBucketVersions and s3:DeleteObjectVersion, and lift any lock on the objects.",
        )

    def _explained(self, error: Exception, code: str | None) -> SetupError | UnavailableError:
        if isinstance(error, S3Error) and "WORM" in str(error.message):
            return self._cannot_erase(str(error.message))
        if code in _REFUSALS:
            return SetupError(
                "store_refused",
                f"{self._endpoint} refused access to the bucket {self._bucket} ({code}). Check "
                "INKROUTE_S3_ACCESS_KEY and INKROUTE_S3_SECRET_KEY, or the role or session token, "
                "its rights, and INKROUTE_S3_REGION.",
            )
        subject = f"The bucket {self._bucket}" if code in _FULL else "The object store"
        if code in _FULL:
            fault = f"is full ({code}). Raise its quota, add disk, or delete old mail."
        elif code in _THROTTLES:
            fault = f"asks for fewer requests ({code}). If this lasts, run fewer workers or raise its limits."
        elif isinstance(error, S3Error):
            fault = f"answered {code}: {error.message} See its log."
        else:
            fault = f"is out of reach ({code}). Check that it is running, and INKROUTE_S3_ENDPOINT."
        return UnavailableError("store_unavailable", f"{subject} at {self._endpoint} {fault}")
