"""The names of departments, which also name folders and metric labels."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from rapidfuzz import process
from rapidfuzz.distance import OSA, JaroWinkler

from inkroute.errors import InputError
from inkroute.names import REVIEW
from inkroute.results import Route

_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,62}")
_WORD = re.compile(r"[a-z]{2,}")
_ALIKE = 0.8
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
"""Names that Windows refuses for a folder."""


@dataclass(frozen=True)
class Reorganisation:
    """The department that each `former` name means now, and the departments that are `closed`."""

    former: Mapping[str, str] = field(default_factory=dict)
    closed: frozenset[str] = frozenset()

    def present(self, name: str) -> str:
        return self.former.get(name, name)

    def applied_to(self, route: Route) -> Route:
        """The route under today's names. Mail for a closed department waits, and none is suggested."""
        to, suggested = self.present(route.to), route.suggested and self.present(route.suggested)
        if to in self.closed:
            return Route(REVIEW, None, (f"it would go to {to}, which is closed", *route.because))
        if suggested in self.closed:
            because = (*route.because, f"{suggested} is closed")
            return replace(route, to=to, because=because, suggested=None, confidence=None)
        return replace(route, to=to, suggested=suggested)


def is_a_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text)) and not _DEVICE.fullmatch(text)


def checked_department(name: str) -> str:
    """The name itself, if it can be a department's. `review` passes."""
    if is_a_name(name):
        return name
    example = as_department(name)
    raise InputError(
        "bad_department",
        f"{name[:80]!r} cannot name a folder or a label. Use up to 63 small letters, digits, - and _, "
        f"as in {example if example and example != name else 'legal'!r}.",
    )


def as_department(text: str) -> str:
    """`Accounts Payable` as `accounts-payable`. Empty if the text has no Latin letter or digit."""
    plain = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9_]+", plain)).lstrip("_-")[:63]


def nearest(name: str, known: Collection[str]) -> str | None:
    """The known name that may be meant: one a slip away, or alike from the start, or with a word of this."""
    choices, words = sorted(known), set(_WORD.findall(name))
    alike = process.extractOne(name, choices, scorer=JaroWinkler.normalized_similarity, score_cutoff=_ALIKE)
    sharing = (each for each in choices if words.intersection(_WORD.findall(each)))
    return slip_of(name, choices) or (alike[0] if alike else next(sharing, None))


def slip_of(name: str, known: Collection[str]) -> str | None:
    """Another name that this may be mistyped for: one letter is off or swapped, or two in a long name.

    Short names and numbered ones, such as `ap` and `ar` or `team-1` and `team-2`, differ on purpose.
    """
    digits = re.findall(r"\d+", name)
    others = sorted(
        each for each in known if each != name and len(each) > 3 and re.findall(r"\d+", each) == digits
    )
    found = process.extractOne(name, others, scorer=OSA.distance, score_cutoff=1 + (len(name) > 8))
    return found[0] if found else None
