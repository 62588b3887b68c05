import os
import secrets
import shlex
import signal
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inkroute.errors import InputError, SetupError
from inkroute.settings import Settings
from inkroute_workers.cli.output import Line, note, print_table, writing_to

if TYPE_CHECKING:
    from inkroute.mailroom.services import Services

_OUT = Path("demo-output")
_KEPT_SETTINGS = ("INKROUTE_METHOD", "INKROUTE_MODELS")
_NEXT = """
Now with your own scans:

{activate}  inkroute learn SORTED                             find the senders of mail in SORTED/<department>/
  inkroute trial LATER --report trial.html          measure it on other sorted mail
  inkroute senders add NAME FILE --to DEPARTMENT    or learn a sender from one of their documents
  inkroute references import FILE                   route by your claim, policy or order numbers
  inkroute analyze SCANS --draw pictures            say where mail would go, and draw its marks
  inkroute rules set FILE                           add exceptions; start from {rules}
  inkroute up                                       run the service, with its console and API"""


@click.command("demo")
def command() -> None:
    """Route sample letters through the real service, and draw them into ./demo-output.

    It runs in a scratch home, and touches none of your mail or settings.
    """
    from inkroute.mailroom.services import Services
    from inkroute.samples.demo import write_claims, write_demo, write_senders, write_sorted

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    samples = _OUT / "samples"
    note(f"Writing sample senders, letters and rules to {samples}")
    with writing_to(samples, "Run this in another folder.", SetupError):
        expected = write_demo(samples) | write_senders(samples)
        write_sorted(samples, expected)
        expected |= write_claims(samples)

    letters = [samples / "mail" / name for name in expected]
    with tempfile.TemporaryDirectory(prefix="inkroute-demo-") as home:
        environment = _environment(home)
        with closing(Services(Settings.load(environment))) as services:
            _teach(services, samples)
            decided = _route(environment, letters)
            for letter, document in zip(letters, decided, strict=True):
                _draw(services, letter, document["id"])
    click.echo()
    print_table(("Letter", "Sender", "Goes to", "Why"), [_row(each) for each in decided])
    right = sum(each["route"]["to"] == to for each, to in zip(decided, expected.values(), strict=True))
    click.echo(f"\n{right} of {len(letters)} letters went where they should. The pictures are in {_OUT}/.")
    click.echo(_NEXT.format(activate=_activation(), rules=samples / "exceptions.yaml"))


def _row(document: Line) -> tuple[str, str, str, str]:
    route, sender = document["route"], document["sender"]
    reasons = [f"rule: {route['rule']}"] if route["rule"] else (sender or route)["because"][:3]
    if document["type"] == "invoice":
        reasons.append(
            "invoice: " + ", ".join(f"{name} {each['value']}" for name, each in document["fields"].items())
        )
    return (
        Path(document["source"]).name,
        sender["name"] if sender else "unknown",
        route["to"],
        "\n".join(reasons),
    )


def _environment(home: str) -> dict[str, str]:
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("INKROUTE_") or name in _KEPT_SETTINGS
    }
    return inherited | {"INKROUTE_HOME": home, "INKROUTE_API_KEY": secrets.token_urlsafe()}


def _teach(services: "Services", samples: Path) -> None:
    from inkroute.mailroom.directory import sender_examples
    from inkroute.mailroom.lists import references
    from inkroute.mailroom.lists.files import Source
    from inkroute.mailroom.lists.report import Options
    from inkroute.mailroom.rules.editing import save_rules
    from inkroute.samples.demo import DEPARTMENTS

    note(f"Learning {len(DEPARTMENTS)} senders, from one letter each")
    for name, department in DEPARTMENTS.items():
        letter = samples / "senders" / f"{name}.png"
        note(f"  inkroute senders add {name} {letter} --to {department}")
        sender_examples.add_sender(services, name, [letter], "demo", to=department)
    claims = samples / "claims.csv"
    note(f"Listing the open claims\n  inkroute references import {claims}")
    references.import_list(services, Source(claims, claims.name), Options(), "demo")
    save_rules(services, (samples / "exceptions.yaml").read_text(encoding="utf-8"), "demo")


def _route(environment: dict[str, str], letters: Sequence[Path]) -> list[Line]:
    from inkroute_workers.cli.client import Client
    from inkroute_workers.stack.background import in_background

    note("Starting Valkey, an S3 server, the workers and the API")
    # A proxy of the user's has no way to this machine's loopback.
    os.environ["no_proxy"] = "*"
    with (
        in_background(environment, s3=True) as (_, stack),
        closing(Client(stack.url, environment["INKROUTE_API_KEY"])) as client,
    ):
        note(f"Sending {len(letters)} letters to {stack.url}")
        ids = [client.submit(letter, {}, bulk=False)["id"] for letter in letters]
        decided = []
        for letter, id_ in zip(letters, ids, strict=True):
            decided.append(document := client.wait_for(id_))
            if document["error"]:
                raise InputError(document["error"]["code"], f"{letter}: {document['error']['message']}")
            note(f"  {letter.name} -> {document['route']['to']}")
        note("Stopping the service")
    return decided


def _draw(services: "Services", letter: Path, id_: str) -> None:
    from inkroute.common.drawing import annotate
    from inkroute.common.imaging import encode_png
    from inkroute.mailroom.archive import stored_mail
    from inkroute.pages import read_pages

    for page, marked in zip(read_pages(letter), stored_mail.read(services, id_).pages, strict=True):
        (_OUT / f"{letter.stem}.page-{page.number}.png").write_bytes(encode_png(annotate(page, marked)))


def _activation() -> str:
    """`make demo` runs from a virtual environment that the user's shell knows nothing of."""
    script = Path(sys.prefix) / "bin" / "activate"
    if not script.exists() or os.environ.get("VIRTUAL_ENV") == sys.prefix:
        return ""
    shown = script.relative_to(Path.cwd()) if script.is_relative_to(Path.cwd()) else script
    return f"  . {shlex.quote(str(shown))}\n"
