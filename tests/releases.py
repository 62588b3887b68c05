"""The code of earlier releases, from this checkout's history."""

import io
import subprocess
import tarfile

from tests import needs

COMMITS = ("37a66a1", "d381ae0")
THIS_TREE = f"{needs.ROOT / 'shared'}:{needs.ROOT / 'workers'}"


def code_of(commit, folder):
    """Unpack it into `folder`, and give a PYTHONPATH that leads to it."""
    command = [needs.program("git"), "archive", commit, "shared", "workers"]
    archive = subprocess.run(command, cwd=needs.ROOT, capture_output=True, check=False)
    if archive.returncode:
        needs.missing(f"this checkout does not have commit {commit}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return f"{folder / 'shared'}:{folder / 'workers'}"
