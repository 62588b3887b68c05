"""Redis behind Sentinel, with passwords: a real primary, a replica and a Sentinel."""

from contextlib import ExitStack, closing
from urllib.parse import quote

import pytest
import redis

from inkroute.errors import UnavailableError
from inkroute.mailroom.archive import stored_mail
from inkroute.mailroom.flow import submission
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.stages import STAGES
from inkroute_workers.broker import Broker
from inkroute_workers.stack.part import Part
from inkroute_workers.stack.ports import free_port
from inkroute_workers.stack.servers import valkey_program
from tests.stack import environment_for, fresh, until, worker

pytestmark = pytest.mark.slow
PASSWORD = "p@ss/w;rd,?"


def start(opened, folder, port, lines, *arguments):
    file = folder / f"{port}.conf"
    file.write_text("\n".join(["bind 127.0.0.1", f"port {port}", f"dir {folder}", *lines]))
    part = Part(str(port), [valkey_program(), file, *arguments], {}, folder / f"{port}.log")
    part.start()
    opened.callback(part.kill)
    return part


def succeeds(action):
    try:
        return action() is not False
    except (UnavailableError, redis.RedisError):
        return False


def test_mail_goes_on_after_a_failover(tmp_path, demo):
    first, second, watching, absent = (free_port() for _ in range(4))
    login = [f"requirepass {PASSWORD}", f"masterauth {PASSWORD}", 'save ""', "repl-diskless-sync-delay 0"]
    watch = [
        "requirepass watcher",
        f"sentinel monitor mail 127.0.0.1 {first} 1",
        f"sentinel auth-pass mail {PASSWORD}",
        "sentinel down-after-milliseconds mail 2000",
        "sentinel failover-timeout mail 5000",
    ]
    hosts = f"127.0.0.1:{absent},127.0.0.1:{watching}"
    url = f"redis+sentinel://:{quote(PASSWORD, safe='')}@{hosts}/mail/3?sentinel_password=watcher"
    environment = environment_for(tmp_path / "home", INKROUTE_REDIS_URL=url, INKROUTE_INDEX_TEXT=0)
    with ExitStack() as opened:
        primary = start(opened, tmp_path, first, login)
        start(opened, tmp_path, second, [*login, f"replicaof 127.0.0.1 {first}"])
        replica = opened.enter_context(redis.Redis("127.0.0.1", second, password=PASSWORD))
        until(lambda: succeeds(lambda: replica.info()["master_link_status"] == "up"), "replication")
        sentinel = start(opened, tmp_path, watching, watch, "--sentinel")
        until(lambda: "+slave" in sentinel.last_words(20), "Sentinel to find the replica")
        services = opened.enter_context(closing(Services(Settings.load(environment))))
        broker = Broker(services.settings)
        opened.enter_context(worker(environment, *(name for name in STAGES if not STAGES[name].background)))

        def route():
            """No reconciler runs, so every message must arrive."""
            sent = submission.submit(
                services, fresh(demo / "mail" / "02-invoice.png"), "letter", actor="test"
            )
            broker.enqueue(sent.steps)
            until(
                lambda: stored_mail.read(services, sent.document.id).document.status == "review",
                "the decision",
            )

        route()
        primary.kill()
        until(lambda: succeeds(broker.check), "the failover")
        route()
        assert replica.info()["role"] == "master"
