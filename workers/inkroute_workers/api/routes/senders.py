"""Senders: learning them from documents, and seeing and correcting what is known of them."""

from typing import Annotated, Any

from fastapi import File, Form, Query, UploadFile
from pydantic import BaseModel, Field

from inkroute.catalog.directory.senders import Standing
from inkroute.common.strings import checked_name
from inkroute.mailroom.directory import sender_edits, sender_examples, sender_profiles
from inkroute.pages.sniff import check_name
from inkroute.senders.records import ClueKind
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.guard import WITH_A_FILE, GuardedRouter
from inkroute_workers.api.responses import page_of

router = GuardedRouter("senders")

_MOST_DOCUMENTS = 10


class Clue(BaseModel):
    id: int
    kind: ClueKind
    value: str
    document: str | None = Field(description="The stored mail that it was learnt from.")


class IgnoredClue(Clue):
    standing: Standing = Field(
        description="`ours` is your own organisation's, and `common` was noticed on several senders' mail."
    )


class Evidence(Clue):
    shared: bool = Field(description="Another sender has it too, so it counts for less.")
    ignored: bool = Field(description="It is among the evidence that counts for nobody.")


class Sender(BaseModel):
    id: int
    name: str
    person: bool
    department: str | None
    own_id: str | None = Field(description="Their id in your own list, which is handed on with their mail.")
    created_at: schemas.Time
    documents: int = Field(
        description="How much stored mail is theirs. `GET /v1/documents?sender=` lists it."
    )
    revision: int = Field(description="Differs once the sender or their evidence has changed.")
    samples: list[schemas.Sample]
    evidence: list[Evidence]
    notes: list[str] = Field(description="What a person should know about the change just made.")
    overruled: list[str] = Field(description="What comes before their department. Empty in a listing.")


class ChangedSender(Sender, schemas.Warned):
    pass


class SenderChange(schemas.Change):
    """Fields that are left out stay as they are."""

    department: str | None = Field(None, description="Null takes the department away.")
    person: bool = False


class Renaming(schemas.Change):
    name: str


class Merging(schemas.Change):
    into: int = Field(description="The id of the sender that stays.")


class NewClue(schemas.Request):
    kind: ClueKind
    value: str


class NewEvidence(NewClue, schemas.Change):
    pass


class NewIgnoredClue(NewClue):
    ours: bool = Field(False, description="It is a name or a number of your own organisation.")


@router.endpoint("GET /senders", "review", schemas.Listing[Sender], confined="filtered")
def list_senders(
    ctx: Context,
    text: Annotated[str | None, Query(max_length=200, description="Part of the name.")] = None,
    after: str | None = None,
    limit: schemas.Limit = 50,
) -> Any:
    """A page of the senders, by name."""
    found = sender_profiles.listing(ctx.services, after, limit + 1, text, ctx.scope)
    return page_of(found, limit, lambda each: each.name)


@router.endpoint("POST /senders", "review", ChangedSender, status=201, body=WITH_A_FILE, pool="long work")
def add_sender(
    ctx: Context,
    name: Annotated[str, Form()],
    file: Annotated[
        list[UploadFile] | None, File(max_length=_MOST_DOCUMENTS, description="A document of theirs.")
    ] = None,
    document: Annotated[
        list[str] | None, Form(max_length=_MOST_DOCUMENTS, description="The id of stored mail of theirs.")
    ] = None,
    person: Annotated[bool, Form(description="Known by signature and typed name.")] = False,
    to: Annotated[str | None, Form(description="Their department.")] = None,
    revision: Annotated[int | None, Form(description=schemas.AS_SEEN)] = None,
) -> Any:
    """Learn a sender, or more of one, from whole documents. Waiting mail is routed again."""
    name = checked_name(name)
    warnings = ctx.department_warnings(sender_profiles.as_department(to))
    for each in file or ():
        check_name(each.file, each.filename or "")
    lessons = [
        sender_examples.prepare_file(ctx.services, each.file.read(), name, person) for each in file or ()
    ]
    lessons += [sender_examples.prepare(ctx.services, id_, name, person or None) for id_ in document or ()]
    profile = sender_examples.store(
        ctx.services, lessons or [sender_examples.Lesson(name, person)], to, ctx.actor, revision
    )
    ctx.reroute_later()
    return profile.to_json() | {"warnings": warnings}


