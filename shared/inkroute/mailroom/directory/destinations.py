"""Which departments the administrator's file of destinations names. Delivery reads the rest of it."""

import logging
from pathlib import Path
from typing import Final

from yaml import ScalarNode

from inkroute.catalog.directory import departments
from inkroute.catalog.directory.departments import Department
from inkroute.common.textfiles import decode_text
from inkroute.common.yaml_nodes import Mistake, compose, fields, is_empty
from inkroute.errors import InkrouteError, SetupError
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.settings import Settings

NO_CHANNEL: Final = "none"
CHANNELS: Final = ("webhook", "folder", "bucket", "email", NO_CHANNEL)
_log = logging.getLogger(__name__)


class Entries(dict[str, str | None]):
    """The channel under each name in the file, such as `webhook` or `none`."""

    unlisted_collect = False

    def channel(self, department: Department) -> str | None:
        """None if its mail can reach nobody."""
        entry = department.entry_in(self)
        return self[entry] if entry else NO_CHANNEL if self.unlisted_collect else None


def file_of(settings: Settings) -> Path:
    return settings.destinations or settings.home / "destinations.yaml"


def read_file(settings: Settings) -> bytes | None:
    """None if no file is named and the home has none."""
    try:
        return file_of(settings).read_bytes()
    except OSError as error:
        if isinstance(error, FileNotFoundError) and not settings.destinations:
            return None
        raise SetupError(
            "bad_destinations",
            f"{file_of(settings)} cannot be read ({error.strerror}). Check INKROUTE_DESTINATIONS.",
        ) from error


def entries(settings: Settings) -> Entries | None:
    """Only the keys are read, since this process need not have the secrets that the values refer to.

    None if there is no file, or it cannot be read: people can go on working while it is mended.
    """
    name, found = str(file_of(settings)), Entries()
    try:
        if (data := read_file(settings)) is None:
            return None
        root = compose(decode_text(data, name))
        sections = {} if root is None or is_empty(root) else fields(root, "the file")
        listed, found.unlisted_collect = sections.get("destinations"), "unlisted" in sections
        for department, node in fields(listed, "`destinations`").items() if listed and listed.value else ():
            keys = [NO_CHANNEL] if isinstance(node, ScalarNode) else fields(node, department)
            found[department] = next((key for key in keys if key in CHANNELS), None)
    except (InkrouteError, Mistake) as error:
        _log.warning("The departments in %s cannot be read: %s", name, error)
        return None
    found.pop(REVIEW, None)
    return found


def channels(services: Services) -> dict[str, str | None]:
    """The channel of each department that has one, by its present name."""
    listed = entries(services.settings)
    if listed is None or services.catalog.absent:
        return dict(listed or {})
    with services.catalog.reading() as db:
        stored = departments.listing(db)
    former = {name for each in stored for name in each.former}
    own = {each.name: channel for each in stored if (channel := listed.channel(each))}
    return {name: channel for name, channel in listed.items() if name not in former} | own
