"""The administrator's file of destinations, read with the line of each mistake."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial

from yaml import Node, ScalarNode

from inkroute.catalog.mail.outbox import EVENTS, Event
from inkroute.common.textfiles import decode_text
from inkroute.common.yaml_nodes import Mistake, compose, fields, is_empty, items, suggestion
from inkroute.errors import InkrouteError, SetupError
from inkroute.mailroom.directory.destinations import NO_CHANNEL, file_of, read_file
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.settings import Settings
from inkroute_workers.delivery.channels import OPTIONS, UnsetVariable, relay_of, target_of, value_of
from inkroute_workers.delivery.pacing import Pace
from inkroute_workers.delivery.parcel import Target
from inkroute_workers.delivery.smtp import Relay

_SECTIONS = ("destinations", "smtp", "unlisted")
_COMMON = ("events", "text")
_KEYS = [*(key for channel, options in OPTIONS.items() for key in (channel, *options)), *_COMMON]
_TRUTH = {"yes": True, "true": True, "on": True, "no": False, "false": False, "off": False}


@dataclass(frozen=True)
class Destination:
    """Where a department's mail goes, the events that it takes, and whether they carry the pages' text."""

    target: Target
    events: frozenset[Event]
    text: bool
    pace: Pace = field(default_factory=Pace)


class Destinations(dict[str, Destination | None]):
    """By the names in the file. None is a department that collects its own mail."""

    unlisted_collect = False

    def collects(self, name: str) -> bool:
        return self[name] is None if name in self else self.unlisted_collect


def load(services: Services) -> Destinations | None:
    data = read_file(services.settings)
    return None if data is None else parse(data, services)


def mistakes_in(services: Services) -> str | None:
    """What is wrong with the file, as far as a process without its secrets can tell."""
    try:
        parse(read_file(services.settings) or b"", services, with_secrets=False)
    except InkrouteError as error:
        return str(error)
    return None


def parse(data: bytes, services: Services, with_secrets: bool = True) -> Destinations:
    file, found, mistakes = file_of(services.settings), Destinations(), []
    try:
        root = compose(decode_text(data, str(file)))
        sections = {} if root is None or is_empty(root) else fields(root, "the file", _SECTIONS)
        relay = cache(partial(relay_of, sections["smtp"], services)) if "smtp" in sections else None
        if relay:
            with suppress(*(() if with_secrets else (UnsetVariable,))):
                relay()
        if "unlisted" in sections and value_of(sections["unlisted"], "`unlisted`").lower() != NO_CHANNEL:
            raise Mistake(sections["unlisted"], "`unlisted` can only be `none`")
        found.unlisted_collect = "unlisted" in sections
        listed = sections.get("destinations")
        for name, node in fields(listed, "`destinations`").items() if listed and listed.value else ():
            try:
                found[name] = _destination(name, node, relay, services.settings)
            except Mistake as mistake:
                mistakes.append(mistake)
    except Mistake as mistake:
        mistakes.append(mistake)
    if mistakes := [each for each in mistakes if with_secrets or not isinstance(each, UnsetVariable)]:
        lines = [f"{file}, line {each.line}: {each}" for each in mistakes]
        raise SetupError(
            "bad_destinations", "\n".join(line if line[-1] in "?." else f"{line}." for line in lines)
        )
    return found


def _destination(
    name: str, node: Node, relay: Callable[[], Relay] | None, settings: Settings
) -> Destination | None:
    if name == REVIEW and (isinstance(node, ScalarNode) or "events" not in fields(node, repr(name))):
        raise Mistake(
            node,
            "mail in review is not delivered until someone decides it. "
            "Remove `review`, or give it `events: document.review` to be told of such mail",
        )
    if isinstance(node, ScalarNode):
        if node.value.lower() == NO_CHANNEL:
            return None
        raise Mistake(node, f"{name!r} needs one of {', '.join(OPTIONS)} indented under it, or `none`")
    given = fields(node, repr(name), _KEYS)
    channels = [channel for channel in OPTIONS if channel in given]
    if len(channels) != 1:
        raise Mistake(node, f"{name!r} needs exactly one of {', '.join(OPTIONS)}")
    (channel,) = channels
    fields(node, f"a {channel}", (channel, *OPTIONS[channel], *_COMMON))
    target = target_of(channel, given, relay, settings)
    return Destination(target, _events(name, given.get("events")), _wants_text(given.get("text")))


def _events(name: str, node: Node | None) -> frozenset[Event]:
    possible = [event for event in EVENTS if (event == "document.review") == (name == REVIEW)]
    if node is None:
        return frozenset(possible)
    words = {value_of(each, "an event").lower(): each for each in items(node, "`events`")}
    for word, each in words.items():
        if word not in possible:
            raise Mistake(each, f"{name!r} cannot take the event {word[:40]!r}. {suggestion(word, possible)}")
    if name != REVIEW and "document.routed" not in words:
        raise Mistake(node, "without document.routed the department gets no mail. Add it")
    return frozenset(event for event in possible if event in words)


def _wants_text(node: Node | None) -> bool:
    if node is None:
        return False
    if (word := value_of(node, "`text`").lower()) not in _TRUTH:
        raise Mistake(node, "`text` must be yes or no")
    return _TRUTH[word]
