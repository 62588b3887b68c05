"""Asking the pruning worker to shortlist writers or lexicon entries, and its side of the exchange.

The files travel through the object store, and the answer through a Redis key that expires.
"""

import json
import time
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from inkroute.catalog import documents, erasures
from inkroute.errors import InkrouteError, InputError, SetupError, UnavailableError
from inkroute.mailroom.room import Room
from inkroute.storage import keys
from inkroute.values import Candidate
from inkroute_workers.broker import Broker, messages
from inkroute_workers.broker.queues import PRUNING_REQUESTS

TASK = messages.task_name("pruning.request")
_ERRORS = {family.__name__: family for family in (InputError, SetupError, UnavailableError)}


def ask_pen(
    room: Room, broker: Broker, signature: bytes, references: Mapping[str, Sequence[bytes]], top: int = 5
) -> list[Candidate]:
    """`pruning.files.prune_pen`, done by a worker. Raises UnavailableError if none answers in time."""
    enrolled = {writer: [_text(file) for file in files] for writer, files in references.items()}
    return _ask(room, broker, {"signature": _text(signature), "references": enrolled, "top": top})


def ask_words(room: Room, broker: Broker, picture: bytes, lexicon: bytes) -> list[Candidate]:
    """`pruning.files.prune_words`, likewise."""
    return _ask(room, broker, {"picture": _text(picture), "lexicon": _text(lexicon)})


def answer(room: Room, broker: Broker, id_: str) -> None:
    try:
        candidates = _prune(room, json.loads(room.store.get(keys.original(id_))))
        reply: dict[str, Any] = {"candidates": [[each.name, float(each.score)] for each in candidates]}
    except MemoryError:
        reply = _refusal(InputError("out_of_memory", "The files need too much memory. Send smaller ones."))
    except InkrouteError as error:
        reply = _refusal(error)
    with broker.talking() as client, client.pipeline() as batch:
        batch.rpush(_answer_key(id_), json.dumps(reply))
        batch.expire(_answer_key(id_), room.settings.step_seconds)
        batch.execute()


def _ask(room: Room, broker: Broker, request: dict[str, Any]) -> list[Candidate]:
    broker.check()
    id_, seconds = documents.new_id(), room.settings.step_seconds
    # The files are kept as an upload would be, so that the same sweep erases them if this process dies.
    with room.catalog.writing() as db:
        erasures.add(db, id_, at_once=False)
    try:
        room.store.put(keys.original(id_), json.dumps(request).encode())
        broker.send(TASK, PRUNING_REQUESTS, {"request_id": id_}, expires=seconds)
        reply = _wait(broker, id_, seconds)
    finally:
        with suppress(UnavailableError):
            room.store.erase(keys.prefix(id_))
            with room.catalog.writing(durable=False) as db:
                erasures.cancel(db, id_)
    if "error" in reply:
        raise _ERRORS[reply["family"]](**reply["error"])
    return [Candidate(name, score) for name, score in reply["candidates"]]


def _wait(broker: Broker, id_: str, seconds: float) -> dict[str, Any]:
    deadline = time.monotonic() + seconds
    with broker.talking() as client:
        while time.monotonic() < deadline:
            popped: Any = client.blpop([_answer_key(id_)], timeout=1)
            if popped:
                return json.loads(popped[1])
    raise UnavailableError(
        "pruning_unanswered",
        f"No pruning worker answered in {seconds} seconds. Check that one is running, then ask again.",
    )


def _prune(room: Room, request: dict[str, Any]) -> list[Candidate]:
    from inkroute.pruning.files import prune_pen, prune_words

    if "lexicon" in request:
        return prune_words(room.method, b64decode(request["picture"]), b64decode(request["lexicon"]))
    enrolled = {writer: list(map(b64decode, files)) for writer, files in request["references"].items()}
    return prune_pen(room.method, b64decode(request["signature"]), enrolled, request["top"])


def _refusal(error: InkrouteError) -> dict[str, Any]:
    family = next(name for name, family in _ERRORS.items() if isinstance(error, family))
    return {"family": family, "error": error.to_json()}


def _answer_key(id_: str) -> str:
    return f"inkroute:answer:{id_}"


def _text(file: bytes) -> str:
    return b64encode(file).decode()
