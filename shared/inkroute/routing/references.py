"""Which listed references mail quotes, and which of them it is about.

A number on a page may equal an entry by chance. That is as likely as the list is dense among the numbers of
its pattern, so the denser the list, the more the words beside a number must vouch for it.
"""

import json
import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from inkroute.facts.names import parse_name
from inkroute.facts.reading import read_facts
from inkroute.facts.reference_keys import Entry, pattern_of
from inkroute.facts.references import Number, numbers_in_subject, numbers_on
from inkroute.facts.values import Fact
from inkroute.names import IN_MESSAGE, on_page
from inkroute.results import Reference
from inkroute.senders.records import Clue, clue_of
from inkroute.splitting.contents import Contents
from inkroute.text.folding import words

LookUp = Callable[[Collection[str]], tuple[Sequence[Entry], Mapping[str, int]]]
"""The entries with these shapes, and how many entries have each of their patterns."""

_ALWAYS_OURS = ("claim", "policy", "case")
"""Anybody's bill has an invoice, order or customer number of its own. Few have one of these."""
_MOST_CHANCE = {"named": math.inf, "labelled": 1e-3, "bare": 1e-4}
"""The chance of a hit that is put up with, by what vouches for a number. Mail has ten times as many bare."""
_ODDITY = 10
"""So much likelier is a chance hit if a slip is forgiven, or if the number is divided otherwise."""
_YEAR = re.compile(r"20[2-4]\d")
_YEARS = 20
"""About one long number in so many begins with a given recent year."""
_MOST_SLIPS, _LEAST_BARE = 2, 6
_MOST_HANDED_ON, _MOST_OBJECTIONS = 20, 5
_SUBJECT, _FIELD, _TEXT, _ENCLOSURE = range(4)
_THE_WRITERS = "that is the writer's own number"
_HAS_A_TWIN = "another entry looks just like it"


class Hit(NamedTuple):
    """`doubt` says why it cannot be acted on. The lowest `rank` is the most telling place."""

    number: Number
    entry: Entry
    rank: int
    probability: float
    doubt: str = ""

    def __str__(self) -> str:
        return f"the reference {self.entry.reference} {_where(self.number)}"

    @property
    def reference(self) -> Reference:
        entry, number = self.entry, self.number
        return Reference(
            entry.reference, entry.department, json.loads(entry.details), number.page, number.box
        )


@dataclass(frozen=True)
class Quoted:
    """`best` is the reference that the mail is about, and `objections` speak against going by it, or
    with no `best`, by anything less.

    `unsure` may be chance. `found` is handed on. `shapes` are those of every number, listed or not.
    """

    best: Hit | None = None
    objections: tuple[str, ...] = ()
    unsure: Hit | None = None
    found: tuple[Reference, ...] = ()
    shapes: tuple[str, ...] = ()


