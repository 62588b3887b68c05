"""Senders: learning them from documents, and seeing and correcting what is known of them."""

from typing import Annotated, Any

from fastapi import BackgroundTasks, File, Form, Query, UploadFile
from pydantic import BaseModel, Field

from inkroute.catalog.directory.senders import Standing
from inkroute.common.strings import checked_name
from inkroute.mailroom.directory import departments, sender_edits, sender_examples, sender_profiles
from inkroute.pages.sniff import check_name
from inkroute.senders.records import ClueKind
from inkroute_workers.api import schemas
from inkroute_workers.api.context import (
    LIMIT_LONG_WORK,
    WITH_A_FILE,
    Actor,
    AppServices,
    Limit,
    Visible,
    Workers,
)
from inkroute_workers.api.guard import guarded_router, needs
from inkroute_workers.api.paging import one_page

router = guarded_router("senders")

_MOST_DOCUMENTS = 10
_AS_SEEN = "The sender's revision as the person saw it. A stale one is 409."
Seen = Annotated[int | None, Query(description=_AS_SEEN)]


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
    created_at: str = Field(json_schema_extra={"format": "date-time"})
    documents: int = Field(
        description="How much stored mail is theirs. `GET /v1/documents?sender=` lists it."
    )
    revision: int = Field(description="Differs once the sender or their evidence has changed.")
    samples: list[schemas.Sample]
    evidence: list[Evidence]
    notes: list[str] = Field(description="What a person should know about the change just made.")
    overruled: list[str] = Field(description="What comes before their department. Empty in a listing.")


class AsSeen(schemas.Request):
    revision: int | None = Field(None, description=_AS_SEEN)


class ChangedSender(Sender):
    warnings: list[str] = Field(description="That the department is new, and the nearest known one.")


class SenderChange(AsSeen):
    """Fields that are left out stay as they are."""

    department: str | None = Field(None, description="Null takes the department away.")
    person: bool = False


class Renaming(AsSeen):
    name: str


class Merging(AsSeen):
    into: int = Field(description="The id of the sender that stays.")


class NewClue(schemas.Request):
    kind: ClueKind
    value: str


class NewEvidence(NewClue, AsSeen):
    pass


class NewIgnoredClue(NewClue):
    ours: bool = Field(False, description="It is a name or a number of your own organisation.")


@router.get(
    "/senders", response_model=schemas.Listing[Sender], openapi_extra=needs("review", confined="filtered")
)
def list_senders(
    services: AppServices,
    visible: Visible,
    text: Annotated[str | None, Query(max_length=200, description="Part of the name.")] = None,
    after: str | None = None,
    limit: Limit = 50,
) -> Any:
    """A page of the senders, by name."""
    page, following = one_page(
        sender_profiles.listing(services, after, limit + 1, text, visible), limit, lambda each: each.name
    )
    return {"items": [profile.to_json() for profile in page], "next": following}


@router.post(
    "/senders",
    status_code=201,
    response_model=ChangedSender,
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("review", WITH_A_FILE),
)
def add_sender(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    name: Annotated[str, Form()],
    file: Annotated[
        list[UploadFile] | None, File(max_length=_MOST_DOCUMENTS, description="A document of theirs.")
    ] = None,
    document: Annotated[
        list[str] | None, Form(max_length=_MOST_DOCUMENTS, description="The id of stored mail of theirs.")
    ] = None,
    person: Annotated[bool, Form(description="Known by signature and typed name.")] = False,
    to: Annotated[str | None, Form(description="Their department.")] = None,
    revision: Annotated[int | None, Form(description=_AS_SEEN)] = None,
) -> Any:
    """Learn a sender, or more of one, from whole documents. Waiting mail is routed again."""
    name = checked_name(name)
    new = departments.new_names(services, [sender_profiles.as_department(to)])
    for each in file or ():
        check_name(each.file, each.filename or "")
    lessons = [sender_examples.prepare_file(services, each.file.read(), name, person) for each in file or ()]
    lessons += [sender_examples.prepare(services, id_, name, person or None) for id_ in document or ()]
    profile = sender_examples.store(
        services, lessons or [sender_examples.Lesson(name, person)], to, actor, revision
    )
    later.add_task(workers.route_waiting_mail)
    return _warned(profile, new)


@router.get("/senders/{sender}", response_model=Sender, openapi_extra=needs("review", confined="filtered"))
def read_sender(services: AppServices, visible: Visible, sender: int) -> Any:
    """A sender, by id, with all their evidence."""
    return sender_profiles.profile(services, sender, visible).to_json()


