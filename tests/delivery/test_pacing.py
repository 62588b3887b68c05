import time
from dataclasses import replace
from email.utils import formatdate

import pytest

from inkroute.errors import UnavailableError
from inkroute_workers.delivery import destinations
from inkroute_workers.delivery.attempts import attempts_for
from inkroute_workers.delivery.pacing import LONGEST_WAIT_SECONDS, Pace, retry_after
from tests.delivery.test_channels import hook
from tests.storage.gateway import serving


@pytest.fixture
def passes(office):
    """Makes one pass over what is due at a time, on a pace whose clock the test sets."""
    known = []

    def at(seconds):
        at.now = seconds
        if not known:
            known.append(destinations.load(office.services))
            known[0]["legal"] = replace(known[0]["legal"], pace=Pace(lambda: at.now))
        return [each.outcome for each in attempts_for(office.services, known[0], "legal")]

    return at


@pytest.mark.parametrize("status", [429, 502, 504])
def test_an_overloaded_receiver_gets_its_mail_slowly_until_it_recovers(office, endpoints, passes, status):
    endpoint = endpoints(status)
    office.configure(hook(endpoint))
    ids = [office.route() for _ in range(7)]
    assert [passes(seconds) for seconds in (0, 1, 2, 5)] == [["postponed"], [], ["postponed"], []]
    assert sum(office.delivery(id_).attempts for id_ in ids) == 2
    endpoint.status = 204
    assert [len(passes(seconds)) for seconds in (6, 9, 10, 12)] == [1, 0, 1, 1]
    assert passes(13)[:2] == ["delivered"] * 2


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_holds_all_the_mail_of_that_department(office, endpoints, passes, status):
    endpoint = endpoints(status, [("Retry-After", "3600")])
    office.configure(hook(endpoint))
    ids = [office.route() for _ in range(2)]
    assert (passes(0), passes(3599)) == (["postponed"], [])
    assert max(office.delivery(id_).due_at for id_ in ids) == pytest.approx(time.time() + 3600, abs=300)
    endpoint.status = 204
    assert passes(3600) == ["delivered"]


def test_retry_after_is_seconds_or_a_date_and_is_bounded():
    assert retry_after(formatdate(time.time() + 600, usegmt=True)) == pytest.approx(600, abs=60)
    given = ["120", "9" * 400, "Sun, 06 Nov 1994 08:49:37 GMT", "soon", "-1", None]
    assert list(map(retry_after, given)) == [120, LONGEST_WAIT_SECONDS, 0, None, None, None]


def test_a_check_goes_through_the_proxy_and_keeps_the_path_to_itself(office, endpoints, monkeypatch):
    status, endpoint = [404], endpoints()
    endpoint.close()
    office.configure(hook(endpoint))
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    with serving(lambda _: (status[0], {}, b"")) as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        webhook = destinations.load(office.services)["legal"].target
        webhook.check()
        status[0] = 502
        with pytest.raises(UnavailableError, match="proxy answered HTTP 502"):
            webhook.check()
    assert {request.path for request in proxy.requests} == {endpoint.url.removesuffix("hook")}