@router.endpoint("GET /senders/{sender}", "review", Sender, confined="filtered")
def read_sender(ctx: Context, sender: int) -> Any:
    """A sender, by id, with all their evidence."""
    return sender_profiles.profile(ctx.services, sender, ctx.scope).to_json()


@router.endpoint("PATCH /senders/{sender}", "review", ChangedSender)
def change_sender(ctx: Context, sender: int, change: SenderChange) -> Any:
    """Set where a sender's waiting and future mail goes, or whether they are a person."""
    values = change.model_dump(exclude_unset=True)
    if "department" in values:
        values["department"] = sender_profiles.as_department(change.department)
    ctx.reroute_later()
    warnings = ctx.department_warnings(change.department)
    return sender_edits.change(ctx.services, sender, ctx.actor, **values).to_json() | {"warnings": warnings}


@router.endpoint("POST /senders/{sender}/rename", "admin", Sender, pool="long work")
def rename_sender(ctx: Context, sender: int, renaming: Renaming) -> Any:
    """Rename a sender, also in stored mail and in the rules."""
    ctx.reroute_later()
    return sender_edits.rename(ctx.services, sender, renaming.name, ctx.actor, renaming.revision).to_json()


@router.endpoint("POST /senders/{sender}/merge", "admin", Sender, pool="long work")
def merge_sender(ctx: Context, sender: int, merging: Merging) -> Any:
    """Give this sender's evidence, mail and rules to another, and remove this one. Answers with the other."""
    ctx.reroute_later()
    return sender_edits.merge(ctx.services, sender, merging.into, ctx.actor, merging.revision).to_json()


@router.endpoint("DELETE /senders/{sender}", "admin", Sender, pool="long work")
def remove_sender(ctx: Context, sender: int, revision: schemas.Seen = None) -> Any:
    """Remove a sender and their evidence, and answer with what was known. Routed mail stays where it went."""
    ctx.reroute_later()
    return sender_edits.remove(ctx.services, sender, ctx.actor, revision).to_json()


@router.endpoint("POST /senders/{sender}/evidence", "review", Sender, status=201)
def add_evidence(ctx: Context, sender: int, clue: NewEvidence) -> Any:
    """Add printed evidence, such as an IBAN or another spelling of the name."""
    sender_edits.add_evidence(ctx.services, sender, clue.kind, clue.value, ctx.actor, revision=clue.revision)
    ctx.reroute_later()
    return sender_profiles.profile(ctx.services, sender).to_json()


@router.endpoint("DELETE /senders/{sender}/evidence/{evidence}", "admin", Sender)
def remove_evidence(ctx: Context, sender: int, evidence: str, revision: schemas.Seen = None) -> Any:
    """Remove one piece of printed evidence or one sample, by its id."""
    ctx.reroute_later()
    return sender_edits.remove_evidence(ctx.services, sender, [evidence], ctx.actor, revision).to_json()


@router.endpoint("GET /ignored-evidence", "review", schemas.Listing[IgnoredClue])
def list_ignored_evidence(ctx: Context) -> Any:
    """The evidence that counts for nobody, such as the addressee's own tax number."""
    return {"items": [clue.to_json() for clue in sender_profiles.ignored_evidence(ctx.services)]}


@router.endpoint("POST /ignored-evidence", "admin", IgnoredClue, status=201)
def ignore_evidence(ctx: Context, clue: NewIgnoredClue) -> Any:
    """Let evidence count for nobody, or state that it is your own organisation's."""
    ctx.reroute_later()
    return sender_edits.add_evidence(
        ctx.services, None, clue.kind, clue.value, ctx.actor, clue.ours
    ).to_json()


@router.endpoint("DELETE /ignored-evidence/{evidence}", "admin", status=204)
def stop_ignoring_evidence(ctx: Context, evidence: int) -> None:
    """Let ignored evidence count again."""
    sender_edits.stop_ignoring(ctx.services, evidence, ctx.actor)
    ctx.reroute_later()
