"""Several messages in one file."""

from itertools import islice, pairwise
from typing import BinaryIO

from inkroute.pages import limits
from inkroute.pages.mail.headers import headers_only
from inkroute.pages.sniff import MBOX_SEPARATOR
from inkroute.pages.wrappers.members import Budget, Member, Unpacked


def unpack(file: BinaryIO, budget: Budget) -> Unpacked:
    """Only the headers on which all agree are kept, so that no rule routes one message by another's."""
    data = file.read()
    limits.check_bytes(len(data), limits.MAX_MAIL_BYTES)
    starts = [found.start() + 1 for found in islice(MBOX_SEPARATOR.finditer(data), limits.MAX_MEMBERS)]
    budget.check(members=len(starts) + 1)
    messages = [data[start:end] for start, end in pairwise([0, *starts, len(data)])]
    first, *others = map(headers_only, messages)
    agreed = {key: value for key, value in first.items() if all(each.get(key) == value for each in others)}
    return Unpacked([Member(f"message {number}", each) for number, each in enumerate(messages, 1)], agreed)
