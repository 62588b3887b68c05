"""Where every source hands its mail in."""

import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Literal

from inkroute.catalog.steps import Step
from inkroute.common.strings import storable
from inkroute.errors import ConflictError, InputError
from inkroute.mailroom.flow import submission
from inkroute.mailroom.services import Services
from inkroute.names import SplitMode
from inkroute.pages import read_headers
from inkroute_workers.intake.examiner import Examiner

Outcome = Literal["stored", "duplicate", "failed", "refused"]
"""`failed` mail is stored, though it cannot be read. `refused` mail is not stored."""
_log = logging.getLogger(__name__)


class Reception:
    """One for each source. `queue` need not succeed, since the reconciler finds steps that it drops."""

    def __init__(
        self, services: Services, actor: str, queue: Callable[[Sequence[Step]], None], examiner: Examiner
    ) -> None:
        self._services, self._actor, self._queue, self.examiner = services, actor, queue, examiner

    def take(
        self,
        data: bytes,
        source: str,
        metadata: Mapping[str, str],
        refusal: InputError | None,
        split: SplitMode = "check",
    ) -> Outcome:
        """Return once the bytes cannot be lost: as mail to route or, with a `refusal`, as failed mail."""
        if refusal:
            metadata = {"filename": PurePosixPath(source).name, **read_headers(data), **metadata}
        metadata = {name: storable(value) for name, value in metadata.items()}
        receipt = submission.submit(
            self._services, data, source, actor=self._actor, metadata=metadata, refusal=refusal, split=split
        )
        document, steps = receipt.document, receipt.steps
        if refusal:
            _log.warning("%s cannot be read: %s", source, refusal, extra={"document_id": document.id})
            return "failed"
        if document.status == "failed":
            with suppress(ConflictError):
                steps = submission.retry(self._services, document.id, self._actor)
        self._queue(steps)
        outcome: Outcome = "stored" if steps else "duplicate"
        _log.info("Took %s: %s", source, outcome, extra={"document_id": document.id})
        return outcome

    def turn_away(self, source: str, refusal: InputError) -> Outcome:
        """For mail too large to store, which stays with its source."""
        _log.error("%s was not stored: %s", source, refusal)
        return "refused"
