"""Checks of the processes, the models and the servers."""

import os
import shutil
from typing import Any

import redis

from inkroute.catalog.mail import documents
from inkroute.errors import SetupError
from inkroute.mailroom.services import Services
from inkroute.names import KINDS
from inkroute.settings import Settings
from inkroute.storage import keys
from inkroute_workers.broker import Broker
from inkroute_workers.doctor.findings import Note
from inkroute_workers.stack.part import answers
from inkroute_workers.stack.record import Record

_LEAST_FREE_BYTES = 1024**3


def check_workers(stack: Record) -> str:
    if silent := [name for name, port in stack.metrics_ports.items() if not answers(port)]:
        raise SetupError("worker_down", f"Not ready: {', '.join(silent)}. See the logs folder in the home.")
    return f"`inkroute up` is running at {stack.url}, and every worker is ready."


def check_models(services: Services) -> str:
    method = services.method
    _ = method.detector, method.separator, method.word_pruner, *map(method.recogniser, KINDS)
    method.reader.warm_up()
    return f"The {method.name} method loads. The models' version is {method.models.fingerprint()}."


def check_store(services: Services) -> str:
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
        raise Note(
            "Objects are in a local folder. For workers on several machines, set INKROUTE_S3_ENDPOINT."
        )
    return f"Objects are kept in the home, with {free / 1024**3:.0f} GB free."


def check_redis(settings: Settings) -> str:
    if not settings.redis_url:
        raise Note("None is named. `inkroute up` starts its own; other processes need INKROUTE_REDIS_URL.")
    with Broker(settings).client() as client:
        client.ping()
        try:
            info: Any = client.info()
        except redis.ResponseError:  # an access list forbids INFO, or a hosted Redis has removed it
            raise Note(
                "Redis answers, but does not show its settings to this user. "
                "Check yourself that it has maxmemory-policy noeviction and appendonly yes."
            ) from None
    if (policy := info.get("maxmemory_policy", "noeviction")) != "noeviction":
        raise SetupError(
            "redis_evicts", f"Redis may drop queues ({policy}). Set maxmemory-policy noeviction."
        )
    if not info.get("aof_enabled"):
        raise Note(
            "Redis answers, but forgets its queues at a restart, which delays mail. Set appendonly yes."
        )
    return "Redis answers, keeps a log of its queues, and evicts nothing."


def check_catalog(services: Services) -> str:
    if services.catalog.absent:
        raise Note("Nothing is stored yet. Begin with `inkroute up`, or `inkroute senders add`.")
    services.catalog.check_writable()
    return f"{services.catalog.file or 'PostgreSQL'} takes a write, and is in this release's format."


def check_sign_in(settings: Settings) -> str:
    from inkroute_workers.api import groups

    groups.load(settings)
    return f"The file of groups, {settings.oidc_groups}, can be read."
