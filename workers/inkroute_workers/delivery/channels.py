"""What `destinations.yaml` may say for each channel, and the target that is made of it."""

import os
import re
from base64 import b64decode
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Final

import httpx2
from yaml import Node, ScalarNode

from inkroute.common.yaml_nodes import Mistake, fields, items, suggestion, text_of
from inkroute.errors import InkrouteError
from inkroute.mailroom.directory.destinations import file_of
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute_workers.delivery.files import Bucket, Folder
from inkroute_workers.delivery.parcel import Target
from inkroute_workers.delivery.smtp import PORTS, Email, Relay
from inkroute_workers.delivery.webhook import Webhook
from inkroute_workers.oauth import Grant, Tokens

OPTIONS: Final = {
    "webhook": ("secret",),
    "folder": (),
    "bucket": (
        "endpoint",
        "region",
        "access_key",
        "secret_key",
        "session_token",
        "credentials",
        "credentials_url",
        "role_arn",
        "web_identity_token_file",
    ),
    "email": (),
}
"""The keys that may stand beside each channel."""
_ADDRESS = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]+@[a-z0-9.-]+", re.ASCII | re.IGNORECASE)
_SECRET_BYTES = range(24, 65)


class UnsetVariable(Mistake):
    """A variable that this process lacks, and that the delivery worker may have."""


def target_of(
    channel: str, given: dict[str, Node], relay: Callable[[], Relay] | None, settings: Settings
) -> Target:
    if channel == "webhook":
        return _webhook(given)
    if channel == "bucket":
        return _bucket(given, settings)
    if channel == "folder":
        return _folder(given[channel], settings)
    if relay is None:
        raise Mistake(given[channel], "`email` needs a server. Add an `smtp` section with `host` and `from`")
    return Email(relay(), _address(given[channel], "`email`"))


def _folder(node: Node, settings: Settings) -> Folder:
    try:
        return Folder(file_of(settings).parent / Path(value_of(node, "`folder`")).expanduser())
    except RuntimeError:
        raise Mistake(node, "there is no such home folder. Write the whole path") from None


def _webhook(given: dict[str, Node]) -> Webhook:
    node, url = given["webhook"], httpx2.URL()
    with suppress(httpx2.InvalidURL):
        url = httpx2.URL(value_of(node, "`webhook`"))
    if url.scheme not in ("http", "https") or not url.host or (url.port or 0) > 65535:
        raise Mistake(node, "`webhook` is not a URL. Write it as https://HOST/PATH")
    if "secret" not in given:
        raise Mistake(
            node, "a webhook needs a `secret`. Make one with: echo whsec_$(openssl rand -base64 32)"
        )
    return Webhook(url, [_secret(each) for each in items(given["secret"], "`secret`")])


def _secret(node: Node) -> bytes:
    encoded = value_of(node, "`secret`").removeprefix("whsec_").rstrip("=")
    with suppress(ValueError):
        if len(secret := b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)) in _SECRET_BYTES:
            return secret
    raise Mistake(node, "`secret` must be whsec_ and then 24 to 64 random bytes in base64")


def _bucket(given: dict[str, Node], settings: Settings) -> Bucket:
    from inkroute.storage.s3 import S3Store

    node = given["bucket"]
    name, *folders = value_of(node, "`bucket`").removeprefix("s3://").strip("/").split("/")
    if {"", ".", ".."} & {name, *folders}:
        raise Mistake(node, "`bucket` must be NAME or NAME/PREFIX, with no empty part, . or ..")
    own = {f"s3_{key}": value_of(given[key], f"`{key}`") for key in OPTIONS["bucket"] if key in given}
    if "endpoint" not in given:
        if not settings.s3_endpoint or settings.s3_mirror:
            raise Mistake(node, "no lasting S3 server is set. Add `endpoint`, `access_key` and `secret_key`")
        if name == settings.s3_bucket and folders[:1] == ["documents"]:
            raise Mistake(node, "Inkroute keeps its own objects there. Choose another prefix")
        # The service's own keys go to its own server only.
        shared = ("endpoint", "region") if "access_key" in given else OPTIONS["bucket"]
        own = {f"s3_{key}": getattr(settings, f"s3_{key}") for key in shared} | own
    try:
        store = S3Store(Settings.load({}, s3_bucket=name, **own), write_only=True)
    except InkrouteError as error:
        raise Mistake(node, re.sub(r"INKROUTE_S3_(\w+)", lambda m: f"`{m[1].lower()}`", str(error))) from None
    return Bucket(store, "".join(f"{each}/" for each in folders))


def relay_of(node: Node, services: Services) -> Relay:
    given = fields(node, "`smtp`", ["host", "port", "security", "from", "user", "password", "oauth"])
    values = {key: value_of(each, f"`{key}`") for key, each in given.items() if key != "oauth"}
    secrets = given.keys() & {"password", "oauth"}
    if not {"host", "from"} <= given.keys() or len(secrets) != ("user" in given):
        raise Mistake(
            node, "`smtp` needs `host` and `from`, and both or neither of `user` and `password` (or `oauth`)"
        )
    if not re.fullmatch(r"[\w-]{1,63}(\.[\w-]{1,63})*\.?|[0-9a-f]*:[0-9a-f]*:[0-9a-f:]*", values["host"]):
        raise Mistake(given["host"], "`host` must be a name or an address alone. A port goes in `port`")
    security = values.get("security", "starttls").lower()
    if security not in PORTS:
        raise Mistake(given["security"], f"there is no such `security`. {suggestion(security, PORTS)}")
    port = values.get("port", str(PORTS[security]))
    if not (port.isdecimal() and 0 < int(port) < 65536):
        raise Mistake(given["port"], "`port` must be a number from 1 to 65535")
    if not (values.get("user", "") + values.get("password", "")).isascii():
        raise Mistake(given["user"], "`user` and `password` must be ASCII")
    login = (values["user"], values["password"]) if "password" in values else None
    oauth = (values["user"], _tokens(given["oauth"], services)) if "oauth" in given else None
    return Relay(values["host"], int(port), security, _address(given["from"], "`from`"), login, oauth)


def _tokens(node: Node, services: Services) -> Tokens:
    given = fields(node, "`oauth`", ["token_url", "client_id", "client_secret", "refresh_token", "scope"])
    grant = Grant(
        **{"token_url": "", "client_id": ""}
        | {key: value_of(each, f"`{key}`") for key, each in given.items()}
    )
    if mistake := grant.mistake():
        raise Mistake(node, mistake)
    return Tokens(grant, services.catalog, services.settings.home)


def _address(node: Node, what: str) -> str:
    if isinstance(node, ScalarNode) and _ADDRESS.fullmatch(address := value_of(node, what)):
        return address
    raise Mistake(node, f"{what} must be one plain address, as in post@example.org")


def value_of(node: Node, what: str) -> str:
    """Text with its inner spaces kept, or the environment variable that `${NAME}` stands for."""
    text_of(node, what)
    if not (variable := re.fullmatch(r"\$\{(\w+)\}", node.value.strip())):
        return node.value.strip()
    if value := os.environ.get(variable[1], "").strip():
        return value
    raise UnsetVariable(node, f"the environment variable {variable[1]} is not set. Set it for this process")
