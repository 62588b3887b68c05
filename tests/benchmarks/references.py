"""The cost of importing a million references while mail comes, and of routing among them.

    python -m tests.benchmarks.references [--entries N] [--postgresql]

The import is `inkroute references import` in a process of its own, on a CSV file with two further columns in
random order. It is run again to replace the list with one in which a tenth has changed. Routing is the
routing step's thinking alone, for letters that have been read, in turn among a thousand and among all.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from itertools import count
from pathlib import Path

from inkroute.mailroom.flow import submission
from inkroute.mailroom.services import Services
from inkroute.pipeline.routing import Mail, route_mail
from inkroute.settings import Settings
from tests.facts.letters import bill, letter
from tests.lists.mail import message
from tests.postgresql import PostgreSQL

FEW, LETTERS = 1000, 600
SERIAL = count()


def reference(number):
    return f"{('KS', 'HS', 'LV')[number % 3]}-{2020 + number % 7}-{number:07}"


def write_list(path, entries, moved=0):
    with path.open("w", encoding="utf-8") as file:
        file.write("Claim no;Department;Claimant;Opened\n")
        for place in range(entries):
            # A prime step goes through all the numbers, in no useful order.
            n = place * 15_485_863 % entries
            file.write(
                f"{reference(n)};claims-{(n + (n < moved)) % 40};Łukasz Müller {n};2026-03-{n % 28 + 1:02}\n"
            )


def run_import(services, file, *options):
    """Gives its CPU seconds, wall seconds and peak megabytes, and the wait of each submission meanwhile."""
    settings = services.settings
    environment = os.environ | {
        "INKROUTE_HOME": str(settings.home),
        "INKROUTE_DATABASE_URL": settings.database_url or "",
    }
    command = [sys.executable, "-m", "inkroute_workers.cli", "references", "import", file, *options]
    began, waits = time.monotonic(), []
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as child:
        while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
            mail, start = message(f"Letter {next(SERIAL)}"), time.monotonic()
            submission.submit(services, mail, "letter.eml", actor="benchmark", limit_backlog=False)
            waits.append(time.monotonic() - start)
            time.sleep(0.5)
    _, status, usage = ended
    assert status == 0
    return usage.ru_utime + usage.ru_stime, time.monotonic() - began, usage.ru_maxrss / 1024, sorted(waits)


def routing_seconds(services, number, other):
    subject, body = f"Claim {reference(number)}", [f"Order 45{other:07}, customer {other:06}"]
    page = letter(subject=[subject], body=body) if number % 2 else bill(title=subject, body=body)
    start = time.process_time()
    route = route_mail(services.method, services.knowledge(), Mail([page], {})).route
    assert route.basis == "reference", route
    return time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--entries", type=int, default=1_000_000)
    parser.add_argument("--postgresql", action="store_true")
    options, homes, rng = parser.parse_args(), {}, random.Random(0)
    with ExitStack() as stack:
        server = stack.enter_context(closing(PostgreSQL())) if options.postgresql else None
        for entries in (FEW, options.entries):
            home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            settings = Settings(home, database_url=server and server.new_database())
            homes[entries] = services = stack.enter_context(closing(Services(settings)))
            submission.submit(services, message("The first"), "letter.eml", actor="benchmark")
            for name, moved, *more in (("new", 0), ("replaced", entries // 10, "--replace")):
                write_list(home / "list.csv", entries, moved)
                cpu, wall, memory, waits = run_import(services, home / "list.csv", *more)
                print(
                    f"{entries:>9,} {name:8} {cpu:5.1f} CPU s {wall:6.1f} s {memory:4.0f} MB; "
                    f"{len(waits)} letters taken meanwhile, in {waits[len(waits) // 2]:.2f} s, "
                    f"and at most {waits[-1]:.2f} s",
                    flush=True,
                )
        spent = dict.fromkeys(homes, 0.0)
        for turn in range(-10, LETTERS):
            for entries, services in homes.items():
                spent[entries] += routing_seconds(services, rng.randrange(entries), rng.randrange(10**6)) * (
                    turn >= 0
                )
    few, many = (1000 * each / LETTERS for each in spent.values())
    print(f"routing: {few:.2f} ms among {FEW:,}, {many:.2f} ms among all: {many / few:.2f} times")


if __name__ == "__main__":
    main()
