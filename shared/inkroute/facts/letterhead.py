"""The names, lines and numbers of a page, each with its place and with whose it is."""

import re
from collections.abc import Iterator
from functools import cached_property

from inkroute.facts import identifiers
from inkroute.facts.addressee import address_block
from inkroute.facts.layout import Line, Sheet, has_postcode, is_prose, is_street, joined_rows, together
from inkroute.facts.lexicon import phrases
from inkroute.facts.names import has_paperwork, is_distinctive, is_named_after, parse_name
from inkroute.facts.spelling import shapes
from inkroute.facts.values import Fact, Place, Role
from inkroute.text.folding import fold
from inkroute.text.order import rows
from inkroute.text.upright import centred_in, upright

_ADDRESSEES, _SERVICE_DESK = phrases("roles.addressees"), phrases("roles.service_desk")
_DEBITED, _PAY_TO = phrases("roles.debited"), phrases("roles.pay_to")
_THIRD_PARTY, _MENTION = phrases("roles.third_party"), phrases("roles.mention")
_ISSUER, _OFFICE_STAMP = phrases("roles.issuer"), phrases("stamps.office")
_SEPARATORS = re.compile(
    r"\s*[|•·]\s*|\s+[-\u2013\u2014*/.]\s+(?=.*[^\W\d]{3})"
    r"|(?<=\D{3}|\D \d|.\d\d),\s+(?=\D{4,}\d|\d+\W+[^\W\d]{2})"
)
_FIELD = re.compile(r":|#$|\d[./-]\d\d?[./-]\d")
_WEB_ADDRESS = re.compile(r"(?i)www\b|\w@\w|://")
_HEAD, _FOOT = 0.22, 0.14
"""Shares of a sheet's length."""
_ROWS_IN_A_SLIP_S_HEAD = 10
_TITLE_ROWS, _FIRST_ROWS = 2, 5
"""A title is in the first two rows that could be a name, if those are among the first five."""
_MOST_AT_AN_END = 300
"""The middle of a page with more lines is a table."""
_LARGE = 1.35
_LONGEST_LINE, _LONGEST_NAME = 120, 70
_WELL_READ = 0.8


def read_letterhead(sheet: Sheet) -> list[Fact]:
    """The issuer's `name` facts come first, the likeliest first."""
    page = _Letterhead(sheet)
    found = [*page.numbers(), *page.short_lines()]
    firms = (n for n in found if n.kind == "line" and n.role == "addressee" and parse_name(n.value).form)
    return [*_likely_names(found), *(fact._replace(kind="name") for fact in firms), *found]


def parts_of(line: str) -> list[str]:
    """The parts of a line such as "Name · Street · Town"."""
    return [part for each in _SEPARATORS.split(line) if (part := each.strip(" :"))]


def is_address(text: str) -> bool:
    folded = fold(text)
    return (is_street(folded) or has_postcode(folded)) and not parse_name(text).form


def is_office_stamp(text: str) -> bool:
    """Whether a line is RECEIVED, PAID or the like, with little else but a date."""
    folded = fold(text)
    return bool(_OFFICE_STAMP.within(folded)) and len(re.findall(r"[^\W\d]{4,}", folded)) <= 2


