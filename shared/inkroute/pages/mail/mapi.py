"""The properties of Outlook's messages, which .msg and winmail.dat both store (MS-OXPROPS)."""

import codecs
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from enum import IntEnum
from itertools import islice

from inkroute.errors import InputError
from inkroute.pages import limits
from inkroute.pages.document import decoding
from inkroute.pages.limits import Budget
from inkroute.pages.mail import body_text, embedded
from inkroute.pages.mail.headers import describe, parse_headers
from inkroute.pages.messages import Automatic, Message
from inkroute.pages.wrappers.members import Member, absent, one_line

INTEGER, OBJECT, TEXT_8_BIT, TEXT_UTF16, BINARY = 0x0003, 0x000D, 0x001E, 0x001F, 0x0102
"""The types of a property."""
_OLE_OBJECT, _BY_REFERENCE = 6, (2, 3, 4, 7)
_CODE_PAGES: dict[object, str] = {
    **{28590 + part: f"iso8859-{part}" for part in range(1, 16)},
    **{10000: "mac-roman", 10006: "mac-greek", 10007: "mac-cyrillic", 10029: "mac-latin2"},
    **{20866: "koi8-r", 21866: "koi8-u", 38598: "iso8859-8", 20932: "euc-jp", 51932: "euc-jp"},
    **dict.fromkeys((50220, 50221, 50222), "iso2022-jp-ext"),
    **{20936: "gbk", 51936: "gbk", 52936: "hz", 54936: "gb18030", 50225: "iso2022-kr", 51949: "cp949"},
}
"""Those that Python does not know by number."""
_SYSTEM_PAGES = {
    1250: (28592,),
    1251: (20866, 21866, 28595),
    1252: (20127, 28591, 28605),
    1253: (28597,),
    1254: (28599,),
    1255: (28598, 38598),
    1256: (28596,),
    1257: (28594, 28603),
    932: (20932, 50220, 50221, 50222, 51932),
    936: (52936, 54936),
    949: (50225, 51949),
}
"""The Windows page of the systems that send mail in these Internet ones."""
_AUTOMATIC: dict[str, Automatic] = {
    r"report\..*\.(ndr|delayed)": "bounce",
    r"report\..*\.(dr|relayed|expanded)": "delivery-receipt",
    r"report\..*\.ipnn?rn": "read-receipt",
    r"ipm\.note\.rules\.(externaloof|oof|reply)template\b.*": "auto-reply",
}
"""By the message's class."""
_PERSONAL = (1, 2)

Properties = Mapping[int, bytes | str | int]


class Property(IntEnum):
    MESSAGE_CLASS = 0x001A
    SENSITIVITY = 0x0036
    SUBJECT = 0x0037
    TRANSPORT_HEADERS = 0x007D
    RECIPIENT_TYPE = 0x0C15
    SENDER_NAME = 0x0C1A
    SENDER_ADDRESS = 0x0C1F
    BODY = 0x1000
    RTF_BODY = 0x1009
    HTML_BODY = 0x1013
    DISPLAY_NAME = 0x3001
    ADDRESS = 0x3003
    DATA = 0x3701
    SHORT_NAME = 0x3704
    METHOD = 0x3705
    LONG_NAME = 0x3707
    CONTENT_ID = 0x3712
    SMTP_ADDRESS = 0x39FE
    INTERNET_CODE_PAGE = 0x3FDE
    CODE_PAGE = 0x3FFD
    SENDER_SMTP_ADDRESS = 0x5D01


def decoded(kind: int, value: bytes, code_page: object) -> bytes | str | int:
    """A stored value as text or a number, if its type is one."""
    if kind == INTEGER:
        return int.from_bytes(value[:4], "little")
    if kind not in (TEXT_8_BIT, TEXT_UTF16):
        return value
    encoding = "utf-16-le" if kind == TEXT_UTF16 else _encoding(code_page)
    return value.decode(encoding, "replace").rstrip("\0")


def code_page_of(properties: Properties) -> object:
    """Of a message's 8-bit strings. The Internet code page is only that of its body, but tells the script."""
    internet = properties.get(Property.INTERNET_CODE_PAGE)
    system = next((page for page, sent in _SYSTEM_PAGES.items() if internet in sent), internet)
    return properties.get(Property.CODE_PAGE) or system


