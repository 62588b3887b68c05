"""Importing senders, recipients and references from CSV or XLSX."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Depends, File, Form, Request, Response, UploadFile
from pydantic import BaseModel, Field

from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute.mailroom.lists import recipients, references, senders
from inkroute.mailroom.lists import report as reports
from inkroute.mailroom.lists.files import MOST_BYTES, Source
from inkroute.mailroom.lists.report import MOST_SHOWN, Options, Outcome
from inkroute.mailroom.services import Services
from inkroute_workers.api import schemas
from inkroute_workers.api.context import ONE_FILE, Context, name_of
from inkroute_workers.api.guard import MEGABYTE, GuardedRouter

router = GuardedRouter("lists")


class Row(BaseModel):
    row: int | None = Field(description="As a spreadsheet numbers it. Null for an entry that is removed.")
    outcome: Outcome
    entry: str
    message: str


class ImportReport(BaseModel):
    source: str
    error: schemas.Error | None = Field(description="Set if rejected rows keep the list from being stored.")
    stored: bool = Field(description="If not, the counts are those that an import would have.")
    added: int
    changed: int
    unchanged: int
    removed: int
    rejected: int
    rows: list[Row] = Field(description=f"Up to {MOST_SHOWN} of each outcome, but none that is unchanged.")
    columns: dict[str, list[str]] = Field(description="The titles that each column was read from.")
    other_columns: list[str] = Field(description="Those of references are handed on, and others ignored.")
    new_departments: list[str]
    warnings: list[str]


_Import = Callable[[Services, Source, Options, str], reports.Report]


def _importing(
    ctx: Context,
    response: Response,
    file: Annotated[UploadFile, File(description="CSV or XLSX.")],
    dry_run: Annotated[bool, Form(description="Report, and store nothing.")] = False,
    replace: Annotated[bool, Form(description="Remove the entries that the file lacks.")] = False,
    skip_rejected: Annotated[bool, Form(description="Store the other rows if some are rejected.")] = False,
    to: Annotated[str | None, Form(description="The department of rows that name none.")] = None,
    encoding: Annotated[str, Form(description="Of CSV without a byte-order mark.")] = "UTF-8",
    sheet: Annotated[str | None, Form(description="Of a workbook that has several lists.")] = None,
    column: Annotated[list[str] | None, Form(description="A column's title, as in department=Desk.")] = None,
) -> Callable[[_Import], Any]:
    if any("=" not in each for each in column or ()):
        raise InputError("bad_column", "A `column` has no `=`. Write it as in department=Desk.")
    columns = dict(each.split("=", 1) for each in column or ())
    source = Source(file.file, storable(name_of(file))[:200], encoding, sheet, columns)

    def run(import_list: _Import) -> Any:
        report = import_list(ctx.services, source, Options(dry_run, replace, skip_rejected, to), ctx.actor)
        if report.stored:
            ctx.reroute_later()
        elif not dry_run:
            response.status_code = 422
        return report.to_json()

    return run


async def _no_query(request: Request) -> None:
    """To overlook `?dry_run=true` would store the list."""
    if request.query_params:
        raise InputError("bad_request", "This route takes no query. Send its options as fields of the form.")


Importing = Annotated[Callable[[_Import], Any], Depends(_importing)]
_REFUSED = "Nothing was stored. With the code `rows_rejected`, the body has the whole report too."
_TERMS: dict[str, Any] = {
    "role": "admin",
    "answer": ImportReport,
    "body": MOST_BYTES + MEGABYTE,
    "pool": "long work",
    "dependencies": [ONE_FILE, Depends(_no_query)],
    "responses": {422: {"model": schemas.Problem, "description": _REFUSED}},
}


@router.endpoint("POST /senders/import", **_TERMS)
def import_senders(run: Importing) -> Any:
    """Add or update senders: `name`, `department`, `id`, `address`, `tax`, `iban`, `domain`, `phone`."""
    return run(senders.import_list)


@router.endpoint("POST /recipients/import", **_TERMS)
def import_recipients(run: Importing) -> Any:
    """Add or move recipients: `name` and `department`."""
    return run(recipients.import_list)


@router.endpoint("POST /references/import", **_TERMS)
def import_references(run: Importing) -> Any:
    """Add or update references: `reference`, `department`, and columns to hand on with the mail."""
    return run(references.import_list)
