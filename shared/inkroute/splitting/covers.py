"""What the messages in a file make of it: who speaks for it, and where one piece of mail ends.

A message that says more than "see attached" is the cover, unless its writer also wrote what is attached.
"""

import re
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import replace
from typing import TYPE_CHECKING

from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.facts.layout import is_closing, is_salutation
from inkroute.facts.letterhead import parts_of
from inkroute.facts.lexicon import phrases
from inkroute.facts.message_page import MessagePage, address_facts, writer_of
from inkroute.facts.names import is_distinctive, is_named_after, parse_name
from inkroute.facts.notes import Note, notes_of
from inkroute.facts.reading import read_facts
from inkroute.facts.spelling import key
from inkroute.pages.messages import Message
from inkroute.results import Part
from inkroute.senders.cover import LIKELY_NAME, Cover
from inkroute.senders.records import NAMES, Clue, clue_key, clue_of
from inkroute.splitting.contents import Contents, Stray, is_terms
from inkroute.splitting.features import Leaf
from inkroute.text.folding import fold, words
from inkroute.values import MarkedPage

if TYPE_CHECKING:
    from inkroute.splitting.cutter import Cutter

KnownAs = Callable[[Sequence[MarkedPage]], Iterable[Clue]]
"""What is on file of whoever issued some pages."""

_PASSING_ON, _MATTER, _MACHINE, _FIRST_PERSON, _PROVIDER = (
    phrases(f"messages.{key}") for key in ("passing_on", "matter", "machine", "first_person", "provider")
)
_COURTESY, _OWN_BILL, _NUMBERED = (phrases(f"messages.{key}") for key in ("courtesy", "own_bill", "numbered"))
_RECEIPT, _THE_RECEIPT = phrases("fields.receipt"), phrases("messages.the_receipt")
_NO_WORDS = re.compile(r"\S*[\d@_]\S*|\S+://\S+|www\.\S+")
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]")
_LETTERS_A_WORD = 10
"""Of a script without spaces. A polite "see attached" is long there."""
_SAYS_MORE, _ON_ITS_OWN_BILL = 2, 6
"""Words of its own. A note that speaks of "our invoice" may say what that is for."""
_SENTENCE_END = re.compile(r"(?<=[^\d][.!?]) ")
_FIRST_PAGES = 4
_STEM = 6
_MOST_READ = 5000
_LONGEST_SIGNATURE = 20


def contents_of(
    cutter: "Cutter",
    pages: Sequence[MarkedPage],
    messages: Sequence[Message],
    known_as: KnownAs = lambda _: (),
) -> Contents:
    """As `Cutter.contents`, for a file that may be a message or hold several."""
    if not messages:
        return cutter.contents(pages)
    first, *others = pieces = _pieces(pages, messages)
    found = _of_one(cutter, first, messages, known_as)
    if not others:
        return found
    strays = (Stray(piece[0], "came with another message") for piece in others)
    parts = [Part(tuple(page.number for page in piece), False) for piece in pieces]
    return replace(
        found,
        pages=(*found.pages, *(page for piece in others for page in piece)),
        strays=(*found.strays, *strays),
        parts=(*(found.parts or parts[:1]), *parts[1:]),
    )


def cut(
    cutter: "Cutter",
    pages: Sequence[MarkedPage],
    messages: Sequence[Message],
    known_as: KnownAs,
    *,
    judge: bool,
    blank_separates: bool,
) -> tuple[Part, ...]:
    """As `Cutter.cut`. Each message ends a document, and one that is a cover keeps what it encloses."""
    if not messages:
        return cutter.cut(pages, judge=judge, blank_separates=blank_separates)
    parts: list[Part] = []
    shown = {number for message in messages for number in message.shown_on}
    for piece in _pieces(pages, messages):
        numbers = tuple(page.number for page in piece if page.has_content or page.number in shown)
        has_sheets = any(page.separator or page.opens or (page.blank and blank_separates) for page in piece)
        is_covered = any(page.is_cover for page in _of_one(cutter, piece, messages, known_as).notes)
        if numbers and (is_covered or shown.issuperset(numbers[:1])) and not has_sheets:
            parts.append(Part(numbers, True))
        else:
            found = cutter.cut(piece, judge=judge, blank_separates=blank_separates, starts=_starts(messages))
            parts += found if has_sheets else _with_their_terms(found, piece)
    return tuple(parts)


