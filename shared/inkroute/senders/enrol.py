"""What one document teaches of its sender: which marks are theirs, and which print."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.facts.layout import Sheet
from inkroute.facts.lexicon import phrases
from inkroute.facts.names import is_distinctive, is_named_after, parse_name
from inkroute.facts.signers import personal_name
from inkroute.facts.spelling import key
from inkroute.facts.values import Fact
from inkroute.senders import seals
from inkroute.senders.cover import FIRM_NAME, LIKELY_NAME, Cover, Sighting, Signing, labels, line_kind
from inkroute.senders.people import Agreement, compare_names
from inkroute.senders.records import NAMES, Clue, clue_key, clue_of, unique
from inkroute.text.upright import centred_in
from inkroute.values import Mark, MarkedPage

_CHANGES = re.compile(r":|#|@|\d[./-]\d\d?[./-]\d|\d[.,]\d\d\b|\b(19|20)\d\d\b(?! ?[^\W\d]{2})")
"""Labels, dates and amounts."""
_NAME_FIELD = phrases("roles.name_field")
_MOST_NAMES, _MOST_LINES, _MOST_IDENTIFIERS = 3, 6, 10
_WELL_READ = 0.8


@dataclass
class Findings:
    """`marks` are each with the number of their page. `addressed` are the addressee's identifiers.

    `notes` tell a person what was passed over, and why.
    """

    marks: list[tuple[int, Mark]] = field(default_factory=list)
    clues: list[Clue] = field(default_factory=list)
    addressed: list[Clue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def learn(pages: Sequence[MarkedPage], name: str, person: bool, ours: Sequence[Clue] = ()) -> Findings:
    """The evidence of the sender called `name`, in a cover and the pages that continue it.

    A person is known by a signature and a typed name, since colleagues share all the rest.
    """
    found, cover = Findings(), Cover(pages)
    if person:
        _learn_signature(found, cover, name)
    else:
        _learn_organisation(found, cover, name, [clue.value for clue in ours if clue.kind == "name"])
    nobodys = {clue_key(*clue) for clue in (*ours, *found.addressed)} - {clue_key("name", name)}
    found.clues = [clue for clue in unique(found.clues) if clue_key(*clue) not in nobodys]
    return found


def is_from_a_person(pages: Sequence[MarkedPage], name: str) -> bool:
    """A guess, for when nobody has said. In doubt a signer is safer, as a letterhead brings colleagues."""
    cover = Cover(pages)
    signed = [each for each in cover.signings if each.mark]
    if not signed or _in_the_letterhead(cover, name) or _in_a_domain(cover, name):
        return any(_agrees(each, name) for each in signed)
    emblems = any(mark.kind != "signature" for page in cover.pages for mark in page.marks)
    typed = any(each.clear or each.agreement(name)[0] >= Agreement.ALIKE for each in signed)
    return typed or not (emblems or own_identifiers(cover, [name]) or likely_name(cover))


def likely_name(cover: Cover, least: float = LIKELY_NAME) -> str | None:
    """The line that is most likely the issuer's name."""
    return next(
        (trimmed(fact.value) for fact in cover.facts.of("name", role="issuer") if fact.score >= least), None
    )


def _agrees(signing: Signing, name: str) -> bool:
    return signing.name is not None and compare_names(signing.name.value, name) >= Agreement.SAME