@router.patch("/senders/{sender}", response_model=ChangedSender, openapi_extra=needs("review"))
def change_sender(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    sender: int,
    change: SenderChange,
) -> Any:
    """Set where a sender's waiting and future mail goes, or whether they are a person."""
    values = change.model_dump(exclude_unset=True)
    if "department" in values:
        values["department"] = sender_profiles.as_department(change.department)
    later.add_task(workers.route_waiting_mail)
    new = departments.new_names(services, [change.department])
    return _warned(sender_edits.change(services, sender, actor, **values), new)


@router.post(
    "/senders/{sender}/rename",
    response_model=Sender,
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("admin"),
)
def rename_sender(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    sender: int,
    renaming: Renaming,
) -> Any:
    """Rename a sender, also in stored mail and in the rules."""
    later.add_task(workers.route_waiting_mail)
    return sender_edits.rename(services, sender, renaming.name, actor, renaming.revision).to_json()


@router.post(
    "/senders/{sender}/merge",
    response_model=Sender,
    dependencies=[LIMIT_LONG_WORK],
    openapi_extra=needs("admin"),
)
def merge_sender(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    sender: int,
    merging: Merging,
) -> Any:
    """Give this sender's evidence, mail and rules to another, and remove this one. Answers with the other."""
    later.add_task(workers.route_waiting_mail)
    return sender_edits.merge(services, sender, merging.into, actor, merging.revision).to_json()


@router.delete(
    "/senders/{sender}", response_model=Sender, dependencies=[LIMIT_LONG_WORK], openapi_extra=needs("admin")
)
def remove_sender(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    sender: int,
    revision: Seen = None,
) -> Any:
    """Remove a sender and their evidence, and answer with what was known. Routed mail stays where it went."""
    later.add_task(workers.route_waiting_mail)
    return sender_edits.remove(services, sender, actor, revision).to_json()


@router.post(
    "/senders/{sender}/evidence", status_code=201, response_model=Sender, openapi_extra=needs("review")
)
def add_evidence(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    sender: int,
    clue: NewEvidence,
) -> Any:
    """Add printed evidence, such as an IBAN or another spelling of the name."""
    sender_edits.add_evidence(services, sender, clue.kind, clue.value, actor, revision=clue.revision)
    later.add_task(workers.route_waiting_mail)
    return sender_profiles.profile(services, sender).to_json()


@router.delete("/senders/{sender}/evidence/{evidence}", response_model=Sender, openapi_extra=needs("admin"))
def remove_evidence(
    services: AppServices,
    workers: Workers,
    actor: Actor,
    later: BackgroundTasks,
    sender: int,
    evidence: str,
    revision: Seen = None,
) -> Any:
    """Remove one piece of printed evidence or one sample, by its id."""
    later.add_task(workers.route_waiting_mail)
    return sender_edits.remove_evidence(services, sender, [evidence], actor, revision).to_json()


@router.get("/ignored-evidence", response_model=schemas.Listing[IgnoredClue], openapi_extra=needs("review"))
def list_ignored_evidence(services: AppServices) -> Any:
    """The evidence that counts for nobody, such as the addressee's own tax number."""
    return {"items": [clue.to_json() for clue in sender_profiles.ignored_evidence(services)]}


@router.post("/ignored-evidence", status_code=201, response_model=IgnoredClue, openapi_extra=needs("admin"))
def ignore_evidence(
    services: AppServices, workers: Workers, actor: Actor, later: BackgroundTasks, clue: NewIgnoredClue
) -> Any:
    """Let evidence count for nobody, or state that it is your own organisation's."""
    later.add_task(workers.route_waiting_mail)
    return sender_edits.add_evidence(services, None, clue.kind, clue.value, actor, clue.ours).to_json()


@router.delete("/ignored-evidence/{evidence}", status_code=204, openapi_extra=needs("admin"))
def stop_ignoring_evidence(
    services: AppServices, workers: Workers, actor: Actor, later: BackgroundTasks, evidence: int
) -> None:
    """Let ignored evidence count again."""
    sender_edits.stop_ignoring(services, evidence, actor)
    later.add_task(workers.route_waiting_mail)


def _warned(profile: sender_profiles.Profile, new: list[departments.NewName]) -> dict[str, Any]:
    return profile.to_json() | {"warnings": [each.warning for each in new]}
