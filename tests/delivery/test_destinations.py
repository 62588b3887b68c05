import pytest

from inkroute.errors import SetupError
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute_workers.delivery import destinations
from tests.receivers import SECRET

GOOD = "destinations:\n  legal:\n    folder: Büro\n  archive: none\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_the_file_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    found = destinations.parse(
        GOOD.replace("\n", line_end).encode(encoding), Services(Settings(home=tmp_path))
    )
    assert (found["legal"].target.path, found["archive"]) == (tmp_path / "Büro", None)


@pytest.mark.parametrize("text", ["", "# later\n", "destinations:\n", "destinations: {}\n"])
def test_a_file_may_list_nothing_yet(text):
    assert destinations.parse(text.encode(), Services(Settings())) == {}


@pytest.mark.parametrize(
    ("entry", "line", "words"),
    [
        ("sales:\n    webhok: x", 6, "Did you mean 'webhook'?"),
        ("sales:\n    webhook: https://example.org", 6, "needs a `secret`"),
        (f"sales:\n    webhook: ftp://example.org\n    secret: {SECRET}", 6, "not a URL"),
        ("sales:\n    webhook: https://example.org\n    secret: hunter2", 7, "24 to 64 random bytes"),
        ("sales:\n    webhook: ${NOT_SET_ANYWHERE}", 6, "NOT_SET_ANYWHERE is not set"),
        ("sales:\n    folder: a\n    email: b@example.org", 6, "exactly one"),
        ("sales:\n    folder: a\n    secret: hunter2", 7, "a folder has no key 'secret'"),
        ("sales:\n    email: b@example.org", 6, "Add an `smtp` section"),
        ("sales:\n    bucket: post/sales", 6, "no lasting S3 server"),
        ("sales:\n    bucket: post/../x", 6, "NAME/PREFIX"),
        ("sales:\n    bucket: post\n    endpoint: nowhere", 6, "`endpoint` is not valid"),
        ("sales: /srv/sales", 5, "indented under it"),
        ("review: none", 5, "not delivered"),
        ("legal: none", 5, "given twice"),
        ("\tsales: none", 5, "tab"),
        ("sales: none\nsmtp:\n  host: mail:25\n  from: a@example.org", 7, "goes in `port`"),
        ("sales: none\nsmtp:\n  host: mail\n  from: a@example.org, b@example.org", 8, "one plain address"),
    ],
)
def test_a_mistake_is_reported_with_its_line_and_without_the_secret(entry, line, words):
    with pytest.raises(SetupError) as raised:
        destinations.parse(f"{GOOD}  {entry}\n".encode(), Services(Settings()))
    assert f"destinations.yaml, line {line}: " in str(raised.value)
    assert words in str(raised.value)
    assert "hunter2" not in str(raised.value)


def test_a_named_file_that_is_missing_is_an_error_but_the_homes_may_be_absent(tmp_path):
    assert destinations.load(Services(Settings(home=tmp_path))) is None
    with pytest.raises(SetupError, match="INKROUTE_DESTINATIONS"):
        destinations.load(Services(Settings(destinations=tmp_path / "typo.yaml")))
