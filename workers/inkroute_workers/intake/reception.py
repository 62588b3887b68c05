"""Where every source hands its mail in."""

import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Literal

from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.search.listing import Filter, listing
from inkroute.common.strings import storable
from inkroute.errors import ConflictError, InputError, NotFoundError
from inkroute.mailroom.archive import erasing, intake_copies
from inkroute.mailroom.flow import submission
from inkroute.mailroom.services import Services
from inkroute.names import PARTS, SplitMode
from inkroute.pages import read_headers
from inkroute.storage import keys
from inkroute_workers.intake.examiner import Examiner

Outcome = Literal["stored", "duplicate", "failed", "refused"]
"""`failed` mail is stored, though it cannot be read. `refused` mail is not stored."""
_LONGEST_SCAN_SECONDS = 3600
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
        filed_in: str | None = None,
    ) -> Outcome:
        """Return once the bytes cannot be lost: as mail to route or, with a `refusal`, as failed mail."""
        if refusal:
            metadata = {"filename": PurePosixPath(source).name, **read_headers(data), **metadata}
        metadata = {name: storable(value) for name, value in metadata.items()}
        submit = partial(
            submission.submit,
            self._services,
            data,
            source,
            actor=self._actor,
            metadata=metadata,
            refusal=refusal,
            filed_in=filed_in,
        )
        try:
            receipt = submit(split=split)
        except ConflictError as error:
            if error.code != "other_split":
                raise
            # There is no caller to refuse, and the mail is safe in its first mode.
            _log.warning("%s", error)
            receipt = submit()
        document, steps = receipt.document, receipt.steps
        if refusal:
            # By id alone, here and below: a file's name may be personal, and erasure does not reach the log.
            _log.warning(
                "Took a file that cannot be read: %s", refusal.code, extra={"document_id": document.id}
            )
            return "failed"
        if document.status == "failed":
            with suppress(ConflictError):
                steps = submission.retry(self._services, document.id, self._actor)
        self._replace_beginnings(document, data)
        self._queue(steps)
        outcome: Outcome = "stored" if steps else "duplicate"
        _log.info("Took a file: %s", outcome, extra={"document_id": document.id})
        return outcome

    def erase_deleted(self, root: Path) -> None:
        intake_copies.sweep(self._services, root)

    def turn_away(self, source: str, refusal: InputError) -> Outcome:
        """For mail too large to store, which stays with its source."""
        _log.error("%s was not stored: %s", source, refusal)
        return "refused"

    def _replace_beginnings(self, whole: Document, data: bytes) -> None:
        """A scanner that closes its file after every page may have had its first pages taken alone."""
        if whole.page_count < 2:
            return
        since = whole.created_at - _LONGEST_SCAN_SECONDS
        lately = Filter(submitted_by=self._actor, since=since, until=whole.created_at, text=whole.source)
        with self._services.catalog.reading() as db:
            earlier = listing(db, lately) + listing(db, replace(lately, destination=PARTS))
        for part in earlier:
            alike = (part.source, part.metadata, part.file_id) == (whole.source, whole.metadata, None)
            # It may be under a legal hold, or have been deleted meanwhile.
            with suppress(ConflictError, NotFoundError):
                if alike and 0 < part.page_count < whole.page_count and self._begins(part, data):
                    erasing.delete(self._services, part.id, self._actor, keep_learnt=True)
                    _log.warning("%s replaces its first pages, which were taken as %s", whole.id, part.id)

    def _begins(self, part: Document, data: bytes) -> bool:
        return self.examiner.begins_with(data, self._services.store.get(keys.original(part.id)))
