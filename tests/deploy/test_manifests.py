import re
import tomllib
from dataclasses import fields
from pathlib import Path

import click
import pytest
import yaml

from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.stages import STAGES
from inkroute_workers.broker.queues import queues_of
from inkroute_workers.cli.main import cli
from inkroute_workers.delivery import destinations
from inkroute_workers.names import WORKERS
from tests import needs
from tests.deploy.tools import DEPLOY, DOCS, compose, compose_services, copy_of_deploy, run

PROCESSES = {"api", *WORKERS, "intake"}
SECRETS = ("POSTGRES_PASSWORD", "REDIS_PASSWORD", "MINIO_PASSWORD", "GRAFANA_PASSWORD", "INKROUTE_API_KEY")
IMAGE = "inkroute:" + tomllib.loads((needs.ROOT / "pyproject.toml").read_text())["project"]["version"]


def listening_port(name, arguments):
    """Parse a container's command as `inkroute` would, and check that it is this process, open to probes."""
    command = cli.get_command(click.Context(cli), arguments[0])
    given = command.make_context(arguments[0], arguments[1:]).params
    if name == "api":
        assert (command.name, given["host"]) == ("serve", "0.0.0.0")
        return given["port"]
    assert (given.get("names", (command.name,)), given["metrics_host"]) == ((name,), "0.0.0.0")
    return given["metrics_port"]


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    return copy_of_deploy(tmp_path_factory.mktemp("checkout"))


@pytest.fixture(scope="module")
def services(copy):
    return compose_services(copy)


@pytest.fixture(scope="module")
def rendered(copy):
    """With the optional intake."""
    listing = copy / "kubernetes" / "kustomization.yaml"
    listing.write_text(listing.read_text().replace("# - intake.yaml", "- intake.yaml"))
    (copy / "rendered.yaml").write_text(run("kubectl", "kustomize", listing.parent))
    return copy / "rendered.yaml"


def of_kind(rendered, kind):
    objects = yaml.safe_load_all(rendered.read_text())
    return {each["metadata"]["name"]: each for each in objects if each["kind"] == kind}


def test_the_dockerfile_passes_hadolint_and_does_not_run_as_root():
    run("hadolint", "--failure-threshold=style", DEPLOY / "Dockerfile")
    last_stage = (DEPLOY / "Dockerfile").read_text().rpartition("\nFROM ")[2]
    assert re.findall(r"^USER (.*)", last_stage, re.M) == ["10001:10001"]