def taught_by(
    cutter: "Cutter", pages: Sequence[MarkedPage], messages: Sequence[Message], name: str, known_as: KnownAs
) -> Contents:
    """As `contents_of`, for a file that a person says is from `name`. An attachment so headed is theirs."""
    found = contents_of(cutter, pages, messages, known_as)
    if found.enclosed and any(note.is_cover for note in found.notes):
        sent = cutter.contents(found.enclosed, _starts(messages))
        seen = (each for each in Cover(sent.own).sightings(name) if each.spelling != "alike")
        if any((each.line.role, each.line.place) == ("issuer", "title") for each in seen):
            return sent
    return found


def failed_checks(contents: Contents) -> list[str]:
    """Those of the messages that brought the mail. A scanner in the house claims to be nobody's sender."""
    own = (page.note.message for page in contents.notes if not is_our_scanner(page.note))
    return list(dict.fromkeys(check for message in own for check in message.failed))


def is_our_scanner(note: Note) -> bool:
    return _is_in_house(note.message) and _is_a_machine(note)


def _with_their_terms(parts: Sequence[Part], pages: Sequence[MarkedPage]) -> list[Part]:
    """Terms and conditions go with the document before them, or else with the first."""
    by_number = {page.number: page for page in pages}
    joined: list[Part] = []
    only_terms = True
    for part in parts:
        terms = is_terms([Leaf(by_number[part.pages[0]])])
        if joined and (terms or only_terms):
            last = joined.pop()
            part = Part((*last.pages, *part.pages), len(parts) == 2 or (last.sure and part.sure))
        joined.append(part)
        only_terms = only_terms and terms
    return joined


def _pieces(pages: Sequence[MarkedPage], messages: Sequence[Message]) -> list[list[MarkedPage]]:
    """The pages of each message that stands beside others. What lies between goes with the one before it."""
    depth = 0
    while len(level := [each for each in messages if each.depth == depth]) == 1:
        depth += 1
    firsts = sorted(each.pages[0] for each in level if each.pages)[1:]
    pieces: list[list[MarkedPage]] = [[]]
    for page in pages:
        if pieces[-1] and page.number in firsts:
            pieces.append([])
        pieces[-1].append(page)
    return pieces


def _starts(messages: Sequence[Message]) -> set[int]:
    return {file[0] for message in messages for file in message.files}


def _of_one(
    cutter: "Cutter", pages: Sequence[MarkedPage], messages: Sequence[Message], known_as: KnownAs
) -> Contents:
    numbers = {page.number for page in pages}
    notes = notes_of([each for each in messages if numbers.intersection(each.pages)])
    shown = {number for note in notes for number in note.message.shown_on}
    sent = [page for page in pages if page.number not in shown]
    found, written = cutter.contents(sent, _starts(messages)), [MessagePage.of(note) for note in notes]
    if found.strays:
        # No page is in no part.
        first, *others = found.parts
        found = replace(found, parts=(Part(tuple(sorted({*first.pages, *shown})), False), *others))
    speaker = _speaker(notes, found, known_as)
    if speaker is None:
        return replace(found, notes=tuple(written))
    written[speaker] = cover = replace(written[speaker], is_cover=True)
    return Contents(found.pages, own=(cover,), enclosed=found.pages, notes=tuple(written))


def _speaker(notes: Sequence[Note], sent: Contents, known_as: KnownAs) -> int | None:
    """Which note is the cover, if any. Those of the forwarders come first, and the original is the last."""

    for place, note in enumerate(notes):
        below = notes[place + 1 :]
        if note.automatic or not (below or sent.pages):
            return place
        # Whoever forwards in the house only passes it on.
        if below and _is_in_house(note.message):
            continue
        # Whoever sends a known sender's paper as their customer has a reason, even if they give none.
        if _says_more(note, sent, below) or (sent.own and _is_a_customer(note, sent) and known_as(sent.own)):
            return None if sent.own and _wrote(note, sent.own, known_as) else place
    return None


def _is_in_house(message: Message) -> bool:
    own, theirs = ({_owner(n.value) for n in address_facts(each)} for each in (message.author, message.to))
    return any("@" not in each for each in own & theirs)


def _is_a_customer(note: Note, sent: Contents) -> bool:
    """Whether the writer holds the paper as a customer does, and not as a service that sends its bills.

    That shows in a private mailbox, in their own name in its address, or in its being a receipt, which is
    paid already.
    """
    message, text = note.message, fold(" ".join(note.lines)[:_MOST_READ])
    if _is_a_machine(note):
        return False
    if any("@" in _owner(fact.value) for fact in address_facts(message.author)):
        return True
    if _is_in_house(message) or message.generated or _OWN_BILL.within(text):
        return False
    paper, name = Leaf(sent.own[0]), set(words(message.name))
    titles = " ".join(sorted(paper.wording.title_words))
    is_a_receipt = paper.is_till_slip or _RECEIPT.within(titles) or _THE_RECEIPT.within(text)
    return bool(is_a_receipt or (len(name) > 1 and name <= paper.address))


