"""The service's CPU a page, from submission until the mail is found by its words, beside a release's.

    python -m tests.benchmarks.release DATA [--against COMMIT] [--pages N] [--signatures-only]

Each side runs `inkroute up` with its default settings, and is sent the same `val` letters over HTTP. Its
senders are taught from `train` letters, and it has the demo's gallery, so that all kinds are compared.
With --signatures-only it has no logos or seals. The CPU time is that of all the service's processes, idle
or not. Linux only.
"""

import argparse
import json
import resource
import sqlite3
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

from inkroute.samples.demo import write_demo
from tests import releases
from tests.benchmarks.throughput import cpu_seconds, families, peak_megabytes, upload
from tests.service.letters import real_letters
from tests.stack import RunningStack, environment_for, until

_WARMING, _SENDERS = 6, 8
_TEACH = """
import json, pathlib, sys, inkroute
with inkroute.Mailroom() as mailroom:
    for name, file in json.loads(sys.argv[1]).items():
        mailroom.add_sender(name, file, person=True, to="sales")
    for crop in map(pathlib.Path, sys.argv[2:]):
        mailroom.enrol(*crop.parts[-3:-1], crop)
"""


def signer(letter):
    return next((each.identity for each in letter.labels if each.kind == "signature"), None)


def examples(data, letters):
    """A letter of each of the commonest signers, from `train` if it has one."""
    commonest = [name for name, _ in Counter(filter(None, map(signer, letters))).most_common(_SENDERS)]
    known = {signer(letter): str(letter.path) for letter in letters + real_letters(data, "train")}
    return {name: known[name] for name in commonest}


def stored(home, query):
    """Straight from the file, since this tree's code would migrate a release's catalog."""
    with closing(sqlite3.connect(f"file:{home / 'catalog.db'}?mode=ro", uri=True)) as db:
        return db.execute(query).fetchall()


def serve(stack, files):
    upload(stack, files)
    busy = "SELECT 1 FROM steps UNION ALL SELECT 1 FROM deliveries WHERE state = 'pending' LIMIT 1"
    until(lambda: not stored(stack.home, busy), "the mail to be indexed", 60 + 20 * len(files))


def analyze_seconds(stack, files):
    used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    stack.run("analyze", "--json", "--jobs", 1, *files).check_returncode()
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used


def measure(home, code, taught, crops, files, with_analyze):
    """CPU milliseconds a page by part, each part's peak megabytes, and how the mail ended."""
    environment = environment_for(home, PYTHONPATH=code)
    subprocess.run(
        [sys.executable, "-P", "-c", _TEACH, json.dumps(taught), *crops], env=environment, check=True
    )
    (home / "destinations.yaml").write_text("destinations: {sales: {folder: delivered}}")
    warming, timed = files[:_WARMING], files[_WARMING:]
    with RunningStack(home, PYTHONPATH=code) as stack:
        serve(stack, warming)
        before = cpu_seconds(stack, {})
        serve(stack, timed)
        cpu = cpu_seconds(stack, {}) - before
        peaks = {name: max(map(peak_megabytes, each)) for name, each in families(stack, {}).items()}
    assert stored(home, "SELECT count(*) FROM page_words") == [(len(files),)], "some pages cannot be searched"
    cpu["all"] = cpu.total()
    if with_analyze:  # warm, as the service was
        cpu["analyze"] = analyze_seconds(stack, files) - analyze_seconds(stack, warming)
    ended = dict(stored(home, "SELECT status, count(*) FROM documents GROUP BY status"))
    return {name: 1000 * seconds / len(timed) for name, seconds in cpu.items()}, peaks, ended


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="a labelled folder with a set called `letters`")
    parser.add_argument("--against", default=releases.COMMITS[-1], help="a commit, or `nothing`")
    parser.add_argument("--pages", type=int, default=50)
    parser.add_argument("--signatures-only", action="store_true")
    options = parser.parse_args()
    letters = real_letters(options.data)
    taught = examples(options.data, letters)
    files = [letter.path for letter in letters if str(letter.path) not in taught.values()]
    files = files[:: max(len(files) // (options.pages + _WARMING), 1)][: options.pages + _WARMING]

    with tempfile.TemporaryDirectory(prefix="inkroute-release-") as name:
        folder = Path(name)
        write_demo(folder / "demo")
        crops = sorted(folder.glob(f"demo/gallery/{'signature' if options.signatures_only else '*'}/*/*"))
        sides = {"this tree": releases.THIS_TREE}
        if options.against != "nothing":
            sides[options.against] = releases.code_of(options.against)
        results = {
            side: measure(folder / f"home-{place}", code, taught, crops, files, with_analyze=place == 0)
            for place, (side, code) in enumerate(sides.items())
        }

    (cpu, peaks, _), *others = results.values()
    print(f"{'CPU ms a page, peak MB':<24}" + "".join(f"{side:>16}" for side in results))
    for part in [*peaks, "all"]:
        cells = (
            f"{ms.get(part, 0):>10.1f}{mb.get(part, max(mb.values())):>6.0f}"
            for ms, mb, _ in results.values()
        )
        print(f"{part:<24}" + "".join(cells))
    for side, (*_, ended) in results.items():
        print(f"{len(files)} letters under {side}: {ended}")
    print(f"The service takes {cpu['all'] / cpu['analyze']:.2f} times `analyze` ({cpu['analyze']:.0f} ms).")
    for theirs, *_ in others:
        print(f"It takes {cpu['all'] / theirs['all']:.2f} of the CPU of {options.against}.")


if __name__ == "__main__":
    main()
