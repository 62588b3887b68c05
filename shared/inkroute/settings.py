"""Every setting of the library. The field `name` is the environment variable `INKROUTE_NAME`."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from inkroute.errors import SetupError
from inkroute.names import METHODS, SPLIT_MODES, MethodName, SplitMode


@dataclass(frozen=True)
class Settings:
    home: Path = field(default_factory=lambda: Path.home() / ".inkroute")
    method: MethodName = "default"
    models: Path | None = None
    api_key: str | None = field(default=None, repr=False)
    database_url: str | None = field(default=None, repr=False)
    """None is SQLite, in `home`."""
    redis_url: str | None = field(default=None, repr=False)
    s3_endpoint: str | None = None
    """None is a folder in `home`."""
    s3_access_key: str | None = field(default=None, repr=False)
    s3_secret_key: str | None = field(default=None, repr=False)
    s3_session_token: str | None = field(default=None, repr=False)
    s3_credentials: str = "keys"
    s3_credentials_url: str | None = None
    s3_role_arn: str | None = None
    s3_web_identity_token_file: Path | None = None
    s3_bucket: str = "inkroute"
    s3_region: str | None = None
    s3_mirror: bool = False
    """Keep every object in `home` as well, so that the bucket may come and go."""
    retention_days: int | None = None
    backlog_limit: int = 10_000
    max_attempts: int = 4
    lease_seconds: int = 20
    step_seconds: int = 45
    start_seconds: int = 240
    """How long `up` waits for a part to become ready."""
    destinations: Path | None = None
    """None is `destinations.yaml` in `home`, if there is one."""
    metrics_folder: Path | None = None
    """Where the workers of one machine keep their counts, so that its API can serve them all."""
    intake_folder: Path | None = None
    intake_poll_seconds: int = 2
    intake_settle_seconds: int = 10
    imap_url: str | None = None
    imap_user: str | None = None
    imap_password: str | None = field(default=None, repr=False)
    imap_oauth_token_url: str | None = None
    imap_oauth_client_id: str | None = None
    imap_oauth_client_secret: str | None = field(default=None, repr=False)
    imap_oauth_refresh_token: str | None = field(default=None, repr=False)
    imap_oauth_scope: str | None = None
    intake_split: SplitMode = "check"
    imap_split: SplitMode = "check"
    separator_codes: tuple[str, ...] = ("PATCHT",)
    """The texts of the barcodes and QR codes that make a page a separator sheet."""
    separator_blank: bool = False
    """Whether a blank sheet separates the documents of a stack."""
    ocr: str = "ppocr"
    ocr_languages: str = "eng"
    """For Tesseract, joined by `+`."""
    ocr_folder: Path | None = None
    """A PP-OCR recogniser from its makers, in place of the shipped one for doubtful words."""
    index_text: bool = True
    """Whether the whole text is read after routing, for search by words."""
    oidc_issuer: str | None = None
    oidc_client_id: str | None = None
    oidc_client_secret: str | None = field(default=None, repr=False)
    oidc_groups: Path | None = None
    """The file that maps the provider's groups to roles and departments."""
    public_url: str | None = None
    """The address at which people reach the console."""

    @classmethod
    def load(cls, environ: Mapping[str, str] = os.environ, **given: object) -> "Settings":
        """From the environment, where an empty variable is unset. Values `given` win unless None."""
        values = {}
        for name, (parse, expected) in _PARSERS.items():
            variable, override = f"INKROUTE_{name.upper()}", given.get(name)
            text = (environ.get(variable, "") if override is None else str(override)).strip()
            try:
                if text:
                    values[name] = parse(text)
            except (ValueError, KeyError, RuntimeError):
                # The value is left out: it may hold a password.
                raise SetupError(
                    "bad_setting", f"{variable} is not valid. Set it to {expected}, or unset it."
                ) from None
        if ("s3_access_key" in values) != ("s3_secret_key" in values):
            raise SetupError(
                "bad_setting",
                "Only one of INKROUTE_S3_ACCESS_KEY and INKROUTE_S3_SECRET_KEY is set. Set both or neither.",
            )
        return cls(**values)


def _path(text: str) -> Path:
    return Path(text).expanduser().absolute()


