import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from inkroute.errors import BacklogError, InputError, SetupError, UnavailableError
from inkroute.mailroom.rules import dry_runs
from inkroute_workers.cli import main
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.jobs import answer_all
from inkroute_workers.cli.main import cli
from inkroute_workers.cli.output import print_table
from tests.cli.running import inkroute, lines
from tests.mailroom.desk import DELIVERY, REMINDER
from tests.pages.office import printed


def test_from_an_empty_home_to_routed_and_searchable_mail(demo):
    letters, logo = (
        [demo / "mail" / name for name in (REMINDER, DELIVERY)],
        demo / "gallery/logo/corvane/1.png",
    )
    assert len(lines("gallery", "import", demo / "gallery")) == len(lines("gallery", "list")) == 14
    assert [line["status"] for line in lines("ingest", *letters)] == ["review", "review"]
    assert [move["route"]["to"] for move in lines("rules", "check", demo / "rules.yaml")] == [
        "logistics",
        "accounts",
    ]
    inkroute("rules", "set", demo / "rules.yaml")
    assert inkroute("rules", "show").stdout == (demo / "rules.yaml").read_text()

    stored = lines("ingest", *letters)
    for ingested, analysed in zip(stored, lines("analyze", *letters), strict=True):
        assert ingested["status"] == "routed"
        assert ingested.items() >= analysed.items()
    assert lines("match", logo, "--kind", "logo")[0]["match"]["name"] == "corvane"
    assert [hit["id"] for hit in lines("search", logo, "--kind", "logo", "--top", 1)[0]["hits"]] == [
        stored[1]["id"]
    ]
    assert [line["rebuilt"] for line in lines("reindex")] == [0, 0, 0]

    lines("gallery", "remove", "logo", "corvane")
    assert lines("match", logo, "--kind", "logo")[0]["match"] is None


@pytest.mark.parametrize("command", ["analyze", "ingest"])
def test_bad_files_get_their_errors_and_the_rest_is_done(demo, tmp_path, command):
    (tmp_path / "in" / "empty").mkdir(parents=True)
    (tmp_path / "in" / "a.pdf").write_text("not a scan")
    shutil.copy(demo / "mail" / REMINDER, tmp_path / "in" / os.fsdecode(b"b\xff.tif"))
    answers = lines(command, tmp_path / "in", tmp_path / "missing", tmp_path / "in" / "empty", status=1)
    assert [line["error"] is None for line in answers] == [False, True, False, False]
    assert answers[1]["source"].endswith("b\ufffd.tif")


def test_analyze_needs_no_home_and_draws_each_page_under_its_own_name(demo, tmp_path):
    twin = shutil.copy(demo / "mail" / REMINDER, tmp_path)
    options = ["--rules", demo / "rules.yaml", "--draw", tmp_path / "out", "--jobs", 2]
    first, second = lines("analyze", demo / "mail" / REMINDER, twin, *options)
    assert first["pages"] == second["pages"]
    assert sorted(path.name for path in tmp_path.glob("out/*")) == [
        "06-reminder.page-1.png",
        "06-reminder~2.page-1.png",
    ]
    assert not (tmp_path / "home").exists()


def test_analyze_starts_without_the_heavy_packages(demo):
    inkroute("gallery", "add", "logo", "brightfen", demo / "gallery/logo/brightfen/1.png")
    script = (
        f"import sys, {cli.callback.__module__} as main; main.cli(standalone_mode=False); print(*sys.modules)"
    )
    words = [sys.executable, "-c", script, "analyze", demo / "mail" / REMINDER, "--json"]
    loaded = subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()[-1].split()
    assert "onnxruntime" in loaded
    assert not {"scipy", "skimage", "celery", "fastapi", "minio", "alembic", "usearch", "torch"} & set(loaded)


def test_markup_and_escape_codes_in_a_table_stay_text(demo, tmp_path):
    crop = shutil.copy(demo / "gallery/logo/brightfen/1.png", tmp_path / "\x1b[2J.png")
    shown = inkroute("gallery", "add", "logo", "[red]x[/red] :smile:", crop).stdout
    assert "[red]x[/red] :smile:" in shown
    assert "\ufffd[2J.png" in shown


