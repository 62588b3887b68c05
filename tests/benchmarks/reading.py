"""The CPU time of a command on these files, beside a release's, and beside Tesseract's for pictures.

    python -m tests.benchmarks.reading FILE... [--against COMMIT] [--route]

The command is `inkroute text`. With --route it is `inkroute analyze`, after every fifth file has been
taught as a sender. Start-up counts.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests import releases
from tests.stack import environment_for

INKROUTE = [sys.executable, "-P", "-m", "inkroute_workers.cli"]


def seconds(command, environment):
    used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used


def measure(environment, files, route):
    for number, file in enumerate(files[::5] if route else files[:0]):
        seconds([*INKROUTE, "senders", "add", f"sender-{number}", file, "--to", "accounts"], environment)
    command = [*INKROUTE, "analyze" if route else "text", "--json", "--jobs", "1"]
    seconds([*command, files[0]], environment)  # compiles the code
    return seconds([*command, *files], environment)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--against", default=releases.COMMITS[-1])
    parser.add_argument("--route", action="store_true")
    options, spent = parser.parse_args(), {}
    files = [file.resolve() for file in options.files]
    with tempfile.TemporaryDirectory(prefix="inkroute-reading-") as name:
        folder = Path(name)
        release = releases.code_of(options.against)
        for place, (side, code) in enumerate(
            {"this tree": releases.THIS_TREE, options.against: release}.items()
        ):
            spent[side] = measure(
                environment_for(folder / f"home-{place}", PYTHONPATH=code), files, options.route
            )
        if shutil.which("tesseract") and not options.route and all(file.suffix != ".pdf" for file in files):
            (listed := folder / "files.txt").write_text("".join(f"{file}\n" for file in files))
            spent["tesseract"] = seconds(["tesseract", listed, "-"], os.environ | {"OMP_THREAD_LIMIT": "1"})
    for side, used in spent.items():
        print(f"{side:12}{1000 * used / len(files):7.0f} ms a file{spent['this tree'] / used:7.2f}")


if __name__ == "__main__":
    main()
