"""Correcting a document's type and fields."""

from typing import Annotated, Any

from fastapi import BackgroundTasks
from pydantic import BaseModel, Field

from inkroute import results, values
from inkroute.mailroom.review import fields
from inkroute_workers.api import schemas, showing
from inkroute_workers.api.context import LIMIT_PICTURES, Actor, AppServices, Visible, Workers
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("fields")
_ON_ONE_DOCUMENT = needs("review", confined="document")


class Choice(BaseModel):
    value: str
    page: int | None
    box: schemas.Edges | None


class Choices(BaseModel):
    fields: dict[str, list[Choice]]


class Value(schemas.Request):
    value: Annotated[str, Field(max_length=200)]
    page: int | None = None
    box: schemas.Edges | None = Field(None, description="Where it stands. Without one, it is looked for.")

    def field(self) -> results.Field:
        return results.Field(self.value, self.page, self.box and values.Box(*self.box))


class FieldCorrection(schemas.Request):
    revision: int = Field(description="The document's revision as the person saw it.")
    type: str | None = Field(None, description="Left as it is unless given. Null says that it has none.")
    fields: dict[str, Value | None] = Field({}, description="Only those to change. Null removes one.")
    teach: bool = Field(True, description="Read the sender's other mail in the same way.")


class CorrectedDocument(schemas.WholeDocument):
    taught: list[str] = Field(description="What its sender's other mail is now read by.")


@router.get(
    "/documents/{id}/fields/choices",
    response_model=Choices,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=_ON_ONE_DOCUMENT,
)
def list_field_choices(services: AppServices, id: str) -> Any:
    """For each field, all the print that could be its value. A date with two readings is there twice."""
    found = fields.choices_in(services, id)
    return {"fields": {name: [each.to_json() for each in own] for name, own in found.items()}}


@router.patch(
    "/documents/{id}/fields",
    response_model=CorrectedDocument,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=_ON_ONE_DOCUMENT,
)
def correct_fields(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    visible: Visible,
    later: BackgroundTasks,
    id: str,
    correction: FieldCorrection,
) -> Any:
    """Mail in review is routed again. Routed mail stays where it is, and its department is told."""
    changes = {name: each.field() if each else None for name, each in correction.fields.items()}
    if "type" in correction.model_fields_set:
        changes["type"] = None if correction.type is None else results.Field(correction.type)
    done = fields.correct(
        services, id, changes, actor, revision=correction.revision, teach=correction.teach, scope=visible
    )
    later.add_task(workers.route_waiting_mail)
    return showing.whole(services, id, visible) | {"taught": done.taught}
