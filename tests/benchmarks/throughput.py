"""The service on two cores against `analyze --jobs 2`, and what a page costs each part. Linux only.

    python -m tests.benchmarks.throughput [--one-machine] [--data FOLDER] [--pages N]

It runs on PostgreSQL and S3, which share the two cores, or with --one-machine on SQLite and a folder.
The mail is the demo's letters, or with --data the letters of a labelled folder.
"""

import argparse
import itertools
import os
import re
import resource
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psutil
import psycopg
import sqlalchemy as sa
from minio import Minio

from inkroute.catalog.search import counts
from inkroute.mailroom.flow import local
from inkroute_workers.stack.record import running_stack
from tests.benchmarks.cluster import cluster, scanned_letters, tiff
from tests.service.letters import enrol_commonest_senders, real_letters
from tests.stack import RunningStack, enrol_demo, fresh, until

_WARMING = 8
_SIZES = {
    "catalog": "SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables",
    "whole database": "SELECT pg_database_size(current_database())",
    "write-ahead log": "SELECT pg_current_wal_insert_lsn() - '0/0'",
}
"""The catalog is its tables and indexes. The whole database also holds the planner's statistics."""


def families(stack, servers):
    """Each part's processes. `servers` gives the process ids of those that `up` did not start."""
    parts = {name: psutil.Process(pid) for name, pid in (running_stack(stack.home).pids | servers).items()}
    return {name: [part, *part.children()] for name, part in parts.items()}


def cpu_seconds(stack, servers):
    """With that of the children that have ended, such as PostgreSQL's for closed connections."""
    used = Counter()
    for name, processes in families(stack, servers).items():
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                used[name] += sum(process.cpu_times()[:4])
    return used


def peak_megabytes(process):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024


def upload(stack, files):
    """With the lightest of clients, since it takes its time from the same two cores."""
    boundary = uuid4().hex
    head = f'--{boundary}\r\nContent-Disposition: form-data; name="file"; filename="letter"\r\n\r\n'.encode()
    headers = {
        "Authorization": f"Bearer {stack.key}",
        "Content-Type": f"multipart/form-data; boundary={boundary}",
    }
    with closing(HTTPConnection(urlsplit(stack.url).netloc)) as connection:
        for file in files:
            body = head + file.read_bytes() + f"\r\n--{boundary}--\r\n".encode()
            connection.request("POST", "/v1/documents", body, headers)
            with connection.getresponse() as response:
                assert (response.status, bool(response.read())) == (202, True)


def serve(stack, files):
    """Seconds from the first upload to the last decision."""

    def finished():
        with stack.services.catalog.reading() as db:
            return not counts.backlog(db, bulk=False)

    began = time.perf_counter()
    with ThreadPoolExecutor(2) as clients:
        list(clients.map(partial(upload, stack), (files[::2], files[1::2])))
    until(finished, seconds=60 + 10 * len(files))
    return time.perf_counter() - began


def analyze(stack, files):
    """Seconds on the clock, and of CPU."""
    began, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    stack.run("analyze", "--json", "--jobs", 2, *files).check_returncode()
    return time.perf_counter() - began, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used


def catalog_calls(stack, files):
    """Statements and transactions a page, counted while this process runs the workers' steps."""
    calls = Counter()

    def count(_connection, _cursor, statement, *_):
        calls["statements"] += not statement.startswith(("BEGIN", "PRAGMA", "SET LOCAL"))

    local.ingest(stack.services, fresh(files[0]), "letter", "benchmark")
    sa.event.listen(sa.Engine, "before_cursor_execute", count)
    sa.event.listen(sa.Engine, "commit", lambda _: calls.update(["transactions"]))
    for file in files:
        local.ingest(stack.services, fresh(file), "letter", "benchmark")
    return {name: total / len(files) for name, total in calls.items()}


def catalog_sizes(services):
    """Bytes of the catalog, and on PostgreSQL also of the whole database and of its log."""
    if services.catalog.file:
        with services.catalog.reading() as db:
            size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            return {"catalog": db.scalar(sa.text(size))}
    with psycopg.connect(services.settings.database_url, autocommit=True) as connection:
        # As autovacuum does, this frees the room of finished steps for reuse, and shrinks nothing.
        connection.execute("VACUUM (TRUNCATE false)")
        return {name: int(connection.execute(query).fetchone()[0]) for name, query in _SIZES.items()}