def _learn_signature(found: Findings, cover: Cover, name: str) -> None:
    signed = [each for each in cover.signings if each.mark]
    theirs = [each for each in signed if each.agreement(name)[0] >= Agreement.ALIKE]
    typed = theirs or [each for each in signed if each.name] or signed
    clear = [each.name.value for each in signed if each.name and each.clear]
    if not typed:
        found.notes.append("No signature was found. Enrol one with `inkroute gallery add signature`.")
        found.clues += [clue_of(each.name) for each in cover.signings if each.name]
    elif not theirs and any(compare_names(each, clear[0]) == Agreement.DIFFERENT for each in clear):
        names = ", ".join(map(repr, clear))
        found.notes.append(
            f"Several people signed ({names}), so none was learnt. Use the name as it is typed."
        )
    else:
        best = max(typed, key=lambda each: (_agrees(each, name), each.clear, each.mark and each.mark.score))
        found.marks += [(best.page, best.mark)] if best.mark else []
        author = (fact for fact in cover.facts.of("scrawl") if fact.place == "head")
        found.clues += [Clue("signer", each.value) for each in [best.name or next(author, None)] if each]
        if len(typed) > 1 and not best.name:
            found.notes.append(
                f"Of {len(typed)} signatures, the clearest was learnt: that on page {best.page}."
            )
    known = any(compare_names(clue.value, name) >= Agreement.SAME for clue in found.clues)
    if personal_name(name) == name and not re.search(r"\d", name) and not known:
        found.clues.append(Clue("signer", name))
    if found.marks and not any(clue.kind == "signer" for clue in found.clues):
        found.notes.append(
            "No typed name was found under the signature. Without one, more of their mail needs a review. "
            "`inkroute senders add-evidence NAME signer VALUE` adds it."
        )
    found.clues += _usual_letterhead(cover)


def _learn_organisation(found: Findings, cover: Cover, name: str, our_names: list[str]) -> None:
    titles = _in_the_letterhead(cover, name)
    if any(each.mark and _agrees(each, name) for each in cover.signings):
        _learn_signature(found, cover, name)
        if not titles:
            found.notes.append("This name is typed under the signature, so it was learnt as a person's.")
            return
    # A name that this document does not bear may be a code, or a common word.
    borne = any(each.spelling != "alike" for each in cover.sightings(name))
    if is_distinctive(name) and (borne or (len(parse_name(name).key) > 5 and not re.search(r"\d", name))):
        found.clues.append(Clue("name" if borne else "alias", name))
    if not titles and _is_on_anothers_paper(cover, name):
        found.notes.append("The letterhead seems to be somebody else's, as on a form, so it was not learnt.")
        _learn_seal(found, cover, our_names, alone=False)
        return
    # People type short names, so a title that goes on after the name is learnt whole.
    fuller = [
        each
        for each in titles
        if (each.line.kind, each.line.place, each.spelling) == ("line", "title", "exact")
    ]
    best = [
        n.line.value for n in titles if (n.rank == titles[0].rank or n in fuller) and ":" not in n.line.value
    ]
    # For a code, any likely line will do. A name that is missing gives way only to a firm's.
    is_a_code = name.islower() or bool(re.search(r"\d", name))
    guess = likely_name(cover, LIKELY_NAME if is_a_code else FIRM_NAME)
    is_ours = guess and any(clue_key("name", guess) == clue_key("name", each) for each in our_names)
    names = [*map(trimmed, best)] if titles else [guess] if guess and not is_ours else []
    found.clues += [Clue("name", each) for each in names if is_distinctive(each)][:_MOST_NAMES]
    identifiers = own_identifiers(cover, [name, *names])
    found.clues += identifiers[:_MOST_IDENTIFIERS]
    known = {key(each) for each in (*best, *names)}
    lines = [
        line
        for fact in cover.lines
        if (line := _lasting(fact)) and key(line) not in known
        if line_kind(line) != "line" or ((titles or names or cover.logos) and fact.place == "title")
    ]
    found.clues += unique(Clue("line", line) for line in lines)[:_MOST_LINES]
    found.addressed += map(clue_of, cover.facts.of(*IDENTIFIERS, role="addressee"))
    _learn_logo(found, cover, our_names)
    bare = not (titles or names or identifiers or found.marks)
    _learn_seal(found, cover, our_names, alone=bare and len(cover.lines) < _MOST_LINES)
    if bare and not found.marks:
        found.notes.append("No logo, name or number was found. If this is a person's letter, say --person.")


def _in_the_letterhead(cover: Cover, name: str) -> list[Sighting]:
    seen = cover.sightings(name) if is_distinctive(name) else []
    return [
        each
        for each in seen
        if each.line.role == "issuer" and each.line.place != "body"
        if each.spelling != "alike" or (each.line.place == "title" and len(parse_name(name).key) > 6)
    ]


