import json
import re
import subprocess
from contextlib import contextmanager
from functools import partial

import httpx2
import pytest
import yaml

from inkroute_workers.stack.part import INKROUTE, answers
from inkroute_workers.stack.ports import free_port
from tests import needs
from tests.deploy.tools import DEPLOY, DOCS, run
from tests.stack import fresh, until

FOLDER = DEPLOY / "prometheus"
ALERTS = {
    rule["alert"]: rule["expr"]
    for group in yaml.safe_load((FOLDER / "alerts.yml").read_text())["groups"]
    for rule in group["rules"]
}
PANELS = json.loads((DEPLOY / "grafana" / "dashboards" / "inkroute.json").read_text())["panels"]
TARGETS = [target for panel in PANELS for target in panel["targets"]]
QUERIES = [*ALERTS.values(), *(target["expr"].replace("$__rate_interval", "1m") for target in TARGETS)]
SELECTOR = re.compile(r"\binkroute_\w+(?:\{[^}]*\})?")


@contextmanager
def serving(command, port, path, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            until(lambda: process.poll() is not None or answers(port, path), command[0])
            assert process.poll() is None
            yield
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def query(running_stack, demo, tmp_path_factory):
    """Ask a real Prometheus. It has the shipped configuration, with addresses in place of Compose's DNS.

    A scrape that is late on a busy machine blanks its series until the next, so the tests ask with `until`.
    """
    program, folder, port, intake_port = (
        needs.program("prometheus"),
        tmp_path_factory.mktemp("p"),
        free_port(),
        free_port(),
    )
    configuration = yaml.safe_load((FOLDER / "prometheus.yml").read_text())
    configuration["global"] = {"scrape_interval": "2s", "evaluation_interval": "2s"}
    configuration["rule_files"] = [str(FOLDER / name) for name in configuration["rule_files"]]
    ports = {**running_stack.metrics_ports, "api": httpx2.URL(running_stack.url).port, "intake": intake_port}
    for job in configuration["scrape_configs"]:
        names = [name for each in job.pop("dns_sd_configs") for name in each["names"]]
        job["static_configs"] = [{"targets": [f"127.0.0.1:{ports[name]}" for name in names]}]
    (folder / "prometheus.yml").write_text(yaml.safe_dump(configuration))

    def ask(expression):
        answer = client.get("/api/v1/query", params={"query": expression}).json()
        assert answer["status"] == "success", answer
        return answer["data"]["result"]

    intake = [*INKROUTE, "intake", f"--metrics-port={intake_port}"]
    settings = running_stack.environment | {"INKROUTE_INTAKE_FOLDER": str(tmp_path_factory.mktemp("scans"))}
    prometheus = [
        program,
        "--config.file=prometheus.yml",
        "--storage.tsdb.path=data",
        f"--web.listen-address=127.0.0.1:{port}",
    ]
    with (
        serving(intake, intake_port, "/readyz", env=settings),
        serving(prometheus, port, "/-/ready", cwd=folder),
        httpx2.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as client,
    ):
        until(lambda: len(ask("sum_over_time(up[1m]) >= 2")) == len(ports), "two scrapes of each target")
        running_stack.wait([running_stack.submit(fresh(demo / "mail" / "06-reminder.tif"))])
        until(lambda: ask('rate(inkroute_steps_total{stage="routing"}[1m]) > 0'), "the mail to be counted")
        until(lambda: ask("inkroute_forwarded_ratio"), "the statistics")
        yield ask


def test_the_configuration_is_valid_and_the_alerts_pass_their_unit_tests():
    assert f"{len(ALERTS)} rules found" in run("promtool", "check", "config", FOLDER / "prometheus.yml")
    assert "SUCCESS" in run("promtool", "test", "rules", FOLDER / "alerts_test.yml")


def test_every_alert_is_seen_to_fire_and_has_its_remedy_in_the_docs():
    tests = yaml.safe_load((FOLDER / "alerts_test.yml").read_text())["tests"]
    fired = {
        case["alertname"] for test in tests for case in test.get("alert_rule_test", []) if case["exp_alerts"]
    }
    explained = set(re.findall(r"^\| `(Inkroute\w+)` \|", (DOCS / "operations.md").read_text(), re.M))
    assert fired == explained == ALERTS.keys()


def test_panels_are_distinct_and_do_not_overlap():
    places = [panel["gridPos"] for panel in PANELS]
    cells = [(at["x"] + x, at["y"] + y) for at in places for x in range(at["w"]) for y in range(at["h"])]
    assert len(set(cells)) == len(cells)
    assert len({panel["id"] for panel in PANELS}) == len(PANELS)


def test_every_metric_and_label_that_an_alert_or_a_panel_names_exists(query):
    for expression in QUERIES:
        labels = set()
        for selector in SELECTOR.findall(expression):
            # A healthy service has not answered with a server error.
            series = until(partial(query, selector.replace('status=~"5.."', 'status="202"')), selector)
            labels |= series[0]["metric"].keys()
        grouped_by = re.findall(r"\w+", " ".join(re.findall(r"\b(?:by|on) \(([^)]*)\)", expression)))
        assert labels and labels >= set(grouped_by), expression


def test_every_panel_has_data_with_the_labels_of_its_legend(query):
    for target in TARGETS:
        # Some panels hide what is zero.
        expression = target["expr"].replace("$__rate_interval", "10m").removesuffix(" > 0")
        series = until(partial(query, expression), expression)
        assert set(re.findall(r"\{\{(\w+)\}\}", target.get("legendFormat", ""))) <= series[0]["metric"].keys()


def test_a_healthy_service_raises_no_alert_about_its_processes(query):
    # Other tests leave failed mail in the shared service, so the alerts about mail may rightly hold.
    workers = ("WorkerMissing", "IndexingWorkerMissing", "ChoreStalled", "ModelsDiffer", "IntakeStalled")
    for name in ("ApiDown", "ServerDown", "MailRefused", *workers):
        until(lambda name=name: query(ALERTS[f"Inkroute{name}"]) == [], f"{name} not to hold")
    until(lambda: query("max(inkroute_intake_up) == 1"))
