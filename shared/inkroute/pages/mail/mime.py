"""A MIME message (.eml), and an mbox of several."""

import io
import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import suppress
from email.errors import (
    CloseBoundaryNotFoundDefect,
    MissingHeaderBodySeparatorDefect,
    StartBoundaryNotFoundDefect,
)
from email.message import Message
from email.parser import BytesFeedParser
from itertools import islice, pairwise
from typing import Any, BinaryIO

from inkroute.errors import InputError
from inkroute.pages import limits, messages
from inkroute.pages.document import damaged, truncated
from inkroute.pages.limits import Budget
from inkroute.pages.mail import body_text, embedded
from inkroute.pages.mail.headers import describe, header_text, headers_of, headers_only
from inkroute.pages.sniff import MBOX_SEPARATOR, blocks, format_of
from inkroute.pages.wrappers.members import Member, Unpacked, absent, encrypted

_DEEPEST = 20
_ENVELOPE_TYPES = re.compile(
    r"application/(x-)?(pkcs7-signature|pgp-signature|pgp-keys|applefile)|text/(x-)?vcard"
)
_REPORT_TYPES = re.compile(r"message/(global-)?(delivery-status|disposition-notification)")
_SPLIT_BODY = re.compile(r"ATT\d+\.(txt|html?)", re.IGNORECASE)
_CERTIFIED_POST = re.compile(rb"""<postacert\s[^>]{0,200}?\btipo=["']posta-certificata["']""")
"""The transport record of Italian certified mail (RFC 6109). That of a receipt has another type."""
_ESCAPED_FROM = re.compile(rb"\n>(?=>*From )")
_PART_HEADER = re.compile(r"(?im)^content-(type|disposition):")


def unpack(file: BinaryIO, budget: Budget) -> Unpacked:
    limits.check_bytes(file.seek(0, io.SEEK_END), limits.MAX_MAIL_BYTES)
    message = _parse(file, budget)
    described = _described(message, depth=0)
    if not described.is_report:
        return Unpacked(_members(message, budget), headers_of(message), described)
    # A report returns only the start of a long message.
    returned: list[Member] = []
    with suppress(InputError):
        for member in islice(_of_message(message, budget, None, depth=0), limits.MAX_MEMBERS + 1):
            returned.append(member)
    return Unpacked(returned, headers_of(message), described)


def unpack_mbox(file: BinaryIO, budget: Budget) -> Unpacked:
    """Only the headers on which all agree are kept, so that no rule routes one message by another's.

    The standard `mailbox` needs a path, and starts a message at any line that begins with "From ".
    """
    data = file.read()
    limits.check_bytes(len(data), limits.MAX_MAIL_BYTES)
    starts = [found.start() + 1 for found in islice(MBOX_SEPARATOR.finditer(data), limits.MAX_MEMBERS)]
    budget.check(members=len(starts) + 1)
    # Left escaped, a line that begins with "From" would pass for a quotation.
    mails = [_ESCAPED_FROM.sub(b"\n", data[start:end]) for start, end in pairwise([0, *starts, len(data)])]
    first, *others = map(headers_only, mails)
    agreed = {key: value for key, value in first.items() if all(each.get(key) == value for each in others)}
    return Unpacked([Member(f"message {number}", each) for number, each in enumerate(mails, 1)], agreed)


def _described(message: Message, depth: int) -> messages.Message:
    reports = (part for part in _children(message) if part.get_content_type().endswith("delivery-status"))
    fields = (
        f"Action: {each.get('action')}" for part in reports for each in _children(part) if "action" in each
    )
    return describe(message, body_text.tidy(_text(message, depth)), "\n".join(fields))


