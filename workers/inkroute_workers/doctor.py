"""Checks of each setting and connection. One that fails does not keep the others from running."""

import difflib
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import fields
from typing import Any, Literal, NamedTuple

import redis

from inkroute.catalog import api_keys
from inkroute.catalog.directory import departments, senders
from inkroute.catalog.mail import documents, steps
from inkroute.catalog.search import counts
from inkroute.errors import InkrouteError, SetupError
from inkroute.mailroom.archive import reindexing
from inkroute.mailroom.rules.editing import rule_warnings
from inkroute.mailroom.services import Services, rules_in_force
from inkroute.names import KINDS
from inkroute.settings import Settings
from inkroute.stages import STAGES
from inkroute.storage import keys
from inkroute_workers import intake
from inkroute_workers.broker import Broker
from inkroute_workers.delivery import destinations
from inkroute_workers.delivery.attempts import missing_destination
from inkroute_workers.delivery.parcel import Target
from inkroute_workers.stack.part import answers
from inkroute_workers.stack.record import Record, running_stack

_LEAST_FREE_BYTES = 1024**3
_LONGEST_WAIT_SECONDS = 600
_SHORTEST_KEY = 16
_NEGLECTED_SECONDS = 10
_LOCK_SECONDS = 10
_LOOKS, _SECONDS_BETWEEN_LOOKS = 4, 0.5


class Finding(NamedTuple):
    """A `note` is worth knowing, but the service works."""

    check: str
    result: Literal["ok", "note", "fix"]
    detail: str


class _Note(Exception):
    pass


def examine() -> Iterator[Finding]:
    yield from _variables()
    try:
        settings = Settings.load()
    except SetupError as error:
        yield Finding("settings", "fix", str(error))
        return
    yield Finding("settings", "ok", f"The home is {settings.home}.")
    if stack := running_stack(settings.home):
        settings = Settings.load({**os.environ, **stack.environment})
        yield _run("workers", _workers, stack)
    with closing(Services(settings)) as services:
        services.catalog.lock_seconds = _LOCK_SECONDS
        yield _run("models", _models, services)
        yield _run("store", _store, services)
        yield _run("redis", _redis, settings)
        yield (catalog := _run("catalog", _catalog, services))
        if catalog.result == "ok":
            for name, check in {"gallery": _gallery, "rules": _rules, "keys": _keys, "mail": _mail}.items():
                yield _run(name, check, services)
            yield _run("stages", _stages, services)
        if settings.oidc_issuer:
            yield _run("sign-in", _sign_in, settings)
        yield from _delivery(services, catalog.result == "ok")
    for source in intake.sources(settings):
        with closing(source):
            yield _run(f"intake: {source.name}", source.check)


def _run(name: str, check: Callable[..., str], *arguments: object) -> Finding:
    try:
        return Finding(name, "ok", check(*arguments))
    except _Note as note:
        return Finding(name, "note", str(note))
    except InkrouteError as error:
        return Finding(name, "fix", str(error))


def _variables() -> Iterator[Finding]:
    known = [each.name.upper() for each in fields(Settings)]
    for name in sorted(name.removeprefix("INKROUTE_") for name in os.environ if name.startswith("INKROUTE_")):
        if name not in known and (close := difflib.get_close_matches(name, known, n=1, cutoff=0.75)):
            yield Finding(
                "settings", "note", f"INKROUTE_{name} is not a setting. Did you mean INKROUTE_{close[0]}?"
            )


def _workers(stack: Record) -> str:
    if silent := [name for name, port in stack.metrics_ports.items() if not answers(port)]:
        raise SetupError("worker_down", f"Not ready: {', '.join(silent)}. See the logs folder in the home.")
    return f"`inkroute up` is running at {stack.url}, and every worker is ready."


def _models(services: Services) -> str:
    method = services.method
    _ = method.detector, method.separator, method.word_pruner, *map(method.recogniser, KINDS)
    method.reader.warm_up()
    return f"The {method.name} method loads. The models' version is {method.models.fingerprint()}."


