"""The code of earlier releases, from this checkout's history."""

import atexit
import io
import shutil
import subprocess
import tarfile
import tempfile
from functools import cache
from pathlib import Path

from tests import needs

COMMITS = ("37a66a1", "d381ae0")
THIS_TREE = f"{needs.ROOT / 'shared'}:{needs.ROOT / 'workers'}"


@cache
def code_of(commit):
    """A PYTHONPATH that leads to it. It is unpacked, and so compiled, once for each process."""
    command = [needs.program("git"), "archive", commit, "shared", "workers"]
    archive = subprocess.run(command, cwd=needs.ROOT, capture_output=True, check=False)
    if archive.returncode:
        needs.missing(f"this checkout does not have commit {commit}")
    folder = Path(tempfile.mkdtemp(prefix="inkroute-release-"))
    atexit.register(shutil.rmtree, folder)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return f"{folder / 'shared'}:{folder / 'workers'}"