def quoted_in(contents: Contents, subject: str, look_up: LookUp, is_ours: Callable[[Clue], bool]) -> Quoted:
    """`is_ours` knows our own names and numbers, and so our own letterhead."""
    others = {page.number for page in contents.enclosed}
    pages = sorted(contents.written, key=lambda page: page.number in others)
    numbers = [*numbers_in_subject(subject), *(number for page in pages for number in numbers_on(page))]
    shapes = tuple(dict.fromkeys(number.shape for number in numbers))
    entries, counts = look_up(shapes)
    listed = defaultdict(list)
    for entry in entries:
        listed[entry.shape].append(entry)
    covers = {None, *(page.number for page in contents.addressed)}

    def rank(number: Number) -> int:
        if number.page in others:
            return _ENCLOSURE
        if number.page not in covers:
            return _TEXT
        return _SUBJECT if number.in_subject else _FIELD if number.is_a_field else _TEXT

    met = (number for number in numbers if number.shape in listed)
    hits = _longest([hit for n in met for hit in hits_of(n, listed[n.shape], counts, rank(n))])
    theirs = _writers_own(hits, [n for n in numbers if n.page not in others], contents, is_ours)
    hits = [hit._replace(doubt=_THE_WRITERS) if hit.number.shape in theirs else hit for hit in hits]
    hits.sort(key=lambda hit: (hit.rank, -hit.probability))
    sure: dict[str, Hit] = {}
    for hit in (hit for hit in hits if not hit.doubt):
        sure.setdefault(hit.entry.shape, hit)
    best = next(iter(sure.values()), None)
    objections = [
        f"it may quote {hit}, but {hit.doubt}"
        for hit in hits
        if hit.doubt == _HAS_A_TWIN
        and hit.entry.shape not in sure
        and (best is None or hit.rank <= best.rank)
    ]
    if best is None:
        return Quoted(None, tuple(objections[:_MOST_OBJECTIONS]), next(iter(hits), None), shapes=shapes)
    to = best.entry.department
    found = [hit for hit in sure.values() if hit.rank == best.rank or hit.entry.department == to]
    objections += [
        f"it also quotes {hit}, which is another department's" for hit in found if hit.entry.department != to
    ]
    # A letter about a claim that is not listed yet may mention an old one.
    objections += [
        f"it is about {number.written.upper()} {_where(number)}, which is not known as a reference"
        for number in numbers
        if number.shape not in sure and _is_alike(number, best.entry) and rank(number) < min(best.rank, _TEXT)
    ]
    handed_on = tuple(hit.reference for hit in found[:_MOST_HANDED_ON])
    return Quoted(best, tuple(objections[:_MOST_OBJECTIONS]), None, handed_on, shapes)


def chance(key: str, entries: int) -> float:
    """How likely an unrelated number like this one is to be among so many `entries` of its pattern.

    Numbers are not spread evenly: they begin with the year, are padded with zeros, and obey Benford's law.
    """
    letters = sum(not character.isdigit() for character in key)
    digits = re.sub(r"\D", "", key).lstrip("0")
    choices = 30.0 * 26**letters if letters else 1.0
    if len(digits) > 7 and _YEAR.match(digits):
        counter = digits[4:].lstrip("0")
        choices *= _YEARS * 2 ** (len(digits) - 4 - len(counter))
        digits = counter
    if digits:
        choices *= 10 ** (len(digits) - 1) / math.log10(1 + 1 / int(digits[0]))
    return min(entries / choices, 1)


def _writers_own(
    hits: Sequence[Hit], numbers: Sequence[Number], contents: Contents, is_ours: Callable[[Clue], bool]
) -> set[str]:
    """The listed shapes among these `numbers` that are the writer's own, as another insurer's claim is.

    A firm calls such a number "our", and a customer says that of the one that we gave them. Whoever gives
    another number as "your claim no." has also said that the plain "claim no." is not ours.
    """
    listed = {hit.number.shape for hit in hits}
    met = [number for number in numbers if number.shape in listed]
    issuer = [fact for page in contents.own[:1] for fact in read_facts(page).found if fact.role == "issuer"]
    if not met or any(is_ours(clue_of(fact)) for fact in issuer if fact.kind in ("name", "tax")):
        return set()
    readers = [n for n in numbers if n.is_the_readers and n.is_whole and not n.is_date_or_amount]
    kinds = {number.label for number in readers}
    is_a_firm = bool(readers) or any(map(_shows_a_firm, issuer))
    called_own = {number.shape for number in met if number.label == "ours" and is_a_firm}
    beside_ours = {number.shape for number in met if number.label in kinds}
    return (called_own | beside_ours) - {number.shape for number in readers}


def _shows_a_firm(fact: Fact) -> bool:
    """A legal form, a tax number or a web site."""
    has_a_form = fact.kind == "name" and bool(parse_name(fact.value).form)
    return has_a_form or fact.kind == "tax" or (fact.kind == "domain" and "@" not in fact.value)


