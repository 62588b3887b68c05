"""What is in a file that was sent as one document: its cover, what came with that, and what did not."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from inkroute.facts.layout import is_prose
from inkroute.facts.message_page import MessagePage
from inkroute.facts.reading import read_facts
from inkroute.facts.recipients import recipient_key
from inkroute.facts.spelling import key, similarity
from inkroute.results import Part
from inkroute.splitting.features import Leaf, shared_words
from inkroute.values import MarkedPage

_Document = Sequence[Leaf]
_SAME_LETTERHEAD, _SAME_ADDRESS, _SAME_SIGNER = 0.5, 0.6, 0.8


class Stray(NamedTuple):
    """The first page of mail that does not belong to what lies before it, and why not."""

    page: MarkedPage
    why: str


@dataclass(frozen=True)
class Contents:
    """Of the `pages` with content, only `own` speaks for the sender: the cover, then what continues it.

    `wrapping` are the envelopes and routing slips in front. `attached` are further papers of the same sender,
    or of nobody's; `enclosed` are somebody else's, which the cover announces. With `strays`, `parts` are the
    pieces of mail in the file. `notes` are what its messages say. One of them may be the cover.
    """

    pages: tuple[MarkedPage, ...] = ()
    own: tuple[MarkedPage, ...] = ()
    wrapping: tuple[MarkedPage, ...] = ()
    attached: tuple[MarkedPage, ...] = ()
    enclosed: tuple[MarkedPage, ...] = ()
    strays: tuple[Stray, ...] = ()
    parts: tuple[Part, ...] = ()
    notes: tuple[MessagePage, ...] = ()

    @classmethod
    def unsorted(cls, pages: Iterable[MarkedPage]) -> "Contents":
        """A single page, or pages that were not read."""
        printed = tuple(page for page in pages if page.has_content)
        alone = len(printed) == 1 and read_facts(printed[0]).of("wrapping")
        return cls(printed, (), printed) if alone else cls(printed, printed)

    def as_one(self) -> "Contents":
        """When a person has said that it is one document. What is somebody else's is then an enclosure."""
        first = set(self.parts[0].pages) if self.parts else {page.number for page in self.pages}
        others = (page for page in self.pages if page.number not in first)
        return replace(self, enclosed=(*self.enclosed, *others), strays=(), parts=())

    @property
    def addressed(self) -> tuple[MarkedPage, ...]:
        """The pages that say whom the mail is for: the cover, then its wrapping and the messages."""
        return (*self.own[:1], *self.wrapping, *self.beside)

    @property
    def beside(self) -> tuple[MarkedPage, ...]:
        """The notes that are not the cover."""
        return tuple(note for note in self.notes if not note.is_cover)

    @property
    def written(self) -> tuple[MarkedPage, ...]:
        """All that words are sought in."""
        return (*self.notes, *self.pages)


def sort_out(documents: Sequence[_Document], separated: Collection[int] = ()) -> Contents:
    """`separated` are the numbers of the pages that follow a separator sheet."""
    pieces: list[_Piece] = [_Piece()]
    for place, document in enumerate(documents):
        piece, more = pieces[-1], any(not each[0].is_wrapping for each in documents[place:])
        if piece.cover and min(leaf.page.number for leaf in document) in separated:
            pieces.append(_Piece("follows a separator sheet"))
        elif piece.cover and document[0].is_wrapping and document[0].address and more and piece.wrapping:
            pieces.append(_Piece("is another envelope"))
        elif piece.cover and not _says_nothing(document) and (why := _why_it_strays(piece, document)):
            pieces.append(_Piece(why))
        pieces[-1].add(document)
    first = pieces[0]
    if not first.cover and first.attached:
        first.cover = first.attached.pop(0)
    strays = tuple(Stray(piece.opening.page, piece.why) for piece in pieces[1:])
    parts = tuple(Part(tuple(sorted(piece.numbers)), False) for piece in pieces) if strays else ()
    groups = [first.cover], first.wrapping, first.attached, first.enclosed
    own, wrapping, attached, enclosed = (
        tuple(leaf.page for each in group for leaf in each) for group in groups
    )
    pages = sorted((leaf.page for each in documents for leaf in each), key=lambda page: page.number)
    return Contents(tuple(pages), own, wrapping, attached, enclosed, strays, parts)


class _Piece:
    """One piece of mail, as its documents come."""

    def __init__(self, why: str = "") -> None:
        self.why, self.numbers = why, list[int]()
        self.cover: _Document = ()
        self.wrapping, self.attached, self.enclosed = list[_Document](), list[_Document](), list[_Document]()

    @property
    def opening(self) -> Leaf:
        return (self.cover or (self.wrapping or self.attached)[0])[0]

    def add(self, document: _Document) -> None:
        self.numbers += [leaf.page.number for leaf in document]
        if document[0].is_wrapping:
            self.wrapping.append(document)
        elif all(leaf.is_nearly_empty for leaf in document) or is_terms(document):
            self.attached.append(document)
        elif not self.cover:
            self.cover = document
        elif _has_issuer(document) and not _same_issuer(self.cover, document):
            self.enclosed.append(document)
        else:
            self.attached.append(document)


def _says_nothing(document: _Document) -> bool:
    return all(leaf.is_wrapping or leaf.is_nearly_empty for leaf in document)


def is_terms(document: _Document) -> bool:
    opening = document[0]
    return opening.wording.is_terms and not opening.wording.signs["salutation"] and not opening.address


