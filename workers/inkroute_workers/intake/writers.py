"""Which files a program on this machine, such as a Samba or FTP server, has written to and not closed."""

import sys
from contextlib import suppress
from pathlib import Path

if sys.platform == "linux":
    from inotify_simple import INotify, flags


class Writers:
    """It knows of none off Linux, past the limit on watches, or on a share mounted from elsewhere."""

    def __init__(self) -> None:
        self._events: INotify | None = None
        self._folders: dict[int, Path] = {}
        self._open: set[Path] = set()

    def watch(self, folder: Path) -> None:
        if sys.platform == "linux":
            with suppress(OSError):
                self._events = self._events or INotify()
                wanted = flags.MODIFY | flags.CLOSE_WRITE | flags.MOVED_FROM | flags.DELETE
                self._folders[self._events.add_watch(folder, wanted)] = folder

    def at_work(self) -> set[Path]:
        for event in self._events.read(timeout=0) if self._events else ():
            if event.mask & flags.Q_OVERFLOW:
                self._open.clear()
            elif event.mask & flags.IGNORED:
                self._folders.pop(event.wd, None)
            elif folder := self._folders.get(event.wd):
                (self._open.add if event.mask & flags.MODIFY else self._open.discard)(folder / event.name)
        return self._open

    def close(self) -> None:
        if self._events:
            self._events.close()
        self._events, self._folders, self._open = None, {}, set()
