"""Many documents through two `inkroute up` that share PostgreSQL, Redis and S3, while faults strike.

    python -m tests.benchmarks.soak [--documents N]

The mail is the demo's letters, messages, and stacks, whose parts count as documents. Each must end as the
same file did before the faults began. Processes are killed at random all the time. Meanwhile, one after
another: a machine or a part freezes, the store is slow, Redis is wiped, and each server is restarted.
The settings are the defaults, and the S3 server is MinIO if it is on PATH.
"""

import argparse
import itertools
import json
import random
import secrets
import shutil
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from email.message import EmailMessage
from functools import partial
from typing import NamedTuple

import httpx2
import sqlalchemy as sa

from inkroute.catalog.schema.mail import documents
from inkroute.catalog.search import counts
from inkroute.errors import UnavailableError
from inkroute.mailroom.archive import stored_mail
from inkroute.names import PARTS
from inkroute.routing import parse_rules
from tests.benchmarks import harms
from tests.benchmarks.cluster import cluster, scanned_letters, separator_sheet, tiff
from tests.service.rig import mail_in_redis
from tests.stack import RunningStack, enrol_demo, until

LONGEST_PAUSE_SECONDS = 30
_MOST_WAITING = 40
"""The sender holds back at this, so that a document's time shows the faults and not the backlog."""
_SECONDS_FOR_AN_ANSWER = 5
_ENQUIRY = "We have not had the pallets that we ordered in March. When do you expect to send them?"


class File(NamedTuple):
    data: bytes
    split: str


class Result(NamedTuple):
    lost: int
    wrong: int
    decided_twice: int
    longest_pause: float


def message(text, scan=None):
    made = EmailMessage()
    made["From"], made["To"], made["Subject"] = "office@example.net", "post@example.org", "Our order"
    made.set_content(text)
    # In parts, so that the bytes which make each copy new fall after the message's end.
    made.make_mixed()
    if scan:
        made.add_attachment(tiff([scan]), "image", "tiff", filename="scan.tif")
    return made.as_bytes()


def one_round(demo):
    """The files that are sent over and over. The last two are stacks."""
    letters = scanned_letters(demo)
    first, second, third = plain = letters[4:7]
    sheet = separator_sheet(first.size)
    # Most mail has no seal, and is from a known sender.
    singles = [File(tiff([page]), "check") for page in (*letters, *plain * 16)]
    messages = [message("Please see attached.", first), message(_ENQUIRY)]
    return [
        *singles,
        *(File(each, "check") for each in messages * 3),
        File(tiff([first, sheet, second, sheet, third]), "separators"),
        File(tiff(plain), "auto"),
    ]


class Sender:
    """A careful client behind a load balancer: without an answer, it sends again to the other machine."""

    def __init__(self, machines):
        self._machines, self._services = itertools.cycle(machines), machines[0].services
        self._silent_until = dict.fromkeys(machines, 0.0)

    def send(self, file):
        data = file.data + secrets.token_hex(8).encode()
        until(lambda: self.backlog() < _MOST_WAITING, "room in the backlog")
        return until(partial(self._post, data, file.split), "an answer to a submission")

    def backlog(self):
        with suppress(UnavailableError), self._services.catalog.reading() as db:
            return counts.backlog(db, bulk=False)
        return _MOST_WAITING

    def wait_for_all(self):
        until(lambda: not self.backlog(), "the last decision")

    def _post(self, data, split):
        machine = next(self._machines)
        if time.monotonic() < self._silent_until[machine]:
            machine = next(self._machines)
        request = {"files": {"file": ("scan.tif", data)}, "data": {"split": split}}
        try:
            response = machine.http.post("/v1/documents", timeout=_SECONDS_FOR_AN_ANSWER, **request)
        except httpx2.TransportError:
            self._silent_until[machine] = time.monotonic() + 2 * _SECONDS_FOR_AN_ANSWER
            return None
        return response.status_code != 503 and response.raise_for_status().json()["id"]


def ending(services, id_):
    """What became of a file, and of each of its parts, without ids and times."""
    mail = stored_mail.read(services, id_)
    shown = mail.to_json()
    own = {name: shown.get(name) for name in ("status", "error", "route", "sender")}
    marks = [page["marks"] for page in shown["pages"]]
    return own | {"marks": marks, "parts": [(part.pages, ending(services, part.id)) for part in mail.parts]}


def keep_killing(machines, done, rng, seconds_between):
    count = Counter()
    while not done.wait(rng.uniform(0, 2 * seconds_between)):
        count[harms.kill(rng.choice(machines), rng)] += 1
    return count


def keep_harming(servers, machines, done, rng, options):
    count, frozen = Counter(), (rng, done.wait, options.freeze_seconds)
    in_turn = (
        lambda: harms.freeze_machine(rng.choice(machines), *frozen),
        lambda: harms.wipe_redis(machines[0]),
        lambda: harms.slow_store(servers.s3, done.wait),
        lambda: harms.restart(servers.postgresql, "PostgreSQL"),
        lambda: harms.restart(servers.redis, "Redis"),
        lambda: harms.restart(servers.s3, "S3"),
        lambda: harms.freeze(rng.choice(machines), *frozen),
    )
    for harm in itertools.cycle(in_turn):
        if done.wait(rng.uniform(0.5, 1.5) * options.seconds_between_harms):
            break
        count[harm()] += 1
    return count