def _why_it_strays(piece: _Piece, document: _Document) -> str | None:
    cover, opening = piece.cover, document[0]
    if is_terms(document):
        return None
    if _same_issuer(cover, document):
        if _other_recipient(cover[0], opening):
            return "is addressed to somebody else"
        return "is signed by somebody else" if _other_signer(cover, document) else None
    announced = frozenset().union(*(leaf.wording.announced for leaf in cover))
    if not (_has_issuer(document) or _is_a_letter(document)):
        expected = announced and (
            not opening.wording.title_words or _is_mentioned(cover, announced, document)
        )
        plain = expected or opening.wording.signs["annex"] or _shares_a_reference(cover, document)
        return None if plain else "begins another document"
    # That a cover has some enclosure does not make a stranger's page that enclosure.
    if announced and not _is_a_letter(document) and _is_mentioned(cover, announced, document):
        return None
    if any(_same_issuer(each, document) for each in piece.enclosed) and not _is_a_letter(document):
        return None
    return "is addressed to somebody else" if _other_address(cover[0], opening) else "is from somebody else"


def is_anothers(first: Leaf, second: Leaf) -> bool:
    """Whether each page plainly names its issuer, and they are two."""
    named = all(leaf.names and leaf.identifiers for leaf in (first, second))
    return named and not _same_issuer([first], [second])


def _has_issuer(document: _Document) -> bool:
    """Whether it shows a writer or an addressee of its own, as a table or a list does not."""
    opening = document[0]
    head = any(opening.wording.signs[f"head_{name}"] for name in ("postcode", "contact"))
    return bool(head or opening.identifiers or opening.letterhead or opening.address or opening.is_till_slip)


def _is_a_letter(document: _Document) -> bool:
    signs, signed = document[0].wording.signs, any(leaf.signatures for leaf in document)
    closed = any(leaf.wording.signs["closing"] or leaf.wording.signs["end_closing"] for leaf in document)
    addressed = any(signs[name] for name in ("to_or_from", "person", "subject", "date_alone"))
    is_a_bill = signs["title"] and (signs["total"] or signs["end_total"])
    return bool(signs["salutation"] or (signed and (addressed or closed))) and not is_a_bill


def _same_issuer(one: _Document, other: _Document) -> bool:
    """By their numbers if both have some. Strangers share a printed form, and our own name and address."""
    ours, theirs = (frozenset().union(*(leaf.identifiers for leaf in each)) for each in (one, other))
    named = bool(one[0].names & other[0].names)
    if ours and theirs:
        return len(ours & theirs) > (0 if named else min(len(ours), len(theirs), 3) / 2)
    heads = (each[0].wording.head_words - each[0].address for each in (one, other))
    return named or shared_words(*heads) >= _SAME_LETTERHEAD


def _other_address(cover: Leaf, opening: Leaf) -> bool:
    both = cover.address & opening.address
    return len(both) < _SAME_ADDRESS * min(len(cover.address), len(opening.address))


def _other_recipient(cover: Leaf, opening: Leaf) -> bool:
    """Whether a sender's second paper names a unit or person that the first does not, or is for elsewhere.

    A delivery note goes to another address than its invoice, but shares a number with it.
    """
    first, second = (
        {recipient_key(fact.value) for fact in each.facts.of("unit", "person")} for each in (cover, opening)
    )
    marked = opening.facts.of("personal") and not cover.facts.of("personal")
    related = (
        opening.wording.title_words
        and not _is_a_letter([opening])
        and _shares_a_reference([cover], [opening])
    )
    return bool(marked or (not related and (second - first or _other_address(cover, opening))))


def _other_signer(one: _Document, other: _Document) -> bool:
    """Colleagues share a letterhead, and strangers a form. So signed papers must show that they are one's."""
    # A bill and its delivery note often have a line to sign on. Any other form names its signer there.
    forms = not any(fact.value == "bill" for fact in one[0].facts.of("payment"))
    signed = (
        any(leaf.signatures or (forms and _asks_to_be_signed(leaf)) for leaf in each) for each in (one, other)
    )
    if not all(signed):
        return False
    matched = [
        {m.naming.match.name for leaf in each for m in leaf.signatures if m.naming.match}
        for each in (one, other)
    ]
    first, second = (
        [key(fact.value) for leaf in each for fact in leaf.facts.of("signer")] for each in (one, other)
    )
    typed = any(similarity(a, b) >= _SAME_SIGNER for a in first for b in second)
    return not (typed or matched[0] & matched[1])


def _asks_to_be_signed(leaf: Leaf) -> bool:
    return bool(leaf.wording.signs["signing"] or leaf.wording.signs["end_signing"])


def _shares_a_reference(cover: _Document, document: _Document) -> bool:
    """One that is not merely the issuer's telephone or account."""
    ours, theirs = (
        frozenset().union(*(leaf.wording.references for leaf in each)) for each in (cover, document)
    )
    printed = " ".join(number for leaf in cover for number in leaf.identifiers)
    return any(number.lstrip("0") not in printed for number in ours & theirs)


def _is_mentioned(cover: _Document, announced: frozenset[str], document: _Document) -> bool:
    """Whether the cover names this paper's kind where it speaks of enclosures, its issuer, or its number."""
    opening = document[0]
    # A form that speaks of attachments to this form does not announce another such form.
    own = frozenset() if cover[0].wording.signs["salutation"] else cover[0].wording.title_words
    titled = any(title[:-1] in word for title in opening.wording.title_words - own for word in announced)
    text = key(" ".join(line.text for leaf in cover for line in leaf.page.text.lines if is_prose(line.text)))
    named = any(len(name) > 4 and name in text for name in opening.names)
    return titled or named or _shares_a_reference(cover, document)
