"""What one document says about its sender: which marks are theirs, and which print."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from inkroute.senders import identifiers, memos, seals, signers
from inkroute.senders.letterhead import Letterhead, Line, first_page, is_town, last_page, letterhead, parts_of
from inkroute.senders.printed import clue_key, names_the_owner
from inkroute.senders.records import Clue, ClueKind, unique
from inkroute.senders.signers import Agreement
from inkroute.senders.spelling import key
from inkroute.senders.titles import NameFinder, has_legal_form, is_distinctive, name_key
from inkroute.text.addressee import addressee_lines
from inkroute.text.phrases import contains
from inkroute.text.zones import lines_in, upright, upright_size
from inkroute.values import Mark, MarkedPage

_CHANGES = re.compile(r":|#|\d[./-]\d\d?[./-]\d|\d[.,]\d\d\b|\b(19|20)\d\d\b|\d{6}")
"""Labels, dates, amounts and serial numbers."""
_STREET = re.compile(r"\d{1,5},? \D{4,30}|\D{4,30} \d{1,4} ?[a-zA-Z]?")
_NAME_FIELD = re.compile(r"(?i)^\W*(\d+\W+)?(full |company )?(name|nom|nombre)( of| des| der| de|:|$)")
_MOST_LINES, _MOST_IDENTIFIERS, _LONGEST_LINE = 4, 10, 70
_WELL_READ = 0.85
_LOGO_ZONE = 0.3
"""A logo lower on the sheet than this share is as likely a card company's or a partner's."""


@dataclass
class Findings:
    """`marks` are each with the number of their page. `addressed` are the addressee's identifiers.

    `notes` tell a person what was passed over, and why.
    """

    marks: list[tuple[int, Mark]] = field(default_factory=list)
    clues: list[Clue] = field(default_factory=list)
    addressed: list[Clue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def learn(pages: Sequence[MarkedPage], name: str, person: bool) -> Findings:
    """The evidence in a document of the sender called `name`.

    A person is known by a signature and a typed name, since colleagues share all the rest.
    """
    found, own = Findings(), letterhead(pages)
    if person:
        _learn_signature(found, pages, name)
        found.clues += _usual_letterhead(own)
    else:
        _learn_organisation(found, pages, own, name)
    found.clues = unique(found.clues, clue_key)
    return found


def is_signed_by(pages: Sequence[MarkedPage], name: str) -> bool:
    """Whether this is the name typed under one of the signatures."""
    return any(_agrees(block, name) for *_, block in _signatures(pages))


def is_from_a_person(pages: Sequence[MarkedPage], own: Letterhead, name: str) -> bool:
    """A guess, for when nobody has said. In doubt a signer is safer, as a letterhead brings colleagues."""
    blocks = [block for *_, block in _signatures(pages)]
    if not blocks or _lines_with_name(own, name) or _is_in_the_small_print(own, name):
        return is_signed_by(pages, name)
    emblems = any(mark.kind != "signature" for page in pages for mark in page.marks)
    typed = any(block.clear or block.agreement(name)[0] >= Agreement.ALIKE for block in blocks)
    return typed or not (emblems or own.identifiers or printed_name(own))


def printed_name(own: Letterhead, signs: int = 2) -> Line | None:
    """The line that is most likely the organisation's name, if enough `signs` say so.

    The signs are large print and first place; a legal form and a web domain like it each count for two.
    """
    domains = [clue.value for clue in own.identifiers if clue.kind == "domain"]
    titles = [parts_of(line)[-1] for line in own.head if line.prominent and line.score >= _WELL_READ]
    titles = [line for line in titles if _could_be_a_name(line.text)]

    def rating(line: Line) -> int:
        in_a_domain = any(names_the_owner(domain, [line.text]) for domain in domains)
        return 2 * in_a_domain + 2 * has_legal_form(line.text) + line.large + (line is titles[0])

    best = max(titles, key=rating, default=None)
    return best if best and rating(best) >= signs else None


def _signatures(pages: Sequence[MarkedPage]) -> list[tuple[int, Mark, signers.SignatureBlock]]:
    marks = [(page, mark) for page in pages for mark in page.marks if mark.kind == "signature"]
    blocks = [(page.number, mark, signers.signature_block(page, mark)) for page, mark in marks]
    if any(block.name for *_, block in blocks):
        return blocks
    return [
        (number, mark, block.or_else(signers.SignatureBlock(_author(pages))))
        for number, mark, block in blocks
    ]


def _author(pages: Sequence[MarkedPage]) -> str | None:
    found = memos.author(pages)
    return found.name or next(iter(found.others), None)


def _agrees(block: signers.SignatureBlock, name: str) -> bool:
    return block.name is not None and signers.compare(block.name, name) >= Agreement.SAME


def _learn_signature(found: Findings, pages: Sequence[MarkedPage], name: str) -> None:
    signatures = _signatures(pages)
    theirs = [each for each in signatures if each[2].agreement(name)[0] >= Agreement.ALIKE]
    typed = theirs or [each for each in signatures if each[2].name] or signatures
    clear = [block.name for *_, block in signatures if block.name and block.clear]
    if not typed:
        found.notes.append("No signature was found. Enrol one with `inkroute gallery add signature`.")
        closing = signers.name_after_closing(last) if (last := last_page(pages)) else None
        found.clues += [Clue("signer", each) for each in [_author(pages) or closing] if each]
    elif not theirs and any(signers.compare(each, clear[0]) == Agreement.DIFFERENT for each in clear):
        names = ", ".join(map(repr, clear))
        found.notes.append(
            f"Several people signed ({names}), so none was learnt. Use the name as it is typed."
        )
    else:
        number, mark, block = max(
            typed, key=lambda each: (_agrees(each[2], name), each[2].clear, each[1].score)
        )
        found.marks.append((number, mark))
        found.clues += [Clue("signer", block.name)] if block.name else []
        if len(typed) > 1 and not block.name:
            found.notes.append(f"Of {len(typed)} signatures, the clearest was learnt: that on page {number}.")
    if (
        signers.personal_name(name) == name
        and not re.search(r"\d", name)
        and not any(signers.compare(clue.value, name) >= Agreement.SAME for clue in found.clues)
    ):
        found.clues.append(Clue("signer", name))
    if found.marks and not any(clue.kind == "signer" for clue in found.clues):
        found.notes.append(
            "No typed name was found under the signature. Without one, more of their mail needs a review. "
            "`inkroute senders add-evidence NAME signer VALUE` adds it."
        )


def _learn_organisation(found: Findings, pages: Sequence[MarkedPage], own: Letterhead, name: str) -> None:
    titles = _lines_with_name(own, name)
    if is_signed_by(pages, name):
        _learn_signature(found, pages, name)
        if not titles:
            found.notes.append("This name is typed under the signature, so it was learnt as a person's.")
            found.clues += _usual_letterhead(own)
            return
    # A name that this document does not bear may be a code, or a common word.
    if is_distinctive(name) and (titles or (len(name_key(name)) > 5 and not re.search(r"\d", name))):
        found.clues.append(Clue("name", name))
    if not titles and _is_on_anothers_paper(pages, own, name):
        found.notes.append("The letterhead seems to be somebody else's, as on a form, so it was not learnt.")
        _learn_seal(found, pages, alone=False)
        return
    if not titles and (guess := printed_name(own)):
        titles = [guess]
    found.clues += [Clue("name", trimmed(line.text)) for line in titles if _could_be_a_name(line.text)][:3]
    found.clues += own.identifiers[:_MOST_IDENTIFIERS]
    # Under no name, only a street is likely to be the sender's.
    lines = [line for line in own.head if (line not in titles if titles else _STREET.fullmatch(line.text))]
    found.clues += _lines(own, lines, "line")
    found.addressed += own.addressed
    _learn_logo(found, pages)
    bare = not (titles or own.identifiers or found.marks)
    _learn_seal(found, pages, alone=bare and not own.slip and len(own.head) < _MOST_LINES)
    if bare and not found.marks:
        found.notes.append("No logo, name or number was found. If this is a person's letter, say --person.")


def _is_on_anothers_paper(pages: Sequence[MarkedPage], own: Letterhead, name: str) -> bool:
    """Whether a name that the head lacks is the addressee's, fills in a form, or is under another name."""
    page = first_page(pages)
    if page is None or own.slip or _is_in_the_small_print(own, name) or not is_distinctive(name):
        return False
    lines = [line.text for line in lines_in(page, "address")]
    labelled = any(_NAME_FIELD.search(line) for line in lines)
    addressed = contains([line.text for line in addressee_lines(page)], name)
    return addressed or (contains(lines, name) and (labelled or printed_name(own) is not None))


