"""How the cost of `inkroute learn` grows with the archive: CPU time and peak memory, on typed bills.

    python -m tests.benchmarks.learning [DOCUMENTS]

It learns from that many documents and from ten times as many, each in a new home and one process. The time
that the command takes to start, as measured on a few documents, is taken off both.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from tests.learning.sorted_mail import US, bill, firm, sort_into

_DEPARTMENTS = [f"desk-{number}" for number in range(8)]
_FEW, _MOST_GROWTH = 24, 12


def archive(size):
    """Senders grow with the archive. Half wrote once, one in twenty to two units, and 0.5% is misfiled."""
    rng, mail, count = random.Random(0), defaultdict(list), 0
    while count < size:
        sender, homes, torn = firm(count), rng.sample(_DEPARTMENTS, 2), rng.random() < 0.05
        for number in range(min(rng.choice([1, 1, 1, 1, 2, 4, 8, 16]), size - count)):
            side = torn and number % 2
            to = (US[0], ("Claims Department", "Legal Department")[side], *US[1:]) if torn else US
            mail[rng.choice(_DEPARTMENTS) if rng.random() < 0.005 else homes[side]].append(
                bill(sender, number, to)
            )
            count += 1
    return mail


def measure(size):
    with tempfile.TemporaryDirectory() as scratch:
        folder = sort_into(Path(scratch, "sorted"), archive(size))
        command = [sys.executable, "-m", "inkroute_workers.cli", "learn", folder, "--jobs", "1", "--json"]
        environment = os.environ | {"INKROUTE_HOME": f"{scratch}/home"}
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as learning:
            report = json.loads(learning.stdout.read())["report"]
            _, _, used = os.wait4(learning.pid, 0)
    seconds = used.ru_utime + used.ru_stime
    print(
        f"{size:6} documents: {seconds:6.1f} CPU s, {used.ru_maxrss / 1024:4.0f} MB; "
        f"{report['senders']} senders, {report['delivered']:.1%} delivered, {report['wrong']:.2%} wrongly",
        flush=True,
    )
    return seconds


def main(size=200):
    few, small, large = map(measure, (_FEW, size, 10 * size))
    start = few - _FEW * (small - few) / (size - _FEW)
    growth = (large - start) / (small - start)
    print(f"Tenfold: {large / small:.1f} times the CPU, or {growth:.1f} without {start:.1f} s to start")
    return growth > _MOST_GROWTH


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
