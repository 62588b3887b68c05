"""What the receiving server found of a message's origin (RFC 8601, RFC 7208)."""

import re
from collections.abc import Sequence
from itertools import takewhile

_COMMENT = re.compile(r"\([^()]*\)")
_RESULT = re.compile(r"(?:^|;)\s*(spf|dkim|dmarc)\s*=\s*(\w+)([^;]*)")
_DOMAIN = re.compile(r"(?:header\.(?:d|i|from)|smtp\.mailfrom)\s*=\s*\"?(?:[^\s@]*@)?([\w.-]+)")
_FAILURES = ("fail", "softfail", "hardfail")


def verdict(results: Sequence[str], received_spf: str, author: str) -> tuple[tuple[str, ...], bool]:
    """The checks that failed, and whether one vouches for the author's domain, which outweighs them.

    `results` are the Authentication-Results from the top. Only those of the last server count, since the
    author can write the others. Forwarding breaks SPF and a footer breaks DKIM, so one pass is enough.
    """
    headers = [_COMMENT.sub(" ", _COMMENT.sub(" ", each.lower())) for each in results]
    # Microsoft's servers give no name, and all their results in one header.
    servers = [each.partition(";")[0].strip() for each in headers]
    own = takewhile(lambda pair: pair[0] == servers[0], zip(servers, headers, strict=True))
    found = [result for _, header in own for result in _RESULT.findall(header)]
    if received_spf and all(method != "spf" for method, *_ in found):
        found.append(("spf", received_spf.lower().split()[0], ""))
    failed = tuple(dict.fromkeys(method.upper() for method, result, _ in found if result in _FAILURES))
    domain = author.lower().rpartition("@")[2]
    passed = (
        _DOMAIN.findall(about) or [domain] * (n == "dmarc") for n, result, about in found if result == "pass"
    )
    verified = "DMARC" not in failed and any(is_aligned(each, domain) for some in passed for each in some)
    return () if verified else failed, verified


def is_aligned(one: str, other: str) -> bool:
    """Whether two domains are one, or one lies within the other."""
    short, long = sorted((one, other), key=len)
    return "." in short and f".{long}".endswith(f".{short}")