def test_import_names_a_crop_that_is_out_of_place(demo, tmp_path):
    shutil.copytree(demo / "gallery/logo/corvane", tmp_path / "crops/Logos/corvane")
    shutil.copy(demo / "gallery/logo/brightfen/1.png", tmp_path / "crops/stray.png")
    good, stray = lines("gallery", "import", tmp_path / "crops", status=1)
    assert (good["kind"], good["name"], stray["error"]["code"]) == ("logo", "corvane", "bad_layout")


def test_rules_with_a_mistake_are_not_saved(tmp_path):
    (tmp_path / "rules.yaml").write_text("rules:\n  - name: a\n    when: {lgoo: b}\n    to: c\n")
    with pytest.raises(InputError, match="line 3"):
        inkroute("rules", "set", tmp_path / "rules.yaml")
    assert inkroute("rules", "show").stdout == ""


def test_a_key_is_shown_once_and_can_be_revoked():
    (made,) = lines("keys", "create", "scanner", "--role", "submit")
    inkroute("keys", "revoke", made["id"])
    (listed,) = lines("keys", "list")
    assert listed["revoked_at"]
    assert made["key"] not in str(listed)


def test_folders_open_in_order_without_clutter_or_loops(tmp_path):
    for name in ("b/2.png", "b/.DS_Store", "b/Thumbs.db", "a.png", ".git/x"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "b" / "loop").symlink_to(tmp_path)
    assert expand([tmp_path, tmp_path / "a.png"]) == [tmp_path / "a.png", tmp_path / "b/2.png"]


def die_on_poison(path):
    if path.name == "poison":
        os.kill(os.getpid(), signal.SIGKILL)
    return {}


def test_a_file_that_kills_its_process_costs_only_its_own_answer(tmp_path):
    files = [tmp_path / name for name in ("a", "poison", "b", "c")]
    answers = list(answer_all(files, die_on_poison, jobs=2))
    assert [line["source"] for line in answers] == list(map(str, files))
    assert [line["error"] and line["error"]["code"] for line in answers] == [None, "crashed", None, None]


def test_rules_are_checked_on_the_newest_mail_and_on_all_that_could_move(tmp_path, monkeypatch):
    monkeypatch.setattr(dry_runs, "DRY_RUN_DOCUMENTS", 1)
    rules = tmp_path / "rules.yaml"
    rules.write_text("rules: [{when: {metadata: {filename: '*routed*'}}, to: sales}]")
    inkroute("rules", "set", rules)
    for name in ("waiting.pdf", "routed.pdf", "newest-routed.pdf"):
        (tmp_path / name).write_bytes(printed(f"This is the letter that is called {name}"))
        inkroute("ingest", tmp_path / name)
    rules.write_text("rules: [{when: {metadata: {filename: '*'}}, to: legal}]")

    def moved(*options):
        return [Path(move["source"]).name for move in lines("rules", "check", rules, *options)]

    assert moved() == ["newest-routed.pdf", "waiting.pdf"]
    assert moved("--all") == ["newest-routed.pdf", "routed.pdf", "waiting.pdf"]
    assert "--all tries every one" in inkroute("rules", "check", rules).stderr


def test_a_table_of_single_lines_is_laid_out_as_one_that_folds(capsys):
    rows = [("株式会社 [b]x", "sales", 1), ("é", None, 22222)]
    print_table(("Name", "Goes to", "N"), rows)
    plain = capsys.readouterr().out
    print_table(("Name", "Goes to", "N"), [*rows, ("two\nlines", "", "")])
    assert len(plain.splitlines()) == 4 and capsys.readouterr().out.startswith(plain)


@pytest.mark.parametrize(
    ("family", "status"), [(InputError, 1), (SetupError, 3), (UnavailableError, 4), (BacklogError, 4)]
)
def test_an_error_exits_by_its_family_and_passes_no_escape_code(monkeypatch, capsys, family, status):
    def failing():
        raise family("some_code", "\x1b[2J.pdf is at fault.")

    monkeypatch.setattr(main, "cli", failing)
    with pytest.raises(SystemExit) as ending:
        main.main()
    assert (ending.value.code, capsys.readouterr().err) == (status, "inkroute: \ufffd[2J.pdf is at fault.\n")
