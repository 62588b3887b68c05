"""The workers' own steps, run one after another in this process."""

import logging
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from inkroute.catalog.mail import steps
from inkroute.catalog.mail.documents import UNFINISHED
from inkroute.errors import ConflictError, InkrouteError
from inkroute.mailroom.archive import stored_mail
from inkroute.mailroom.flow import parts, step_runner, submission
from inkroute.mailroom.services import Services
from inkroute.names import SplitMode

_SECONDS_BETWEEN_LOOKS = 0.2
_log = logging.getLogger(__name__)


def ingest(
    services: Services,
    file: bytes | Path,
    source: str,
    actor: str,
    metadata: Mapping[str, str] | None = None,
    bulk: bool = False,
    split: SplitMode = "check",
    index: bool = False,
    fields: bool = False,
) -> stored_mail.StoredMail:
    """Submit mail and see it through, with `index` until its words can be searched.

    Mail that failed before is tried again.
    """
    document = submission.submit(
        services,
        file,
        source,
        actor=actor,
        metadata=metadata,
        bulk=bulk,
        split=split,
        fields=fields,
        limit_backlog=False,
    ).document
    if document.status == "failed":
        with suppress(ConflictError):
            submission.retry(services, document.id, actor)
    # An enrolment elsewhere may take it up again just as it ends.
    while _unfinished(mail := stored_mail.read(services, document.id), services):
        finish(services, document.id)
    if index:
        finish(services, document.id, background=True)
    return mail


def _unfinished(mail: stored_mail.StoredMail, services: Services) -> bool:
    with services.catalog.reading() as db:
        waiting = any(part.id and steps.remaining(db, part.id) for part in mail.parts)
    return waiting or mail.document.status in UNFINISHED


def finish(services: Services, id_: str, background: bool = False) -> None:
    """Run the steps that a document waits for, and if asked its background steps, until none is left.

    It waits for any that a worker holds, and does the same for the parts of a stack.
    """
    while True:
        with services.catalog.reading() as db:
            remaining = steps.remaining(db, id_, background)
            cut = () if remaining else parts.of_file(db, id_)
        if not remaining:
            break
        if not sum(_attempt(services, step) for step in remaining):
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    for part in cut:
        if part.id:
            finish(services, part.id, background)


def _attempt(services: Services, step: steps.Step) -> bool:
    try:
        return step_runner.run(services, step).attempt > 0
    except InkrouteError:
        raise
    except Exception:
        # It has been counted, and at the last attempt the document fails, as it would in a worker.
        _log.exception("The %s step of document %s failed", step.stage, step.document_id)
        return True
