import json
import os
import ssl
from base64 import b64encode
from contextlib import closing, contextmanager
from dataclasses import replace
from email import message_from_bytes, policy
from email.message import EmailMessage
from types import SimpleNamespace

import pytest

from inkroute.mailroom.archive import images
from inkroute.mailroom.flow import submission
from inkroute.settings import Settings
from inkroute.storage import open_store
from inkroute_workers.delivery import destinations
from inkroute_workers.delivery.attempts import attempts_for
from inkroute_workers.stack.ports import free_port
from tests import needs
from tests.delivery.office import PAGE
from tests.intake.provider import SECRET as CLIENT_SECRET
from tests.intake.provider import Provider
from tests.receivers import SECRET

STEERING = {
    "source": "../../elsewhere/run.exe\r\nBcc: x@example.org",
    "subject": "Grüße\r\nBcc: x@example.org",
}


def hook(endpoint, secret=SECRET):
    return f"legal: {{webhook: '{endpoint.url}', secret: {secret}}}"


def test_a_webhook_verifies_under_the_old_and_the_new_secret_and_no_other(office, endpoints):
    endpoint, (new, other) = endpoints(), ("whsec_" + b64encode(each * 24).decode() for each in (b"n", b"o"))
    office.configure(hook(endpoint, f"[{new}, {SECRET}]"))
    id_ = office.route(**STEERING)
    assert office.attempt() == ["delivered"]
    assert office.attempt() == []
    (event,) = endpoint.events()
    assert endpoint.events(new) == [event]
    assert (event["type"], event["data"]["id"], event["data"]["route"]["to"]) == (
        "document.routed",
        id_,
        "legal",
    )
    with pytest.raises(Exception, match="No matching signature"):
        endpoint.events(other)


def test_a_refused_webhook_waits_and_then_comes_again_as_the_same_event(office, endpoints):
    endpoint = endpoints(500)
    office.configure(hook(endpoint))
    id_ = office.route()
    assert office.attempt() == ["postponed"]
    owed = office.delivery(id_)
    assert "HTTP 500" in owed.error and "/hook" not in owed.error
    assert owed.due_at >= owed.created_at + 4
    endpoint.status = 200
    assert office.attempt() == ["delivered"]
    (first, headers), (second, again) = endpoint.requests
    assert first == second
    assert headers["webhook-id"] == again["webhook-id"] == f"evt_{id_}"


def test_a_redirect_is_not_followed(office, endpoints):
    elsewhere = endpoints()
    office.configure(hook(endpoints(307, [("Location", elsewhere.url)])))
    id_ = office.route()
    assert office.attempt() == ["postponed"]
    assert "Redirects are not followed" in office.delivery(id_).error
    assert not elsewhere.requests


def test_an_endpoint_that_is_gone_fails_the_delivery_until_it_is_retried(office, endpoints):
    endpoint = endpoints(410)
    office.configure(hook(endpoint))
    id_ = office.route()
    assert office.attempt() + office.attempt() == ["failed"]
    endpoint.status = 204
    submission.retry(office.services, id_, "test")
    assert office.attempt() == ["delivered"]


def test_a_folder_gets_the_original_and_its_event_under_names_that_no_sender_chose(office, tmp_path):
    office.configure("legal: {folder: ../Post  für uns}")
    id_, folder, umask = office.route(**STEERING), tmp_path / "Post  für uns", os.umask(0o027)
    try:
        assert office.attempt() == ["delivered"]
    finally:
        os.umask(umask)
    assert {each.name for each in tmp_path.iterdir()} == {"home", folder.name}
    assert {each.name: each.stat().st_mode & 0o777 for each in folder.iterdir()} == {
        f"{id_}.png": 0o640,
        f"{id_}.json": 0o640,
    }
    assert (folder / f"{id_}.png").read_bytes() == images.original(office.services, id_)
    assert json.loads((folder / f"{id_}.json").read_bytes())["data"]["source"] == STEERING["source"]


def test_a_folder_that_cannot_be_written_is_tried_again(office, tmp_path):
    (tmp_path / "share").touch()
    office.configure("legal: {folder: ../share/legal}")
    id_ = office.route()
    assert office.attempt() == ["postponed"]
    assert office.delivery(id_).error.startswith("The folder legal cannot be written to (")
    (tmp_path / "share").unlink()
    assert office.attempt() == ["delivered"]


def test_a_bucket_gets_both_files_under_its_prefix(office, s3_server, monkeypatch):
    server = Settings.load(s3_server.environment())
    monkeypatch.setenv("LEGAL_SECRET", server.s3_secret_key)
    office.configure(
        f"legal: {{bucket: post/in/legal, endpoint: '{server.s3_endpoint}', "
        f"access_key: {server.s3_access_key}, secret_key: '${{LEGAL_SECRET}}'}}"
    )
    id_, bucket = office.route(**STEERING), open_store(replace(server, s3_bucket="post"))
    assert office.attempt() == ["delivered"]
    assert bucket.get(f"in/legal/{id_}.png") == images.original(office.services, id_)
    assert json.loads(bucket.get(f"in/legal/{id_}.json"))["id"] == f"evt_{id_}"