def _is_in_the_small_print(own: Letterhead, name: str) -> bool:
    domains = (clue.value for clue in own.identifiers if clue.kind == "domain")
    return any(names_the_owner(each, [name]) for each in domains) or contains(
        [n.text for n in own.foot], name
    )


def _lines_with_name(own: Letterhead, name: str) -> list[Line]:
    """The lines of the head that hold the given name, or something much like it."""
    wanted = name_key(name)
    finder, found = NameFinder([wanted]), []
    for line in own.titles() if is_distinctive(name) else ():
        text = key(line.text)
        alike = len(text) >= len(wanted) >= 6 and fuzz.partial_ratio(wanted, text) >= 85
        if finder.find(line.text) or alike:
            found.append(line)
    # Two lines read together are wanted only if neither holds the name alone.
    return [
        line
        for line in found
        if not any(key(n.text) in key(line.text) and key(n.text) != key(line.text) for n in found)
    ]


def _could_be_a_name(text: str) -> bool:
    plain = not re.search(r":|@|\d{3}", text.partition("#")[0]) and not identifiers.find(text)
    return plain and is_distinctive(text) and len(text.split()) <= 8 and len(text) <= _LONGEST_LINE


def trimmed(text: str) -> str:
    return re.sub(r"^[\W_]+|\s*\(?#.*|[^\w.)]+$", "", text)


