from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute.common.strings import printable
from inkroute.names import KINDS, MARKS_TO_GROUP, MOST_MARKS_TO_GROUP
from inkroute_workers.cli.home import actor, at_a_terminal, catch_up, confirm_departments, open_services
from inkroute_workers.cli.options import OUT_FOLDER
from inkroute_workers.cli.output import json_option, note, print_listing, print_records, progress, writing_to

if TYPE_CHECKING:
    from inkroute.mailroom.directory.discovery import Group, GroupKind
    from inkroute.mailroom.services import Services

_SOURCES_IN_A_ROW = 3
_GROUP_KINDS: tuple["GroupKind", ...] = (*KINDS, "print")


@click.group("discover", invoke_without_command=True, subcommand_metavar="[COMMAND ARGS...]")
@click.option(
    "--kind",
    type=click.Choice(_GROUP_KINDS),
    help="Only this kind of mark, or only mail with the same print.",
)
@click.option(
    "--limit",
    type=click.IntRange(2, MOST_MARKS_TO_GROUP),
    default=MARKS_TO_GROUP,
    show_default=True,
    metavar="N",
    help="How many of the newest unknown marks of each kind, and documents, to consider.",
)
@click.option(
    "--crops",
    type=OUT_FOLDER,
    metavar="DIR",
    help="Write each group's most typical marks to DIR/<kind>/<group>/<mark>.png.",
)
@click.option("--dismissed", is_flag=True, help="List the dismissed groups instead.")
@json_option
@click.pass_context
def command(
    context: click.Context,
    kind: "GroupKind | None",
    limit: int,
    crops: Path | None,
    dismissed: bool,
    as_json: bool,
) -> None:
    """Group the stored mail of unknown senders by its marks and its print, largest group first."""
    if context.invoked_subcommand:
        return
    from inkroute.mailroom.archive import reindexing
    from inkroute.mailroom.directory import discovery

    # A group by print has no marks, so a program gets one only if it asks.
    services, kinds = open_services(), [kind] if kind else KINDS if as_json else _GROUP_KINDS
    if services.catalog.absent:
        note("No mail is stored. Store some with `inkroute ingest`.")
        return
    for each in () if dismissed else progress(kinds, len(kinds), "Grouping"):
        if discovery.regroup(services, each, limit) == limit:
            what = "document" if each == "print" else each
            note(
                f"Only the newest {limit} unknown {what}s were considered. Raise --limit, or name some first."
            )
        if each != "print" and (warning := reindexing.reindex_warning(services, each)):
            note(warning)
    groups = discovery.unnamed_groups(services, kind, dismissed=dismissed)
    if not kind and "print" in kinds:
        groups += discovery.unnamed_groups(services, "print", dismissed=dismissed)
        groups.sort(key=lambda group: -group.size)
    if crops:
        _write_crops(services, groups, crops)
    print_listing(groups, as_json, ("Group", "Kind", "Size", "Perhaps", "For example in"), _row)
    if dismissed:
        note(
            "`inkroute discover restore GROUP` offers a group again." if groups else "No group is dismissed."
        )
    elif groups:
        look = f"Look at the crops in {crops}" if crops else "Look at the marks with --crops DIR"
        note(f"{look}, then name each group with `inkroute discover name GROUP NAME --to DEPARTMENT`.")
    else:
        note("No unknown mark or letterhead appears twice in the stored mail.")


@command.command("name")
@click.argument("group")
@click.argument("name")
@click.option("--to", metavar="DEPARTMENT", help="Where the sender's waiting and future mail goes.")
@click.option(
    "--without", multiple=True, metavar="ID", help="A mark or document that does not belong; repeatable."
)
@click.option("--person", is_flag=True, help="Learn the signer of a `print` group, and not its letterhead.")
@json_option
def name_(
    group: str, name: str, to: str | None, without: tuple[str, ...], person: bool, as_json: bool
) -> None:
    """Learn the sender NAME from a group's most typical members, and route the waiting mail again."""
    from inkroute.mailroom.directory import discovery, sender_profiles

    services = open_services()
    left_out = [discovery.group_id(member) for member in without]
    confirm_departments([to])
    was = sender_profiles.department_of(services, name)
    if was and to and was != sender_profiles.as_department(to) and at_a_terminal():
        click.confirm(f"The mail of {printable(name)} goes to {was}. Send it to {to}?", abort=True, err=True)
    enrolled = discovery.name_group(services, discovery.group_id(group), name, actor(), left_out, to, person)
    print_records([sample.to_json() for sample in enrolled], as_json, "Learnt by the print alone.")
    note(*discovery.notes_on(services, name, was))
    catch_up()


@command.command("dismiss")
@click.argument("group")
def dismiss(group: str) -> None:
    """Say that a group is no sender's, such as your own stamp. It and its like are not offered again."""
    from inkroute.mailroom.directory import discovery

    discovery.dismiss(open_services(), discovery.group_id(group), actor())
    note(f"Dismissed. `inkroute discover restore {group}` undoes that.")


@command.command("restore")
@click.argument("group")
def restore(group: str) -> None:
    """Offer a dismissed group again."""
    from inkroute.mailroom.directory import discovery

    discovery.restore(open_services(), discovery.group_id(group), actor())


def _row(group: "Group") -> tuple[object, ...]:
    sources = list(dict.fromkeys(member.source for member in group.members))
    return group.id, group.kind, group.size, group.suggested_name, "\n".join(sources[:_SOURCES_IN_A_ROW])


def _write_crops(services: "Services", groups: list["Group"], folder: Path) -> None:
    from inkroute.mailroom.archive import images

    with writing_to(folder, "Choose another for --crops."):
        for group in (group for group in groups if group.kind != "print"):
            own = folder / group.kind / str(group.id)
            own.mkdir(parents=True, exist_ok=True)
            for mark in (member.mark for member in group.members if member.mark):
                (own / f"{mark.id}.png").write_bytes(images.crop(services, mark))
