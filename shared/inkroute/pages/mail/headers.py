"""What a message's headers say, as plain text."""

import email.policy
import re
from codecs import BOM_UTF8
from collections import defaultdict
from email.message import Message
from email.parser import BytesHeaderParser
from email.utils import getaddresses

from inkroute.pages import messages
from inkroute.pages.mail.authentication import verdict
from inkroute.pages.wrappers.members import one_line

_HEADER_BYTES = 256 * 1024
_LONGEST_HEADER = 2000
_MAIL_SYSTEM = re.compile(r"(?i)(mailer-daemon|postmaster)(@|$)")
_ACTION = re.compile(r"(?im)^action:\s*(\w+)")
_DELIVERED = {"delivered", "relayed", "expanded"}


def headers_only(data: bytes) -> dict[str, str]:
    """From the start of a message, whatever follows."""
    try:
        return headers_of(parse_headers(data))
    except Exception:  # the email package documents no bounds on what an odd header makes it raise
        return {}


def parse_headers(data: bytes) -> Message:
    return BytesHeaderParser().parsebytes(data[:_HEADER_BYTES].removeprefix(BOM_UTF8))


def describe(message: Message, text: str = "", report: str = "") -> messages.Message:
    """`report` is the part of a delivery report that is written for programs."""
    every: defaultdict[str, list[str]] = defaultdict(list)
    for key, value in message.raw_items():
        every[key.lower()].append(" ".join(value[: 4 * _LONGEST_HEADER].split()))
    raw = defaultdict(str, {key: values[0] for key, values in every.items()})
    known = headers_of(message)
    name, author = _mailbox(raw["from"])
    failed, verified = verdict(every["authentication-results"][:10], raw["received-spf"], author)
    return messages.Message(
        subject=known.get("subject", ""),
        text=text,
        author=author,
        name=name,
        reply_to=_mailbox(raw["reply-to"])[1],
        to=known.get("to", ""),
        date=header_text(raw["date"]),
        automatic=_automatic(message, raw, known.get("from", ""), report),
        generated=raw["auto-submitted"].lower().startswith("auto-") or bool(raw["x-auto-response-suppress"]),
        personal=raw["sensitivity"].lower() in ("personal", "private"),
        is_envelope=raw["x-trasporto"].lower() == "posta-certificata",
        failed=failed,
        verified=verified,
    )


def _mailbox(header: str) -> tuple[str, str]:
    pairs = (pair for pair in getaddresses([header[:_LONGEST_HEADER]]) if "@" in pair[1])
    name, address = next(pairs, ("", ""))
    return header_text(name), header_text(address)


def _automatic(
    message: Message, raw: defaultdict[str, str], author: str, report: str
) -> messages.Automatic | None:
    """By RFC 3464, 8098 and 3834, and the headers of the servers that came before them."""
    if message.get_content_type() == "multipart/report":
        kind = str(message.get_param("report-type", "")).lower()
        if kind.endswith("disposition-notification"):
            return "read-receipt"
        if kind.endswith("delivery-status"):
            actions = {action.lower() for action in _ACTION.findall(report)}
            return "delivery-receipt" if actions and actions <= _DELIVERED else "bounce"
    submitted = raw["auto-submitted"].lower()
    has_no_return = raw["return-path"].replace(" ", "").lower() in ("<>", "<mailer-daemon>")
    if raw["x-failed-recipients"] or (_MAIL_SYSTEM.match(author) and (has_no_return or "auto-" in submitted)):
        return "bounce"
    is_a_reply = (
        submitted.startswith("auto-replied")
        or raw["x-autoreply"].lower() not in ("", "no", "false")
        or raw["x-autorespond"]
        or "auto_reply" in (raw["precedence"].lower(), raw["x-precedence"].lower())
    )
    return "auto-reply" if is_a_reply else None


def headers_of(message: Message) -> dict[str, str]:
    """The subject, and bare addresses: a display name is the sender's to choose, so no rule should see it."""
    raw: dict[str, str] = {}
    for key, value in message.raw_items():
        raw.setdefault(key.lower(), value[:_LONGEST_HEADER])
    found = {"subject": header_text(raw.get("subject"))}
    for key in ("from", "to"):
        pairs = getaddresses([" ".join(raw.get(key, "").split())])
        addresses = ", ".join(header_text(address) for _, address in pairs if "@" in address)
        found[key] = addresses or header_text(raw.get(key))
    return {key: value for key, value in found.items() if value}


def header_text(value: str | None) -> str:
    """One line of plain text from encoded words, or from bytes in UTF-8 or a Western code page."""
    raw = (value or "")[:_LONGEST_HEADER].encode(errors="surrogateescape")
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        text = raw.decode("cp1252", "replace")
    text = str(email.policy.default.header_factory("subject", " ".join(text.split())))
    return one_line(text)
