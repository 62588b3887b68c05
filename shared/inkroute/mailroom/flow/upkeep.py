"""What a reconciler does every few seconds, and a command does before it ends."""

from collections.abc import Mapping

from inkroute.catalog.mail import steps
from inkroute.catalog.mail.steps import Confirm, Step
from inkroute.catalog.search import index_files
from inkroute.mailroom.archive import erasing, unlearning, weak_marks
from inkroute.mailroom.directory import sender_edits
from inkroute.mailroom.flow import local, rerouting
from inkroute.mailroom.review import spot_checking
from inkroute.mailroom.rules import learning
from inkroute.mailroom.services import Services


def stalled(
    services: Services,
    queue_lengths: Mapping[tuple[str, bool], int],
    grace: float = 10,
    limit: int = 1000,
    confirm: Confirm = list,
) -> list[Step]:
    """The steps to queue again: those whose lease has lapsed, and those whose message is lost.

    `queue_lengths` is the number of messages waiting for each (stage, bulk), read just now.
    A step is not called lost within `grace` seconds of being queued, nor unless `confirm` keeps it.
    """
    with services.catalog.writing(durable=False) as db:
        return steps.take_lost(db, queue_lengths, grace, limit, confirm) + steps.take_lapsed(db, limit)


def tidy_up(services: Services) -> None:
    """Apply retention, finish deletions, and update the index files and what was learnt. Can take minutes."""
    try:
        while erasing.expire(services) + erasing.sweep(services):
            pass
    finally:  # an object that the store will not erase must not hold up the rest for ever
        unlearning.catch_up(services)
        spot_checking.forget_old(services)
        weak_marks.catch_up(services)
        sender_edits.notice_common_evidence(services)
        index_files.refresh(services.catalog)
        learning.refresh(services)


def catch_up(services: Services) -> None:
    """Let all the mail in review meet new samples and rules, here and now."""
    unlearning.catch_up(services)
    for follow in rerouting.batches(services):
        for id_ in dict.fromkeys(step.document_id for step in follow):
            local.finish(services, id_)