def test_the_build_context_holds_all_that_the_package_is_made_of():
    project = tomllib.loads((needs.ROOT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    admitted = re.findall(r"^!(.*)", (DEPLOY / "Dockerfile.dockerignore").read_text(), re.M)
    for needed in ("pyproject.toml", project["project"]["readme"], *packages):
        assert Path(needed).parts[0] in admitted
    (extra,) = re.findall(r"/src\[(\w+)\]", (DEPLOY / "Dockerfile").read_text())
    assert extra in project["project"]["optional-dependencies"]


def test_every_setting_in_the_manifests_and_their_docs_exists(copy):
    files = [
        *filter(Path.is_file, copy.rglob("*")),
        *(DOCS / f"{p}.md" for p in ("deploy", "operations", "intake")),
    ]
    named = {
        name for file in files for name in re.findall(r"INKROUTE_[A-Z0-9_]*[A-Z0-9]\b", file.read_text())
    }
    assert {"INKROUTE_REDIS_URL"} < named <= {f"INKROUTE_{each.name.upper()}" for each in fields(Settings)}


@pytest.mark.parametrize("folder", ["config", "kubernetes"])
def test_the_supplied_destinations_can_be_read(folder):
    assert destinations.load(Services(Settings(destinations=DEPLOY / folder / "destinations.yaml"))) == {}


@pytest.mark.parametrize("secret", SECRETS)
def test_compose_does_not_start_without_each_password(copy, services, secret):
    with pytest.raises(AssertionError, match=f"required variable {secret} is missing a value"):
        compose(copy, "--quiet", **{secret: ""})


def test_compose_runs_every_process_against_its_own_servers(services):
    assert services.keys() == PROCESSES | {"postgres", "redis", "minio", "prometheus", "grafana"}
    for name in PROCESSES:
        service = services[name]
        port, settings = listening_port(name, service["command"]), Settings.load(service["environment"])
        assert f":{port}/readyz" in service["healthcheck"]["test"][-1]
        assert (service["image"], service["read_only"], service["cap_drop"]) == (IMAGE, True, ["ALL"])
        assert (
            f":{services['postgres']['environment']['POSTGRES_PASSWORD']}@postgres/" in settings.database_url
        )
        assert f":{services['redis']['command'][2]}@redis:" in settings.redis_url
        assert settings.s3_secret_key == services["minio"]["environment"]["MINIO_ROOT_PASSWORD"]


def test_compose_publishes_on_loopback_only_and_mounts_what_exists(services):
    assert {port["host_ip"] for each in services.values() for port in each.get("ports", [])} == {"127.0.0.1"}
    mounts = [mount for name, each in services.items() if name != "intake" for mount in each["volumes"]]
    assert all(Path(mount["source"]).is_dir() for mount in mounts if mount["type"] == "bind")


def test_the_image_of_minio_is_a_variable(copy, services):
    assert "minio:other" in compose(copy, "--images", MINIO_IMAGE="minio:other").split()


def test_prometheus_looks_for_every_process_on_its_port(services):
    jobs = yaml.safe_load((DEPLOY / "prometheus" / "prometheus.yml").read_text())["scrape_configs"]
    sought = {name: each["port"] for job in jobs for each in job["dns_sd_configs"] for name in each["names"]}
    assert sought == {name: listening_port(name, services[name]["command"]) for name in PROCESSES}


def test_grafana_is_given_the_dashboard_and_prometheus(services):
    mounted = {mount["target"]: Path(mount["source"]) for mount in services["grafana"]["volumes"]}
    (providers,), (sources,) = (
        [yaml.safe_load(file.read_text()) for file in mounted["/etc/grafana/provisioning"].glob(f"{kind}/*")]
        for kind in ("dashboards", "datasources")
    )
    assert (mounted[providers["providers"][0]["options"]["path"]] / "inkroute.json").is_file()
    assert (
        sources["datasources"][0]["url"]
        == f"http://prometheus:{services['prometheus']['ports'][0]['target']}"
    )


def test_the_kubernetes_objects_fit_their_schemas(rendered):
    report = run("kubernetes-validate", "--strict", rendered)
    assert report.count("passed for resource deployment/") == len(PROCESSES)
    assert set(re.findall(r"find schema for kind (\w+)", report)) == {"ScaledObject", "TriggerAuthentication"}


def test_every_pod_is_probed_limited_and_unprivileged(rendered):
    deployments = of_kind(rendered, "Deployment")
    assert deployments.keys() == PROCESSES
    for name, deployment in deployments.items():
        pod = deployment["spec"]["template"]
        (container,) = pod["spec"]["containers"]
        port = listening_port(name, container["args"])
        assert container["image"] == IMAGE
        assert container["ports"] == [{"name": "http", "containerPort": port}]
        assert pod["metadata"]["annotations"]["prometheus.io/port"] == str(port)
        for probe, path in {"startup": "/livez", "liveness": "/livez", "readiness": "/readyz"}.items():
            assert container[f"{probe}Probe"]["httpGet"] == {"path": path, "port": "http"}
        assert container["resources"]["limits"].keys() == {"cpu", "memory"}
        assert pod["spec"]["securityContext"]["runAsNonRoot"]
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert not container["securityContext"]["allowPrivilegeEscalation"]
        settings = of_kind(rendered, "ConfigMap")[container["envFrom"][0]["configMapRef"]["name"]]["data"]
        mounts = [mount["mountPath"] for mount in container["volumeMounts"]]
        assert str(Settings.load(settings).destinations.parent) in mounts


def test_keda_scales_each_stage_on_exactly_its_queues(rendered):
    scalers, deployments = of_kind(rendered, "ScaledObject"), of_kind(rendered, "Deployment")
    assert scalers.keys() == STAGES.keys()
    for stage, scaler in scalers.items():
        triggers = scaler["spec"]["triggers"]
        assert scaler["spec"]["scaleTargetRef"] == {"name": stage}
        assert "replicas" not in deployments[stage]["spec"]
        assert sorted(each["metadata"]["listName"] for each in triggers) == sorted(queues_of([stage]))
        assert all(each["metadata"]["listLength"].isdecimal() for each in triggers)
        signed_in_by = {each["authenticationRef"]["name"] for each in triggers}
        assert signed_in_by == of_kind(rendered, "TriggerAuthentication").keys()


def test_with_sentinel_every_trigger_asks_the_sentinels(tmp_path):
    file = copy_of_deploy(tmp_path) / "kubernetes" / "kustomization.yaml"
    file.write_text(file.read_text().replace("# components:", "components:"))
    (rendered := tmp_path / "rendered.yaml").write_text(run("kubectl", "kustomize", file.parent))
    scalers = of_kind(rendered, "ScaledObject").values()
    assert {each["type"] for scaler in scalers for each in scaler["spec"]["triggers"]} == {"redis-sentinel"}
    given = of_kind(rendered, "TriggerAuthentication")["redis"]["spec"]["secretTargetRef"]
    assert {each["parameter"] for each in given} >= {"addresses", "sentinelMaster", "sentinelPassword"}
