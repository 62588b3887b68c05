"""Single `inkroute worker` commands, on a real Redis."""

import json
import os
import sys
from base64 import b64encode
from contextlib import closing

import psutil
import pytest
from click.testing import CliRunner

from inkroute.mailroom.archive import stored_mail
from inkroute.mailroom.flow import submission
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.stages import STAGES
from inkroute_workers.cli.commands import intake
from inkroute_workers.cli.main import cli
from inkroute_workers.names import WORKERS
from tests.stack import environment_for, until, worker

FOREGROUND = [name for name, stage in STAGES.items() if not stage.background]
AS_ON_MACOS = (
    sys.executable,
    "-c",
    "import billiard; billiard.set_start_method('spawn')\nfrom inkroute_workers.cli.main import main; main()",
)


@pytest.fixture
def services(empty_redis):
    with closing(Services(Settings.load())) as opened:
        yield opened


def environment_of(services):
    return environment_for(services.settings.home, INKROUTE_REDIS_URL=services.settings.redis_url)


def as_the_first_release_sent(step):
    """It wrote Celery's envelope itself."""
    body = json.dumps([[{"version": 1, **step._asdict()}], {}, None])
    headers = {"lang": "py", "task": f"inkroute.{step.stage}", "id": "1", "timelimit": [46, None]}
    properties = {"correlation_id": "1", "delivery_tag": "1", "body_encoding": "base64"}
    route = {"exchange": "", "routing_key": f"inkroute:{step.stage}:live"}
    envelope = {
        "body": b64encode(body.encode()).decode(),
        "content-type": "application/json",
        "content-encoding": "utf-8",
        "headers": headers | {"ignore_result": True},
        "properties": properties | {"delivery_info": route},
    }
    return route["routing_key"], json.dumps(envelope)


def test_spawned_children_finish_mail_from_the_messages_of_the_first_release(services, empty_redis, demo):
    submitted = submission.submit(services, demo / "mail" / "01-contract.pdf", "letter", actor="test")
    (step,), id_ = submitted.steps, submitted.document.id
    for each in (step._replace(document_id="deleted"), step, step):
        empty_redis.lpush(*as_the_first_release_sent(each))
    with worker(environment_of(services), *FOREGROUND, program=AS_ON_MACOS) as part:
        until(lambda: stored_mail.read(services, id_).document.status == "review", "the decision")
        until(lambda: '"stage": "routing"' in part.log.read_text(), "the last step's log line")
        logged = [json.loads(line) for line in part.log.read_text().splitlines()]
    assert stored_mail.read(services, id_).document.revision == 1
    assert not [line for line in logged if line["level"] == "error"]


def test_the_help_lists_every_worker_and_no_two_processes_share_a_port():
    listed = CliRunner().invoke(cli, ["worker", "--help"]).output
    assert all(f"{name:<11} {kind.port}" in listed for name, kind in WORKERS.items())
    ports = {name: kind.port for name, kind in WORKERS.items()}
    ports["intake"] = intake.command.make_context("intake", []).params["metrics_port"]
    assert len(set(ports.values())) == len(ports)
    released = [
        "detection",
        "strokes",
        "pruning",
        "logo",
        "seal",
        "signature",
        "routing",
        "reconciler",
        "delivery",
        "intake",
    ]
    assert [ports[name] for name in released] == list(range(9401, 9411))


def test_a_background_stage_runs_apart_and_at_low_priority(services):
    refused = CliRunner().invoke(cli, ["worker", "text", "indexing"])
    assert refused.exit_code == 2 and "Run indexing with a command of its own" in refused.output
    with worker(environment_of(services), "indexing") as part:
        (child,) = psutil.Process(part.process.pid).children()
        assert child.nice() == min(os.nice(0) + 10, 19)