def soak(servers, machines, options):
    services, sender, files = machines[0].services, Sender(machines), one_round(servers.demo)
    # Twice, since every copy of an invoice but the first is held as a repeat.
    for _ in range(2):
        calm = {file: sender.send(file) for file in dict.fromkeys(files)}
        sender.wait_for_all()
    expected = {file: ending(services, id_) for file, id_ in calm.items()}
    assert len(expected[files[-2]]["parts"]) == 3, "the stack with separator sheets was not cut"

    def send_all():
        total = 0
        try:
            for file in itertools.cycle(reversed(files)):
                sent[sender.send(file)] = file
                if (
                    total := total + max(1, len(expected[file]["parts"]))
                ) >= options.documents or done.is_set():
                    break
            sender.wait_for_all()
        finally:
            done.set()
        return total

    began, done, sent = time.time(), threading.Event(), {}
    killer, harmer = random.Random(options.seed), random.Random(-1 - options.seed)
    with ThreadPoolExecutor(2) as threads:
        sending = threads.submit(send_all)
        killing = threads.submit(keep_killing, machines, done, killer, options.seconds_between_kills)
        try:
            # In this thread, since a server ends with the thread that started it.
            harmed = keep_harming(servers, machines, done, harmer, options)
        finally:
            done.set()
    print(f"Faults: {json.dumps(dict(killing.result() + harmed))}")
    sending.result()
    wrong = [id_ for id_, file in sent.items() if ending(services, id_) != expected[file]]
    return report(servers, machines[0], began, sending.result(), wrong)


def report(servers, machine, began, total, wrong):
    def unfinished_steps():
        with machine.services.catalog.reading() as db:
            return sum(counts.steps_by_stage(db).values())

    with machine.services.catalog.reading() as db:
        every = db.execute(sa.select(documents)).all()
    routed = {each.id for each in every if each.status == "routed" and each.destination != PARTS}
    until(lambda: {file.stem for file in servers.folder.glob("delivered/*.json")} == routed, "every delivery")
    until(lambda: not unfinished_steps(), "the last step", seconds=60 + 5 * total)
    until(lambda: not mail_in_redis(machine), "Redis to be empty")

    stored = [each for each in every if each.created_at >= began]
    mail = [each for each in stored if each.destination != PARTS]
    again = sum(each.revision != 1 for each in stored)
    times = [began, *sorted(each.finished_at for each in stored)]
    pause = max(later - earlier for earlier, later in itertools.pairwise(times))
    waits = sorted(each.finished_at - each.created_at for each in stored)
    statuses = dict(Counter(each.status for each in mail))
    print(f"{len(mail)} of {total} documents in {times[-1] - began:.0f} s: {statuses}")
    print(
        f"Of those, {sum(bool(each.file_id) for each in mail)} are parts of {len(stored) - len(mail)} stacks."
    )
    print(f"Unlike the undisturbed run: {len(wrong)} {wrong[:3]}. Decided more than once: {again}.")
    print("Every routed document was delivered, and no other.")
    print(f"From arrival to decision: median {waits[len(waits) // 2]:.0f} s, slowest {waits[-1]:.0f} s.")
    print(f"Longest pause between decisions: {pause:.0f} s (at most {LONGEST_PAUSE_SECONDS}).")
    return Result(total - len(mail), len(wrong), again, pause)


def run(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--documents", type=int, default=5000)
    parser.add_argument("--seconds-between-kills", type=float, default=20, help="on average")
    parser.add_argument("--seconds-between-harms", type=float, default=30, help="the other faults")
    parser.add_argument("--freeze-seconds", type=float, default=50, help="longer than every time limit")
    parser.add_argument("--keep-logs", metavar="FOLDER")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args(arguments)
    with cluster() as servers, ExitStack() as opened:
        departments = parse_rules((servers.demo / "rules.yaml").read_text()).destinations
        destinations = servers.folder / "destinations.yaml"
        destinations.write_text(
            json.dumps({"destinations": {name: {"folder": "delivered"} for name in departments}})
        )
        settings = {"INKROUTE_DESTINATIONS": destinations}
        homes = servers.folder / "machines"
        if options.keep_logs:
            opened.callback(shutil.copytree, homes, options.keep_logs, dirs_exist_ok=True)
        machines = [
            opened.enter_context(RunningStack(homes / name, **servers.settings, **settings)) for name in "ab"
        ]
        enrol_demo(machines[0].services, servers.demo)
        return soak(servers, machines, options)


if __name__ == "__main__":
    *faults, pause = run()
    sys.exit(any(faults) or pause > LONGEST_PAUSE_SECONDS)
