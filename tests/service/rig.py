"""A service on servers that the tests can stop, with faults to switch on, and a steady load of mail."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psutil

from tests.stack import fresh, until

SABOTAGE = Path(__file__).parent / "sabotage"
_LEAST_LETTERS = 8


def outcome(document):
    return {name: document[name] for name in ("status", "error", "pages", "route")}


def mail_in_redis(stack):
    return [key for key in stack.redis.scan_iter() if not key.startswith(b"_kombu.binding")]


class Rig:
    def __init__(self, stack, switches, endpoint, demo):
        self.stack, self.switches, self.endpoint = stack, switches, endpoint
        self.letters = sorted((demo / "mail").iterdir())
        # Twice, since every copy of an invoice but the first is held as a repeat.
        for _ in range(2):
            calm = stack.wait([stack.submit(fresh(letter), letter.name) for letter in self.letters])
        self.undisturbed = dict(zip(self.letters, map(outcome, calm), strict=True))

    @contextmanager
    def switched_on(self, fault):
        (self.switches / fault).touch()
        try:
            yield
        finally:
            (self.switches / fault).unlink()

    @contextmanager
    def holding(self, stage, send=lambda: None):
        """Call `send`, and stop the stage's next step in its middle. Gives its process and its document."""
        held = self.switches / f"held-{stage}"
        (self.switches / f"hold-{stage}").touch()
        try:
            send()
            pid, id_ = until(lambda: held.exists() and held.read_text(), f"a {stage} step").split()
            yield psutil.Process(int(pid)), id_
        finally:
            (self.switches / f"hold-{stage}").unlink(missing_ok=True)
            held.unlink(missing_ok=True)

    @contextmanager
    def under_load(self):
        """Keep sending letters. Afterwards each must have ended as it did in the undisturbed run."""
        sent, enough = {}, threading.Event()
        self.endpoint.requests.clear()  # a signature verifies for five minutes only

        def send():
            for letter in itertools.cycle(self.letters):
                sent[self.stack.submit(fresh(letter), letter.name)] = letter
                if enough.is_set() and len(sent) >= _LEAST_LETTERS:
                    return
                # Ever slower, so that a busy machine is not buried.
                enough.wait(0.1 * max(1, len(sent) - _LEAST_LETTERS))

        with ThreadPoolExecutor(1) as thread:
            sending = thread.submit(send)
            try:
                until(lambda: sent or sending.done())
                yield sent
            finally:
                enough.set()
            sending.result()
        self.assert_undisturbed(sent)

    def assert_undisturbed(self, sent):
        stack = self.stack
        for document in stack.wait(sent):
            assert outcome(document) == self.undisturbed[sent[document["id"]]], document
            assert document["revision"] == 1, "it was decided more than once"
        routed = {id_ for id_, letter in sent.items() if self.undisturbed[letter]["status"] == "routed"}
        for id_ in routed:
            until(lambda id_=id_: stack.read(id_)["delivery"]["state"] == "delivered", f"delivery of {id_}")
        told = {(each["id"], each["data"]["id"]) for each in self.endpoint.events()}
        assert {pair for pair in told if pair[1] in sent} == {(f"evt_{id_}", id_) for id_ in routed}
        stack.wait_for_workers()
        until(lambda: not mail_in_redis(stack), "Redis to be empty")
