"""Forwarding by SMTP, with the original attached as it arrived."""

import mimetypes
import re
import smtplib
import ssl
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate
from functools import partial
from typing import ClassVar, Final

from inkroute.common.strings import printable
from inkroute.errors import InputError, UnavailableError
from inkroute_workers.delivery.parcel import Parcel
from inkroute_workers.oauth import Tokens, xoauth2

PORTS: Final = {"starttls": 587, "tls": 465, "none": 25}
"""The usual port for each kind of security."""
_TIMEOUT_SECONDS = 60
_ABOUT_THE_MESSAGE = re.compile(r"2\.3|3\.4|6\.\d+|7\.7")
"""Of the enhanced status codes (RFC 3463): too large, content that cannot be carried, and corrupt."""
_SUBJECTS = {
    "document.routed": "Mail for",
    "document.review": "Waiting in",
    "document.withdrawn": "Withdrawn from",
    "document.deleted": "Deleted from",
    "document.corrected": "Corrected for",
}


@dataclass(frozen=True)
class Relay:
    host: str
    port: int
    security: str
    sender: str
    login: tuple[str, str] | None = field(default=None, repr=False)
    oauth: tuple[str, Tokens] | None = field(default=None, repr=False)
    """The user, and where the user's tokens come from."""

    @contextmanager
    def session(self) -> Iterator[smtplib.SMTP]:
        try:
            with closing(self._signed_in()) as server:
                yield server
                with suppress(OSError):  # the mail has been accepted, however the goodbye goes
                    server.quit()
        except OSError as error:
            raise self._explained(error) from error

    def _signed_in(self) -> smtplib.SMTP:
        if not self.oauth:
            return self._opened(lambda server: self.login and server.login(*self.login))
        user, tokens = self.oauth
        return tokens.sign_in(
            lambda token: self._opened(partial(_with_token, user, token)), smtplib.SMTPAuthenticationError
        )

    def _opened(self, log_in: Callable[[smtplib.SMTP], object]) -> smtplib.SMTP:
        server = self._connect()
        try:
            if self.security == "starttls":
                server.starttls(context=ssl.create_default_context())
            log_in(server)
        except BaseException:
            server.close()
            raise
        return server

    def _connect(self) -> smtplib.SMTP:
        if self.security == "tls":
            context = ssl.create_default_context()
            return smtplib.SMTP_SSL(self.host, self.port, timeout=_TIMEOUT_SECONDS, context=context)
        return smtplib.SMTP(self.host, self.port, timeout=_TIMEOUT_SECONDS)

    def _explained(self, error: OSError) -> InputError | UnavailableError:
        code, words = getattr(error, "smtp_code", 0), getattr(error, "smtp_error", b"")
        if isinstance(error, smtplib.SMTPRecipientsRefused):
            ((code, words),) = error.recipients.values()
        if not code:
            return UnavailableError(
                "destination_unavailable", f"{self.host} cannot be used ({error}). Check the `smtp` settings."
            )
        said = printable(words.decode(errors="replace") if isinstance(words, bytes) else words)[:200]
        return (InputError if _refuses_the_message(code, said) else UnavailableError)(
            "delivery_refused",
            f"{self.host} answered {code} {said}. Check the address, the `smtp` settings and its limits.",
        )


@dataclass(frozen=True)
class Email:
    channel: ClassVar = "email"
    relay: Relay
    address: str

    def send(self, parcel: Parcel) -> None:
        message = self._message(parcel).as_bytes()
        with self.relay.session() as server:
            server.sendmail(self.relay.sender, [self.address], message)

    def check(self) -> None:
        with self.relay.session():
            pass

    def _message(self, parcel: Parcel) -> EmailMessage:
        """What the sender wrote goes in the body, and never in a header."""
        delivery, message = parcel.delivery, EmailMessage(SMTP.clone(cte_type="7bit"))
        message["From"], message["To"] = self.relay.sender, self.address
        message["Subject"] = f"{_SUBJECTS[delivery.event]} {delivery.destination}: {parcel.document_id}"
        message["Date"] = formatdate()
        message["Message-ID"] = f"<{parcel.event_id}@{self.relay.sender.partition('@')[2]}>"
        message["Auto-Submitted"] = "auto-generated"
        facts = _facts(parcel)
        message.set_content("\n".join(" ".join(printable(f"{name}: {text}").split()) for name, text in facts))
        for name, data in parcel.files():
            form = mimetypes.guess_type(name)[0] or ""
            # MIME allows no base64 for message/*, and any other encoding could alter the bytes.
            opaque = not form or form.startswith("message/")
            kind, subtype = ("application/octet-stream" if opaque else form).split("/")
            message.add_attachment(data, kind, subtype, filename=name)
        return message


def _refuses_the_message(code: int, said: str) -> bool:
    """Whether no change to the account or its settings would let this message through.

    Servers refuse a sender, or one who is over a daily limit, only after DATA, so the step says nothing.
    """
    if status := re.match(r"#?5\.(\d+\.\d+)\b", said):
        # Gmail refuses an attachment as 552 5.7.0.
        return bool(_ABOUT_THE_MESSAGE.fullmatch(status[1])) or (code, status[1]) == (552, "7.0")
    return code == 552


def _with_token(user: str, token: str, server: smtplib.SMTP) -> None:
    """The token follows the command, as it is often longer than a command may be (RFC 4954, section 4)."""
    answers = iter([xoauth2(user, token)])
    server.ehlo_or_helo_if_needed()
    server.auth("XOAUTH2", lambda challenge=None: next(answers, ""), initial_response_ok=False)


def _facts(parcel: Parcel) -> list[tuple[str, str]]:
    document = parcel.document
    if parcel.delivery.detail:
        return [(name, document[name]) for name in ("source", "to", "by", "note") if document.get(name)]
    facts = [("source", document["source"]), *document["metadata"].items()]
    facts += [("sent by", document["sender"]["name"])] if document["sender"] else []
    return facts + [("because", reason) for reason in (document["route"] or {}).get("because", ())]
