"""Making a child's short, repeated steps cheap."""

import os
import sys
from contextlib import suppress

from inkroute_workers.memory import keep_freed_memory


def tune_for_throughput() -> None:
    keep_freed_memory()
    if sys.platform == "linux":
        # A child that wakes then lets the running one finish, with its model still in the CPU's cache.
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
