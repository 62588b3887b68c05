"""Making a child's short, repeated steps cheap."""

import ctypes
import os
import platform
import struct
import sys
from contextlib import suppress

from inkroute_workers.memory import keep_freed_memory

_SCHED_SETATTR = {"x86_64": 314, "aarch64": 274}
_SCHED_ATTR = struct.Struct("IIQiIQQQ")
_SLICE_NANOSECONDS = 40_000_000


def tune_for_throughput() -> None:
    """Where children share a core, each runs on while its code and model are in the processor's cache."""
    keep_freed_memory()
    if sys.platform != "linux":
        return
    with suppress(OSError):
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    # Linux 6.12 and later take a time slice. Python has no wrapper, and a refusal only costs speed.
    if call := _SCHED_SETATTR.get(platform.machine()):
        niceness = os.getpriority(os.PRIO_PROCESS, 0)
        wanted = _SCHED_ATTR.pack(_SCHED_ATTR.size, os.SCHED_BATCH, 0, niceness, 0, _SLICE_NANOSECONDS, 0, 0)
        ctypes.CDLL(None).syscall(call, 0, wanted, 0)