def _text(part: Message, depth: int) -> str:
    """Of alternatives the last that has words, since that is the one a reader is shown."""
    if part.get_content_maintype() == "multipart" and depth < _DEEPEST:
        if part.get_content_subtype() == "alternative":
            return next(filter(None, (_text(child, depth + 1) for child in reversed(_children(part)))), "")
        return "\n\n".join(filter(None, (_text(child, depth + 1) for child in _children(part))))
    kind = part.get_content_type()
    if kind not in ("text/plain", "text/html") or not _is_body(part):
        return ""
    content, charset = _content(part), part.get_content_charset()
    if content.startswith(b"%PDF-"):
        return ""
    if kind == "text/html":
        return body_text.from_html(content, charset)
    form, spaces = (str(part.get_param(name, "")).lower() for name in ("format", "delsp"))
    return body_text.from_plain(content, charset, form == "flowed", spaces == "yes")


def _attached(message: Message, budget: Budget, open_end: Message | None, depth: int) -> Member:
    members = list(islice(_of_message(message, budget, open_end, depth), limits.MAX_MEMBERS + 1))
    return Member("", is_mime_part=True, opened=Unpacked(members, message=_described(message, depth)))


def _members(message: Message, budget: Budget) -> Iterator[Member]:
    """Some mailers leave out the closing boundary, so without one the last part must prove whole."""
    is_open, last = _ends_open(message), _last_part(message)
    if is_open and not _looks_whole(last):
        raise truncated("mail")
    found = False
    for member in _of_message(message, budget, last if is_open else None, depth=0):
        found = found or not member.opened or bool(member.opened.members)
        yield member
    if is_open and not found:
        raise truncated("mail")


def _of_message(message: Message, budget: Budget, open_end: Message | None, depth: int) -> Iterator[Member]:
    """A forwarded message has a text of its own, which alone can cite its pictures."""
    cited = set[str]().union(*(embedded.cited_in(_content(part)) for part in _texts(message, depth)))
    yield from _walk(message, budget, open_end, depth, cited)
    yield from _unnamed_files(message, depth)


def _unnamed_files(part: Message, depth: int) -> Iterator[Member]:
    """Text that is sent as the body and is no wording, such as an invoice's XML. Alternatives add nothing."""
    kind = part.get_content_subtype()
    if part.get_content_maintype() == "multipart" and kind != "alternative" and depth < _DEEPEST:
        for child in _children(part):
            yield from _unnamed_files(child, depth + 1)
    elif _is_body(part) and kind not in ("plain", "html"):
        content = _content(part)
        # Anything that has pages of its own would renumber stored mail.
        if content.strip() and not format_of(io.BytesIO(content)):
            yield Member(_name(part), content, charset=part.get_content_charset())


def _texts(part: Message, depth: int) -> Iterator[Message]:
    if _is_body(part):
        yield part
    elif part.get_content_maintype() == "multipart" and depth < _DEEPEST:
        for child in _children(part):
            yield from _texts(child, depth + 1)


def _walk(
    part: Message, budget: Budget, open_end: Message | None, depth: int, cited: set[str]
) -> Iterator[Member]:
    kind = part.get_content_type()
    if depth > _DEEPEST:
        raise damaged("mail", f"its parts are nested more than {_DEEPEST} deep")
    if kind == "message/partial":
        raise _split_message(part)
    if _has_defect(part, StartBoundaryNotFoundDefect):
        raise truncated("mail")
    if kind == "multipart/encrypted":
        yield Member("encrypted message", fault=encrypted("message"))
    elif kind == "message/external-body" or "x-mozilla-cloud-part" in part:
        yield Member(_name(part), fault=absent())
    elif _REPORT_TYPES.fullmatch(kind):
        return
    elif kind.startswith("message/") and part.is_multipart() and _is_base64(part):
        # Forbidden for a forwarded message, yet sent; the parser takes the code for the body.
        encoded = "".join(str(child.get_payload()) for child in _children(part))
        inner = _parse(io.BytesIO(embedded.from_base64(encoded.encode())), budget)
        yield _attached(inner, budget, None, depth + 1)
    elif kind.startswith("message/") and part.is_multipart():
        for child in _children(part):
            yield _attached(child, budget, open_end, depth + 1)
    elif part.is_multipart():
        for child in _children(part):
            yield from _walk(child, budget, open_end, depth + 1, cited)
        if _PART_HEADER.search(part.epilogue or ""):
            yield Member(
                "parts after the end of the message", fault=damaged("mail", "it goes on past its end")
            )
    elif not _ENVELOPE_TYPES.fullmatch(kind):
        yield from _leaf(part, budget, cited, may_be_cut=part is open_end)


