"""Whether a file is whole and readable, asked of a child process so that no file can stop the intake."""

import io
import multiprocessing
import signal
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import TypeVar

import numpy as np

from inkroute.errors import InputError, UnavailableError
from inkroute.pages import read_outline, read_pages
from inkroute.pages.sniff import format_of

_TRIES = 2
"""A child that dies once may have been killed for reasons of its own."""
_CRASHED = "Opening the file crashed or hung its reader. Scan or export it again."

_T = TypeVar("_T")


class Examiner:
    def __init__(self, time_limit: float) -> None:
        self._time_limit = time_limit
        self._child: tuple[BaseProcess, Connection] | None = None

    def objection(self, data: bytes, name: str = "") -> InputError | None:
        crashed: dict[str, str] | None = {"code": "damaged", "message": _CRASHED}
        answer = self._ask(partial(_objection, name=name), data, otherwise=crashed)
        return InputError(**answer) if answer else None

    def begins_with(self, whole: bytes, part: bytes) -> bool:
        """Whether both are scans, and the first pages of `whole` are those of `part`, pixel for pixel."""
        return self._ask(_begins_with, whole, part, otherwise=False)

    def _ask(self, question: Callable[..., _T], *files: bytes, otherwise: _T) -> _T:
        for _ in range(_TRIES):
            pipe = self._pipe()
            try:
                pipe.send((question, files))
                if pipe.poll(self._time_limit):
                    return pipe.recv()
            except (EOFError, OSError):
                pass
            self.close()
        return otherwise

    def close(self) -> None:
        if self._child:
            (process, pipe), self._child = self._child, None
            process.kill()
            process.join()
            pipe.close()

    def _pipe(self) -> Connection:
        if not self._child:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_answer, args=(theirs,), name="examiner", daemon=True)
            process.start()
            theirs.close()
            self._child = process, ours
            try:
                ours.recv()
            except EOFError:
                self.close()
                raise UnavailableError(
                    "intake_unavailable",
                    "The process that opens files did not start. Check the memory limit.",
                ) from None
        return self._child[1]


def _answer(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        pipe.send("ready")
        while True:
            question, files = pipe.recv()
            pipe.send(question(*files))
    except (EOFError, ConnectionError):
        return


def _objection(data: bytes, name: str) -> dict[str, str] | None:
    try:
        # The headers of a cut JPEG or PNG are sound, so the end of the file has to be decoded.
        next(read_pages(data, first=read_outline(data, name).page_count))
    except InputError as error:
        return error.to_json()
    return None


def _begins_with(whole: bytes, part: bytes) -> bool:
    if any(format_of(io.BytesIO(file)) not in ("PDF", "TIFF") for file in (whole, part)):
        return False
    try:
        pairs = zip(read_pages(part), read_pages(whole), strict=False)
        return all(np.array_equal(earlier.pixels, later.pixels) for earlier, later in pairs)
    except InputError:
        return False
