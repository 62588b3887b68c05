"""What a route is given: the services, the caller, and the way to the workers."""

import logging
import threading
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated

from fastapi import BackgroundTasks, Depends, Request, UploadFile

from inkroute.catalog.api_keys import Key
from inkroute.catalog.database import Catalog
from inkroute.catalog.scopes import Scope
from inkroute.errors import InkrouteError, InputError
from inkroute.mailroom.directory import departments, destinations
from inkroute.mailroom.flow import rerouting
from inkroute.mailroom.services import Services
from inkroute_workers.broker import Broker

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RequestContext:
    request: Request
    background: BackgroundTasks

    @property
    def services(self) -> Services:
        return self.request.app.state.services

    @property
    def catalog(self) -> Catalog:
        return self.services.catalog

    @property
    def broker(self) -> Broker:
        return self.request.app.state.broker

    @property
    def key(self) -> Key:
        return self.request.state.key

    @property
    def actor(self) -> str:
        """The caller's name in the audit trail."""
        return self.key.name

    @property
    def scope(self) -> Scope:
        """The mail that the caller may see."""
        return self.key.scope

    def channels(self) -> dict[str, str | None]:
        """How each department that has a destination gets its mail."""
        return destinations.channels(self.services)

    def department_warnings(self, *typed: str | None) -> list[str]:
        """For each name that is new. Ask before the change, which makes it known."""
        return [each.warning for each in departments.new_names(self.services, typed)]

    def reroute_later(self) -> None:
        """After the answer, route one batch of the mail in review again. The rest is the reconciler's."""
        self.background.add_task(self._reroute)

    def _reroute(self) -> None:
        running: threading.Lock = self.request.app.state.rerouting
        if not running.acquire(blocking=False):
            return
        try:
            self.broker.enqueue(rerouting.batch(self.services) or ())
        except InkrouteError as error:
            _log.warning("Left for the reconciler: %s", error)
        finally:
            running.release()


async def _context(request: Request, background: BackgroundTasks) -> RequestContext:
    """Async, or FastAPI would call it in a thread."""
    return RequestContext(request, background)


async def _one_file_a_field(request: Request) -> None:
    """FastAPI would keep the last of several parts with one name, and drop the others unseen."""
    form = await request.form()
    for name, value in form.multi_items():
        if not isinstance(value, str) and len(form.getlist(name)) > 1:
            raise InputError(
                "bad_request", f"The form has several parts named {name[:40]!r}. Send one file a request."
            )


Context = Annotated[RequestContext, Depends(_context)]
ONE_FILE = Depends(_one_file_a_field)


def name_of(file: UploadFile) -> str:
    """An upload's name as its owner knows it: a form escapes a quote as %22, and no percent sign."""
    return (file.filename or "upload").replace("%22", '"')


def seconds_of(moment: datetime | None) -> float | None:
    """A time from a request, which is in UTC unless it says otherwise, as the catalog stores times."""
    return None if moment is None else moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
