"""Whether a file is whole and readable, asked of a child process so that no file can stop the intake."""

import multiprocessing
import signal
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from inkroute.errors import InputError, UnavailableError
from inkroute.pages import count_pages, read_pages

_TRIES = 2
"""A child that dies once may have been killed for reasons of its own."""


class Examiner:
    def __init__(self, time_limit: float) -> None:
        self._time_limit = time_limit
        self._child: tuple[BaseProcess, Connection] | None = None

    def objection(self, data: bytes) -> InputError | None:
        for _ in range(_TRIES):
            pipe = self._pipe()
            try:
                pipe.send_bytes(data)
                if pipe.poll(self._time_limit):
                    answer = pipe.recv()
                    return InputError(**answer) if answer else None
            except (EOFError, OSError):
                pass
            self.close()
        return InputError("damaged", "Opening the file crashed or hung its reader. Scan or export it again.")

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
            pipe.send(_objection(pipe.recv_bytes()))
    except (EOFError, ConnectionError):
        return


def _objection(data: bytes) -> dict[str, str] | None:
    try:
        # The headers of a cut JPEG or PNG are sound, so the end of the file has to be decoded.
        next(read_pages(data, first=count_pages(data)))
    except InputError as error:
        return error.to_json()
    return None