def _longest(hits: Sequence[Hit]) -> list[Hit]:
    """Where one listed number is a piece of another, the longer is meant."""
    by_line = defaultdict(list)
    for hit in hits:
        by_line[id(hit.number.line)].append(hit.number)
    return [
        hit
        for hit in hits
        if not any(
            other.start <= hit.number.start
            and hit.number.end <= other.end
            and other.shape != hit.number.shape
            for other in by_line[id(hit.number.line)]
        )
    ]


def hits_of(
    number: Number, entries: Sequence[Entry], counts: Mapping[str, int], rank: int = _TEXT
) -> Iterator[Hit]:
    """The entry that a number is, if any. `entries` are all that have its shape."""
    entry = min(entries, key=lambda each: (each.key != number.key, _slips(number, each)))
    vouching, slips = _vouching(number, entry), _slips(number, entry)
    as_listed = number.written == entry.reference.lower() and vouching == "named"
    if slips > _MOST_SLIPS or (number.is_date_or_amount and not as_listed) or number.is_something_else:
        return
    odds = chance(entry.key, counts.get(pattern_of(entry.reference), 1))
    odds *= _ODDITY ** (bool(slips) + _is_divided_otherwise(number, entry))
    others = [(each, _slips(number, each)) for each in entries if each != entry]
    twins = [(each, own) for each, own in others if own <= _MOST_SLIPS]
    if entry.key == number.key:
        # Only a text layer tells an O from a 0 for certain.
        twins = [
            (n, own) for n, own in twins if own and number.line.score < 1 and n.department != entry.department
        ]
    if twins:
        doubt = _HAS_A_TWIN
    elif not number.is_whole:
        doubt = "it is a part of a longer number"
    elif odds > _MOST_CHANCE[vouching] or (
        len(number.shape) < _LEAST_BARE and (vouching == "bare" or not number.label)
    ):
        doubt = "nothing beside it says what it is, and it may be listed by chance"
    else:
        doubt = ""
    # Even a number that is called a claim's may be another insurer's.
    yield Hit(number, entry, rank, 1 - min(odds, 1) * (0.01 if vouching == "named" else 0.5), doubt)


def _vouching(number: Number, entry: Entry) -> str:
    label = number.label
    if label and (label in ("yours", entry.kind) or (label in _ALWAYS_OURS and entry.kind is None)):
        return "named"
    other_kind = entry.kind and label not in (None, "number")
    return "labelled" if number.in_subject or (label not in (None, "ours") and not other_kind) else "bare"


def _slips(number: Number, entry: Entry) -> float:
    """How many look-alikes OCR must have confused. It loses no letter, and makes no word of digits."""
    width = max(len(number.key), len(entry.key))
    own, listed = number.key.zfill(width), entry.key.zfill(width)
    if listed[: width - len(number.key)].strip("0"):
        return math.inf
    end = width
    for piece in reversed(words(number.written)):
        if piece.isalpha() and listed[end - len(piece) : end].isdigit():
            return math.inf
        end -= len(piece)
    return sum(a != b for a, b in zip(own, listed, strict=True))


def _is_divided_otherwise(number: Number, entry: Entry) -> bool:
    """As 12-345 is from 123-45. Spaces may stand anywhere, and separators may be left out."""
    own, listed = (_breaks(text) for text in (number.written, entry.reference))
    return " " not in number.written and not (own <= listed or listed <= own)


def _breaks(text: str) -> set[int]:
    pieces = words(text)
    return {len("".join(pieces[place:])) for place in range(1, len(pieces))}


def _is_alike(number: Number, entry: Entry) -> bool:
    """Whether a number could be the next entry of the list."""
    if pattern_of(number.key) != pattern_of(entry.key) or not number.is_whole:
        return False
    vouched = _vouching(number, entry) == "named" or (number.in_subject and number.label in (None, "number"))
    return vouched and not (number.is_date_or_amount or number.is_something_else)


def _where(number: Number) -> str:
    return "in the subject" if number.in_subject else on_page(number.page or IN_MESSAGE)
