"""winmail.dat, in which Outlook packs a message's attachments (TNEF, MS-OXTNEF).

The tnefparse library is not used: it strips trailing zeros from attachments and reads a cut file in part.
"""

from collections.abc import Iterator
from typing import BinaryIO

from inkroute.pages.document import damaged, truncated
from inkroute.pages.limits import Budget
from inkroute.pages.mail import mapi
from inkroute.pages.mail.mapi import Property
from inkroute.pages.wrappers.members import Member, Unpacked

_NEXT_ATTACHMENT, _TITLE, _DATA, _ATTACHMENT_PROPERTIES = 0x9002, 0x8010, 0x800F, 0x9005
_SUBJECT, _BODY, _MESSAGE_PROPERTIES, _CODE_PAGE = 0x8004, 0x800C, 0x9003, 0x9007
_TEXTS = {_TITLE: Property.SHORT_NAME, _SUBJECT: Property.SUBJECT, _BODY: Property.BODY}
_LEVELS = (1, 2)
_NAMED, _MULTIPLE, _GUID = 0x8000, 0x1000, 16
_SIZES = {0x01: 4, 0x02: 4, 0x03: 4, 0x04: 4, 0x0A: 4, 0x0B: 4, 0x48: _GUID}
_SIZES |= dict.fromkeys((0x05, 0x06, 0x07, 0x14, 0x40), 8)
_OF_ANY_SIZE = (mapi.OBJECT, mapi.TEXT_8_BIT, mapi.TEXT_UTF16, mapi.BINARY)

_Values = dict[int, bytes | str | int]


def unpack(file: BinaryIO, budget: Budget) -> Unpacked:
    reader = _Reader(file.read())
    reader.take(6)
    message: _Values = {}
    attachments: list[_Values] = []
    code_page = 1252
    # Some writers end the file with a line break.
    while reader.left > 2:
        level, attribute, _ = reader.integer(1), reader.integer(2), reader.integer(2)
        if level not in _LEVELS:
            raise damaged("winmail.dat", "an attribute is garbled")
        value, _ = reader.take(reader.integer(4)), reader.integer(2)
        if level == 2 and (attribute == _NEXT_ATTACHMENT or not attachments):
            attachments.append({})
            budget.check(members=len(attachments))
        target = attachments[-1] if level == 2 else message
        if attribute == _CODE_PAGE:
            code_page = _Reader(value).integer(4)
        elif attribute == _DATA:
            target[Property.DATA] = value
        elif attribute in _TEXTS:
            target[_TEXTS[attribute]] = mapi.decoded(mapi.TEXT_8_BIT, value, code_page)
        elif attribute in (_ATTACHMENT_PROPERTIES, _MESSAGE_PROPERTIES):
            target |= _properties(_Reader(value), code_page)
    subject = mapi.text(message, Property.SUBJECT)
    headers = {"subject": subject} if subject else {}
    return Unpacked(_members(message, attachments, budget), headers, mapi.message_of(message, headers))


def _members(message: _Values, attachments: list[_Values], budget: Budget) -> Iterator[Member]:
    in_body, cited = mapi.read_body(message, budget)
    yield from in_body
    for properties in attachments:
        data = properties.get(Property.DATA)
        yield mapi.attachment(properties, data if isinstance(data, bytes) else None, cited)


def _properties(reader: "_Reader", code_page: int) -> _Values:
    found: _Values = {}
    for _ in range(reader.integer(4)):
        kind, id_ = reader.integer(2), reader.integer(2)
        if id_ >= _NAMED:
            reader.take(_GUID)
            is_text, number = reader.integer(4), reader.integer(4)
            reader.take_padded(number if is_text else 0)
        single = kind & ~_MULTIPLE
        if single not in _SIZES and single not in _OF_ANY_SIZE:
            raise damaged("winmail.dat", "a property has no known type")
        for _ in range(reader.integer(4) if kind & _MULTIPLE or single in _OF_ANY_SIZE else 1):
            value = reader.take_padded(_SIZES.get(single) or reader.integer(4))
            # An object, such as an attached message, starts with the id of its interface.
            found[id_] = mapi.decoded(single, value[_GUID:] if single == mapi.OBJECT else value, code_page)
    return found


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data, self.left = data, len(data)

    def take(self, count: int) -> bytes:
        if count > self.left:
            raise truncated("winmail.dat")
        start = len(self._data) - self.left
        self.left -= count
        return self._data[start : start + count]

    def take_padded(self, count: int) -> bytes:
        value = self.take(count)
        self.take(min(-count % 4, self.left))
        return value

    def integer(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")
