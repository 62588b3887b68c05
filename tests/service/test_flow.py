"""Mail through `inkroute up --s3`: real Redis, a real S3 server and a process for each worker."""

import json
from dataclasses import replace

import numpy as np
import psutil
import pytest

from inkroute.catalog.mail.steps import Step
from inkroute.common.imaging import encode_png
from inkroute.errors import InputError
from inkroute.mailroom.shortlists import prune_pen, prune_words
from inkroute.samples.capitals import write_capitals
from inkroute.stages import STAGES
from inkroute.storage import keys, open_store
from inkroute_workers.broker import Broker
from inkroute_workers.broker.pruning import ask_pen, ask_words
from tests.pruning.pens import lines, scribble
from tests.service.letters import enrol_commonest_senders, real_letters
from tests.service.rig import mail_in_redis
from tests.stack import RunningStack, enrol_demo, fresh, until

ON_EVERY_LETTER = [name for name in STAGES if name != "indexing"]


@pytest.fixture
def routed(running_stack, demo):
    (document,) = running_stack.wait([running_stack.submit(fresh(demo / "mail" / "01-contract.pdf"))])
    return document


@pytest.mark.slow
def test_fifty_real_letters_get_the_marks_and_routes_that_analyze_gives(tmp_path, data):
    letters = real_letters(data)
    files = [page.path for page in letters[::4][:50]]
    with RunningStack(tmp_path / "service", s3=True, INKROUTE_INDEX_TEXT=0) as stack:
        enrol_commonest_senders(stack.services, letters)
        served = stack.wait([stack.submit(file) for file in files])
        analyzed = [json.loads(line) for line in stack.run("analyze", "--json", *files).stdout.splitlines()]
        bucket = open_store(replace(stack.services.settings, s3_mirror=False))
        assert bucket.get(keys.original(served[0]["id"])) == files[0].read_bytes()
        assert not mail_in_redis(stack)
    assert len(served) == 50
    for ours, theirs in zip(served, analyzed, strict=True):
        assert (ours["pages"], ours["route"]) == (theirs["pages"], theirs["route"])
    assert {"sales", "review"} <= {each["route"]["to"] for each in served}


@pytest.mark.slow
def test_the_workers_run_the_published_methods_too(tmp_path, demo):
    letter = demo / "mail" / "01-contract.pdf"
    with RunningStack(tmp_path / "service", INKROUTE_METHOD="paper", INKROUTE_INDEX_TEXT=0) as stack:
        enrol_demo(stack.services, demo)
        (served,) = stack.wait([stack.submit(letter)])
        paper, default = (
            json.loads(stack.run("analyze", "--json", "--method", method, letter).stdout)["pages"]
            for method in ("paper", "default")
        )
    assert any(mark["candidates"] for mark in paper[0]["marks"])
    assert served["pages"] == paper != default


def test_each_worker_counts_its_own_stage_over_all_its_processes(running_stack, routed):
    for stage in ON_EVERY_LETTER:

        def counted(stage=stage):
            own = {each.name: each for each in running_stack.samples(stage)}
            done = own["inkroute_steps_total"].value
            return done and done == own["inkroute_step_seconds_count"].value and own

        own = until(counted, f"the metrics of {stage}")
        assert {each.labels["stage"] for each in own.values()} == {stage}
        assert (
            own["inkroute_model_info"].labels["version"] == running_stack.services.method.models.fingerprint()
        )
    pages = [running_stack.metric("inkroute_pages_total", stage=stage) for stage in ("detection", "routing")]
    assert pages[0] >= pages[1] > 0


def test_no_label_comes_from_the_mail(running_stack, routed):
    values = {value for sample in running_stack.samples() for value in sample.labels.values()}
    assert not [value for value in values if routed["id"] in value or value in ("legal", "alderwick")]


def test_every_log_line_is_json_and_each_stage_names_the_document(running_stack, routed):
    for stage in ON_EVERY_LETTER:
        log = running_stack.home / "logs" / f"{stage}.log"
        until(lambda log=log: routed["id"] in log.read_text(), f"the log of {stage}")
        logged = [json.loads(line) for line in log.read_text().splitlines()]
        assert any(line.get("document_id") == routed["id"] and line["stage"] == stage for line in logged)


def test_no_process_of_a_worker_has_grown_past_400_mb(running_stack, routed):
    for stage in STAGES:
        worker = running_stack.process(stage)
        assert max(each.memory_info().rss for each in (worker, *worker.children())) < 400e6


def test_everything_listens_on_loopback_only(running_stack):
    parts = psutil.Process(running_stack.up.process.pid).children()
    addresses = {each.laddr.ip for part in parts for each in part.net_connections() if not each.raddr}
    assert addresses - {"::1"} == {"127.0.0.1"}  # MinIO takes both loopback addresses


def test_the_bundled_redis_keeps_a_log_evicts_nothing_and_needs_its_password(running_stack):
    config = running_stack.redis.config_get("appendonly", "maxmemory-policy", "requirepass")
    assert (config["appendonly"], config["maxmemory-policy"]) == ("yes", "noeviction")
    assert len(config["requirepass"]) >= 32


def test_a_message_of_a_later_version_is_refused_and_stops_nothing(running_stack, demo):
    message = Step("none", "logo", 1, 1, False)._asdict() | {"version": 2}
    Broker(running_stack.services.settings).send("inkroute.logo", "inkroute:logo:live", message)
    until(lambda: running_stack.metric("inkroute_step_errors_total", stage="logo", cause="setup"))
    (document,) = running_stack.wait([running_stack.submit(fresh(demo / "mail" / "01-contract.pdf"))])
    assert document["status"] == "routed"


def test_the_pruning_worker_answers_as_the_library_does_and_keeps_nothing(running_stack):
    services, broker = running_stack.services, Broker(running_stack.services.settings)
    stored = set(running_stack.home.glob("objects/documents/*/*"))
    references = {
        f"writer {n}": [lines(scribble(n, attempt)).encode() for attempt in (1, 2)] for n in range(4)
    }
    pen = lines(scribble(2)).encode()
    word, lexicon = (
        encode_png(write_capitals("boston", np.random.default_rng(0))),
        "boston\nZürich\n".encode(),
    )
    assert ask_pen(services, broker, pen, references, 3) == prune_pen(services.method, pen, references, 3)
    assert ask_words(services, broker, word, lexicon) == prune_words(services.method, word, lexicon)
    with pytest.raises(InputError, match="The signature"):
        ask_pen(services, broker, b"1,1", references)
    assert set(running_stack.home.glob("objects/documents/*/*")) == stored
    assert not running_stack.redis.keys("inkroute:answer:*")


def test_doctor_finds_the_running_service_healthy(running_stack):
    result = running_stack.run("doctor", "--json")
    found = {each["check"]: each["result"] for each in map(json.loads, result.stdout.splitlines())}
    assert result.returncode == 0, result.stdout
    assert {found[check] for check in ("workers", "models", "store", "redis", "catalog", "rules")} == {"ok"}


def test_a_second_up_on_one_home_says_where_the_first_is(running_stack):
    result = running_stack.run("up")
    assert result.returncode == 3
    assert f"already up at {running_stack.url}" in result.stderr
    assert running_stack.http.get("/readyz").is_success