class _Letterhead:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        lines = sheet.lines[:_MOST_AT_AN_END] + sheet.lines[_MOST_AT_AN_END:][-_MOST_AT_AN_END:]
        self._lines = joined_rows(lines) if sheet.slip else list(lines)

    def numbers(self) -> Iterator[Fact]:
        """A label to the left of a value or above it is read with it."""
        labelled = [
            (line, f"{self._label(line)} {line.folded}".lstrip())
            for line in self._lines
            if re.search(r"\d\d.*\d\d|\w\. ?[a-z]{2}|@", line.folded)
        ]
        found = [(line, text, identifiers.find(text)) for line, text in labelled]
        countries = (
            identifiers.country_of(each) for *_, own in found for each in own if each.kind != "number"
        )
        country = next(filter(None, countries), None)
        for line, text, own in found:
            for each in identifiers.find(text, country) if country and own else own:
                role, box = self._owner(each, line, text), self._sheet.shown(line.box)
                yield Fact(each.kind, each.value, role, box, line.score, self._place(line))

    def _owner(self, found: identifiers.Identifier, line: Line, text: str) -> Role:
        role = self._role(line)
        if found.kind != "iban":
            beside = role == "issuer" and self._is_beside_the_addressee(line)
            return "addressee" if beside or _is_the_addressees(text[: found.start]) else role
        # Nobody checks an account that is taken for our own, so only words can make it so, not its place.
        if role != "third_party" and self._is_debited(line):
            return "addressee"
        return "mention" if role == "addressee" else role

    def short_lines(self) -> Iterator[Fact]:
        """The parts of each, and the first lines two and three together."""
        own = []
        for line in self._lines:
            if (
                len(line.text) <= _LONGEST_LINE
                and not is_prose(line.text)
                and re.search(r"[^\W\d]{2}", line.text)
            ):
                role, place, box = self._role(line), self._place(line), self._sheet.shown(line.box)
                label = _ISSUER.opens(line.folded)
                text = line.text[label.end() :] if label and len(line.text) == len(line.folded) else line.text
                for part in parts_of(text):
                    if not _WEB_ADDRESS.search(part):
                        yield Fact("line", part, role, box, line.score, place)
                in_head = role == "issuer" and place in ("title", "head")
                own += [line] if in_head and not is_address(line.text) else []
        for first in (line for line in own if self._place(line) == "title"):
            run = [first]
            while len(run) < 3 and (below := next((n for n in own if _is_next(run[-1], n)), None)):
                both = together(run := [*run, below])
                if len(both.text) <= _LONGEST_NAME:
                    yield Fact("lines", both.text, "issuer", self._sheet.shown(both.box), both.score, "title")

    def _place(self, line: Line) -> Place:
        middle = (line.box.y0 + line.box.y1) / 2
        if middle < self._end_of_head:
            return "title" if line in self._titles else "head"
        return "foot" if middle > self._start_of_foot else "body"

    def _role(self, line: Line) -> Role:
        if line in self._addressee:
            return "addressee"
        if line in self._third_parties:
            return "third_party"
        label = self._sheet.left_of(line) if not self._sheet.slip else None
        mentioned = _MENTION.labels(line.folded) and not re.search(r"iban|\d{4} \d{4}", line.folded)
        if mentioned or (label and _MENTION.fills(label.folded)) or line in self._stamped:
            return "mention"
        salutation, in_foot = self._sheet.salutation, self._place(line) == "foot"
        in_text = salutation is not None and line.box.y0 >= salutation.box.y0
        return "mention" if not in_foot and (in_text or is_prose(line.text)) else "issuer"

    @cached_property
    def _end_of_head(self) -> float:
        if self._sheet.slip:
            return self._lines[:_ROWS_IN_A_SLIP_S_HEAD][-1].box.y1
        end = max(_HEAD * self._sheet.length, self._lines[0].box.y0 + _FOOT * self._sheet.length)
        return min(end, self._sheet.salutation.box.y0) if self._sheet.salutation else end

    @cached_property
    def _start_of_foot(self) -> float:
        """A page may have been scanned with a wide margin, but a short letter's last lines are no foot."""
        bottom, height = max(line.box.y1 for line in self._lines), self._sheet.height
        start = min(height - _FOOT * self._sheet.length, bottom - 0.06 * self._sheet.length)
        return start if self._sheet.slip else max(start, 0.75 * height)

    @cached_property
    def _titles(self) -> set[Line]:
        head = [n for n in self._lines if n.box.y0 < self._end_of_head and self._is_own_print(n)]
        first = [head[i] for row in rows([n.box for n in head], range(len(head)))[:_FIRST_ROWS] for i in row]
        named = [line for line in first if is_distinctive(line.text) and not _FIELD.search(line.text)]
        first = [
            named[i] for row in rows([n.box for n in named], range(len(named)))[:_TITLE_ROWS] for i in row
        ]
        address = next((line for line in head if is_address(line.text)), None)
        # A large name under the first address is more likely the customer's.
        above = [line for line in head if address is None or line.box.y0 < address.box.y1]
        large = [line for line in above if line.box.height >= _LARGE * self._sheet.line_height]
        over = address and self._sheet.above(address)
        return {*first, *large, *([address] if address else []), *([over] if over in head and over else [])}

    def _is_own_print(self, line: Line) -> bool:
        return line not in self._addressee and line not in self._stamped

    @cached_property
    def _addressee(self) -> set[Line]:
        if self._sheet.slip:
            return set()
        return set(address_block(self._sheet))

    @cached_property
    def _third_parties(self) -> set[Line]:
        """A factor that writes itself has that word in its own name, at the top."""
        found: set[Line] = set()
        for block in self._sheet.blocks:
            start = next((n for n, line in enumerate(block) if _THIRD_PARTY.within(line.folded)), len(block))
            found.update(line for line in block[start:] if line.box.y0 > self._end_of_head)
        return found

    @cached_property
    def _stamped(self) -> set[Line]:
        """The lines of a stamp that says RECEIVED or the like, which is the receiver's."""
        stamps = [line for line in self._lines if is_office_stamp(line.text)]
        marks = (
            upright(self._sheet.page, mark.box) for mark in self._sheet.page.marks if mark.kind != "signature"
        )
        areas = [box for box in marks if any(centred_in(line.box, box) for line in stamps)]
        return {*stamps, *(line for line in self._lines if any(centred_in(line.box, box) for box in areas))}

    def _label(self, line: Line) -> str:
        if self._sheet.slip or not re.match(r"\W*[a-z]{0,3}\W*\d", line.folded):
            return ""
        near = (self._sheet.left_of(line), self._sheet.above(line))
        labels = (
            n.folded for n in near if n and not re.search(r"\d\d|@|www", n.folded) and len(n.folded) < 40
        )
        return next(labels, "")

    def _is_debited(self, line: Line) -> bool:
        """An account is the addressee's only where nothing near it asks for payment."""
        above = self._sheet.above(line)
        near = (above and self._sheet.above(above), above, self._sheet.left_of(line), line)
        text = " ".join(each.folded for each in near if each)
        return bool(_DEBITED.within(text)) and not _PAY_TO.within(text)

    def _is_beside_the_addressee(self, line: Line) -> bool:
        """Whether a short line stands right under the address block."""
        box = line.box
        return len(line.text) < 45 and any(
            abs(box.x0 - each.box.x0) < 2 * each.box.height and 0 < box.y0 - each.box.y0 < 3 * each.box.height
            for each in self._addressee
        )


