"""The administrator's file of destinations, read with the line of each mistake."""

import os
import re
from base64 import b64decode
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Final

import httpx2
from yaml import Node, ScalarNode

from inkroute.catalog.mail.outbox import EVENTS, Event
from inkroute.common.textfiles import decode_text
from inkroute.common.yaml_nodes import Mistake, compose, fields, is_empty, items, suggestion, text_of
from inkroute.errors import InkrouteError, SetupError
from inkroute.mailroom.directory.destinations import NO_CHANNEL, file_of, read_file
from inkroute.names import REVIEW
from inkroute.settings import Settings
from inkroute_workers.delivery.files import Bucket, Folder
from inkroute_workers.delivery.pacing import Pace
from inkroute_workers.delivery.parcel import Target
from inkroute_workers.delivery.smtp import PORTS, Email, Relay
from inkroute_workers.delivery.webhook import Webhook
from inkroute_workers.oauth import Grant, Tokens


@dataclass(frozen=True)
class Subscription:
    """The events that a destination takes, and whether they carry the text of the pages."""

    events: frozenset[Event] = frozenset(EVENTS) - {"document.review"}
    text: bool = False


class Destinations(dict[str, Target | None]):
    """Targets by department. None is a department that collects its own mail."""

    def __init__(self) -> None:
        super().__init__()
        self.subscriptions: dict[str, Subscription] = {}
        self.paces: defaultdict[str, Pace] = defaultdict(Pace)
        self.unlisted_collect = False

    def collects(self, department: str) -> bool:
        return self[department] is None if department in self else self.unlisted_collect


class _Unset(Mistake):
    """A variable that this process lacks, and that the delivery worker may have."""


_OPTIONS: Final = {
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
_SECTIONS = ("destinations", "smtp", "unlisted")
_COMMON = ("events", "text")
_KEYS = [*(key for channel, options in _OPTIONS.items() for key in (channel, *options)), *_COMMON]
_TRUTH = {"yes": True, "true": True, "on": True, "no": False, "false": False, "off": False}
_ADDRESS = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]+@[a-z0-9.-]+", re.ASCII | re.IGNORECASE)
_SECRET_BYTES = range(24, 65)


def load(settings: Settings) -> Destinations | None:
    data = read_file(settings)
    return None if data is None else parse(data, settings)


def mistakes_in(settings: Settings) -> str | None:
    """What is wrong with the file, as far as a process without its secrets can tell."""
    try:
        parse(read_file(settings) or b"", settings, with_secrets=False)
    except InkrouteError as error:
        return str(error)
    return None


def parse(data: bytes, settings: Settings, with_secrets: bool = True) -> Destinations:
    file, found, mistakes = file_of(settings), Destinations(), []
    try:
        root = compose(decode_text(data, str(file)))
        sections = {} if root is None or is_empty(root) else fields(root, "the file", _SECTIONS)
        relay = cache(partial(_relay, sections["smtp"], settings)) if "smtp" in sections else None
        if relay:
            with suppress(*(() if with_secrets else (_Unset,))):
                relay()
        if "unlisted" in sections and _value(sections["unlisted"], "`unlisted`").lower() != NO_CHANNEL:
            raise Mistake(sections["unlisted"], "`unlisted` can only be `none`")
        found.unlisted_collect = "unlisted" in sections
        listed = sections.get("destinations")
        for name, node in fields(listed, "`destinations`").items() if listed and listed.value else ():
            try:
                found[name] = target = _target(name, node, relay, settings)
                if target:
                    found.subscriptions[name] = _subscription(name, fields(node, repr(name)))
            except Mistake as mistake:
                mistakes.append(mistake)
    except Mistake as mistake:
        mistakes.append(mistake)
    if mistakes := [each for each in mistakes if with_secrets or not isinstance(each, _Unset)]:
        lines = [f"{file}, line {each.line}: {each}" for each in mistakes]
        raise SetupError(
            "bad_destinations", "\n".join(line if line[-1] in "?." else f"{line}." for line in lines)
        )
    return found


def _target(name: str, node: Node, relay: Callable[[], Relay] | None, settings: Settings) -> Target | None:
    if name == REVIEW and (isinstance(node, ScalarNode) or "events" not in fields(node, repr(name))):
        raise Mistake(
            node,
            "mail in review is not delivered until someone decides it. "
            "Remove `review`, or give it `events: document.review` to be told of such mail",
        )
    if isinstance(node, ScalarNode):
        if node.value.lower() == NO_CHANNEL:
            return None
        raise Mistake(node, f"{name!r} needs one of {', '.join(_OPTIONS)} indented under it, or `none`")
    given = fields(node, repr(name), _KEYS)
    channels = [channel for channel in _OPTIONS if channel in given]
    if len(channels) != 1:
        raise Mistake(node, f"{name!r} needs exactly one of {', '.join(_OPTIONS)}")
    (channel,) = channels
    fields(node, f"a {channel}", (channel, *_OPTIONS[channel], *_COMMON))
    if channel == "webhook":
        return _webhook(given)
    if channel == "bucket":
        return _bucket(given, settings)
    if channel == "folder":
        return _folder(given[channel], settings)
    if relay is None:
        raise Mistake(node, "`email` needs a server. Add an `smtp` section with `host` and `from`")
    return Email(relay(), _address(given[channel], "`email`"))