@contextmanager
def mail_server(office, settings, hooks=(), **options):
    """A real SMTP server, which the office is told of."""
    inbox = SimpleNamespace(answer="250 OK", envelopes=[], **dict(hooks))

    async def take(_server, _session, envelope):
        inbox.envelopes.append(envelope)
        return inbox.answer

    inbox.handle_DATA = take
    server = needs.module("aiosmtpd.controller").Controller(
        inbox, hostname="127.0.0.1", port=free_port(), ready_timeout=60, **options
    )
    relay = f"smtp: {{host: 127.0.0.1, port: {server.port}, from: post@example.org, {settings}}}"
    office.configure("legal: {email: legal@example.org}", relay)
    server.start()
    try:
        yield inbox
    finally:
        server.stop()


def test_a_forward_carries_the_original_exactly_and_no_header_of_the_senders(office):
    original = EmailMessage()
    original["From"], original["Subject"] = "someone@example.net", "A scan"
    original.add_attachment(PAGE, "image", "png", filename="scan.png")
    id_ = office.route(data=original.as_bytes(), **STEERING)
    with mail_server(office, "security: none") as inbox:
        assert office.attempt() == ["delivered"]
    (envelope,) = inbox.envelopes
    message = message_from_bytes(envelope.content, policy=policy.default)
    assert envelope.rcpt_tos == ["legal@example.org"]
    assert not [value for value in message.values() if "x@example" in value or "elsewhere" in value]
    assert message["Message-ID"] == f"<evt_{id_}@example.org>"
    assert "Grüße" in message.get_body().get_content()
    attached = next(message.iter_attachments())
    assert (attached.get_filename(), attached.get_content()) == (f"{id_}.eml", original.as_bytes())


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        ("451 Later", "postponed"),
        ("550 5.4.5 Daily user sending limit exceeded", "postponed"),
        ("554 5.2.252 SendAsDenied", "postponed"),
        ("554 SendAsDenied", "postponed"),
        ("552 5.2.2 Mailbox full", "postponed"),
        ("552 Too large", "failed"),
        ("550 5.3.4 Message too big", "failed"),
        ("554 5.6.0 Corrupt content", "failed"),
        ("552 5.7.0 Blocked attachment", "failed"),
    ],
)
def test_only_a_refusal_of_the_message_itself_is_final(office, answer, outcome):
    id_ = office.route()
    with mail_server(office, "security: none") as inbox:
        inbox.answer = answer
        assert office.attempt() == [outcome]
    assert answer in office.delivery(id_).error


def test_by_default_nothing_is_sent_to_a_server_without_tls(office):
    office.route()
    with mail_server(office, "user: post, password: secret") as inbox:
        assert office.attempt() == ["postponed"]
    assert not inbox.envelopes


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:Requiring AUTH")
@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_a_login_goes_only_to_a_server_whose_certificate_is_trusted(office, security, tmp_path, monkeypatch):
    authority, context, logins = needs.module("trustme").CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")

    def admit(*asked):
        logins.append(tuple(asked[-1]))
        return needs.module("aiosmtpd.smtp").AuthResult(success=True)

    office.route()
    options = {"tls_context" if security == "starttls" else "ssl_context": context, "auth_require_tls": False}
    with mail_server(
        office, f"security: {security}, user: post, password: pw", authenticator=admit, **options
    ):
        assert (office.attempt(), logins) == (["postponed"], [])
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        assert (office.attempt(), logins) == (["delivered"], [(b"post", b"pw")])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_smtp_signs_in_with_a_token_and_renews_one_that_is_refused(office):
    result = needs.module("aiosmtpd.smtp").AuthResult

    async def admit(server, _arguments):
        user, token, *_ = (await server.challenge_auth("")).decode().split("\x01")
        if provider.tokens.get(token.removeprefix("auth=Bearer ")) == user.removeprefix("user="):
            return result(success=True)
        await server.challenge_auth('{"status":"401"}')
        return result(success=False, handled=False)

    with closing(Provider()) as provider:
        oauth = f"token_url: '{provider.url}/token', client_id: post, client_secret: '{CLIENT_SECRET}'"
        settings = f"security: none, user: post, oauth: {{{oauth}}}"
        with mail_server(office, settings, {"auth_XOAUTH2": admit}, auth_require_tls=False) as inbox:
            known, asked = destinations.load(office.services), []
            for revoke in (False, False, True):
                office.route()
                if revoke:
                    provider.tokens.clear()
                assert [each.outcome for each in attempts_for(office.services, known, "legal")] == [
                    "delivered"
                ]
                asked.append(len(provider.asked))
    assert (asked, len(inbox.envelopes)) == ([1, 1, 2], 3)