def _from(least: int) -> tuple[Callable[[str], int], str]:
    def parse(text: str) -> int:
        if not least <= int(text) < 2**31:
            raise ValueError
        return int(text)

    return parse, f"a whole number, {least} or more"


def _matching(pattern: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError
        return text

    return parse


def _url(pattern: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        _ = urlsplit(text).port  # raises unless it is a port
        return _matching(pattern)(text)

    return parse


def _one_of(choices: tuple[str, ...]) -> tuple[Callable[[str], str], str]:
    return _matching("|".join(choices)), " or ".join(choices)


def _list(text: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in text.split(",") if item.strip())


_TRUTH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_SWITCH = (lambda text: _TRUTH[text.lower()], "1 or 0")
_PARSERS: dict[str, tuple[Callable[[str], Any], str]] = {
    "home": (_path, "a folder"),
    "method": _one_of(METHODS),
    "models": (_path, "a folder"),
    "api_key": (_matching("[!-~]+"), "ASCII text without spaces"),
    "database_url": (
        _url(r"postgres(ql)?(\+psycopg)?://.+|sqlite:///[^:].*"),
        "postgresql://USER:PASSWORD@HOST/DATABASE or sqlite:///FILE",
    ),
    "redis_url": (
        _matching(r"rediss?(\+sentinel)?://.+"),
        "redis://:PASSWORD@HOST:PORT/0, or the same with rediss://",
    ),
    "s3_endpoint": (_url(r"https?://[^/@\s]+/?"), "https://HOST or http://HOST:PORT, with no path"),
    "s3_access_key": (str, "the access key"),
    "s3_secret_key": (str, "the secret key"),
    "s3_session_token": (str, "the session token"),
    "s3_credentials": _one_of(("keys", "assume-role", "web-identity", "machine")),
    "s3_credentials_url": (_url(r"https?://[^/@\s]+(/[^?#\s]*)?"), "https://HOST"),
    "s3_role_arn": (str, "the role's ARN"),
    "s3_web_identity_token_file": (_path, "a file"),
    "s3_bucket": (_matching("[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]"), "3 to 63 of a-z, 0-9, dot and hyphen"),
    "s3_region": (_matching(r"[\w-]+"), "a region such as eu-west-1"),
    "s3_mirror": _SWITCH,
    "retention_days": _from(1),
    "backlog_limit": _from(1),
    "max_attempts": _from(1),
    "lease_seconds": _from(1),
    "step_seconds": _from(1),
    "start_seconds": _from(1),
    "destinations": (_path, "a file"),
    "metrics_folder": (_path, "a folder"),
    "intake_folder": (_path, "a folder"),
    "intake_poll_seconds": _from(1),
    "intake_settle_seconds": _from(1),
    "imap_url": (
        _url(r"imap(s|\+insecure)?://[^/@\s:][^/@\s]*(/[^?#]*)?"),
        "imaps://HOST/MAILBOX, or the same with imap:// for STARTTLS, with no user or password",
    ),
    "imap_user": (str, "the user's name"),
    "imap_password": (str, "the password"),
    "imap_oauth_token_url": (_url(r"https?://\S+"), "the provider's token address, https://HOST/PATH"),
    "imap_oauth_client_id": (str, "the client's id"),
    "imap_oauth_client_secret": (str, "the client's secret"),
    "imap_oauth_refresh_token": (str, "the refresh token"),
    "imap_oauth_scope": (str, "the scope"),
    "intake_split": _one_of(SPLIT_MODES),
    "imap_split": _one_of(SPLIT_MODES),
    "separator_codes": (_list, "the texts of barcodes, with commas between them"),
    "separator_blank": _SWITCH,
    "ocr": _one_of(("ppocr", "tesseract")),
    "ocr_languages": (_matching(r"\w+(\+\w+)*"), "Tesseract's names of languages, such as eng+rus"),
    "ocr_folder": (_path, "a folder"),
    "index_text": _SWITCH,
    "oidc_issuer": (_url(r"https?://\S+"), "the provider's issuer address, https://HOST/PATH"),
    "oidc_client_id": (str, "the client's id"),
    "oidc_client_secret": (str, "the client's secret"),
    "oidc_groups": (_path, "a file"),
    "public_url": (_url(r"https?://[^/@\s]+(/\S*)?"), "https://HOST"),
}
