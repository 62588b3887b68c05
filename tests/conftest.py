import os
import re

# Before numpy and OpenCV load: the tests run many processes on few cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")

import pytest
from hypothesis import HealthCheck, settings

from tests import needs

pytest_plugins = ["tests.servers", "tests.migrations"]

_UNTIMED = {"deadline": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("seeded", derandomize=True, max_examples=60, database=None, **_UNTIMED)
settings.load_profile("seeded")

_LONGEST = re.compile(r"test_(faults|upgrade|installed|up|soak|flow|used_homes|train_command)")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """With several processes, a file's tests stay together, and so do all that share the running service.

    Every test in a browser is slow. The longest files go first, so that none is left to run alone at the end.
    """
    items.sort(key=lambda item: not _LONGEST.fullmatch(item.path.stem))
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
        shared = "running_stack" in item.fixturenames
        item.add_marker(
            pytest.mark.xdist_group("stack" if shared else f"{item.path.parent.name}.{item.path.stem}")
        )


@pytest.fixture(scope="session")
def data():
    return needs.data_folder()


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test sees the settings or the stored mail of whoever runs it."""
    for name in [name for name in os.environ if name.startswith("INKROUTE_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("INKROUTE_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """A folder with the demo's `gallery/`, `mail/` and `rules.yaml`. Tests only read it."""
    from inkroute.samples.demo import write_demo

    folder = tmp_path_factory.mktemp("demo")
    write_demo(folder)
    return folder


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """A captured log may hold an undecodable file name, which xdist cannot send between its processes."""
    report = yield
    report.sections = [(name, text.encode(errors="replace").decode()) for name, text in report.sections]
    return report
