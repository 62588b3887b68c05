"""Whether an exported set-up routes `val` mail on PostgreSQL exactly as it did on SQLite.

    python -m tests.benchmarks.moved_setup DATA [--each N] [--references N]

The old home learns from every second document of each `val` set, sorted by sender into four departments. It
also gets rules, a recipient and a list of references. The other documents are analysed in both homes, and
their whole results compared. `--each` limits the documents of a set. Export and import run as commands, and
their CPU time and peak memory are given.
"""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zlib
from collections import Counter
from pathlib import Path

from tests.postgresql import PostgreSQL

_SETS, _DEPARTMENTS = ("shops", "stations", "receipts", "filings"), ("accounts", "claims", "legal", "sales")
_RULES = """\
rules:
  - {name: foreign agents, when: {addressee: Department of Justice}, to: legal}
  - {name: large, when: {total: {over: 20000}}, to: board}
"""


def inkroute(home, *words, **settings):
    """What the command prints, its CPU seconds, and its peak memory in MB."""
    command = [sys.executable, "-m", "inkroute_workers.cli", *map(str, words)]
    environment = os.environ | {"INKROUTE_HOME": str(home)} | settings
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE
    ) as child:
        printed = child.stdout.read()
        _, status, used = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"`inkroute {words[0]}` failed.")
    return printed, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def sort_mail(data, folder, each):
    """Fills `sorted/` and `later/`, and gives the numbers that some of the later mail carries."""
    numbers = []
    for name in _SETS:
        with (data / "mail" / name / "val.tsv").open(encoding="utf-8") as listed:
            rows = sorted(
                csv.DictReader(listed, delimiter="\t"), key=lambda row: (not row["sender"], row["sender"])
            )
        for place, row in enumerate(rows[:each]):
            department = _DEPARTMENTS[zlib.crc32(row["sender"].encode()) % len(_DEPARTMENTS)]
            target = folder / "later" if place % 2 else folder / "sorted" / department
            target.mkdir(parents=True, exist_ok=True)
            shutil.copy(data / "mail" / name / row["file"], target / f"{name}-{Path(row['file']).name}")
            numbers += [row["number"]] if place % 6 == 1 and row.get("number") else []
    return numbers


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--each", type=int)
    parser.add_argument("--references", type=int, default=10_000)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        old, new, file = folder / "old", folder / "new", folder / "setup.zip"
        numbers = sort_mail(given.data, folder, given.each)
        (folder / "rules.yaml").write_text(_RULES)
        with (folder / "references.csv").open("w", encoding="utf-8") as out:
            out.write("reference,department\n")
            out.writelines(f"{number},claims\n" for number in dict.fromkeys(numbers))
            out.writelines(f"KS-{number:08},claims\n" for number in range(given.references))
        inkroute(old, "learn", folder / "sorted", "--precision", 0.8)
        inkroute(old, "rules", "set", folder / "rules.yaml")
        inkroute(old, "recipients", "add", "Human Resources", "--to", "board")
        inkroute(old, "references", "import", folder / "references.csv")
        counts, *exporting = inkroute(old, "export", file, "--json")
        analyze = ("analyze", folder / "later", "--json", "--jobs", 1)
        before = inkroute(old, *analyze)[0].splitlines()
        server = PostgreSQL()
        try:
            database = {"INKROUTE_DATABASE_URL": server.new_database()}
            _, *importing = inkroute(new, "import", file, **database)
            after = inkroute(new, *analyze, **database)[0].splitlines()
        finally:
            server.close()
        print(f"Set-up: {counts.decode().strip()}, {file.stat().st_size / 1e6:.1f} MB")
    for verb, (seconds, megabytes) in (("Export", exporting), ("Import", importing)):
        print(f"{verb}: {seconds:.1f} CPU seconds, {megabytes:.0f} MB")
    differing = [json.loads(one)["source"] for one, other in zip(before, after, strict=True) if one != other]
    print(f"Routes: {dict(Counter(json.loads(line)['route']['to'] for line in before))}")
    print(f"{len(before) - len(differing)} of {len(before)} results are the same.", *differing, sep="\n")
    sys.exit(bool(differing))


if __name__ == "__main__":
    main()
