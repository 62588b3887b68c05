"""The lock that keeps a home to one `up`, and the note of where that one's parts are."""

import json
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO

from inkroute.errors import SetupError
from inkroute.storage.folder import write_durably

_LOCK, _RUN, _NOTE = "up.lock", "up.run", "stack.json"


@dataclass(frozen=True)
class Record:
    """`environment` holds the settings that `up` added for its parts, passwords included."""

    url: str
    environment: dict[str, str]
    pids: dict[str, int]
    metrics_ports: dict[str, int]

    def write(self, home: Path) -> None:
        write_durably(home / _RUN / _NOTE, json.dumps(asdict(self), indent=1).encode())


def running_stack(home: Path) -> Record | None:
    """The `up` that runs on this home, once it is ready."""
    try:
        record = Record(**json.loads((home / _RUN / _NOTE).read_bytes()))
        with (home / _LOCK).open() as lock:
            return None if _take(lock) else record
    except OSError:
        return None


@contextmanager
def claiming(home: Path) -> Iterator[Path]:
    """Hold the home, and give an empty private folder for what lasts only as long as this run."""
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (home / _LOCK).open("a")
    except OSError as error:
        raise SetupError(
            "bad_setting", f"{home} cannot be written to ({error.strerror}). Choose another INKROUTE_HOME."
        ) from error
    with lock:
        if not _take(lock):
            time.sleep(0.5)  # `running_stack` holds it for an instant
        if not _take(lock):
            other = running_stack(home)
            raise SetupError(
                "already_up",
                f"Inkroute is already {f'up at {other.url}' if other else 'starting'} on {home}. "
                "Use that one, stop it, or choose another INKROUTE_HOME.",
            )
        (home / _RUN / _NOTE).unlink(missing_ok=True)  # first, as a killed run's note would pass for ours
        shutil.rmtree(home / _RUN, ignore_errors=True)
        (home / _RUN).mkdir(mode=0o700)
        try:
            yield home / _RUN
        finally:
            shutil.rmtree(home / _RUN, ignore_errors=True)


def _take(lock: IO[str]) -> bool:
    """The system drops the lock when its holder ends, however that happens."""
    import fcntl  # not on Windows, where the other commands still import this module

    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