def _lines(own: Letterhead, lines: Sequence[Line], kind: ClueKind) -> list[Clue]:
    """The lines that stay the same from one document to the next, and say more than the town."""
    lasting = [
        trimmed(line.text)
        for line in lines
        if line.score >= _WELL_READ
        and (line.prominent or not own.slip)
        and 8 <= len(key(line.text)) <= _LONGEST_LINE
        if is_distinctive(line.text) and not _CHANGES.search(line.text) and not is_town(line.text)
        if not identifiers.find(line.text)
    ]
    return [Clue(kind, line) for line in lasting[:_MOST_LINES]]


def _usual_letterhead(own: Letterhead) -> list[Clue]:
    """The first lines, but for a sentence that goes on from another page."""
    top = [line for line in own.head if line.prominent and len(re.findall(r"\b[a-z]{2,}\b", line.text)) < 3]
    return _lines(own, top, "letterhead")


def _learn_logo(found: Findings, pages: Sequence[MarkedPage]) -> None:
    page = first_page(pages)
    if page is None:
        return
    width, height = upright_size(page)
    logos = [mark for mark in page.marks if mark.kind == "logo"]
    high = [
        mark for mark in logos if upright(page, mark.box).y0 < _LOGO_ZONE * min(max(height, width), 3 * width)
    ]
    if high:
        found.marks.append((page.number, max(high, key=lambda mark: mark.score * mark.box.area**0.25)))
    if len(logos) > bool(high):
        found.notes.append("Only the main logo at the top is learnt, since others may be anybody's.")


def _learn_seal(found: Findings, pages: Sequence[MarkedPage], alone: bool) -> None:
    """A seal is the sender's if it bears their name, or if it stands `alone`. Any other may be our own."""
    names = (seals.lasting_words(clue.value) for clue in found.clues if clue.kind == "name")
    leading = {word for name in names for word in [each for each in name if is_distinctive(each)][:1]}
    marks = [(page.number, mark) for page in pages for mark in page.marks if mark.kind == "seal"]
    usable = [(number, mark) for number, mark in marks if not seals.is_office_stamp(mark.text or "")]
    named = [each for each in usable if any(seals.has_word(each[1].text or "", word) for word in leading)]
    if named or (alone and len(usable) == 1):
        found.marks.append(max(named or usable, key=lambda each: each[1].score))
    elif usable:
        found.notes.append(
            "A seal without the sender's name was not learnt. `inkroute gallery add seal` enrols it."
        )
    if len(usable) < len(marks):
        found.notes.append(
            "A stamp such as RECEIVED or PAID was not learnt, since it is not the sender's own."
        )
