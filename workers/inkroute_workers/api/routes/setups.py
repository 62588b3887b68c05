"""Moving a set-up to another home."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Annotated, Any

from fastapi import BackgroundTasks, File, Form, UploadFile
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, Field

from inkroute.mailroom.setups import exporting, importing
from inkroute.mailroom.setups.planning import Outcome
from inkroute_workers.api.context import LIMIT_LONG_WORK, ONE_FILE, Actor, AppServices, Workers
from inkroute_workers.api.guard import MEGABYTE, guarded_router, needs

router = guarded_router("set-up")
_LARGEST = 2048 * MEGABYTE


class SetupChange(BaseModel):
    part: str
    outcome: Outcome
    what: str


class SetupReport(BaseModel):
    stored: bool = Field(description="False after a dry run, or if there was nothing to change.")
    counts: dict[str, dict[Outcome, int]] = Field(description="By part. What is `kept` is not in the file.")
    changes: list[SetupChange] = Field(description="The first 50 of each part and outcome.")
    warnings: list[str]
    revision: int = Field(description="Stands for exactly these changes.")


@router.get(
    "/setup",
    response_class=StreamingResponse,
    responses={200: {"content": {"application/zip": {}}}},
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("admin"),
)
def export_setup(services: AppServices, actor: Actor) -> StreamingResponse:
    """The departments, senders, lists, rules and what was learnt, as one file. No mail, and no secrets."""
    with ExitStack() as opened:
        out = opened.enter_context(tempfile.TemporaryFile())
        exporting.export(services, out, actor)
        size, still_open = out.tell(), opened.pop_all()

    def chunks() -> Iterator[bytes]:
        with still_open:
            out.seek(0)
            yield from iter(lambda: out.read(MEGABYTE), b"")

    headers = {
        "Content-Disposition": 'attachment; filename="inkroute-setup.zip"',
        "Content-Length": str(size),
    }
    return StreamingResponse(chunks(), media_type="application/zip", headers=headers)


@router.post(
    "/setup",
    response_model=SetupReport,
    dependencies=[LIMIT_LONG_WORK, ONE_FILE],
    openapi_extra=needs("admin", _LARGEST),
)
def import_setup(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    file: Annotated[UploadFile, File(description="An exported set-up.")],
    dry_run: Annotated[bool, Form(description="Only give the changes.")] = False,
    replace: Annotated[bool, Form(description="Also remove what the file lacks.")] = False,
    revision: Annotated[
        int | None, Form(description="That of a dry run. Any other changes give 409.")
    ] = None,
) -> Any:
    """Put an exported set-up in force, all of it or nothing. Waiting mail is routed again."""
    report = importing.import_setup(
        services, file.file, actor, replace=replace, approve=lambda _: not dry_run, revision=revision
    )
    if report.stored:
        later.add_task(workers.route_waiting_mail)
    return report.to_json()
