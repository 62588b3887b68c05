"""The person and the unit that mail is addressed to, and when two spellings mean the same one."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from inkroute.facts.addressee import Address, find_address
from inkroute.facts.layout import Line, Sheet, has_postcode, is_street, together
from inkroute.facts.lexicon import keys, phrases
from inkroute.facts.names import is_legal_form, parse_name
from inkroute.facts.spelling import key
from inkroute.facts.values import Fact, FactKind
from inkroute.text.folding import fold, words

_NO_FUNCTIONS = ("marker", "field", "filler", "post")
_MARKER, _FIELD, _FILLER, _POST = (phrases(f"units.{key}") for key in _NO_FUNCTIONS)
_TITLE, _FIRM_TITLE = phrases("addressee.title"), phrases("addressee.firm_title")
_ATTENTION, _CARE_OF, _TO = (phrases(f"addressee.{key}") for key in ("attention", "care_of", "to"))
_BUILDING, _SALUTATION = phrases("addressee.building"), phrases("layout.salutation")
_MARKINGS = phrases("markings.personal"), phrases("markings.confidential")
_SEPARATOR = re.compile(r"\s+[-\u2013\u2014/|·•]\s+|[,;:()]")
_MOST_WORDS = 6


def read_recipients(sheet: Sheet) -> Iterator[Fact]:
    """The `person` and the `unit`, each as it is written."""
    address = find_address(sheet)
    above_the_street, pieces = _naming_lines(address)
    person = next(((line, name) for line, piece in pieces if (name := _person(piece))), None)
    found: list[tuple[FactKind, Line, str]] = [("person", *person)] if person else []
    has_firm = any(_is_firm(piece) for _, piece in pieces)
    firm, named = False, bool(person or _greets_a_person(sheet))
    for line, piece in pieces:
        name = _without_label(piece)
        marking = any(each.within(fold(name)) for each in _MARKINGS)
        if _person(piece) or not name or (marking and person and person[0] == line):
            continue
        lone = not named and _is_lone_name(line, above_the_street)
        placed = firm or line in address.attention or (has_firm and not marking)
        if lone or _is_unit(name, beside_firm=placed, with_person=named):
            found.append(("unit", line, name))
        elif not marking:
            firm = True
    if sheet.salutation and not found:
        for unit in (fact.value for fact in greeted(sheet)):
            if function_of(unit) and _is_unit(unit, beside_firm=False, with_person=named):
                found.append(("unit", sheet.salutation, unit))
    for kind, line, value in found:
        yield Fact(kind, value, "addressee", sheet.shown(line.box), line.score)


def other_names(sheet: Sheet) -> Iterator[Fact]:
    """Whatever else in the address may name a person or a team. With no title, only a list can tell."""
    _, pieces = _naming_lines(find_address(sheet))
    turned = [(line, as_addressed(_without_label(line.text))) for line in dict(pieces) if "," in line.text]
    for line, piece in (*turned, *pieces):
        # Mail in somebody's care is not for them.
        if (name := _without_label(piece)) and not (_is_firm(name) or _CARE_OF.opens(line.folded)):
            yield Fact("person", name, "addressee", sheet.shown(line.box), line.score)


def greeted(sheet: Sheet) -> Iterator[Fact]:
    """The name in a salutation such as "Dear Ada Ito"."""
    if (line := sheet.salutation) and (name := _SALUTATION.after(line.text).strip(" ,:!")):
        yield Fact("person", name, "addressee", sheet.shown(line.box), line.score)


def as_addressed(name: str) -> str:
    """A directory's "Ito, Ada" is "Ada Ito"."""
    family, comma, given = (part.strip() for part in name.partition(","))
    is_a_person = comma and "," not in given and not (function_of(name) or _is_firm(name))
    return f"{given} {family}".strip() if is_a_person else name


def name_words(name: str) -> tuple[str, ...]:
    """A person's given names and surname, folded."""
    return tuple(words(_TITLE.remove(fold(name))))


def split_line(text: str) -> list[str]:
    """The items of a line such as "Nordfeld AG, Legal - Mr Ito"."""
    return [piece for each in _SEPARATOR.split(text) if (piece := each.strip(" -\u2013\u2014*"))]


def function_of(unit: str) -> str | None:
    """What a unit does, as a key of the lexicon's `units`; None if its name does not say."""
    folded = fold(unit)
    found = [
        (len(match[0]), name) for name in _functions() if (match := phrases(f"units.{name}").within(folded))
    ]
    # Of two that match the same word, the later is the more particular.
    return max(reversed(found), key=lambda each: each[0])[1] if found else None


def recipient_key(name: str) -> str:
    """Equal for "HR Dept" and "Personalabteilung", or "Frau Dr. Ito" and "Ms Ito"; never for a slip away."""
    folded, function = fold(name), function_of(name)
    if function:
        lexicon = phrases(f"units.{function}")
        match = lexicon.within(folded)
        # "Schadenabteilung" is the claims unit, but "Schadenservice Kfz" is only one of several.
        if match and not _telling_words(folded.replace(match[0], " ")):
            stem = _MARKER.fills(match[0]) or _squeezed(match[0]) in map(_squeezed, lexicon.words)
            if stem:
                return f"<{function}>"
    plain = _TITLE.remove(folded)
    return " ".join(_telling_words(plain) or words(plain))