def _is_the_addressees(before: str) -> bool:
    """By the words between a number and whatever other number comes before it."""
    label = re.split(r"\d{3}", before)[-1][-45:]
    return bool(_ADDRESSEES.within(label)) and not _SERVICE_DESK.within(label)


def _is_next(upper: Line, lower: Line) -> bool:
    """The boxes of slanted lines overlap."""
    a, b = upper.box, lower.box
    return a.x0 < b.x1 and b.x0 < a.x1 and a.y0 + a.height / 4 < b.y0 < a.y1 + max(a.height, b.height)


def _likely_names(found: list[Fact]) -> list[Fact]:
    """The issuer's lines that look like a name. Their `score` is the share of the signs that they show.

    The signs are a place in the title, the first place, and twice each a legal form and a domain like it.
    """
    own = [fact for fact in found if fact.role == "issuer"]
    domains = [part for fact in own if fact.kind == "domain" for part in fact.value.split("@")]
    lines = [fact for fact in own if fact.kind == "line" and fact.place != "body"]
    towns = {word for fact in lines if has_postcode(fold(fact.value)) for word in shapes(fact.value)}
    names: list[Fact] = []
    for fact in lines:
        name = parse_name(fact.value)
        plain = not re.search(r":|\d{3}|\d[.,]\d", " ".join(name.words) + re.sub(r"[(#].*", "", fact.value))
        if not plain or fact.score < _WELL_READ or len(name.words) > 8 or len(fact.value) > _LONGEST_NAME:
            continue
        if not is_distinctive(fact.value) or is_address(fact.value) or towns >= set(shapes(fact.value)):
            continue
        in_a_domain = any(is_named_after(domain, [fact.value]) for domain in domains)
        title = fact.place == "title"
        first = title and not names and not re.search(r"\d", fact.value) and not has_paperwork(fact.value)
        signs = title + first + 2 * in_a_domain + 2 * (bool(name.form) and fact.place != "foot")
        if signs:
            names.append(fact._replace(kind="name", score=signs / 6))
    return sorted(names, key=lambda fact: -fact.score)