def _in_a_domain(cover: Cover, name: str) -> bool:
    domains = (fact.value for fact in cover.identifiers if fact.kind == "domain")
    return any(is_named_after(label, [name]) for each in domains for label in labels(each))


def _is_on_anothers_paper(cover: Cover, name: str) -> bool:
    """Whether a name that the head lacks is the addressee's, fills in a form, or is under another name."""
    if not cover.pages or cover.slip or _in_a_domain(cover, name):
        return False
    lines = [line.folded for line in Sheet.of(cover.pages[0]).lines]
    if any(re.match(rf"\W*\w[.)] ?{_NAME_FIELD.pattern}", line) for line in lines):
        return True
    roles = {each.line.role for each in cover.sightings(name) if each.spelling != "alike"}
    labelled = any(map(_NAME_FIELD.opens, lines))
    return "addressee" in roles or (bool(roles) and (labelled or likely_name(cover) is not None))


def own_identifiers(cover: Cover, names: list[str]) -> list[Clue]:
    """An e-mail address whose domain is unlike the name may be at a provider, so all of it is kept."""
    facts = [fact for fact in cover.identifiers if fact.kind != "number"]
    in_margins = {fact.kind for fact in facts if fact.place != "body"}
    found = []
    for fact in facts:
        host = fact.value.rpartition("@")[2]
        if fact.place != "body" or fact.kind not in in_margins:
            found.append(clue_of(fact._replace(value=host) if is_named_after(host, names) else fact))
    return found


def trimmed(text: str) -> str:
    return re.sub(r"^[\W_]+|\s*\(?#.*|[^\w.)]+$", "", text)


def _lasting(fact: Fact) -> str | None:
    """A line that is the same on the next document, and says something."""
    line = trimmed(fact.value)
    usable = fact.score >= _WELL_READ and 6 <= len(key(line)) <= 70 and is_distinctive(line)
    return (
        line if usable and not _CHANGES.search(line) and not re.search(r"\d{7}|\d{3}\W\d{3}", line) else None
    )


def _usual_letterhead(cover: Cover) -> list[Clue]:
    """The first lines, but for a sentence that goes on from another page."""
    top = (
        _lasting(n)
        for n in cover.lines
        if n.place == "title" and len(re.findall(r"\b[a-z]{2,}\b", n.value)) < 3
    )
    return [Clue("letterhead", line) for line in top if line and line_kind(line) != "town"][:4]


def _is_our_stamp(page: MarkedPage, mark: Mark, our_names: list[str]) -> bool:
    """A stamp can pass for a logo, so the print within a mark is looked at as well as a seal's words."""
    text = " ".join([mark.text or "", *(n.text for n in page.text.lines if centred_in(n.box, mark.box))])
    return seals.is_office_stamp(text) or any(seals.has_word(text, parse_name(n).key) for n in our_names)


def _learn_logo(found: Findings, cover: Cover, our_names: list[str]) -> None:
    if theirs := [mark for mark in cover.logos if not _is_our_stamp(cover.pages[0], mark, our_names)]:
        found.marks.append(
            (cover.pages[0].number, max(theirs, key=lambda mark: mark.score * mark.box.area**0.25))
        )
    if sum(mark.kind == "logo" for page in cover.pages[:1] for mark in page.marks) > bool(theirs):
        found.notes.append(
            "Only the main logo at the top is learnt, since others may be anybody's or a stamp."
        )


def _learn_seal(found: Findings, cover: Cover, our_names: list[str], alone: bool) -> None:
    """A seal is the sender's if it bears their name, or if it stands `alone`. Any other may be our own."""
    names = [clue.value for clue in found.clues if clue.kind in NAMES]
    leading = {
        word for n in names for word in [each for each in seals.lasting_words(n) if is_distinctive(each)][:1]
    }
    others = [
        each for each in our_names if clue_key("name", each) not in {clue_key("name", n) for n in names}
    ]
    marks = [(page, mark) for page in cover.pages for mark in page.marks if mark.kind == "seal"]
    usable = [(page.number, mark) for page, mark in marks if not _is_our_stamp(page, mark, others)]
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
