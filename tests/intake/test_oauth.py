from contextlib import closing
from dataclasses import replace
from hashlib import sha256

import pytest

from inkroute.errors import SetupError, UnavailableError
from inkroute_workers.intake.mailbox import Mailbox
from tests.intake.provider import SECRET
from tests.intake.test_mailbox import account, letter  # noqa: F401


@pytest.fixture
def provider(dovecot):
    dovecot.provider.asked.clear()
    return dovecot.provider


@pytest.fixture
def box(account, provider):  # noqa: F811
    def made(clock=lambda: 0, **changes):
        settings = {
            "imap_url": f"imaps://127.0.0.1:{account.server.tls_port}/",
            "imap_user": account.user,
            "imap_oauth_token_url": f"{provider.url}/token",
            "imap_oauth_client_id": account.user,
            "imap_oauth_client_secret": SECRET,
        }
        return closing(Mailbox(replace(account.office.services.settings, **settings | changes), clock))

    made.account = account
    return made


def test_a_token_is_used_until_it_nears_its_end_and_renewed_if_it_is_revoked(box, provider):
    now = [0]
    with box(lambda: now[0], imap_oauth_scope="mail/.default") as mailbox:
        for pages, (seconds, asked) in enumerate([(0, 1), (2000, 1), (3000, 2)], 1):
            now[0] = seconds
            box.account.receive(letter(pages))
            assert (box.account.look(mailbox), len(provider.asked)) == (["stored"], asked)
        mailbox.close()
        provider.tokens.clear()
        assert mailbox.check() == "0 waiting in INBOX"
    assert [(form["grant_type"], form["scope"]) for form in provider.asked] == [
        ("client_credentials", "mail/.default")
    ] * 3


def test_a_refresh_token_that_the_provider_replaces_survives_the_loss_of_the_machine(box, provider, tmp_path):
    first, catalog = provider.consent(), tmp_path / "shared.db"
    for machine in "abc":
        place = {"home": tmp_path / machine, "database_url": f"sqlite:///{catalog}"}
        with box(imap_oauth_refresh_token=first, **place) as mailbox:
            assert mailbox.check() == "0 waiting in INBOX"
    stored = b"".join(file.read_bytes() for file in tmp_path.glob("shared.db*"))
    assert not [token for token in provider.refresh_tokens if token.encode() in stored]


def test_a_refresh_token_in_a_home_of_format_2_is_used(box, provider):
    name = sha256(f"{provider.url}/token {box.account.user} spent".encode()).hexdigest()[:32]
    (folder := box.account.office.services.settings.home / "oauth").mkdir(parents=True)
    (folder / name).write_text(provider.consent())
    for _ in range(2):
        with box(imap_oauth_refresh_token="spent") as mailbox:
            assert mailbox.check() == "0 waiting in INBOX"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"imap_oauth_client_secret": "wrong"}, "invalid_client"),
        ({"imap_oauth_refresh_token": "revoked"}, "invalid_grant"),
        ({"imap_oauth_client_id": "someone@example.org"}, "may use its mailbox"),
        ({"imap_oauth_client_secret": None}, "client secret or a refresh token"),
        ({"imap_oauth_token_url": None}, "must be https"),
    ],
)
def test_a_refusal_is_a_setting_to_mend(box, changes, words):
    with box(**changes) as mailbox, pytest.raises(SetupError, match=words):
        mailbox.check()


def test_a_provider_that_is_down_is_an_outage(box, provider, monkeypatch):
    monkeypatch.setattr(provider, "is_down", True)
    with box() as mailbox, pytest.raises(UnavailableError, match="gave no token"):
        mailbox.check()