def _subscription(name: str, given: dict[str, Node]) -> Subscription:
    events = set(Subscription.events)
    if "events" in given:
        possible = [event for event in EVENTS if (event == "document.review") == (name == REVIEW)]
        events = {_event(each, name, possible) for each in items(given["events"], "`events`")}
        if name != REVIEW and "document.routed" not in events:
            raise Mistake(given["events"], "without document.routed the department gets no mail. Add it")
    text = _value(given["text"], "`text`").lower() if "text" in given else "no"
    if text not in _TRUTH:
        raise Mistake(given["text"], "`text` must be yes or no")
    return Subscription(frozenset(events), _TRUTH[text])


def _event(node: Node, name: str, possible: list[Event]) -> Event:
    word = _value(node, "an event").lower()
    if event := next((each for each in possible if each == word), None):
        return event
    raise Mistake(node, f"{name!r} cannot take the event {word[:40]!r}. {suggestion(word, possible)}")


def _folder(node: Node, settings: Settings) -> Folder:
    try:
        return Folder(file_of(settings).parent / Path(_value(node, "`folder`")).expanduser())
    except RuntimeError:
        raise Mistake(node, "there is no such home folder. Write the whole path") from None


def _webhook(given: dict[str, Node]) -> Webhook:
    node, url = given["webhook"], httpx2.URL()
    with suppress(httpx2.InvalidURL):
        url = httpx2.URL(_value(node, "`webhook`"))
    if url.scheme not in ("http", "https") or not url.host or (url.port or 0) > 65535:
        raise Mistake(node, "`webhook` is not a URL. Write it as https://HOST/PATH")
    if "secret" not in given:
        raise Mistake(
            node, "a webhook needs a `secret`. Make one with: echo whsec_$(openssl rand -base64 32)"
        )
    return Webhook(url, [_secret(each) for each in items(given["secret"], "`secret`")])


def _secret(node: Node) -> bytes:
    encoded = _value(node, "`secret`").removeprefix("whsec_").rstrip("=")
    with suppress(ValueError):
        if len(secret := b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)) in _SECRET_BYTES:
            return secret
    raise Mistake(node, "`secret` must be whsec_ and then 24 to 64 random bytes in base64")


def _bucket(given: dict[str, Node], settings: Settings) -> Bucket:
    from inkroute.storage.s3 import S3Store

    node = given["bucket"]
    name, *folders = _value(node, "`bucket`").removeprefix("s3://").strip("/").split("/")
    if {"", ".", ".."} & {name, *folders}:
        raise Mistake(node, "`bucket` must be NAME or NAME/PREFIX, with no empty part, . or ..")
    own = {f"s3_{key}": _value(given[key], f"`{key}`") for key in _OPTIONS["bucket"] if key in given}
    if "endpoint" not in given:
        if not settings.s3_endpoint or settings.s3_mirror:
            raise Mistake(node, "no lasting S3 server is set. Add `endpoint`, `access_key` and `secret_key`")
        if name == settings.s3_bucket and folders[:1] == ["documents"]:
            raise Mistake(node, "Inkroute keeps its own objects there. Choose another prefix")
        # The service's own keys go to its own server only.
        shared = ("endpoint", "region") if "access_key" in given else _OPTIONS["bucket"]
        own = {f"s3_{key}": getattr(settings, f"s3_{key}") for key in shared} | own
    try:
        store = S3Store.of(Settings.load({}, s3_bucket=name, **own), write_only=True)
    except InkrouteError as error:
        raise Mistake(node, re.sub(r"INKROUTE_S3_(\w+)", lambda m: f"`{m[1].lower()}`", str(error))) from None
    return Bucket(store, "".join(f"{each}/" for each in folders))


def _relay(node: Node, settings: Settings) -> Relay:
    given = fields(node, "`smtp`", ["host", "port", "security", "from", "user", "password", "oauth"])
    values = {key: _value(each, f"`{key}`") for key, each in given.items() if key != "oauth"}
    if not {"host", "from"} <= values.keys() or ("user" in given) != ("password" in given) + (
        "oauth" in given
    ):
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
    oauth = (values["user"], _tokens(given["oauth"], settings)) if "oauth" in given else None
    return Relay(values["host"], int(port), security, _address(given["from"], "`from`"), login, oauth)


def _tokens(node: Node, settings: Settings) -> Tokens:
    given = fields(node, "`oauth`", ["token_url", "client_id", "client_secret", "refresh_token", "scope"])
    grant = Grant(
        **{"token_url": "", "client_id": ""} | {key: _value(each, f"`{key}`") for key, each in given.items()}
    )
    if mistake := grant.mistake():
        raise Mistake(node, mistake)
    return Tokens(grant, settings)


def _address(node: Node, what: str) -> str:
    if isinstance(node, ScalarNode) and _ADDRESS.fullmatch(address := _value(node, what)):
        return address
    raise Mistake(node, f"{what} must be one plain address, as in post@example.org")


def _value(node: Node, what: str) -> str:
    """Text with its inner spaces kept, or the environment variable that `${NAME}` stands for."""
    text_of(node, what)
    if not (variable := re.fullmatch(r"\$\{(\w+)\}", node.value.strip())):
        return node.value.strip()
    if value := os.environ.get(variable[1], "").strip():
        return value
    raise _Unset(node, f"the environment variable {variable[1]} is not set. Set it for this process")
