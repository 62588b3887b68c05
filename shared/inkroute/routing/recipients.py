"""Which listed recipient mail is addressed to. Names must agree letter for letter, but for umlauts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from inkroute.facts.layout import Sheet
from inkroute.facts.message_page import MessagePage
from inkroute.facts.reading import read_facts
from inkroute.facts.recipients import family_key, greeted, name_words, other_names, recipient_key
from inkroute.facts.values import Fact
from inkroute.text.folding import written_out
from inkroute.values import MarkedPage

_NOBODY, _PERHAPS, _WITH_OTHER_MIDDLE_NAMES, _SAME = range(4)


class Listed(NamedTuple):
    name: str
    key: str
    department: str


class Addressed(NamedTuple):
    """A name on the mail, and the departments of those whom it fits. A surname alone is not `sure`."""

    fact: Fact
    departments: tuple[str, ...]
    sure: bool = True

    @property
    def doubt(self) -> str | None:
        choice = " or ".join(self.departments)
        if not self.sure:
            return f'"{self.fact.value}" may be a listed recipient in {choice}, but the name is not whole'
        return f'several people are called "{self.fact.value}", in {choice}' if self.departments[1:] else None


@dataclass(frozen=True)
class Addressees:
    """`listed` each have one department, people first. `doubtful` are the people who may have another.

    `keys` are those of every name in the address, listed or not.
    """

    listed: Sequence[tuple[Fact, str]] = ()
    doubtful: Sequence[Addressed] = ()
    keys: frozenset[str] = frozenset()


class Recipients:
    def __init__(self, listed: Iterable[Listed] = ()) -> None:
        self._families: dict[str, list[Listed]] = defaultdict(list)
        self.departments: set[str] = set()
        for each in listed:
            self._families[family_key(each.key)].append(each)
            self.departments.add(each.department)

    def __bool__(self) -> bool:
        return bool(self.departments)

    def addressed_on(self, pages: Sequence[MarkedPage]) -> Addressees:
        """By the address and the salutation of these pages, never by their text."""
        found, keys = list[Addressed](), set[str]()
        for page in pages:
            sheet, stated = Sheet.of(page), read_facts(page).of("person", "unit")
            # An address in a message's text is one that it speaks of.
            untitled = () if isinstance(page, MessagePage) else other_names(sheet)
            names = {fact.value: fact for fact in (*untitled, *stated)}
            # A letter to one person may greet another, so the address comes first.
            greeting = [] if any(fact.kind == "person" for fact in stated) else list(greeted(sheet))
            keys.update(recipient_key(fact.value) for fact in (*names.values(), *greeting))
            own = [each for fact in names.values() for each in self._fitting(fact, titled=fact in stated)]
            people = any(each.fact.kind == "person" for each in own)
            found += own if people else [*own, *(n for fact in greeting for n in self._fitting(fact, False))]
        units = {each.departments[0] for each in found if each.fact.kind == "unit" and not each.doubt}
        listed, doubtful = [], []
        for each in sorted(found, key=lambda each: each.fact.kind != "person"):
            # The unit in the address tells namesakes apart.
            possible = units.intersection(each.departments) if each.doubt else each.departments
            if len(possible) == 1:
                listed += [(each.fact, to) for to in possible if each.sure]
            else:
                doubtful.append(each)
        return Addressees(listed, doubtful, frozenset(keys))

    def _fitting(self, fact: Fact, titled: bool) -> Iterator[Addressed]:
        key, written = recipient_key(fact.value), name_words(fact.value)
        family = self._families.get(family_key(key), ())
        if fact.kind == "unit":
            fits = [(_SAME * (each.key == key), each) for each in family]
        elif titled or len(written) > 1:
            family = [*family, *self._families.get(family_key("".join(written[:1])), ())]
            fits = [
                (_agreement(fact.value, each.name) or _PERHAPS * (each.key == key and " " in key), each)
                for each in family
            ]
        else:
            return
        best = max((level for level, _ in fits), default=_NOBODY)
        # "John Smith" may be John A. Smith too, but "John A. Smith" is nobody else.
        least = min(best, _WITH_OTHER_MIDDLE_NAMES) if len(written) < 3 else best
        if best:
            departments = sorted({each.department for level, each in fits if level >= least})
            yield Addressed(fact, tuple(departments), best > _PERHAPS)


def _agreement(written: str, listed: str) -> int:
    own, theirs = ({name_words(name), name_words(written_out(name))} for name in (written, listed))
    return max(
        (_word_by_word(one, other) for one in own for other in theirs if one and other), default=_NOBODY
    )


def _word_by_word(one: tuple[str, ...], other: tuple[str, ...]) -> int:
    if one == other:
        return _SAME
    if one[-1] != other[-1]:
        # Some write the surname first, but Thomas Martin is not Martin Thomas.
        return _PERHAPS * (one == (*other[-1:], *other[:-1]))
    short, long = sorted((one[:-1], other[:-1]), key=len)
    # A surname may be of several words.
    if short == long[len(long) - len(short) :] and (not short or len(long[0]) > 1):
        return _PERHAPS
    if not all(a == b or (a[0] == b[0] and 1 in (len(a), len(b))) for a, b in zip(short, long, strict=False)):
        return _NOBODY
    return _WITH_OTHER_MIDDLE_NAMES if short and short[0] == long[0] and len(short[0]) > 1 else _PERHAPS
