"""Making a child's short, repeated steps cheap on Linux. Elsewhere this does nothing."""

import ctypes
import os
import sys
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_KEPT_BYTES = 32 * 1024**2


def tune_for_throughput() -> None:
    if sys.platform != "linux":
        return
    # A child that wakes then lets the running one finish, with its model still in the CPU's cache.
    with suppress(OSError):
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    # Left alone, glibc returns a step's memory to the system, and the next step faults it all in again.
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_TRIM_THRESHOLD, _KEPT_BYTES)
        mallopt(_M_MMAP_THRESHOLD, _KEPT_BYTES // 2)
