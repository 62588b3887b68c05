"""Checks of what the catalog holds."""

import time

from inkroute.catalog import api_keys
from inkroute.catalog.directory import senders
from inkroute.catalog.mail import steps
from inkroute.catalog.search import counts
from inkroute.errors import SetupError
from inkroute.mailroom.archive import reindexing
from inkroute.mailroom.rules.editing import rule_warnings
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.names import KINDS
from inkroute.stages import STAGES
from inkroute_workers.doctor.findings import Note

_LONGEST_WAIT_SECONDS = 600
_SHORTEST_KEY = 16
_NEGLECTED_SECONDS = 10
_LOOKS, _SECONDS_BETWEEN_LOOKS = 4, 0.5


def check_gallery(services: Services) -> str:
    with services.catalog.reading() as db:
        samples, known, twins = counts.samples_by_kind(db), len(senders.listing(db)), senders.twins(db)
    if not known:
        raise Note(
            "No sender is known. Teach one with `inkroute senders add`, or many with `inkroute learn`."
        )
    if twins:
        listed = "; ".join(" and ".join(names) for names in twins)
        raise Note(f"Some senders differ only in capitals: {listed}. Merge them, or rename one.")
    if outdated := [warning for kind in KINDS if (warning := reindexing.reindex_warning(services, kind))]:
        raise Note(f"In a search, {' '.join(outdated)}")
    return f"Senders: {known}. Samples: {', '.join(f'{count} {kind}' for kind, count in samples.items())}."


def check_rules(services: Services) -> str:
    with services.catalog.reading() as db:
        version, rules = rules_in_force(db)
    if not len(rules):
        return "There are none. Mail needs none to go to its sender's department."
    if warnings := rule_warnings(services):
        raise Note(" ".join(warnings))
    return f"Version {version} is in force, with {len(rules)} rules."


def check_keys(services: Services) -> str:
    if (key := services.settings.api_key) and len(key) < _SHORTEST_KEY:
        raise Note(f"INKROUTE_API_KEY could be guessed. Use {_SHORTEST_KEY} random characters or more.")
    with services.catalog.reading() as db:
        stored = [each for each in api_keys.listing(db) if not each.revoked_at]
    if wide := [each.name for each in stored if each.role == "submit" and not each.scope.confined]:
        raise Note(
            f"These submit keys can download any document whose id they know: {', '.join(wide)}. Unless that "
            "is meant, replace each by a new key of its name; give a receiver's --department."
        )
    if not (valid := len(stored) + bool(key)):
        raise Note("Nobody can use the API yet. Make a key with `inkroute keys create NAME --role admin`.")
    return f"Keys in force: {valid}."


def check_mail(services: Services) -> str:
    with services.catalog.reading() as db:
        age, waiting = counts.oldest_unfinished_seconds(db, bulk=False), counts.steps_by_stage(db)
        failed, undelivered = counts.waiting_for_a_person(db)["failed"], counts.owed_deliveries(db)["failed"]
    if age > _LONGEST_WAIT_SECONDS:
        busiest = max(waiting, key=lambda stage: 0 if STAGES[stage].background else waiting[stage])
        raise SetupError(
            "mail_waiting",
            f"Live mail has waited {age / 60:.0f} minutes, and most steps wait for {busiest}. "
            "Check that this worker and the reconciler are running, or add more.",
        )
    if failed or undelivered:
        raise Note(f"Failed: {failed} documents and {undelivered} deliveries. Retry them in the console.")
    return "No live mail is overdue, and nothing has been given up on."


def check_stages(services: Services) -> str:
    served = bool(services.settings.redis_url)
    if neglected := _neglected(services):
        listed = ", ".join(f"{stage} ({count})" for stage, count in neglected.items())
        if not served:
            raise Note(f"Steps wait for {listed}. They go on when the service runs: `inkroute up`.")
        commands = " and ".join(f"`inkroute worker {stage}`" for stage in neglected)
        raise SetupError("worker_missing", f"Steps wait, and no worker takes them: {listed}. Run {commands}.")
    return "No work waits for a worker that is not running."


def _neglected(services: Services) -> dict[str, int]:
    """The waiting steps of each stage that stands still. A busy worker is between steps at times."""

    def look() -> dict[str, tuple[int, float]]:
        with services.catalog.reading() as db:
            return steps.neglected(db, _NEGLECTED_SECONDS)

    still = look()
    for _ in range(_LOOKS if still else 0):
        time.sleep(_SECONDS_BETWEEN_LOOKS)
        still = {stage: now for stage, now in look().items() if stage in still and now[1] == still[stage][1]}
    return {stage: count for stage, (count, _) in still.items()}
