from pathlib import Path

import click

from inkroute.errors import InputError
from inkroute.names import KINDS, Kind
from inkroute_workers.cli.home import actor, catch_up, open_services
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.options import ANY_PATH, FOLDER
from inkroute_workers.cli.output import Line, json_option, print_records, report_each

_COLUMNS = ("File", "Kind", "Name", "Sample")


def _box(_context: click.Context, _option: click.Parameter, text: str | None) -> tuple[int, ...] | None:
    if text is None:
        return None
    try:
        x0, y0, x1, y1 = (round(float(part)) for part in text.strip("[]() ").split(","))
    except (ValueError, OverflowError):
        raise click.BadParameter("write it as four numbers: X0,Y0,X1,Y1") from None
    return x0, y0, x1, y1


@click.group("gallery")
def command() -> None:
    """Enrol the senders that marks are matched with."""


@command.command("add")
@click.argument("kind", type=click.Choice(KINDS))
@click.argument("name")
@click.argument("file", type=ANY_PATH)
@click.option("--page", type=click.IntRange(1), metavar="N", help="The page that holds the mark.")
@click.option("--box", callback=_box, metavar="X0,Y0,X1,Y1", help="The mark's place, as `analyze` gives it.")
@json_option
def add(
    kind: Kind, name: str, file: Path, page: int | None, box: tuple[int, ...] | None, as_json: bool
) -> None:
    """Enrol one sample: a crop, a box on a page, or a page's one mark of this kind."""
    from inkroute.mailroom import crops
    from inkroute.mailroom.directory import gallery_samples
    from inkroute.values import Box

    services = open_services()

    def enrol(path: Path) -> Line:
        crop = crops.find_crop(services.method, kind, path, page, Box(*box) if box else None)
        sample = gallery_samples.enrol(services, kind, name, crop, actor())
        catch_up()
        return sample.to_json()

    report_each([file], enrol, _COLUMNS, _rows, as_json, key="source")


@command.command("import")
@click.argument("folder", metavar="DIR", type=FOLDER)
@json_option
def import_(folder: Path, as_json: bool) -> None:
    """Enrol every crop at DIR/<kind>/<name>/*."""
    from inkroute.mailroom import crops
    from inkroute.mailroom.directory import gallery_samples

    services, files = open_services(), expand([folder])

    def enrol(path: Path) -> Line:
        kind, name = _kind_and_name(path.relative_to(folder))
        return gallery_samples.enrol(services, kind, name, crops.read_crop(path), actor()).to_json()

    try:
        report_each(files, enrol, _COLUMNS, _rows, as_json, key="source")
    except SystemExit:  # some files were bad, but the others are enrolled
        catch_up()
        raise
    catch_up()


@command.command("list")
@click.option("--kind", type=click.Choice(KINDS), help="Only this kind.")
@json_option
def list_(kind: Kind | None, as_json: bool) -> None:
    """List the enrolled samples."""
    from inkroute.catalog.directory import samples

    with open_services().catalog.reading() as db:
        lines = [sample.to_json() for sample in samples.listing(db, kind)]
    print_records(lines, as_json, "The gallery is empty. Enrol a sender with `inkroute gallery add`.")


@command.command("remove")
@click.argument("what", metavar="SAMPLE... | KIND NAME", nargs=-1, required=True)
@json_option
def remove(what: tuple[str, ...], as_json: bool) -> None:
    """Remove samples by their ids, or all of one sender's samples of a kind."""
    from inkroute.catalog.directory import samples
    from inkroute.common.strings import checked_name

    with open_services().catalog.writing() as db:
        ids = list(dict.fromkeys(what))
        if what[0] in KINDS and len(what) == 2:
            ids = [sample.id for sample in samples.listing(db, what[0], checked_name(what[1]))]
        if not ids:
            raise InputError("not_found", f"No {what[0]} has that name. `inkroute gallery list` shows them.")
        lines = [samples.remove(db, id_, actor()).to_json() for id_ in ids]
    print_records(lines, as_json)


def _kind_and_name(relative: Path) -> tuple[Kind, str]:
    if len(relative.parts) >= 3 and (kind := relative.parts[0].lower().removesuffix("s")) in KINDS:
        return kind, relative.parts[1]
    raise InputError(
        "bad_layout",
        f"No crop is in its place here. Put each at DIR/<kind>/<name>/, where kind is {' or '.join(KINDS)}.",
    )


def _rows(line: Line) -> list[tuple[str, str, str]]:
    return [(line["kind"], line["name"], line["id"])]
