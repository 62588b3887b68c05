"""From the PATHs on a command line to files."""

from collections.abc import Iterable
from pathlib import Path

from inkroute.common.litter import files_in, is_system_file
from inkroute_workers.cli.output import note


def expand(paths: Iterable[Path]) -> list[Path]:
    """Each file once, with folders opened to any depth, in order of name and without litter.

    A missing path, and a folder that is empty or locked, stay in the list to get their own error.
    """
    found: list[Path] = []
    for path in paths:
        passed_over: list[str] = []
        files = list(files_in(path, passed_over))
        if not files and any(map(is_system_file, passed_over)):
            note(f"{path} holds only system files, which are not mail.")
        else:
            found += files or [path]
    return list(dict.fromkeys(found))
