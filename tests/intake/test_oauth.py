from contextlib import closing
from hashlib import sha256

import pytest

from inkroute.errors import SetupError, UnavailableError
from tests.intake.account import letter
from tests.intake.provider import SECRET


@pytest.fixture
def provider(dovecot):
    dovecot.provider.asked.clear()
    return dovecot.provider


@pytest.fixture
def box(account, provider):
    settings = {
        "imap_password": None,
        "imap_oauth_token_url": f"{provider.url}/token",
        "imap_oauth_client_id": account.user,
        "imap_oauth_client_secret": SECRET,
    }
    return lambda **changes: closing(account.mailbox(**settings | changes))


def test_a_token_is_used_until_it_nears_its_end_and_renewed_if_it_is_revoked(account, box, provider):
    now = [0]
    with box(clock=lambda: now[0], imap_oauth_scope="mail/.default") as mailbox:
        for pages, (seconds, asked) in enumerate([(0, 1), (2000, 1), (3000, 2)], 1):
            now[0] = seconds
            account.receive(letter(pages))
            assert (account.look(mailbox), len(provider.asked)) == (["stored"], asked)
        mailbox.close()
        provider.tokens.clear()
        assert mailbox.check() == "0 waiting in INBOX"
    assert [(form["grant_type"], form["scope"]) for form in provider.asked] == [
        ("client_credentials", "mail/.default")
    ] * 3


def test_a_refresh_token_that_the_provider_replaces_survives_the_loss_of_the_machine(
    office, box, provider, tmp_path
):
    first = provider.consent()
    for machine in "abc":
        with box(imap_oauth_refresh_token=first, home=tmp_path / machine) as mailbox:
            assert mailbox.check() == "0 waiting in INBOX"
    stored = b"".join(file.read_bytes() for file in office.services.settings.home.glob("catalog.db*"))
    assert stored and not [token for token in provider.refresh_tokens if token.encode() in stored]


def test_a_refresh_token_in_a_home_of_format_2_is_used(account, box, provider):
    name = sha256(f"{provider.url}/token {account.user} spent".encode()).hexdigest()[:32]
    (folder := account.office.services.settings.home / "oauth").mkdir(parents=True)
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
