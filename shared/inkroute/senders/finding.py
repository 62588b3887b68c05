"""Finding the senders of an archive, one document at a time.

A document is compared with the senders so far, as new mail is. If it is nobody's, it begins a sender. Its
folder has no say in whose it is, so that a sender whose mail went several ways shows as such.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from inkroute.facts.identifiers import IDENTIFIERS
from inkroute.senders import enrol, grouping
from inkroute.senders.compare.levels import Comparison
from inkroute.senders.cover import FIRM_NAME, LIKELY_NAME, Cover, line_kind
from inkroute.senders.index import SenderIndex
from inkroute.senders.letterheads import Letterheads, repeats
from inkroute.senders.records import NAMES, Clue, Sender, unique
from inkroute.values import Mark, MarkedPage

_USUAL_EXAMPLES, _MOST_EXAMPLES = 3, 8
"""A sender's first documents are learnt from, and after those only one that was not recognised."""
_NAMESAKE = ("tax differs", "two differ", "signer differs")
"""With one of these levels, the same name is another firm's, or another branch of a franchise."""


class Issuer(NamedTuple):
    """What one cover says of who wrote it. A `firm` name has a legal form or a domain to show for it."""

    name: str
    person: bool
    firm: bool
    clues: list[Clue]


class Example(NamedTuple):
    """What one document teaches. `marks` are each with the number of their page."""

    document: str
    clues: list[Clue]
    marks: list[tuple[int, Mark]]


@dataclass(eq=False)
class Found:
    """A sender with their documents, each with whether it was recognised before it could teach anything.

    One who is `new` has a working name in `sender`, and the `names` that their covers gave. They are
    `plainly_named` if a cover repeats the name, or has a legal form or a domain to show for it.
    """

    sender: Sender
    new: bool
    documents: dict[str, bool] = field(default_factory=dict)
    examples: list[Example] = field(default_factory=list)
    names: Counter[str] = field(default_factory=Counter)
    plainly_named: bool = False

    @property
    def name(self) -> str:
        """That which most of their covers gave."""
        return self.names.most_common(1)[0][0] if self.new else self.sender.name

    @property
    def is_more_than_a_heading(self) -> bool:
        """A bare line such as "Curriculum Vitae" is no sender."""
        has_address = any(line_kind(line) != "line" for line in self.sender.values("line"))
        return (
            self.plainly_named or has_address or bool(self.sender.kinds or self.sender.values(*IDENTIFIERS))
        )


class Finder:
    """`may_teach` says of a `known` sender whether their evidence may be added to."""

    def __init__(
        self, known: SenderIndex, letterheads: Letterheads, may_teach: Callable[[str], bool] = lambda _: False
    ) -> None:
        self._index, self.letterheads, self._may_teach = known, letterheads, may_teach
        self.found: dict[str, Found] = {}
        self._numbers = count()

    def add(
        self,
        document: str,
        pages: Sequence[MarkedPage],
        with_marks: Callable[[], Sequence[MarkedPage]] | None = None,
        by_signer: bool = False,
    ) -> Found | None:
        """Give a document to its sender. Naming marks is slow, so `with_marks` is asked only if needed.

        `by_signer`, it can begin only a person, whatever its letterhead.
        """
        cover = Cover(pages)
        if self.letterheads.is_our_letter(cover):
            return None
        issuer = _signer(cover) if by_signer else self._issuer(cover)
        parts = self._index.comparisons(cover)
        match = self._index.attribute(parts).sender
        if match is None and with_marks and any(page.marks for page in pages):
            parts = self._index.comparisons(Cover(with_marks()))
            match = self._index.attribute(parts).sender
        compared = [each for part in parts for each in part]
        if match:
            sender = next(each.sender for each in compared if each.sender.name == match.name)
        elif issuer:
            fresh = Sender(f"\0{next(self._numbers)}", issuer.person)
            sender = next((each.sender for each in compared if _is_the_same(issuer, each)), fresh)
        else:
            return None
        found = self.found.setdefault(sender.name, Found(sender, new=self._index.kinds(sender.name) is None))
        found.documents[document] = match is not None
        if issuer:
            found.names[issuer.name] += 1
            found.plainly_named |= issuer.firm or repeats(cover, issuer.name)
            most = _MOST_EXAMPLES if match is None else _USUAL_EXAMPLES * found.new
            if len(found.examples) < most and (found.new or self._may_teach(sender.name)):
                self._teach(found, document, cover, issuer)
        return found

    def drop(self, found: Found) -> None:
        """Forget a `new` sender, so that their documents can be added again."""
        del self.found[found.sender.name]
        self._index = self._index.with_changed({found.sender.name: None})

    def _issuer(self, cover: Cover) -> Issuer | None:
        """An organisation, unless a typed name under the signature is plainer than any letterhead."""
        name = self.letterheads.name(cover)
        ours = self.letterheads.ours_on(cover)
        numbers = [
            each for each in enrol.own_identifiers(cover, [name.value] if name else []) if each not in ours
        ]
        if not (name and (name.score >= LIKELY_NAME or numbers or cover.logos or not cover.signer)):
            return _signer(cover)
        return Issuer(name.value, False, name.score >= FIRM_NAME, [Clue("name", name.value), *numbers])

    def _teach(self, found: Found, document: str, cover: Cover, issuer: Issuer) -> None:
        if issuer.person != found.sender.person:
            return
        ours = [*self._index.ours, *self.letterheads.ours_on(cover)]
        taught = enrol.learn(cover.pages, issuer.name, issuer.person, ours)
        clues = [
            clue
            for clue in taught.clues
            if clue.kind not in NAMES
            or clue.value == issuer.name
            or not self.letterheads.is_spread(clue.value)
        ]
        # A name that was only guessed must not count against mail that has the tax number.
        if not issuer.firm and any(clue.kind == "tax" for clue in clues):
            clues = [clue._replace(kind="alias") if clue.kind == "name" else clue for clue in clues]
        found.examples.append(Example(document, clues, taught.marks))
        kinds = found.sender.kinds | {mark.kind for _, mark in taught.marks}
        found.sender = replace(found.sender, kinds=kinds, clues=tuple(unique([*found.sender.clues, *clues])))
        self._index = self._index.with_changed({found.sender.name: found.sender})


def _signer(cover: Cover) -> Issuer | None:
    return Issuer(cover.signer, True, False, [Clue("signer", cover.signer)]) if cover.signer else None


def _is_the_same(issuer: Issuer, comparison: Comparison) -> bool:
    """Whether a document that is not surely a sender's would be grouped with their print."""
    theirs = [
        clue._replace(kind="name") if clue.kind in NAMES else clue
        for clue in comparison.sender.clues
        if clue.kind in (("signer",) if issuer.person else (*NAMES, *IDENTIFIERS))
    ]
    if comparison.has(*_NAMESAKE) or (issuer.person and not comparison.sender.person):
        return False
    return bool(grouping.group([issuer.clues, theirs]))
