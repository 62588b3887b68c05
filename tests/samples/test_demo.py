import pytest

from inkroute.names import REVIEW
from inkroute.pages import count_pages
from inkroute.routing import parse_rules
from inkroute.samples.demo import write_demo


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return folder, write_demo(folder)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_mail_comes_in_four_formats_that_can_be_read(demo):
    folder, expected = demo
    assert {path.name: count_pages(path) for path in (folder / "mail").iterdir()} == dict.fromkeys(
        expected, 1
    )
    assert {name.rpartition(".")[2] for name in expected} == {"pdf", "tif", "png", "jpg"}


def test_every_department_in_the_rules_gets_mail_and_so_does_review(demo):
    folder, expected = demo
    rules = parse_rules((folder / "rules.yaml").read_bytes())
    assert set(expected.values()) == {*rules.destinations, REVIEW}


def test_the_same_seed_writes_the_same_bytes(demo, tmp_path):
    write_demo(tmp_path)
    assert contents(tmp_path) == contents(demo[0])


def test_another_seed_gives_fresh_imprints_from_the_same_senders(demo, tmp_path):
    write_demo(tmp_path, seed=1)
    first, second = contents(demo[0] / "gallery"), contents(tmp_path / "gallery")
    assert first.keys() == second.keys()
    assert {path.parts[0] for path in first if first[path] == second[path]} == {"logo"}
