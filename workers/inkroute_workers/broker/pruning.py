"""Asking the pruning worker to shortlist writers or lexicon entries, and its side of the exchange.

The files travel through the object store, and the answer through a Redis key that expires.
"""

import json
import time
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from inkroute.catalog.mail import documents
from inkroute.catalog.records import erasures
from inkroute.errors import InkrouteError, InputError, SetupError, UnavailableError
from inkroute.mailroom.services import Services
from inkroute.storage import keys
from inkroute.values import Candidate
from inkroute_workers.broker import Broker, messages
from inkroute_workers.broker.queues import PRUNING_REQUESTS

TASK = messages.task_name("pruning.request")
_ERRORS = {family.__name__: family for family in (InputError, SetupError, UnavailableError)}


def ask_pen(
    services: Services,
    broker: Broker,
    signature: bytes,
    references: Mapping[str, Sequence[bytes]],
    top: int = 5,
) -> list[Candidate]:
    """`mailroom.shortlists.prune_pen`, done by a worker. Raises UnavailableError if none answers in time."""
    enrolled = {writer: [_text(file) for file in files] for writer, files in references.items()}
    return _ask(services, broker, {"signature": _text(signature), "references": enrolled, "top": top})


def ask_words(services: Services, broker: Broker, picture: bytes, lexicon: bytes) -> list[Candidate]:
    """`mailroom.shortlists.prune_words`, likewise."""
    return _ask(services, broker, {"picture": _text(picture), "lexicon": _text(lexicon)})


def answer(services: Services, broker: Broker, id_: str) -> None:
    try:
        candidates = _prune(services, json.loads(services.store.get(keys.original(id_))))
        reply: dict[str, Any] = {"candidates": [[each.name, float(each.score)] for each in candidates]}
    except MemoryError:
        reply = _refusal(InputError("out_of_memory", "The files need too much memory. Send smaller ones."))
    except InkrouteError as error:
        reply = _refusal(error)
    with broker.client() as client, client.pipeline() as batch:
        batch.rpush(_answer_key(id_), json.dumps(reply))
        batch.expire(_answer_key(id_), services.settings.step_seconds)
        batch.execute()


def _ask(services: Services, broker: Broker, request: dict[str, Any]) -> list[Candidate]:
    broker.check()
    id_, seconds = documents.new_id(), services.settings.step_seconds
    # The files are kept as an upload would be, so that the same sweep erases them if this process dies.
    with services.catalog.writing() as db:
        erasures.add(db, id_, at_once=False)
    try:
        services.store.put(keys.original(id_), json.dumps(request).encode())
        broker.send(TASK, PRUNING_REQUESTS, {"request_id": id_}, expires=seconds)
        reply = _wait(broker, id_, seconds)
    finally:
        with suppress(UnavailableError):
            services.store.erase(keys.prefix(id_))
            with services.catalog.writing(durable=False) as db:
                erasures.cancel(db, id_)
    if "error" in reply:
        raise _ERRORS[reply["family"]](**reply["error"])
    return [Candidate(name, score) for name, score in reply["candidates"]]


def _wait(broker: Broker, id_: str, seconds: float) -> dict[str, Any]:
    deadline = time.monotonic() + seconds
    with broker.client() as client:
        while time.monotonic() < deadline:
            popped: Any = client.blpop([_answer_key(id_)], timeout=1)
            if popped:
                return json.loads(popped[1])
    raise UnavailableError(
        "pruning_unanswered",
        f"No pruning worker answered in {seconds} seconds. Check that one is running, then ask again.",
    )


def _prune(services: Services, request: dict[str, Any]) -> list[Candidate]:
    from inkroute.mailroom.shortlists import prune_pen, prune_words

    if "lexicon" in request:
        return prune_words(services.method, b64decode(request["picture"]), b64decode(request["lexicon"]))
    enrolled = {writer: list(map(b64decode, files)) for writer, files in request["references"].items()}
    return prune_pen(services.method, b64decode(request["signature"]), enrolled, request["top"])


def _refusal(error: InkrouteError) -> dict[str, Any]:
    family = next(name for name, family in _ERRORS.items() if isinstance(error, family))
    return {"family": family, "error": error.to_json()}


def _answer_key(id_: str) -> str:
    return f"inkroute:answer:{id_}"


def _text(file: bytes) -> str:
    return b64encode(file).decode()
