"""Every setting of the library. The field `name` is the environment variable `INKROUTE_NAME`.

Pydantic is not used here, since every command would wait for its import.
"""

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple, get_args
from urllib.parse import urlsplit

from inkroute.errors import SetupError
from inkroute.names import METHODS, SPLIT_MODES, MethodName, SplitMode


class _Form(NamedTuple):
    """How a setting is written. A field without one takes any text."""

    expected: str = "text"
    pattern: str = "(?s).+"
    convert: Callable[[str], object] = str


def _address(text: str) -> str:
    _ = urlsplit(text).port  # raises unless it is a port
    return text


def _one_of(*choices: str) -> _Form:
    return _Form(" or ".join(choices), "|".join(choices))


_url = partial(_Form, convert=_address)
_path = partial(_Form, convert=lambda text: Path(text).expanduser().absolute())
_Folder = Annotated[Path | None, _path("a folder")]
_File = Annotated[Path | None, _path("a file")]
_COUNT = _Form("a whole number, from 1 to 999999999", r"\+?0*[1-9]\d{0,8}", int)
_Count = Annotated[int, _COUNT]
_Switch = Annotated[bool, _Form("1 or 0", "(?i)1|true|yes|0|false|no", lambda text: text[0] in "1tTyY")]
_Split = Annotated[SplitMode, _one_of(*SPLIT_MODES)]
_Endpoint = Annotated[str | None, _url("https://HOST/PATH", r"https?://\S+")]
_DATABASE = _url(
    "postgresql://USER:PASSWORD@HOST/DATABASE or sqlite:///FILE",
    r"postgres(ql)?(\+psycopg)?://.+|sqlite:///[^:].*",
)
_REDIS = _Form("redis://:PASSWORD@HOST:PORT/0, or the same with rediss://", r"rediss?(\+sentinel)?://.+")
_S3 = _url("https://HOST or http://HOST:PORT, with no path", r"https?://[^/@\s]+/?")
_BUCKET = _Form("3 to 63 of a-z, 0-9, dot and hyphen", "[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]")
_IMAP = _url(
    "imaps://HOST/MAILBOX, or the same with imap:// for STARTTLS, with no user or password",
    r"imap(s|\+insecure)?://[^/@\s:][^/@\s]*(/[^?#]*)?",
)
_LIST = _Form(convert=lambda text: tuple(filter(None, map(str.strip, text.split(",")))))


@dataclass(frozen=True)
class Settings:
    home: Annotated[Path, _path("a folder")] = field(default_factory=lambda: Path.home() / ".inkroute")
    method: Annotated[MethodName, _one_of(*METHODS)] = "default"
    models: _Folder = None
    api_key: Annotated[str | None, _Form("ASCII text without spaces", "[!-~]+")] = field(
        default=None, repr=False
    )
    database_url: Annotated[str | None, _DATABASE] = field(default=None, repr=False)
    """None is SQLite, in `home`."""
    redis_url: Annotated[str | None, _REDIS] = field(default=None, repr=False)
    s3_endpoint: Annotated[str | None, _S3] = None
    """None is a folder in `home`."""
    s3_access_key: str | None = field(default=None, repr=False)
    s3_secret_key: str | None = field(default=None, repr=False)
    s3_session_token: str | None = field(default=None, repr=False)
    s3_credentials: Annotated[str, _one_of("keys", "assume-role", "web-identity", "machine")] = "keys"
    s3_credentials_url: Annotated[str | None, _url("https://HOST", r"https?://[^/@\s]+(/[^?#\s]*)?")] = None
    s3_role_arn: str | None = None
    s3_web_identity_token_file: _File = None
    s3_bucket: Annotated[str, _BUCKET] = "inkroute"
    s3_region: Annotated[str | None, _Form("a region such as eu-west-1", r"[\w-]+")] = None
    s3_mirror: _Switch = False
    """Keep every object in `home` as well, so that the bucket may come and go."""
    retention_days: Annotated[int | None, _COUNT] = None
    spot_check_days: _Count = 30
    error_target: Annotated[float, _Form("a share below 1, such as 0.001", r"0?\.\d*[1-9]\d*", float)] = 0.001
    backlog_limit: _Count = 10_000
    max_attempts: _Count = 4
    lease_seconds: _Count = 20
    step_seconds: _Count = 45
    start_seconds: _Count = 240
    """How long `up` waits for a part to become ready."""
    destinations: _File = None
    """None is `destinations.yaml` in `home`, if there is one."""
    metrics_folder: _Folder = None
    """Where the workers of one machine keep their counts, so that its API can serve them all."""
    intake_folder: _Folder = None
    intake_poll_seconds: _Count = 2
    intake_settle_seconds: _Count = 10
    imap_url: Annotated[str | None, _IMAP] = None
    imap_user: str | None = None
    imap_password: str | None = field(default=None, repr=False)
    imap_move_to: str | None = None
    """The mailbox for messages that have been taken. None leaves them where they are."""
    imap_oauth_token_url: _Endpoint = None
    imap_oauth_client_id: str | None = None
    imap_oauth_client_secret: str | None = field(default=None, repr=False)
    imap_oauth_refresh_token: str | None = field(default=None, repr=False)
    imap_oauth_scope: str | None = None
    intake_split: _Split = "check"
    imap_split: _Split = "check"
    separator_codes: Annotated[tuple[str, ...], _LIST] = ("PATCHT",)
    """The texts of the barcodes and QR codes that make a page a separator sheet."""
    separator_blank: _Switch = False
    """Whether a blank sheet separates the documents of a stack."""
    ocr: Annotated[str, _one_of("ppocr", "tesseract")] = "ppocr"
    ocr_languages: Annotated[str, _Form("Tesseract's languages, such as eng+rus", r"\w+(\+\w+)*")] = "eng"
    ocr_folder: _Folder = None
    """A PP-OCR recogniser from its makers, in place of the shipped one for doubtful words."""
    index_text: _Switch = True
    """Whether the whole text is read after routing, for search by words."""
    oidc_issuer: _Endpoint = None
    oidc_client_id: str | None = None
    oidc_client_secret: str | None = field(default=None, repr=False)
    oidc_groups: _File = None
    """The file that maps the provider's groups to roles and departments."""
    public_url: Annotated[str | None, _url("https://HOST", r"https?://[^/@\s]+(/\S*)?")] = None
    """The address at which people reach the console."""

    @classmethod
    def load(cls, environ: Mapping[str, str] = os.environ, **given: object) -> "Settings":
        """From the environment, where an empty variable is unset. Values `given` win unless None."""
        values = {}
        for setting in fields(cls):
            variable, override = f"INKROUTE_{setting.name.upper()}", given.get(setting.name)
            if text := (environ.get(variable, "") if override is None else str(override)).strip():
                form = next((each for each in get_args(setting.type) if isinstance(each, _Form)), _Form())
                values[setting.name] = _parsed(variable, text, form)
        if ("s3_access_key" in values) != ("s3_secret_key" in values):
            raise SetupError(
                "bad_setting",
                "Only one of INKROUTE_S3_ACCESS_KEY and INKROUTE_S3_SECRET_KEY is set. Set both or neither.",
            )
        return cls(**values)


def _parsed(variable: str, text: str, form: _Form) -> Any:
    with suppress(ValueError, RuntimeError):
        if re.fullmatch(form.pattern, text):
            return form.convert(text)
    # The value is left out: it may hold a password.
    raise SetupError("bad_setting", f"{variable} is not valid. Set it to {form.expected}, or unset it.")
