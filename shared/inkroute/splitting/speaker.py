"""Whether a message speaks for itself, or only passes on what is attached.

One that says more than "see attached", or is a customer's, is the cover, unless its writer also wrote what is
attached.
"""

import re
from collections.abc import Callable, Iterable, Sequence, Set

from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.facts.layout import is_closing, is_salutation
from inkroute.facts.letterhead import parts_of
from inkroute.facts.lexicon import phrases
from inkroute.facts.message_page import address_facts, writer_of
from inkroute.facts.names import is_distinctive, is_named_after, parse_name
from inkroute.facts.notes import Note
from inkroute.facts.reading import read_facts
from inkroute.facts.spelling import key
from inkroute.pages.messages import Message
from inkroute.senders.cover import LIKELY_NAME
from inkroute.senders.records import NAMES, Clue, clue_key, clue_of
from inkroute.splitting.contents import Contents
from inkroute.splitting.features import Leaf
from inkroute.text.folding import fold, words
from inkroute.values import MarkedPage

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


def speaker_among(notes: Sequence[Note], sent: Contents, known_as: KnownAs) -> int | None:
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


def is_our_scanner(note: Note) -> bool:
    return _is_in_house(note.message) and _is_a_machine(note)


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
