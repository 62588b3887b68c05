"""Running a step exactly once in effect, however often it is asked for."""

import logging
import threading
from dataclasses import dataclass, field, replace

import sqlalchemy as sa

from inkroute.catalog.mail import documents, lifecycle, steps
from inkroute.catalog.mail.documents import UNFINISHED, Document
from inkroute.catalog.mail.steps import Claim, Step
from inkroute.errors import InputError, SetupError, TooSlowError, UnavailableError
from inkroute.mailroom.flow import page_steps, routing
from inkroute.mailroom.services import Record, Services
from inkroute.stages import FIRST, STAGES
from inkroute.storage import keys

_SECONDS_BETWEEN_RELEASES = 1
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    """What became of a step. `attempt` is 0 when there was nothing to do; `error` failed its document."""

    attempt: int = 0
    follow: list[Step] = field(default_factory=list)
    error: InputError | None = None


def run(services: Services, step: Step) -> Outcome:
    """Claim a step, do it, and record it together with the steps that follow.

    A bad file fails its document. Any other error is raised once the step has been given back, for
    `upkeep.stalled` to find; an outage or a wrong setting does not count as an attempt, unless the step's own
    slowness caused it.
    """
    claim = _claim(services, step)
    if claim is None:
        return Outcome()
    if claim.attempt > services.settings.max_attempts:
        return _fail(services, claim, _gave_up(claim, "its worker died or ran out of time"))
    with services.leases.keeping(claim):
        return _attempt(services, claim)


def _attempt(services: Services, claim: Claim) -> Outcome:
    try:
        try:
            return _complete(services, claim, page_steps.perform(services, claim.step))
        except InputError as error:
            return _fail(services, claim, error)
        except MemoryError:
            remedy = "Scan it at a lower resolution, or give the workers more memory and retry it."
            return _fail(
                services, claim, InputError("out_of_memory", f"The file needs too much memory. {remedy}")
            )
    except (UnavailableError, SetupError, KeyboardInterrupt) as error:
        _give_back(services, claim, counts=isinstance(error, TooSlowError))
        raise
    except Exception as error:
        if claim.attempt >= services.settings.max_attempts:
            _fail(services, claim, _gave_up(claim, type(error).__name__))
        else:
            _give_back(services, claim, counts=True)
        raise


def _claim(services: Services, step: Step) -> Claim | None:
    with services.catalog.writing(durable=False) as db:
        if step.stage == FIRST:
            lifecycle.start(db, step.document_id)
        return steps.claim(db, step, services.settings.lease_seconds)


def _complete(services: Services, claim: Claim, record: Record, final: bool = False) -> Outcome:
    step = claim.step
    final, background = final or step.stage == "routing", STAGES[step.stage].background
    with services.catalog.writing(durable=final) as db:
        document = documents.find(db, step.document_id, lock=True)
        if document and steps.complete(db, claim):
            follow = record(db, document)
            # The fan-in. The document's lock lets exactly one step see that it was the last.
            if not (final or background or follow or steps.remaining(db, document.id)):
                follow = routing.next_steps(db, document, step.stage)
            return Outcome(claim.attempt, follow)
    if document is None:
        # Deleted under this step, which may have written objects since.
        services.store.erase(keys.prefix(step.document_id))
    return Outcome()


def _fail(services: Services, claim: Claim, error: InputError) -> Outcome:
    step, failed = claim.step, False

    def record(db: sa.Connection, document: Document) -> list[Step]:
        nonlocal failed
        # Mail that has been decided must not fail by what is done afterwards.
        if failed := document.status in UNFINISHED and not STAGES[step.stage].background:
            lifecycle.fail(db, document.id, error)
        else:
            _log.warning("Document %s is left without %s: %s", document.id, step.stage, error)
        return []

    outcome = _complete(services, claim, record, final=True)
    return replace(outcome, error=error if failed else None)


def _give_back(services: Services, claim: Claim, counts: bool) -> None:
    """If the catalog is itself down, this goes on in the background until it is up."""
    try:
        with services.catalog.writing(durable=False) as db:
            steps.release(db, claim, counts)
    except UnavailableError:
        again = threading.Timer(_SECONDS_BETWEEN_RELEASES, _give_back, (services, claim, counts))
        again.daemon = True
        again.start()


def _gave_up(claim: Claim, cause: str) -> InputError:
    step = claim.step
    return InputError(
        "gave_up",
        f"The {step.stage} stage failed each time on pages {step.first_page} to {step.last_page} ({cause}). "
        "See the worker's log, then retry the document, or scan it again.",
    )
