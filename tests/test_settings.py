from pathlib import Path

import pytest

from inkroute.errors import SetupError
from inkroute.settings import Settings


def test_an_empty_variable_is_unset():
    assert Settings.load({"INKROUTE_METHOD": "", "INKROUTE_RETENTION_DAYS": " "}) == Settings()


def test_values_are_parsed_and_those_given_win():
    environ = {"INKROUTE_HOME": "~/mail", "INKROUTE_METHOD": "default", "INKROUTE_RETENTION_DAYS": "30\n"}
    settings = Settings.load(environ, method="paper", home=None)
    assert (settings.home, settings.method, settings.retention_days) == (Path.home() / "mail", "paper", 30)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("METHOD", "best"),
        ("DATABASE_URL", "mysql://me:hunter2@db/mail"),
        ("DATABASE_URL", "postgresql://me:hunter2@db:port/mail"),
        ("DATABASE_URL", "sqlite:///:memory:"),
        ("REDIS_URL", "localhost:6379"),
        ("S3_ENDPOINT", "https://s3.example.org/bucket"),
        ("S3_BUCKET", "My Mail"),
        ("S3_ACCESS_KEY", "without-its-secret"),
        ("S3_MIRROR", "perhaps"),
        ("RETENTION_DAYS", "0"),
        ("IMAP_URL", "imaps://me:hunter2@mail.example.org/INBOX"),
        ("IMAP_URL", "mail.example.org"),
        ("BACKLOG_LIMIT", "many"),
    ],
)
def test_a_bad_value_names_its_variable_but_no_password(name, value):
    with pytest.raises(SetupError, match=f"INKROUTE_{name}") as refusal:
        Settings.load({f"INKROUTE_{name}": value})
    assert "hunter2" not in str(refusal.value)


def test_secrets_stay_out_of_logs():
    environ = {"INKROUTE_API_KEY": "hunter2", "INKROUTE_REDIS_URL": "redis://:hunter2@queue/0"}
    assert "hunter2" not in repr(Settings.load(environ))
