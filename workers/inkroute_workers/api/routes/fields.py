"""Correcting a document's type and fields."""

from typing import Annotated, Any

from pydantic import BaseModel, Field

from inkroute import results, values
from inkroute.mailroom.review import fields
from inkroute_workers.api import document_json, schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import GuardedRouter

router = GuardedRouter("fields")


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


class FieldCorrection(schemas.DocumentChange):
    type: str | None = Field(None, description="Left as it is unless given. Null says that it has none.")
    fields: dict[str, Value | None] = Field({}, description="Only those to change. Null removes one.")
    teach: bool = Field(True, description="Read the sender's other mail in the same way.")


class CorrectedDocument(schemas.WholeDocument):
    taught: list[str] = Field(description="What its sender's other mail is now read by.")


@router.endpoint(
    "GET /documents/{id}/fields/choices", "review", Choices, confined="document", view="text", pool="pictures"
)
def list_field_choices(ctx: Context, id: str) -> Any:
    """For each field, all the print that could be its value. A date with two readings is there twice."""
    found = fields.choices_in(ctx.services, id)
    return {"fields": {name: [each.to_json() for each in own] for name, own in found.items()}}


@router.endpoint(
    "PATCH /documents/{id}/fields", "review", CorrectedDocument, confined="document", pool="pictures"
)
def correct_fields(ctx: Context, id: str, correction: FieldCorrection) -> Any:
    """Mail in review is routed again. Routed mail stays where it is, and its department is told."""
    changes = {name: each.field() if each else None for name, each in correction.fields.items()}
    if "type" in correction.model_fields_set:
        changes["type"] = None if correction.type is None else results.Field(correction.type)
    done = fields.correct(
        ctx.services,
        id,
        changes,
        ctx.actor,
        revision=correction.revision,
        teach=correction.teach,
        scope=ctx.scope,
    )
    ctx.reroute_later()
    return document_json.whole(ctx, id) | {"taught": done.taught}
