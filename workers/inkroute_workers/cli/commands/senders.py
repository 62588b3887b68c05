import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute.common.strings import checked_name, storable
from inkroute.errors import InputError
from inkroute.senders.records import CLUE_KINDS, LABELS
from inkroute_workers.cli.home import actor, catch_up, confirm_departments, open_services
from inkroute_workers.cli.importing import import_command
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.options import paths_argument
from inkroute_workers.cli.output import (
    json_option,
    note,
    print_json,
    print_listing,
    print_records,
    print_table,
    progress,
    say,
)

if TYPE_CHECKING:
    from inkroute.mailroom.directory.sender_profiles import Profile


@click.group("senders")
def command() -> None:
    """Learn senders from their documents, and say where their mail goes."""


command.add_command(
    import_command(
        "senders",
        "Add or update senders from a list with the columns name and department, and any of id, address, "
        "tax, iban, domain, phone and file. What was learnt of them stays.",
        replaces=False,
    )
)


@command.command("add")
@click.argument("name")
@paths_argument("[FILE...]", required=False)
@click.option("--person", is_flag=True, help="Known by signature and typed name, and not by the letterhead.")
@click.option("--to", metavar="DEPARTMENT", help="Where their mail goes; `review` takes the department away.")
@json_option
def add(name: str, paths: tuple[Path, ...], person: bool, to: str | None, as_json: bool) -> None:
    """Learn a sender, or more of one, from whole documents of theirs: one document a file."""
    from inkroute.mailroom.directory import sender_examples, sender_profiles

    name, files, services = checked_name(name), expand(paths), open_services()
    confirm_departments([sender_profiles.as_department(to)])
    lessons, errors = [], []
    for file in progress(files, len(files), "Reading", bar=not as_json):
        try:
            lessons.append(sender_examples.prepare_file(services, file, name, person))
        except InputError as error:
            errors.append((storable(str(file)), error))
    if lessons or not files:
        _changed(
            sender_examples.store(services, lessons or [sender_examples.Lesson(name, person)], to, actor()),
            as_json,
        )
    for source, refusal in errors:
        note(f"{source}: {refusal.message}")
        if as_json:
            print_json({"source": source, "error": refusal.to_json()})
    if errors:
        sys.exit(1)


@command.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List the senders."""
    from inkroute.mailroom.directory import sender_profiles

    columns = ("Name", "Is", "Goes to", "Known by", "Documents")
    none = "There are no senders. Add one with `inkroute senders add NAME FILE --to DEPARTMENT`."
    print_listing(sender_profiles.listing(open_services()), as_json, columns, _row, none)


@command.command("show")
@click.argument("name")
@json_option
def show(name: str, as_json: bool) -> None:
    """Show what a sender is known by."""
    from inkroute.mailroom.directory import sender_profiles

    _print(sender_profiles.profile(open_services(), name), as_json)


@command.command("rename")
@click.argument("old")
@click.argument("new")
@json_option
def rename(old: str, new: str, as_json: bool) -> None:
    """Rename a sender, also in stored mail and in the rules."""
    from inkroute.mailroom.directory import sender_edits

    _changed(sender_edits.rename(open_services(), old, new, actor()), as_json)


@command.command("merge")
@click.argument("source", metavar="FROM")
@click.argument("into")
@json_option
def merge(source: str, into: str, as_json: bool) -> None:
    """Give the evidence, mail and rules of FROM to INTO, and remove FROM."""
    from inkroute.mailroom.directory import sender_edits

    _changed(sender_edits.merge(open_services(), source, into, actor()), as_json)


@command.command("remove")
@click.argument("name")
@json_option
def remove(name: str, as_json: bool) -> None:
    """Remove a sender and all their evidence. Their routed mail stays where it went."""
    from inkroute.mailroom.directory import sender_edits

    was = sender_edits.remove(open_services(), name, actor())
    if as_json:
        print_json(was.to_json())
    note(f"Removed {was.name}.", *was.notes)
    catch_up()


@command.command("add-evidence")
@click.argument("name")
@click.argument("kind", type=click.Choice(CLUE_KINDS))
@click.argument("value")
@json_option
def add_evidence(name: str, kind: str, value: str, as_json: bool) -> None:
    """Add printed evidence, such as an IBAN or another spelling of the name."""
    from inkroute.mailroom.directory import sender_edits, sender_profiles

    sender_edits.add_evidence(open_services(), name, kind, value, actor())
    _changed(sender_profiles.profile(open_services(), name), as_json)


@command.command("remove-evidence")
@click.argument("name")
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@json_option
def remove_evidence(name: str, ids: tuple[str, ...], as_json: bool) -> None:
    """Remove marks or printed evidence, by the ids that `show` gives."""
    from inkroute.mailroom.directory import sender_edits

    _changed(sender_edits.remove_evidence(open_services(), name, ids, actor()), as_json)


@command.command("ignore")
@click.argument("kind", type=click.Choice(CLUE_KINDS), required=False)
@click.argument("value", required=False)
@click.option("--ours", is_flag=True, help="It is a name or a number of your own organisation.")
@click.option("--undo", type=int, metavar="ID", help="Let this evidence count again.")
@json_option
def ignore(kind: str | None, value: str | None, ours: bool, undo: int | None, as_json: bool) -> None:
    """Let evidence count for nobody, such as your own tax number. With no argument, list what is ignored."""
    from inkroute.mailroom.directory import sender_edits, sender_profiles

    services = open_services()
    if (kind or ours) and value is None:
        raise click.UsageError("Give the kind and the value, as in: ignore tax 'GB 999 9999 73'")
    if kind and value is not None:
        sender_edits.add_evidence(services, None, kind, value, actor(), ours)
    if undo is not None:
        sender_edits.stop_ignoring(services, undo, actor())
    print_records(
        [each.to_json() for each in sender_profiles.ignored_evidence(services)],
        as_json,
        "Nothing is ignored.",
    )
    if kind or undo is not None:
        catch_up()


def _changed(profile: "Profile", as_json: bool) -> None:
    _print(profile, as_json)
    catch_up()


def _print(profile: "Profile", as_json: bool) -> None:
    if as_json:
        print_json(profile.to_json() | {"error": None})
        return
    where = (
        f"Their mail goes to {profile.department}."
        if profile.department
        else "Give their department with --to."
    )
    what = "a person" if profile.sender.person else "an organisation"
    say(f"{profile.name} is {what}. {where}")
    if profile.sender.own_id:
        say(f"Their id is {profile.sender.own_id}.")
    if rows := list(_evidence_rows(profile)):
        print_table(("Known by", "Value", "Id", "Note"), rows)
    else:
        note("Nothing is known to recognise them by. Add a document of theirs with `inkroute senders add`.")
    note(*profile.notes, *profile.overruled)


def _evidence_rows(profile: "Profile") -> Iterator[tuple[str, str, object, str]]:
    for sample in profile.samples:
        yield sample.kind, "(a picture)", sample.id, ""
    for each in profile.evidence:
        state = "ignored" if each.ignored else "shared, so it counts less" if each.shared else ""
        yield LABELS[each.clue.kind], each.clue.value, each.clue.id, state


def _row(profile: "Profile") -> tuple[object, ...]:
    kinds = ", ".join(dict.fromkeys(label for label, *_ in _evidence_rows(profile)))
    what = "person" if profile.sender.person else "organisation"
    return profile.name, what, profile.department, kinds, profile.documents