def stored(stack):
    """Bytes of originals, of other objects, of the catalog and of its log; and the number of objects."""
    settings, sizes = stack.services.settings, Counter()
    if settings.s3_endpoint:
        keys = {"access_key": settings.s3_access_key, "secret_key": settings.s3_secret_key}
        bucket = Minio(urlsplit(settings.s3_endpoint).netloc, secure=False, **keys)
        objects = [
            (each.object_name, each.size) for each in bucket.list_objects(settings.s3_bucket, recursive=True)
        ]
    else:
        objects = [
            (str(file), file.stat().st_size) for file in stack.home.glob("objects/**/*") if file.is_file()
        ]
    for name, size in objects:
        sizes["originals" if name.endswith("/original") else "other objects"] += size
        sizes["objects"] += 1
    sizes.update(catalog_sizes(stack.services))
    return sizes


def measure(stack, servers, files, rounds):
    """The two take turns, so that a machine whose speed drifts is as slow for one as for the other."""
    warming, files, count = files[:_WARMING], files[_WARMING:], len(files) - _WARMING
    serve(stack, warming)
    sizes, cpu, served, alone, alone_cpu, ratios = stored(stack), Counter(), 0, 0, 0, []
    for batch in (files[start : start + count // rounds] for start in range(0, count, count // rounds)):
        before, seconds = cpu_seconds(stack, servers), serve(stack, batch)
        cpu += cpu_seconds(stack, servers) - before
        # The service was warm, so `analyze` is not charged for its start either.
        whole, start = analyze(stack, warming + batch), analyze(stack, warming)
        served, alone = served + seconds, alone + whole[0] - start[0]
        alone_cpu += whole[1] - start[1]
        ratios.append(f"{(whole[0] - start[0]) / seconds:.2f}")
    sizes = stored(stack) - sizes
    assert stack.metric("inkroute_waiting_documents", status="failed") == 0

    print(f"{'part':<12}{'CPU ms a page':>14}{'steps a page':>14}{'peak MB':>9}")
    done = {
        each.labels["stage"]: each.value for each in stack.samples() if each.name == "inkroute_steps_total"
    }
    for name, processes in families(stack, servers).items():
        share = f"{done[name] / (count + _WARMING):.2f}" if name in done else ""
        peak = max(map(peak_megabytes, processes))
        print(f"{name:<12}{1000 * cpu[name] / count:>14.1f}{share:>14}{peak:>9.0f}")
    print(
        f"{'all':<12}{1000 * cpu.total() / count:>14.1f}\n{'analyze':<12}{1000 * alone_cpu / count:>14.1f}\n"
    )
    objects = sizes.pop("objects") / count
    kilobytes = ", ".join(f"{size / count / 1000:.1f} kB of {name}" for name, size in sizes.items())
    print(f"A page writes {kilobytes}, and {objects:.1f} objects.")
    print(f"Pages a second: service {count / served:.1f}, analyze --jobs 2 {count / alone:.1f}.")
    print(f"Each round's ratio: {', '.join(ratios)}.")
    print(f"Throughput ratio {alone / served:.2f}; by CPU time {alone_cpu / cpu.total():.2f}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--pages", type=int, default=200, help="in each round")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--data", type=Path, help="a labelled folder with a set called `letters`")
    parser.add_argument("--one-machine", action="store_true")
    options = parser.parse_args()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with cluster(fsync=True) as servers:
        if options.data:
            # Both splits, so that no letter comes twice: pgvector indexes equal vectors only once.
            letters = real_letters(options.data) + real_letters(options.data, "train")
            mail = [letter.path.read_bytes() for start in range(3) for letter in letters[start::3]]
        else:
            mail = [tiff([page]) for page in scanned_letters(servers.demo)]
        files = [servers.folder / f"{n}.page" for n in range(_WARMING + options.pages * options.rounds)]
        for file, data in zip(files, itertools.cycle(mail)):
            file.write_bytes(data + uuid4().bytes)
        pids = {"postgresql": servers.postgresql.pid, "redis": servers.redis.pid, "s3": servers.s3.pid}
        settings, pids = ({}, {}) if options.one_machine else (servers.settings, pids)
        with RunningStack(servers.folder / "home", **settings) as stack:
            if options.data:
                enrol_commonest_senders(stack.services, letters, 10)
            else:
                enrol_demo(stack.services, servers.demo)
            measure(stack, pids, files, options.rounds)
        # With the workers gone, this process runs every step itself.
        with closing(stack.services):
            calls = catalog_calls(stack, files[:20])
        print("A page takes {statements:.0f} statements in {transactions:.0f} transactions.".format(**calls))


if __name__ == "__main__":
    main()
