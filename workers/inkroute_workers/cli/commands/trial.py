from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute_workers.cli.home import open_services
from inkroute_workers.cli.jobs import answer_all
from inkroute_workers.cli.options import FILE, FOLDER, encoding_option, jobs_option
from inkroute_workers.cli.output import Line, json_option, note, print_json, print_table, progress

if TYPE_CHECKING:
    from inkroute.mailroom.sorted.trial import Outcome, Side
    from inkroute.mailroom.sorted.trial_results import Tally, Trial

_MOST_LISTED = 20


@click.command("trial")
@click.argument("folder", metavar="DIR", type=FOLDER)
@click.option(
    "--report",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    metavar="FILE",
    help="Also write an HTML page, with plots and each mistake beside its picture.",
)
@click.option("--rules", type=FILE, help="Compare with these rules in place of the saved ones.")
@click.option(
    "--setup",
    type=click.Path(exists=True, path_type=Path),
    help="Compare with this set-up: a file from `inkroute export`, or another home.",
)
@encoding_option
@jobs_option
@json_option
def command(
    folder: Path,
    report: Path | None,
    rules: Path | None,
    setup: Path | None,
    encoding: str,
    jobs: int | None,
    as_json: bool,
) -> None:
    """Route mail sorted into DIR/<department>/, and say how much would go rightly. Stores nothing."""
    services = open_services()
    from inkroute.mailroom.sorted.trial import sides_of
    from inkroute.mailroom.sorted.trial_report import write_report
    from inkroute.mailroom.sorted.trial_results import Trial
    from inkroute.routing import parse_rules

    if report and not report.absolute().parent.is_dir():
        raise click.BadParameter(f"there is no folder {report.parent}", param_hint="--report")
    parsed = parse_rules(rules.read_bytes(), str(rules), encoding) if rules else None
    with sides_of(services, folder, parsed, setup) as sides:
        trial = Trial.of(_try_all([side for _, side in sides], jobs))
    target = services.settings.error_target
    print_json(trial.to_json()) if as_json else _show(trial, target)
    for each in trial.unreadable:
        note(f"{each.source}: {each.because[0]}")
    if report:
        write_report(trial, folder, target, report)
    if trial.unreadable:
        raise SystemExit(1)


def _try_all(sides: list["Side"], jobs: int | None) -> Iterator[list["Outcome"]]:
    from inkroute.mailroom.sorted.trial import Outcome

    files, loose = sides[0].archive.files()
    for file in loose:
        note(f"{file} is left out: it is in no department's folder.")
    lines = progress(answer_all(files, partial(_try, sides), jobs), len(files), "Routing")
    for line, file in zip(lines, files, strict=True):
        if error := line["error"]:
            yield [
                Outcome.unreadable(file, side.archive.department(file), error["message"]) for side in sides
            ]
        else:
            yield line["outcomes"]


def _try(sides: list["Side"], file: Path) -> Line:
    opened = [open_services(side.settings) for side in sides]
    from inkroute.mailroom.sorted.trial import try_file

    return {"outcomes": [try_file(*each, file) for each in zip(opened, sides, strict=True)]}


def _show(trial: "Trial", target: float) -> None:
    from inkroute.mailroom.sorted.trial_report import verdict
    from inkroute.mailroom.sorted.trial_results import Tally

    sides = {"Present": trial, "Candidate": trial.candidate} if trial.candidate else {"New mail": trial}
    overall = {name: each.estimate for name, each in sides.items()}
    if trial.learnt_from:
        overall["Learnt from, so no estimate"] = Tally.of(trial.learnt_from)
    _print_tallies("", overall)
    for name, each in sides.items():
        click.echo(f"\n{f'{name}: ' * (len(sides) > 1)}{verdict(each.estimate, target)}")
        _print_tallies("Sorted into", each.by_department)
        _print_tallies("Delivered by", each.by_evidence)
        _print(("Reason for review", "Documents"), list(each.reasons.items()))
        senders = [
            (n.name, n.documents, n.why, ", ".join(n.departments), n.example) for n in each.worth_teaching
        ]
        _print(("Worth teaching", "Reviews", "Reason", "Sorted into", "For example"), senders)
        mistakes = [
            (n.source, n.to, "yes" if n.learnt_from else "no", "; ".join(n.because[:2]))
            for n in each.mistakes
        ]
        _print(("Mistake", "Would go to", "Learnt from", "Because"), mistakes, _MOST_LISTED)
    changes = [(was.source, was.to, now.to + " (wrong)" * now.wrong) for was, now in trial.changes]
    _print(("Changed", "Present", "Candidate"), changes, _MOST_LISTED)
    _print(("Learnt from",), [(each.source,) for each in trial.learnt_from], _MOST_LISTED)


def _print_tallies(title: str, tallies: Mapping[str, "Tally"]) -> None:
    from inkroute.mailroom.sorted.trial_report import percent

    rows = [
        (
            name,
            n.documents,
            f"{n.delivered} ({percent(n.delivered_share)})",
            f"{n.wrong} ({percent(n.wrong_share)})",
            percent(n.wrong_at_most),
        )
        for name, n in tallies.items()
    ]
    _print((title, "Documents", "Delivered", "Of those wrong", "At most (95%)"), rows)


def _print(columns: Sequence[str], rows: Sequence[Sequence[object]], most: int | None = None) -> None:
    if rows:
        click.echo()
        print_table(columns, rows[:most])
    if most and len(rows) > most:
        click.echo(f"And {len(rows) - most} more, which --json lists.")