def _leaf(part: Message, budget: Budget, cited: set[str], may_be_cut: bool) -> Iterator[Member]:
    name, content = _name(part), _content(part)
    if _is_body(part) and not content.startswith(b"%PDF-"):
        yield from embedded.files_in_text(content, budget)
        return
    if name == "daticert.xml" and _CERTIFIED_POST.search(content, 0, 1024):
        return
    is_attached = part.get_content_disposition() == "attachment"
    yield Member(
        name,
        content,
        embedded.place_of(name, str(part.get("content-id", "")), cited, is_attached),
        is_mime_part=not _is_body(part),
        is_text=part.get_content_maintype() == "text",
        may_be_cut=may_be_cut,
        has_content_id="content-id" in part,
        charset=part.get_content_charset(),
    )


def _is_body(part: Message) -> bool:
    if part.get_content_maintype() != "text" or _ENVELOPE_TYPES.fullmatch(part.get_content_type()):
        return False
    if part.get_filename():
        return bool(_SPLIT_BODY.fullmatch(_name(part)))
    return part.get_content_disposition() != "attachment"


def _parse(file: BinaryIO, budget: Budget) -> Message:
    for block in blocks(file):
        budget.count("lines", block.count(b"\n") + block.count(b"\r") - block.count(b"\r\n"))
    parts = 0

    class Counted(Message):
        def __init__(self, **options: Any) -> None:
            nonlocal parts
            budget.check(members=(parts := parts + 1))
            super().__init__(**options)

        def set_raw(self, name: str, value: str) -> None:
            budget.count("headers")
            super().set_raw(name, value)

    # The default, older policy leaves headers as text, so an odd one cannot fail the message.
    parser = BytesFeedParser(Counted)
    file.seek(0)
    parser.feed(file.read(3).removeprefix(BOM_UTF8))
    while block := file.read(65_536):
        parser.feed(block)
    return parser.close()


def _children(part: Message) -> list[Message]:
    payload = part.get_payload()
    return [child for child in payload if isinstance(child, Message)] if isinstance(payload, list) else []


def _last_part(part: Message) -> Message:
    while children := _children(part):
        part = children[-1]
    return part


def _ends_open(part: Message) -> bool:
    """Whether the outermost multipart lacks its closing boundary."""
    while part.get_content_maintype() == "message" and (children := _children(part)):
        part = children[-1]
    return _has_defect(part, CloseBoundaryNotFoundDefect)


def _looks_whole(part: Message) -> bool:
    text = str(part.get_payload()).rstrip()
    if not text or not part.keys() or _has_defect(part, MissingHeaderBodySeparatorDefect):
        return False
    return not _is_base64(part) or len(text[text.rfind("\n") + 1 :]) % 4 == 0


def _split_message(part: Message) -> InputError:
    number, total = (header_text(str(part.get_param(key, "?")))[:6] for key in ("number", "total"))
    return InputError(
        "unsupported",
        f"The message is part {number} of {total} of a split message (message/partial). "
        "Turn off splitting in the scanner or mail program, and send it whole.",
    )


def _name(part: Message) -> str:
    return header_text(part.get_filename()) or f"unnamed {part.get_content_type()}"


def _content(part: Message) -> bytes:
    if _is_base64(part):
        # `get_payload(decode=True)` splits the text into lines, at thrice its size, and stops at any padding.
        return embedded.from_base64(str(part.get_payload()).encode("ascii", "ignore"))
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _has_defect(part: Message, kind: type) -> bool:
    return any(isinstance(defect, kind) for defect in part.defects)


def _is_base64(part: Message) -> bool:
    return str(part.get("content-transfer-encoding", "")).strip().lower() == "base64"