def family_key(key_: str) -> str:
    """The last word of a `recipient_key`, which all the spellings of one person's name share."""
    return re.sub("(?<=[aou])e", "", key_.rpartition(" ")[2])


def _functions() -> list[str]:
    return [name for name in keys("units") if name not in _NO_FUNCTIONS]


def _squeezed(text: str) -> str:
    return re.sub(r"\W", "", text)


@cache
def _empty_words() -> frozenset[str]:
    return frozenset(word.strip("*") for each in (_MARKER, _FILLER, _POST) for word in each.words)


def _telling_words(folded: str) -> list[str]:
    return [word for word in words(folded) if word not in _empty_words()]


def _naming_lines(address: Address) -> tuple[list[Line], list[tuple[Line, str]]]:
    """The lines above the street, and the items of those and of the attention lines."""
    above_the_street = _with_whole_names(_up_to_the_street(address.block))
    pointed_at = [line for line in address.attention if line not in above_the_street]
    lines = (*above_the_street, *pointed_at)
    return above_the_street, [(line, piece) for line in lines for piece in _items(line.text)]


def _up_to_the_street(block: Sequence[Line]) -> list[Line]:
    """The lines that name someone, and any further down that say that they name a unit."""
    places = [
        i for i, line in enumerate(block) if i and (is_street(line.folded) or has_postcode(line.folded))
    ]
    end = min(places, default=len(block))
    return [*block[:end], *(line for line in block[end:] if _ATTENTION.opens(line.folded))]


def _with_whole_names(lines: Sequence[Line]) -> list[Line]:
    """A title on a line of its own is joined to the name below it."""
    joined: list[Line] = []
    for line in lines:
        bare = joined and _TITLE.fills(_without_label(joined[-1].folded))
        joined.append(together([joined.pop(), line]) if bare else line)
    return joined


def _items(text: str) -> Iterator[str]:
    """Also "Nordfeld AG Personalabteilung" and "Vorstand der Nordfeld AG" are a firm and a unit."""
    for piece in split_line(text):
        parts = piece.split()
        for place in range(1, len(parts)):
            before, after = " ".join(parts[:place]), " ".join(parts[place:])
            firm_first = place > 1 and is_legal_form(key(parts[place - 1])) and _names_a_function(after)
            of = _FILLER.fills(fold(parts[place])) and parts[place].islower()
            if firm_first or (of and _is_firm(after) and _is_unit(before, False, False)):
                yield from (before, after)
                break
        else:
            yield piece


def _names_a_function(text: str) -> bool:
    return function_of(text) is not None and not _is_firm(text)


def _greets_a_person(sheet: Sheet) -> bool:
    """As "Dear Ms Ito" does, and "Madame, Monsieur" does not."""
    title = sheet.salutation and _TITLE.within(sheet.salutation.folded)
    return bool(title and title.start() and words(_TITLE.remove(title.string[title.end() :])))


def _without_label(piece: str) -> str:
    """What follows "Attn" or "c/o"."""
    for label in (_ATTENTION, _CARE_OF, _FIRM_TITLE):
        piece = label.after(piece)
    return "" if _TO.fills(fold(piece)) else piece


def _person(piece: str) -> str | None:
    name = _without_label(piece)
    folded = fold(name)
    if not _TITLE.opens(folded) or _is_firm(folded) or _is_unit(name, False, False):
        return None
    for marking in _MARKINGS:
        if (found := marking.within(folded)) and len(folded) == len(name):
            name = name[: found.start()].strip()
    return name if words(_TITLE.remove(fold(name))) else None


def _is_unit(name: str, beside_firm: bool, with_person: bool) -> bool:
    folded = fold(_TITLE.after(name))
    if len(words(folded)) > _MOST_WORDS or re.search(r"\d{3}", folded):
        return False
    # "Personal" is a marking before the firm's name, and a German unit after it.
    if any(marking.fills(folded) for marking in _MARKINGS):
        return beside_firm and function_of(name) is not None
    marked = _MARKER.within(folded)
    if function := function_of(name):
        if with_person and (function == "management" or (_POST.within(folded) and function != "personnel")):
            return False
        rest = _telling_words(phrases(f"units.{function}").remove(folded))
        if rest and _is_firm(folded):
            return False
        spare = beside_firm * (1 if with_person else 2) * (not _BUILDING.within(folded))
        return len(rest) <= bool(marked) + spare or bool(marked and beside_firm)
    # Beside a person's name, a unit of no known function only says where they sit.
    plain = (marked and _telling_words(folded)) or _FIELD.within(folded)
    return bool(plain) and beside_firm and not (with_person or _is_firm(folded) or _BUILDING.within(folded))


def _is_lone_name(line: Line, lines: Sequence[Line]) -> bool:
    """One word between a firm's whole name and its street, such as "Underwriting"."""
    if line not in lines[1:] or not _is_firm(lines[lines.index(line) - 1].folded):
        return False
    other = _is_firm(line.folded) or any(each.within(line.folded) for each in (_BUILDING, *_MARKINGS))
    return not other and re.fullmatch(r"\W*[^\W\d_]{2,}(-[^\W\d_]+)*\W*", line.text) is not None


def _is_firm(text: str) -> bool:
    return bool(parse_name(text).form)
