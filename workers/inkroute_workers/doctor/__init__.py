"""Checks of each setting and connection. One that fails does not keep the others from running."""

import difflib
import os
from collections.abc import Iterator
from contextlib import closing
from dataclasses import fields

from inkroute.catalog.directory import departments
from inkroute.catalog.search import counts
from inkroute.errors import InkrouteError, SetupError
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute_workers import intake
from inkroute_workers.delivery import destinations
from inkroute_workers.delivery.attempts import missing_destination
from inkroute_workers.delivery.destinations import Destination
from inkroute_workers.doctor import contents, servers
from inkroute_workers.doctor.findings import Finding, Note, attempt
from inkroute_workers.stack.record import running_stack

_LOCK_SECONDS = 10
_OF_THE_CONTENTS = {
    "gallery": contents.check_gallery,
    "rules": contents.check_rules,
    "keys": contents.check_keys,
    "mail": contents.check_mail,
    "stages": contents.check_stages,
}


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
        yield attempt("workers", servers.check_workers, stack)
    with closing(Services(settings)) as services:
        services.catalog.lock_seconds = _LOCK_SECONDS
        yield attempt("models", servers.check_models, services)
        yield attempt("store", servers.check_store, services)
        yield attempt("redis", servers.check_redis, settings)
        yield (catalog := attempt("catalog", servers.check_catalog, services))
        if catalog.result == "ok":
            yield from (attempt(name, check, services) for name, check in _OF_THE_CONTENTS.items())
        if settings.oidc_issuer:
            yield attempt("sign-in", servers.check_sign_in, settings)
        yield from _delivery(services, catalog.result == "ok")
        for source in intake.sources(services):
            with closing(source):
                yield attempt(f"intake: {source.name}", source.check)


def _variables() -> Iterator[Finding]:
    known = [each.name.upper() for each in fields(Settings)]
    for name in sorted(name.removeprefix("INKROUTE_") for name in os.environ if name.startswith("INKROUTE_")):
        if name not in known and (close := difflib.get_close_matches(name, known, n=1, cutoff=0.75)):
            yield Finding(
                "settings", "note", f"INKROUTE_{name} is not a setting. Did you mean INKROUTE_{close[0]}?"
            )


def _delivery(services: Services, catalog_answers: bool) -> Iterator[Finding]:
    file = destinations.file_of(services.settings)
    try:
        known = destinations.load(services)
        lacking, troubles = list[str](), dict[str, counts.Trouble]()
        if catalog_answers:
            with services.catalog.reading() as db:
                stored = departments.listing(db)
                for name, trouble in counts.delivery_troubles(db).items():
                    troubles[departments.entry(db, name, known or ())] = trouble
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
            yield attempt(f"delivery: {name}", _destination, known[name], troubles.get(name))
        elif not known.collects(name):
            yield Finding(f"delivery: {name}", "fix", missing_destination(file, known, name))


def _destination(destination: Destination | None, trouble: counts.Trouble | None) -> str:
    if destination is None:
        return "It collects its own mail."
    target = destination.target
    target.check()
    if trouble:
        raise Note(
            f"Its {target.channel} destination can be reached, but not all gets through: {trouble.error}"
        )
    return f"Its {target.channel} destination can be reached."