def _is_a_machine(note: Note) -> bool:
    text = fold(" ".join(note.lines)[:_MOST_READ])
    is_written = is_salutation(text) or _FIRST_PERSON.within(text) or _MATTER.within(text)
    return bool(_MACHINE.within(text)) and not is_written


def _owner(address: str) -> str:
    """An address's domain; or all of it, at a provider."""
    domain = address.rpartition("@")[2]
    return address if domain.partition(".")[0] in _PROVIDER.words else domain


def _key(kind: str, value: str) -> str:
    return clue_key(kind, _owner(value) if kind == "domain" else value)


def _says_more(note: Note, sent: Contents, forwarded: Sequence[Note] = ()) -> bool:
    """Whether it has words that neither pass something on nor are those of what it passes on."""
    if _is_a_machine(note):
        return False
    folded = (fold(line[:_MOST_READ]) for line in note.lines)
    lines = (re.sub(r"^[^,:!.]*", "", n) if is_salutation(n) else n for n in folded if not _only_closes(n))
    # A forward's subject is the original's.
    text, subject = " ".join(lines)[:_MOST_READ], "" if forwarded else fold(note.message.subject)
    theirs = [line.text for page in sent.pages[:_FIRST_PAGES] for line in page.text.lines]
    printed = fold(" ".join([*theirs, *(f"{n.message.name} {n.message.subject}" for n in forwarded)]))
    matters = re.findall(
        rf"{_MATTER.pattern}|{_NUMBERED.pattern}\W{{1,3}}(?:\w{{1,6}}\W{{1,2}})?\d{{4}}",
        f"{subject} . {text}",
    )
    if any(each not in printed for each in matters):
        return True
    # A scanner in the house may have been given any text.
    if _is_in_house(note.message) and not _FIRST_PERSON.within(text):
        return False
    said = " ".join(each for each in _SENTENCE_END.split(text) if not _COURTESY.within(each))
    known = {word[:_STEM] for word in words(" ".join([printed, note.message.name, *note.signature]))}
    count = _own_words(said, known) + _own_words(subject, known) / 2
    if _OWN_BILL.within(text) and "?" not in said:
        return count >= _ON_ITS_OWN_BILL
    return count >= (1 if _FIRST_PERSON.within(said) or "?" in said else _SAYS_MORE)


def _only_closes(folded: str) -> bool:
    return is_closing(folded) and len(folded.split()) < 7


def _own_words(folded: str, known: Set[str]) -> float:
    spaced = _PASSING_ON.remove(_NO_WORDS.sub(" ", _UNSPACED.sub(" ", folded)))
    own = {word for word in words(spaced) if len(word) > 2 and word[:_STEM] not in known}
    return len(own) + len(_UNSPACED.findall(folded)) / _LETTERS_A_WORD


def _wrote(note: Note, pages: Sequence[MarkedPage], known_as: KnownAs) -> bool:
    """Whether a message claims to be from the issuer of these pages. They must then prove that themselves.

    What is on file of the issuer is better than the print, which may show their customer's address too.
    """
    printed = (
        n for n in read_facts(pages[0]).of("name", *IDENTIFIERS, role="issuer") if n.score >= LIKELY_NAME
    )
    clues = [
        n
        for n in list(known_as(pages)) or map(clue_of, printed)
        if n.kind in (*NAMES, *IDENTIFIERS, "signer")
    ]
    message = note.message
    addresses = [*address_facts(message.author), *address_facts(message.reply_to)]
    signed = [fact for fact in writer_of(note) if fact.role == "issuer" and fact.kind in IDENTIFIERS]
    lines = (part for line in (message.name, *note.signature[:_LONGEST_SIGNATURE]) for part in parts_of(line))
    keys = {_key(fact.kind, fact.value) for fact in (*addresses, *signed)}
    keys |= {clue_key(kind, line) for line in filter(is_distinctive, lines) for kind in ("name", "signer")}
    names = [each.value for each in clues if each.kind in NAMES and is_distinctive(each.value)]
    domains = [owner for fact in addresses if "@" not in (owner := _owner(fact.value))]
    # A billing service sends under its client's name.
    sent_as = key(message.name)
    return (
        any(_key(*each) in keys for each in clues)
        or any(is_named_after(domain, names) for domain in domains)
        or any(len(stem := parse_name(name).key) >= _STEM and stem in sent_as for name in names)
    )
