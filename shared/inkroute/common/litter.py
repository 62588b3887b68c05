"""The files and folders that systems and file servers leave among people's own."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

_SYSTEM = re.compile(
    # macOS, Windows, Linux and Office
    r"\._.*|\.ds_store|__macosx|\.appledouble|\.trash(es|-\d+)?|icon\r|network trash folder|temporary items"
    r"|(eh)?thumbs\.db(:encryptable)?|desktop\.ini|\$recycle\.bin|recycler|system volume information"
    r"|dfsrprivate|lost\+found|~\$.*"
    # Synology, QNAP, Asustor and Samba
    r"|@eadir|.*@syno(eastream|resource)|@tmp|@sharebin|[#@.]recycle|\.@__thumb|@__thumb|@transcode"
    # Snapshots: those makers', NetApp's, ZFS's and Windows' previous versions
    r"|[#@~.]snapshots?|@recently-snapshot|@sharesnap|\.zfs|@gmt-[\d.-]+",
    re.IGNORECASE | re.DOTALL,
)


def is_system_file(name: str) -> bool:
    """Thumbnails, recycle bins, snapshots, locks and resource forks. `name` is one part of a path."""
    return bool(_SYSTEM.fullmatch(name))


def is_litter(name: str) -> bool:
    """What a walk through a folder passes over: system files, and anything hidden."""
    return name.startswith(".") or is_system_file(name)


def files_in(folder: Path, passed_over: list[str]) -> Iterator[Path]:
    """To any depth, in order of name. A folder that cannot be opened is given itself, to get its error."""
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError:
        yield folder
        return
    for entry in entries:
        if is_litter(entry.name):
            passed_over.append(entry.name)
        elif entry.is_dir(follow_symlinks=False):
            yield from files_in(folder / entry.name, passed_over)
        elif not entry.is_dir():
            yield folder / entry.name