def text(properties: Properties, *choices: Property) -> str:
    """The first of these that is given, as one line."""
    values = (properties.get(choice) for choice in choices)
    return next((one_line(value) for value in values if value and isinstance(value, str)), "")


def attachment(properties: Properties, data: bytes | None, cited: Collection[str]) -> Member:
    name = text(properties, Property.LONG_NAME, Property.SHORT_NAME, Property.DISPLAY_NAME) or "unnamed"
    if data is None or (not data and properties.get(Property.METHOD) in _BY_REFERENCE):
        return Member(name, fault=absent())
    if properties.get(Property.METHOD) == _OLE_OBJECT:
        return Member(name, data, "body")
    if not properties.get(Property.CONTENT_ID):
        return Member(name, data)
    place = embedded.place_of(name, text(properties, Property.CONTENT_ID), cited, is_attached=True)
    return Member(name, data, place, has_content_id=True)


def message_of(properties: Properties, headers: Mapping[str, str]) -> Message:
    """Mail that never left Exchange has no Internet headers, so `headers` are from the properties too."""
    sent = describe(parse_headers(str(properties.get(Property.TRANSPORT_HEADERS, "")).encode()))
    kind = text(properties, Property.MESSAGE_CLASS).lower()
    return replace(
        sent,
        subject=headers.get("subject", ""),
        text=_text_of(properties),
        author=sent.author or headers.get("from", ""),
        name=sent.name or text(properties, Property.SENDER_NAME),
        to=headers.get("to", ""),
        automatic=next((_AUTOMATIC[each] for each in _AUTOMATIC if re.fullmatch(each, kind)), sent.automatic),
        personal=sent.personal or properties.get(Property.SENSITIVITY) in _PERSONAL,
    )


def _text_of(properties: Properties) -> str:
    html, plain = properties.get(Property.HTML_BODY, b""), properties.get(Property.BODY, "")
    page = properties.get(Property.INTERNET_CODE_PAGE)
    if isinstance(html, bytes):
        found = body_text.from_html(html, _encoding(page) if page else None)
    else:
        found = body_text.from_html(str(html).encode(), "utf-8")
    found = found or body_text.from_plain(plain if isinstance(plain, bytes) else str(plain).encode(), None)
    packed = properties.get(Property.RTF_BODY)
    return _in_rtf(packed) if not found and isinstance(packed, bytes) else found


def _in_rtf(packed: bytes) -> str:
    """RTF that wraps HTML reads as its words too."""
    from inkroute.pages.office.draft import Draft
    from inkroute.pages.office.rtf import read_rtf
    from inkroute.pages.office.typesetting import Typed

    try:
        with decoding("RTF"):
            read_rtf(embedded.from_rtf(packed) or b"{}", draft := Draft(Budget()))
        return body_text.tidy(Typed(draft.body).text)
    except InputError:
        return body_text.tidy("", is_cut=True)


def read_body(properties: Properties, budget: Budget) -> tuple[list[Member], set[str]]:
    """The files in a message's text and the Content-IDs that it cites, from the richest of its forms."""
    found: list[Member] = []
    content = properties.get(Property.HTML_BODY)
    if not content and isinstance(rtf := properties.get(Property.RTF_BODY), bytes):
        if (content := embedded.from_rtf(rtf)) is None:
            cause = "The message's own text is too long, or damaged. Save it as .eml."
            return [Member("the message's text", fault=InputError("unsupported", cause))], set()
        found += islice(embedded.pictures_in_rtf(content), limits.MAX_MEMBERS + 1)
    content = content or properties.get(Property.BODY, b"")
    data = content if isinstance(content, bytes) else str(content).encode()
    found += islice(embedded.files_in_text(data, budget), limits.MAX_MEMBERS + 1)
    return found, embedded.cited_in(data)


def _encoding(code_page: object) -> str:
    """Python's name for a Windows code page. Outlook's own default serves for one that it lacks."""
    try:
        return codecs.lookup(_CODE_PAGES.get(code_page, f"cp{code_page}")).name
    except LookupError:
        return "cp1252"
