"""Faults for the service's processes, which load this when it is on their PYTHONPATH.

The tests switch each one with a file in the folder that SABOTAGE names:

hold-STAGE   that stage's next step renames it to held-STAGE, writes its pid there, and waits till it goes
twice        every message is sent twice
poison       an original that ends in CRASH, HANG or MEMORY does that to the process that reads it,
             and detection has ten seconds for a step
"""

import ctypes
import os
import resource
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

SWITCHES = Path(os.environ["SABOTAGE"])


def holding(perform):
    def held(services, step):
        with suppress(FileNotFoundError):
            flag = (SWITCHES / f"hold-{step.stage}").rename(SWITCHES / f"held-{step.stage}")
            flag.write_text(f"{os.getpid()} {step.document_id}")
            while flag.exists():
                time.sleep(0.05)
        return perform(services, step)

    return held


def poisoned(read_pages):
    def read(original, *pages, **options):
        if (SWITCHES / "poison").exists():
            if original.endswith(b"CRASH"):
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                ctypes.string_at(0)
            if original.endswith(b"HANG"):
                # As native code in a loop would be: deaf to all but SIGKILL.
                signal.signal(signal.SIGTERM, signal.SIG_IGN)
                time.sleep(3600)
            if original.endswith(b"MEMORY"):
                bytearray(sys.maxsize)
        return read_pages(original, *pages, **options)

    return read


def shortened(time_limit):
    def limit(step, settings):
        return (
            10 if step.stage == "detection" and (SWITCHES / "poison").exists() else time_limit(step, settings)
        )

    return limit


def doubled(enqueue):
    def twice(broker, steps):
        copies = 1 + (SWITCHES / "twice").exists()
        enqueue(broker, [step for step in steps for _ in range(copies)])

    return twice


if {"worker", "serve"} & set(sys.orig_argv):
    from inkroute.mailroom.flow import page_steps
    from inkroute_workers.broker import Broker, messages

    page_steps.perform = holding(page_steps.perform)
    page_steps.read_pages = poisoned(page_steps.read_pages)
    messages.time_limit = shortened(messages.time_limit)
    Broker.enqueue = doubled(Broker.enqueue)
