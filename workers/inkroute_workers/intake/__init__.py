"""Mail that arrives by itself: in a watched folder, or in an IMAP mailbox. Importing this loads neither."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Protocol

from inkroute.settings import Settings

if TYPE_CHECKING:
    from inkroute.mailroom.services import Services
    from inkroute_workers.intake.reception import Outcome, Reception


class Source(Protocol):
    """It opens nothing until it is used. Whatever it raises, all that is not stored is still in place."""

    name: str
    seconds_between_looks: float

    def check(self) -> str:
        """Say what was found, or raise with the remedy."""

    def look(self, reception: "Reception") -> Iterator["Outcome"]:
        """Take what is ready, a piece at a time. The caller may stop between pieces."""

    def close(self) -> None:
        """Let go of what is open. The next look opens it again."""


def configured(settings: Settings) -> bool:
    return bool(settings.intake_folder or settings.imap_url)


def sources(services: "Services") -> list[Source]:
    from inkroute_workers.intake.folder import WatchedFolder
    from inkroute_workers.intake.mailbox import Mailbox

    settings = services.settings
    found: list[Source] = [WatchedFolder(settings)] if settings.intake_folder else []
    return [*found, Mailbox(settings, services.catalog)] if settings.imap_url else found
