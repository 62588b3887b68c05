"""A folder that scanners write to. It is polled, as a network share sends no events."""

import logging
import os
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from inkroute.common.litter import is_litter
from inkroute.errors import InputError, SetupError, UnavailableError
from inkroute.pages.limits import check_bytes
from inkroute.settings import Settings
from inkroute_workers.intake import filing
from inkroute_workers.intake.reception import Outcome, Reception
from inkroute_workers.intake.setbacks import Setbacks
from inkroute_workers.intake.writers import Writers

DONE, FAILED = "done", "failed"
PATIENCE = 60
"""In settle times: how long a file that seems unfinished may stay unchanged."""
_TEMPORARY = re.compile(
    r"~.*|.*(~|\.(tmp|temp|part|partial|filepart|crdownload|download|\$\$\$))", re.IGNORECASE | re.DOTALL
)
_PAST_MENDING = {"encrypted", "too_large", "too_many_pages", "too_many_pixels"}
_HOLE = bytes(1024)
_ENDINGS = (b"\xff\xd9", b"%%EOF", b"IEND\xaeB`\x82")
_log = logging.getLogger(__name__)


class _Stamp(NamedTuple):
    modified: int
    size: int

    @classmethod
    def of(cls, status: os.stat_result) -> "_Stamp":
        return cls(status.st_mtime_ns, status.st_size)


@dataclass
class _Sighting:
    """What is known of a file since it last changed. `since` is by our clock: a share's may be far off."""

    stamp: _Stamp
    since: float
    seems_unfinished: bool = False
    refusal: InputError | None = None
    outcome: Outcome | None = None
    day: date = date.min


class _Filed(NamedTuple):
    origin: Path
    stamp: _Stamp
    at: float


