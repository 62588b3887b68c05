import pytest
from click.testing import CliRunner

from inkroute import Mailroom
from inkroute.errors import InputError
from inkroute.settings import Settings
from inkroute_workers.cli.main import cli
from tests.cli.running import inkroute, lines
from tests.mailroom.bills import bill


def test_fields_are_read_on_request_and_corrected_from_the_command_line_and_from_python(tmp_path):
    (file := tmp_path / "bill.pdf").write_bytes(bill())
    assert lines("analyze", file)[0]["fields"] == {}
    assert lines("analyze", file, "--fields")[0]["fields"]["total"]["value"] == "600.00"
    (stored,) = lines("ingest", file, "--fields")
    assert (stored["type"], stored["fields"]["number"]["value"]) == ("invoice", "70411")
    (corrected,) = lines("correct", stored["id"], "Total=1.880,00", "date=")
    assert (corrected["fields"]["total"]["value"], "date" in corrected["fields"]) == ("1880.00", False)
    assert corrected["corrected"] == ["date", "total"]
    with pytest.raises(InputError, match="may be 2026-03-04 or"):
        inkroute("correct", stored["id"], "due=3/4/2026")
    with Mailroom() as mailroom:
        now = mailroom.correct_fields(stored["id"], type="receipt")
        assert (now.type, now.value("total")) == ("receipt", "1880.00")
        assert mailroom.analyze(bill("9"), fields=True).fields["number"].value == "9"


def test_a_correction_is_reported_though_its_department_cannot_be_told(tmp_path):
    (file := tmp_path / "bill.pdf").write_bytes(bill())
    (rules := tmp_path / "rules.yaml").write_text("rules: [{when: always, to: accounts}]")
    inkroute("rules", "set", rules)
    (stored,) = lines("ingest", file, "--fields")
    (Settings.load().home / "destinations.yaml").write_text(
        f"destinations: {{accounts: {{folder: {file}/out}}}}"
    )
    result = CliRunner().invoke(cli, ["correct", stored["id"], "total=12.50"])
    assert "total: 12.50" in result.stdout
    assert "Mail for accounts is still owed" in str(result.exception)
