"""Which step each child is on, in memory that it shares with its parent, who reports its death."""

import json
import mmap
import os
from typing import Any

_SLOTS, _SLOT_BYTES = 1024, 256
_board = mmap.mmap(-1, _SLOTS * _SLOT_BYTES)


def note(task_id: str, fields: dict[str, Any]) -> None:
    _board[_slot(os.getpid())] = json.dumps([task_id, fields]).encode().ljust(_SLOT_BYTES)[:_SLOT_BYTES]


def noted(pid: int, task_id: str) -> dict[str, Any] | None:
    """None if the child noted nothing in this task, or another has since written over it."""
    try:
        its_task, fields = json.loads(_board[_slot(pid)])
    except ValueError:
        return None
    return fields if its_task == task_id else None


def _slot(pid: int) -> slice:
    start = pid % _SLOTS * _SLOT_BYTES
    return slice(start, start + _SLOT_BYTES)
