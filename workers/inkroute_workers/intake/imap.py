"""Signing in to an IMAP server, and what its failures mean."""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

from imapclient import IMAPClient
from imapclient.exceptions import (
    CapabilityError,
    IMAPClientAbortError,
    IMAPClientError,
    IMAPClientReadOnlyError,
    LoginError,
)

from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings

_TIMEOUT_SECONDS = 20


def sign_in(settings: Settings) -> IMAPClient:
    url, user, password = urlsplit(str(settings.imap_url)), settings.imap_user, settings.imap_password
    if not (user and password):
        raise SetupError(
            "bad_setting", "INKROUTE_IMAP_URL is set. Set INKROUTE_IMAP_USER and INKROUTE_IMAP_PASSWORD too."
        )
    verified = ssl.create_default_context()
    client = IMAPClient(
        str(url.hostname), url.port, ssl=url.scheme == "imaps", ssl_context=verified, timeout=_TIMEOUT_SECONDS
    )
    try:
        if url.scheme == "imap":
            client.starttls(verified)
        # LOGIN is the one way that every server knows, but it carries only ASCII.
        (client.login if (user + password).isascii() else client.plain_login)(user, password)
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
    except IMAPClientReadOnlyError as error:
        raise read_only() from error
    except (OSError, IMAPClientError) as error:
        if isinstance(error, LoginError) and not isinstance(error.__context__, IMAPClientAbortError):
            raise SetupError(
                "imap_refused",
                f"{server} refused the sign-in ({error}). "
                "Check INKROUTE_IMAP_USER and INKROUTE_IMAP_PASSWORD.",
            ) from error
        raise UnavailableError(
            "imap_unavailable",
            f"The mailbox at {server} cannot be read ({error}). Check the server, and INKROUTE_IMAP_URL.",
        ) from error


def read_only() -> SetupError:
    return SetupError(
        "imap_read_only",
        "Messages in the mailbox cannot be marked. Let INKROUTE_IMAP_USER set flags on them.",
    )
