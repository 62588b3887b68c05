"""Short-lived S3 credentials, through the minio client's providers.

A provider is used only if the settings name it, and reaches only the address that they give.
"""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from xml.etree.ElementTree import ParseError

import urllib3
from minio.credentials import (
    AssumeRoleProvider,
    Credentials,
    IamAwsProvider,
    Provider,
    StaticProvider,
    WebIdentityProvider,
)

from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings
from inkroute.storage.s3_transport import CONNECT_SECONDS, STALL_SECONDS, trusted_authorities

_SESSION_NAME = "inkroute"


def provider_for(settings: Settings) -> Provider | None:
    """None for a server that needs no keys. Nothing is fetched until the first request."""
    way, url = settings.s3_credentials, settings.s3_credentials_url
    keys = settings.s3_access_key, settings.s3_secret_key
    if way == "keys":
        if settings.s3_role_arn or settings.s3_web_identity_token_file or url:
            raise _bad(
                "A role, a token file or a URL for S3 is set, but not INKROUTE_S3_CREDENTIALS. Set it."
            )
        if keys[0] and keys[1]:
            return StaticProvider(keys[0], keys[1], settings.s3_session_token)
        if settings.s3_session_token:
            raise _needs("A session token", "INKROUTE_S3_ACCESS_KEY and INKROUTE_S3_SECRET_KEY")
        return None
    if not url:
        raise _needs(way, "INKROUTE_S3_CREDENTIALS_URL")
    pool = _OneAddress(url)
    role: dict[str, Any] = {"role_arn": settings.s3_role_arn, "role_session_name": _SESSION_NAME}
    if way == "machine":
        provider = _machine(url, pool)
    elif way == "web-identity":
        if not (file := settings.s3_web_identity_token_file):
            raise _needs(way, "INKROUTE_S3_WEB_IDENTITY_TOKEN_FILE")
        provider = WebIdentityProvider(
            jwt_provider_func=lambda: _token_in(file), sts_endpoint=url, http_client=pool, **role
        )
    elif keys[0] and keys[1] and not settings.s3_session_token:
        region = settings.s3_region or "us-east-1"
        provider = AssumeRoleProvider(
            sts_endpoint=url, access_key=keys[0], secret_key=keys[1], region=region, http_client=pool, **role
        )
    else:
        raise _needs(way, "lasting keys in INKROUTE_S3_ACCESS_KEY and INKROUTE_S3_SECRET_KEY")
    return _Explained(provider, url)


def _machine(url: str, pool: urllib3.PoolManager) -> Provider:
    """The role of an EC2 instance or, where the platform's variables say so, of an ECS or EKS container."""
    if os.environ.get("AWS_WEB_IDENTITY_TOKEN_FILE"):
        raise _bad("AWS_WEB_IDENTITY_TOKEN_FILE is set. Set INKROUTE_S3_CREDENTIALS to web-identity.")
    path = os.environ.get("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI", "")
    whole = None if path else os.environ.get("AWS_CONTAINER_CREDENTIALS_FULL_URI")
    return IamAwsProvider(custom_endpoint=whole or url.rstrip("/") + path, http_client=pool)


def _token_in(file: Path) -> dict[str, str]:
    """Read for every renewal, since the platform replaces it."""
    try:
        return {"access_token": file.read_text().strip()}
    except OSError as error:
        raise _bad(
            f"{file} cannot be read ({error.strerror}). Check INKROUTE_S3_WEB_IDENTITY_TOKEN_FILE."
        ) from error


class _Explained(Provider):
    def __init__(self, provider: Provider, url: str) -> None:
        self._provider, self._url = provider, url

    def retrieve(self) -> Credentials:
        try:
            return self._provider.retrieve()
        except (urllib3.exceptions.HTTPError, OSError, ValueError, KeyError, ParseError) as error:
            raise _out_of_reach(self._url, type(error).__name__) from error


class _OneAddress(urllib3.PoolManager):
    """The providers have default addresses, and take others from the environment. This reaches neither."""

    def __init__(self, url: str) -> None:
        timeout = urllib3.Timeout(connect=CONNECT_SECONDS, read=STALL_SECONDS)
        super().__init__(timeout=timeout, retries=urllib3.Retry(1), ca_certs=trusted_authorities())
        self._url = url

    def urlopen(self, method: str, url: str, redirect: bool = True, **options: Any) -> Any:  # type: ignore[override]
        asked = urlsplit(url)
        if asked[:2] != urlsplit(self._url)[:2]:
            raise _bad(
                f"The platform offers credentials at {asked.netloc}. Name it in INKROUTE_S3_CREDENTIALS_URL."
            )
        if method == "POST" and asked.query:
            # In the address, the token would reach error messages and logs.
            url = asked._replace(query="").geturl()
            options |= {"body": asked.query, "headers": {"Content-Type": "application/x-www-form-urlencoded"}}
        response = super().urlopen(method, url, redirect=False, **options)
        if response.status >= 500 or response.status == 429:
            raise _out_of_reach(self._url, f"HTTP {response.status}")
        if response.status >= 300:
            raise SetupError(
                "store_refused",
                f"{self._url} refused to give credentials (HTTP {response.status}). "
                "Check INKROUTE_S3_ROLE_ARN, and that the role trusts this service.",
            )
        return response


def _out_of_reach(url: str, cause: str) -> UnavailableError:
    return UnavailableError(
        "store_unavailable", f"{url} gave no credentials ({cause}). Check INKROUTE_S3_CREDENTIALS_URL."
    )


def _needs(what: str, settings: str) -> SetupError:
    return _bad(f"{what} needs {settings}. Set what is missing.")


def _bad(message: str) -> SetupError:
    return SetupError("bad_setting", message)
