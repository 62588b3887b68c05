"""Moving a set-up to another home."""

from typing import Annotated, Any

from fastapi import File, Form, UploadFile
from pydantic import BaseModel, Field

from inkroute.mailroom.setups import exporting, importing
from inkroute.mailroom.setups.planning import Outcome
from inkroute_workers.api.context import ONE_FILE, Context
from inkroute_workers.api.guard import MEGABYTE, GuardedRouter
from inkroute_workers.api.responses import Zip, zip_download

router = GuardedRouter("set-up")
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


@router.endpoint("GET /setup", "admin", Zip, pool="long work")
def export_setup(ctx: Context) -> Zip:
    """The departments, senders, lists, rules and what was learnt, as one file. No mail, and no secrets."""
    return zip_download("inkroute-setup.zip", lambda file: exporting.export(ctx.services, file, ctx.actor))


@router.endpoint(
    "POST /setup", "admin", SetupReport, body=_LARGEST, pool="long work", dependencies=[ONE_FILE]
)
def import_setup(
    ctx: Context,
    file: Annotated[UploadFile, File(description="An exported set-up.")],
    dry_run: Annotated[bool, Form(description="Only give the changes.")] = False,
    replace: Annotated[bool, Form(description="Also remove what the file lacks.")] = False,
    revision: Annotated[
        int | None, Form(description="That of a dry run. Any other changes give 409.")
    ] = None,
) -> Any:
    """Put an exported set-up in force, all of it or nothing. Waiting mail is routed again."""
    report = importing.import_setup(
        ctx.services, file.file, ctx.actor, replace=replace, approve=lambda _: not dry_run, revision=revision
    )
    if report.stored:
        ctx.reroute_later()
    return report.to_json()
