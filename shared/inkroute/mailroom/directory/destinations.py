"""Which departments the administrator's file of destinations names. Delivery reads the rest of it."""

import logging
from pathlib import Path
from typing import Final

from yaml import ScalarNode

from inkroute.catalog import departments
from inkroute.common.textfiles import decode_text
from inkroute.errors import InkrouteError, SetupError
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW
from inkroute.routing.yaml_nodes import Mistake, compose, fields, is_empty
from inkroute.settings import Settings

NO_CHANNEL: Final = "none"
CHANNELS: Final = ("webhook", "folder", "bucket", "email", NO_CHANNEL)
_log = logging.getLogger(__name__)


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


def entries(settings: Settings) -> dict[str, str | None] | None:
    """The channel under each name in the file, such as `webhook` or `none`.

    Only the keys are read, since this process need not have the secrets that the values refer to.
    None if there is no file, or it cannot be read: people can go on working while it is mended.
    """
    name = str(file_of(settings))
    try:
        if (data := read_file(settings)) is None:
            return None
        root = compose(decode_text(data, name))
        listed = None if root is None or is_empty(root) else fields(root, "the file").get("destinations")
        return {
            department: NO_CHANNEL
            if isinstance(node, ScalarNode)
            else next((key for key in fields(node, department) if key in CHANNELS), None)
            for department, node in (
                fields(listed, "`destinations`") if listed and listed.value else {}
            ).items()
            if department != REVIEW
        }
    except (InkrouteError, Mistake) as error:
        _log.warning("The departments in %s cannot be read: %s", name, error)
        return None


def channels(services: Services) -> dict[str, str | None]:
    """The channel of each department that has an entry, under its present name or a former one."""
    listed = entries(services.settings) or {}
    if not listed or services.catalog.absent:
        return listed
    with services.catalog.reading() as db:
        for each in departments.listing(db):
            if entry := each.entry_in(listed):
                channel = listed[entry]
                listed = {name: value for name, value in listed.items() if name not in each.former}
                listed[each.name] = channel
    return listed
