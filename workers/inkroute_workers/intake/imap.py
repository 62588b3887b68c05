"""Signing in to an IMAP server, and what its failures mean."""

import ssl
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple
from functools import partial
from urllib.parse import urlsplit

from imapclient import IMAPClient
from imapclient.exceptions import (
    CapabilityError,
    IMAPClientAbortError,
    IMAPClientError,
    LoginError,
)

from inkroute.catalog.database import Catalog
from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings
from inkroute_workers.oauth import Grant, Tokens, xoauth2

_TIMEOUT_SECONDS = 20


def tokens_for(settings: Settings, catalog: Catalog, clock: Callable[[], float]) -> Tokens | None:
    """None unless some OAuth setting is given."""
    grant = _grant(settings)
    return Tokens(grant, catalog, settings.home, clock) if any(astuple(grant)) else None


def sign_in(settings: Settings, tokens: Tokens | None) -> IMAPClient:
    user, password = settings.imap_user, settings.imap_password
    if tokens and (mistake := _grant(settings).mistake()):
        raise SetupError("bad_setting", f"Check the INKROUTE_IMAP_OAUTH settings: {mistake}.")
    if user and tokens:
        return tokens.sign_in(lambda token: _session(settings, partial(_with_token, user, token)), LoginError)
    if not (user and password):
        raise SetupError(
            "bad_setting",
            "INKROUTE_IMAP_URL is set. Set INKROUTE_IMAP_USER and INKROUTE_IMAP_PASSWORD too, or for "
            "the password the INKROUTE_IMAP_OAUTH settings.",
        )
    # LOGIN is the one way that every server knows, but it carries only ASCII.
    log_in = IMAPClient.login if (user + password).isascii() else IMAPClient.plain_login
    return _session(settings, lambda client: log_in(client, user, password))


def _with_token(user: str, token: str, client: IMAPClient) -> None:
    """A server that refuses sends its reason as a second challenge, which must get an empty answer."""
    answers = iter([xoauth2(user, token).encode()])
    client.sasl_login("XOAUTH2", lambda _: next(answers, b""))


def _grant(settings: Settings) -> Grant:
    return Grant(
        settings.imap_oauth_token_url or "",
        settings.imap_oauth_client_id or "",
        settings.imap_oauth_client_secret,
        settings.imap_oauth_refresh_token,
        settings.imap_oauth_scope,
    )


def _session(settings: Settings, log_in: Callable[[IMAPClient], object]) -> IMAPClient:
    url = urlsplit(str(settings.imap_url))
    verified = ssl.create_default_context()
    client = IMAPClient(
        str(url.hostname), url.port, ssl=url.scheme == "imaps", ssl_context=verified, timeout=_TIMEOUT_SECONDS
    )
    try:
        if url.scheme == "imap":
            client.starttls(verified)
        log_in(client)
    except BaseException:
        hang_up(client)
        raise
    return client


def hang_up(client: IMAPClient) -> None:
    with suppress(OSError, IMAPClientError):
        client.shutdown()


@contextmanager
def explained(settings: Settings) -> Iterator[None]:
    server = urlsplit(str(settings.imap_url)).netloc
    try:
        yield
    except ssl.SSLCertVerificationError as error:
        raise SetupError(
            "imap_untrusted",
            f"The certificate of {server} is not trusted ({error.verify_message}). Check the host in "
            "INKROUTE_IMAP_URL, or name your certificate authority in SSL_CERT_FILE.",
        ) from error
    except CapabilityError as error:
        raise SetupError(
            "imap_untrusted", f"{server} does not offer STARTTLS. Use imaps:// in INKROUTE_IMAP_URL."
        ) from error
    except (OSError, IMAPClientError) as error:
        if isinstance(error, LoginError) and not isinstance(error.__context__, IMAPClientAbortError):
            secret = (
                "that the OAuth application may use its mailbox"
                if settings.imap_oauth_token_url
                else "INKROUTE_IMAP_PASSWORD"
            )
            raise SetupError(
                "imap_refused",
                f"{server} refused the sign-in ({error}). Check INKROUTE_IMAP_USER and {secret}.",
            ) from error
        raise UnavailableError(
            "imap_unavailable",
            f"The mailbox at {server} cannot be read ({error}). Check the server, and INKROUTE_IMAP_URL.",
        ) from error