def _store(services: Services) -> str:
    settings, id_ = services.settings, documents.new_id()
    if settings.s3_endpoint or settings.home.exists():
        services.store.put(keys.original(id_), b"probe")
        services.store.get(keys.original(id_))
        services.store.erase(keys.prefix(id_))
    if settings.s3_endpoint:
        return f"The bucket {settings.s3_bucket} at {settings.s3_endpoint} can be written, read and erased."
    nearest = next(folder for folder in (settings.home, *settings.home.parents) if folder.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise SetupError("bad_setting", f"{nearest} cannot be written to. Choose another INKROUTE_HOME.")
    if (free := shutil.disk_usage(nearest).free) < _LEAST_FREE_BYTES:
        raise SetupError(
            "disk_full", f"Only {free / 1024**2:.0f} MB are free for {settings.home}. Make room."
        )
    if services.catalog.file is None:
        raise _Note(
            "Objects are in a local folder. For workers on several machines, set INKROUTE_S3_ENDPOINT."
        )
    return f"Objects are kept in the home, with {free / 1024**3:.0f} GB free."


def _redis(settings: Settings) -> str:
    if not settings.redis_url:
        raise _Note("None is named. `inkroute up` starts its own; other processes need INKROUTE_REDIS_URL.")
    with Broker(settings).client() as client:
        client.ping()
        try:
            info: Any = client.info()
        except redis.ResponseError:  # an access list forbids INFO, or a hosted Redis has removed it
            raise _Note(
                "Redis answers, but does not show its settings to this user. "
                "Check yourself that it has maxmemory-policy noeviction and appendonly yes."
            ) from None
    if (policy := info.get("maxmemory_policy", "noeviction")) != "noeviction":
        raise SetupError(
            "redis_evicts", f"Redis may drop queues ({policy}). Set maxmemory-policy noeviction."
        )
    if not info.get("aof_enabled"):
        raise _Note(
            "Redis answers, but forgets its queues at a restart, which delays mail. Set appendonly yes."
        )
    return "Redis answers, keeps a log of its queues, and evicts nothing."


def _catalog(services: Services) -> str:
    if services.catalog.absent:
        raise _Note("Nothing is stored yet. Begin with `inkroute up`, or `inkroute senders add`.")
    services.catalog.check_writable()
    return f"{services.catalog.file or 'PostgreSQL'} takes a write, and is in this release's format."


def _gallery(services: Services) -> str:
    with services.catalog.reading() as db:
        samples, known, twins = counts.samples_by_kind(db), len(senders.listing(db)), senders.twins(db)
    if not known:
        raise _Note(
            "No sender is known. Teach one with `inkroute senders add`, or many with `inkroute learn`."
        )
    if twins:
        listed = "; ".join(" and ".join(names) for names in twins)
        raise _Note(f"Some senders differ only in capitals: {listed}. Merge them, or rename one.")
    if outdated := [warning for kind in KINDS if (warning := reindexing.reindex_warning(services, kind))]:
        raise _Note(f"In a search, {' '.join(outdated)}")
    return f"Senders: {known}. Samples: {', '.join(f'{count} {kind}' for kind, count in samples.items())}."


def _rules(services: Services) -> str:
    with services.catalog.reading() as db:
        version, rules = rules_in_force(db)
    if not len(rules):
        return "There are none. Mail needs none to go to its sender's department."
    if warnings := rule_warnings(services):
        raise _Note(" ".join(warnings))
    return f"Version {version} is in force, with {len(rules)} rules."


def _keys(services: Services) -> str:
    if (key := services.settings.api_key) and len(key) < _SHORTEST_KEY:
        raise _Note(f"INKROUTE_API_KEY could be guessed. Use {_SHORTEST_KEY} random characters or more.")
    with services.catalog.reading() as db:
        stored = [each for each in api_keys.listing(db) if not each.revoked_at]
    if wide := [each.name for each in stored if each.role == "submit" and not each.scope.confined]:
        raise _Note(
            f"These submit keys can download any document whose id they know: {', '.join(wide)}. Unless that "
            "is meant, replace each by a new key of its name; give a receiver's --department."
        )
    if not (valid := len(stored) + bool(key)):
        raise _Note("Nobody can use the API yet. Make a key with `inkroute keys create NAME --role admin`.")
    return f"Keys in force: {valid}."


def _sign_in(settings: Settings) -> str:
    from inkroute_workers.api import groups

    groups.load(settings)
    return f"The file of groups, {settings.oidc_groups}, can be read."


def _mail(services: Services) -> str:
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
        raise _Note(f"Failed: {failed} documents and {undelivered} deliveries. Retry them in the console.")
    return "No live mail is overdue, and nothing has been given up on."


def _stages(services: Services) -> str:
    served = bool(services.settings.redis_url)
    if neglected := _neglected(services):
        listed = ", ".join(f"{stage} ({count})" for stage, count in neglected.items())
        if not served:
            raise _Note(f"Steps wait for {listed}. They go on when the service runs: `inkroute up`.")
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


def _delivery(services: Services, catalog_answers: bool) -> Iterator[Finding]:
    file = destinations.file_of(services.settings)
    try:
        known = destinations.load(services.settings)
        lacking, troubles = list[str](), dict[str, counts.Trouble]()
        if catalog_answers:
            with services.catalog.reading() as db:
                stored, troubles = departments.listing(db), counts.delivery_troubles(db)
            lacking = [each.name for each in stored if not (each.closed or each.entry_in(known or ()))]
    except InkrouteError as error:
        yield Finding("delivery", "fix", str(error))
        return
    if known is None:
        named = f" These departments have no destination: {', '.join(lacking)}." if lacking else ""
        yield Finding(
            "delivery", "note", f"There is no {file}, so routed mail is kept but not sent on.{named}"
        )
        return
    for name in sorted({*known, *lacking}):
        if name in known:
            yield _run(f"delivery: {name}", _target, known[name], troubles.get(name))
        elif not known.collects(name):
            yield Finding(f"delivery: {name}", "fix", missing_destination(services.settings, known, name))


def _target(target: Target | None, trouble: counts.Trouble | None) -> str:
    if target is None:
        return "It collects its own mail."
    target.check()
    if trouble:
        raise _Note(
            f"Its {target.channel} destination can be reached, but not all gets through: {trouble.error}"
        )
    return f"Its {target.channel} destination can be reached."