class WatchedFolder:
    name = "folder"

    def __init__(self, settings: Settings, clock: Callable[[], float] = time.monotonic) -> None:
        assert settings.intake_folder
        self.seconds_between_looks: float = settings.intake_poll_seconds
        self._root, self._home, self._clock = settings.intake_folder, settings.home, clock
        self._settle = settings.intake_settle_seconds
        self._patience = PATIENCE * self._settle
        self._split, self._writers = settings.intake_split, Writers()
        self._setbacks: Setbacks[Path] = Setbacks(clock)
        self._seen: dict[Path, _Sighting] = {}
        self._filed: dict[Path, _Filed] = {}

    def check(self) -> str:
        self._keep_off_home()
        try:
            tempfile.TemporaryFile(dir=self._root, prefix=".").close()
        except OSError as error:
            raise self._unusable(self._root, error) from error
        return f"{self._root} can be read and written"

    def look(self, reception: Reception) -> Iterator[Outcome]:
        self._keep_off_home()
        self._recall_changed()
        troubles: list[Exception] = []
        before, self._seen, now = self._seen, {}, self._clock()
        for stamp, file in sorted(self._files(self._root, troubles)):
            known = before.get(file)
            self._seen[file] = known if known and known.stamp == stamp else _Sighting(stamp, now)
        self._writers.at_work()  # or the kernel's queue would fill while no file is ready
        for file in self._setbacks.turns(self._seen):
            seen, outcome = self._seen[file], None
            with self._setbacks.trying(file, troubles):
                try:
                    outcome = self._consider(reception, file, seen, quiet=now - seen.since)
                except FileNotFoundError:
                    continue
                except OSError as error:
                    troubles.append(self._unusable(file, error))
            if outcome:
                self._setbacks.note_stored(file)
                yield outcome
        try:
            reception.erase_deleted(self._root)
        except OSError as error:
            troubles.append(self._unusable(Path(error.filename or self._root), error))
        if troubles:
            raise troubles[0]

    def close(self) -> None:
        self._writers.close()

    def _files(self, folder: Path, troubles: list[Exception]) -> Iterator[tuple[_Stamp, Path]]:
        self._writers.watch(folder)
        try:
            entries = list(os.scandir(folder))
        except OSError as error:
            troubles.append(self._unusable(folder, error))
            return
        for entry in entries:
            if is_litter(entry.name) or (folder == self._root and entry.name.lower() in (DONE, FAILED)):
                continue
            # A link is never followed: whoever can write to the share could point it at any file.
            try:
                if entry.is_dir(follow_symlinks=False):
                    yield from self._files(Path(entry), troubles)
                elif entry.is_file(follow_symlinks=False):
                    yield _Stamp.of(entry.stat()), Path(entry)
            except FileNotFoundError:
                continue
            except OSError as error:
                troubles.append(self._unusable(Path(entry), error))

    def _consider(self, reception: Reception, file: Path, seen: _Sighting, quiet: float) -> Outcome | None:
        if quiet < self._settle:
            return None
        overdue = quiet >= self._patience
        if not (seen.outcome or overdue) and (
            seen.seems_unfinished or _TEMPORARY.fullmatch(file.name) or file in self._writers.at_work()
        ):
            return None
        seen.outcome = seen.outcome or self._store(reception, file, seen, overdue)
        if seen.outcome and _Stamp.of(file.stat()) == seen.stamp:
            self._file_away(file, seen)
            return seen.outcome
        return None

    def _store(self, reception: Reception, file: Path, seen: _Sighting, overdue: bool) -> Outcome | None:
        source = file.relative_to(self._root)
        try:
            check_bytes(seen.stamp.size)
        except InputError as error:
            seen.refusal, seen.day = error, date.today()
            return reception.turn_away(source.as_posix(), error)
        with file.open("rb") as opened:
            data = opened.read(seen.stamp.size + 1)
            # Opening a file on a share fetches its attributes afresh, where a listing may be cached.
            if _Stamp.of(os.fstat(opened.fileno())) != seen.stamp or len(data) != seen.stamp.size:
                return None
        refusal = _abandoned(file) or reception.examiner.objection(data, file.name)
        if not overdue and _may_be_unfinished(data, refusal):
            seen.seems_unfinished = True
            return None
        metadata = {"folder": source.parent.as_posix()} if source.parent.parts else {}
        seen.refusal, seen.day = refusal, date.today()
        tray = self._tray(file, seen).as_posix()
        return reception.take(data, source.as_posix(), metadata, refusal, self._split, tray)

    def _tray(self, file: Path, seen: _Sighting) -> Path:
        return Path(
            FAILED if seen.refusal else DONE, seen.day.isoformat(), file.parent.relative_to(self._root)
        )

    def _file_away(self, file: Path, seen: _Sighting) -> None:
        note = f"{seen.refusal.code}: {seen.refusal}" if seen.refusal else None
        target = filing.move(file, self._root / self._tray(file, seen), note)
        self._filed[target] = _Filed(file, seen.stamp, self._clock())
        # A new file may come under the same name, and even with the same size and time.
        self._seen[file] = _Sighting(_Stamp(0, -1), seen.since)

    def _recall_changed(self) -> None:
        """A move does not stop a writer that has the file open, and its later pages must not be lost."""
        for target, filed in list(self._filed.items()):
            with suppress(OSError):
                if _Stamp.of(target.stat()) != filed.stamp:
                    filing.move(target, filed.origin.parent)
                    filing.note_of(target).unlink(missing_ok=True)
                    _log.warning("A file changed after it was taken. Raise INKROUTE_INTAKE_SETTLE_SECONDS.")
            if self._clock() - filed.at > self._patience:
                del self._filed[target]

    def _keep_off_home(self) -> None:
        root, home = self._root.resolve(), self._home.resolve()
        if home.is_relative_to(root) or root.is_relative_to(home / "objects"):
            raise SetupError(
                "bad_setting",
                "INKROUTE_INTAKE_FOLDER holds files of INKROUTE_HOME, which would be taken for mail. "
                "Give the intake a folder of its own.",
            )

    def _unusable(self, path: Path, error: OSError) -> UnavailableError:
        return UnavailableError(
            "intake_unavailable",
            f"{path} cannot be read or moved ({error.strerror}). Check that INKROUTE_INTAKE_FOLDER exists "
            "or is mounted, and that this user may read and write all that is in it.",
        )


def _abandoned(file: Path) -> InputError | None:
    if not _TEMPORARY.fullmatch(file.name):
        return None
    return InputError(
        "unfinished", "The file kept its temporary name, so pages may be missing. Scan it again, or retry it."
    )


def _may_be_unfinished(data: bytes, refusal: InputError | None) -> bool:
    """A copy often sets the size first and fills it in later, and decoders take the zeros for a picture."""
    if refusal is None:
        return data.endswith(_HOLE) and not data.rstrip(b"\0\r\n").endswith(_ENDINGS)
    if refusal.code == "unsupported":
        return len(data) < len(_HOLE) or data.startswith(_HOLE)
    return refusal.code not in _PAST_MENDING
