"""The example of a mark that a search or an enrolment is given: a file, or a box on a stored page."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Form, UploadFile

from inkroute.errors import InputError
from inkroute.mailroom import crops
from inkroute.names import Kind
from inkroute.values import Box, Grey
from inkroute_workers.api.context import ONE_FILE, Context
from inkroute_workers.api.routes.downloads import detected_page

_BOX = r"^\[?\s*\d{1,6}(\s*,\s*\d{1,6}){3}\s*\]?$"
_OPTIONS_AS_FIELDS = {"--box": "`box`", "--page": "`page`"}


@dataclass(frozen=True)
class Example:
    """`document` is the stored mail that it was cut from, if any."""

    kind: Kind
    crop: Grey
    document: str | None


def _example(
    ctx: Context,
    _: Annotated[None, ONE_FILE],
    kind: Annotated[Kind, Form()],
    file: UploadFile | None = None,
    document: Annotated[str | None, Form(description="A stored document's id, instead of a file.")] = None,
    page: Annotated[int | None, Form(ge=1, description="The page that holds the mark.")] = None,
    box: Annotated[str | None, Form(pattern=_BOX, description="Its place there: X0,Y0,X1,Y1.")] = None,
) -> Example:
    place = Box(*map(int, box.strip("[]").split(","))) if box else None
    if document and place and not file:
        with ctx.catalog.reading() as db:
            ctx.scope.check(db, document)
        return Example(
            kind, crops.read_crop(detected_page(ctx.services, document, page or 1), box=place), document
        )
    if document or not file:
        raise InputError("bad_request", "There is no one example. Send `file`, or `document` and `box`.")
    try:
        return Example(kind, crops.find_crop(ctx.services.method, kind, file.file.read(), page, place), None)
    except InputError as error:
        message = error.message
        for option, field in _OPTIONS_AS_FIELDS.items():
            message = message.replace(option, field)
        raise InputError(error.code, message) from error


AnExample = Annotated[Example, Depends(_example)]
