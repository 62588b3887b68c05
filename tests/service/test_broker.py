import asyncio
import socket
import ssl
import threading
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
import trustme

from inkroute.catalog.mail.steps import Step
from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings
from inkroute_workers.broker import Broker
from inkroute_workers.broker.address import redis_address
from inkroute_workers.broker.celery_app import celery_app
from inkroute_workers.broker.messages import time_limit
from inkroute_workers.chores import Suspicions
from inkroute_workers.stack.ports import free_port

LIVE, BULK = Step("a", "pruning", 1, 4, False), Step("b", "pruning", 1, 9, True)


def received(settings, queue):
    """The next message of a queue, as a Celery worker would get it."""
    with celery_app(settings).connection_for_read() as connection:
        return connection.default_channel.basic_get(queue, no_ack=True)


def test_a_step_goes_to_its_queue_with_a_time_limit_for_its_pages(empty_redis):
    settings = Settings.load(step_seconds=10)
    Broker(settings).enqueue([BULK, LIVE])
    for step, queue, seconds in ((LIVE, "inkroute:pruning:live", 10), (BULK, "inkroute:pruning:bulk", 30)):
        message = received(settings, queue)
        assert message.decode()[0] == [{"version": 1, **step._asdict()}]
        assert (message.headers["task"], message.headers["timelimit"][0]) == ("inkroute.pruning", seconds)
    assert empty_redis.keys() == []


def test_the_stages_that_read_text_get_more_time():
    stages = ("detection", "text", "indexing")
    assert [time_limit(LIVE._replace(stage=stage), Settings()) for stage in stages] == [45, 180, 900]


def test_steps_are_left_to_the_reconciler_while_redis_is_away(caplog):
    broker = Broker(Settings(redis_url=f"redis://:hunter2@127.0.0.1:{free_port()}/0"))
    broker.enqueue([LIVE, BULK])
    broker.enqueue([LIVE])
    assert caplog.text.count("Left for the reconciler") == 1 and "hunter2" not in caplog.text


@pytest.mark.parametrize("ending", ["/4", "?db=4", "/0?db=4&socket_timeout=5&protocol=3"])
def test_celery_and_the_plain_client_choose_the_same_database(valkey, ending):
    settings = Settings(redis_url=valkey.url.removesuffix("/0") + ending)
    broker = Broker(settings)
    broker.enqueue([LIVE])
    assert broker.lengths()["pruning", False] == 1
    assert received(replace(settings, redis_url=valkey.url[:-1] + "4"), "inkroute:pruning:live")


@contextmanager
def behind_tls(port, authority):
    """A port that passes TLS connections on to a plain one, since the bundled Valkey has no TLS."""
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)

    async def copy(reader, writer):
        with suppress(OSError, asyncio.CancelledError), closing(writer):
            while data := await reader.read(65536):
                writer.write(data)

    async def serve(reader, writer):
        answers, requests = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(copy(reader, requests), copy(answers, writer))

    async def listen():
        async with await asyncio.start_server(serve, sock=listener, ssl=context):
            await asyncio.to_thread(done.wait)

    listener, done = socket.create_server(("127.0.0.1", 0)), threading.Event()
    threading.Thread(target=asyncio.run, args=[listen()], daemon=True).start()
    try:
        yield listener.getsockname()[1]
    finally:
        done.set()


def test_both_clients_verify_the_certificate_however_that_is_spelt(empty_redis, tmp_path):
    plain, authority = Settings.load().redis_url, trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with behind_tls(urlsplit(plain).port, authority) as port:
        url = f"rediss://:{urlsplit(plain).password}@127.0.0.1:{port}{urlsplit(plain).path}"
        for sent, spelling in enumerate(["required", "CERT_REQUIRED"], 1):
            broker = Broker(
                Settings(redis_url=f"{url}?ssl_cert_reqs={spelling}&ssl_ca_certs={tmp_path}/ca.pem")
            )
            broker.enqueue([LIVE])
            assert broker.lengths()["pruning", False] == sent
        # Another database, or Celery would use the connection that this process has already made.
        untrusted = Broker(Settings(redis_url=f"{url}?db=8"))
        for use in (untrusted.check, lambda: untrusted.send("inkroute.logo", "inkroute:logo:live", {})):
            with pytest.raises(UnavailableError, match="CERTIFICATE_VERIFY_FAILED"):
                use()


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("redis://:hunter2@host/four", "database is not a number"),
        ("redis://:hunter2@host?db=four", "the value of db"),
        ("redis://:hunter2@host?hunter2=1", "an option that is none of"),
        ("redis://:hunter2@host?ssl_cert_reqs=none", "needs rediss://"),
        ("redis://:hunter2/x@host", "write / as %2F"),
        ("redis://:hunter2@one,two", "several hosts"),
        ("redis+sentinel://:hunter2@one,two", "does not name the master"),
    ],
)
def test_a_wrong_url_is_refused_with_its_cause_and_without_its_password(url, cause):
    with pytest.raises(SetupError, match=cause) as refusal:
        redis_address(Settings(redis_url=url))
    assert "hunter2" not in str(refusal.value)


def test_a_step_is_lost_only_if_it_lacks_a_message_in_two_passes_running():
    passes = [[LIVE, BULK], [LIVE], [LIVE, BULK], []]
    assert list(map(Suspicions().confirm, passes)) == [[], [LIVE], [], []]
