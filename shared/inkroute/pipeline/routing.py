"""What a file is, who sent it and where it goes: cut, find the cover, identify, route, gate.

`route_mail` is the whole of it, for `analyze`, the workers, a reviewer's change and a dry run alike. It reads
no pixels and stores nothing.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from inkroute.facts.fields.reading import corrected
from inkroute.facts.reading import read_facts
from inkroute.facts.values import Facts
from inkroute.learning.model import Learnt, Traits
from inkroute.methods import Method
from inkroute.names import PARTS, REVIEW, STACK_MODES, SplitMode
from inkroute.pages.messages import Message, metadata_on, on_pages
from inkroute.results import Attribution, Extraction, Part, Reference, Route, SenderMatch
from inkroute.routing import Rules
from inkroute.routing.decision import Directory, Proposal, propose
from inkroute.routing.departments import Reorganisation
from inkroute.routing.gate import gate
from inkroute.routing.holds import Usual, automatic, reasons_for_care
from inkroute.routing.mismatch import mismatches
from inkroute.routing.recipients import Recipients
from inkroute.routing.references import LookUp, Quoted, quoted_in
from inkroute.senders.records import Clue
from inkroute.splitting import covers
from inkroute.splitting.contents import Contents
from inkroute.values import MarkedPage

if TYPE_CHECKING:
    from inkroute.senders.index import SenderIndex


@dataclass(frozen=True)
class Knowledge:
    """What mail is routed by. `learnt` is None unless someone has put it in force.

    `references` is None while none is listed.
    """

    rules: Rules
    senders: "SenderIndex"
    learnt: Learnt | None = None
    blank_separates: bool = False
    recipients: Recipients = field(default_factory=Recipients)
    reorganisation: Reorganisation = field(default_factory=Reorganisation)
    references: LookUp | None = None

    def departments(self) -> set[str]:
        return {*self.rules.destinations, *self.recipients.departments, *self.senders.departments}

    def known_as(self, pages: Sequence[MarkedPage]) -> Sequence[Clue]:
        """What is on file of the likeliest sender of these pages."""
        found = self.senders.identify(pages)
        return self.senders.clues(found.sender.name if found.sender else found.likeliest)


@dataclass(frozen=True)
class Mail:
    """A file, or a part of one, whose pages have been through the page stages.

    `named` is a sender that a person gave. A part is not `sure` if one of its ends is in doubt. `stored`
    are the type and fields that it had before, with whatever people have corrected.
    """

    pages: Sequence[MarkedPage]
    metadata: Mapping[str, str]
    split: SplitMode = "none"
    named: SenderMatch | None = None
    sure: bool = True
    messages: Sequence[Message] = ()
    stored: Extraction = field(default_factory=Extraction)

    def part(self, part: Part) -> "Mail":
        """One document of this stack, with its pages numbered from 1."""
        pages = [replace(self.pages[number - 1], number=own) for own, number in enumerate(part.pages, 1)]
        metadata = metadata_on(self.metadata, self.messages, part.pages)
        return Mail(pages, metadata, sure=part.sure, messages=on_pages(self.messages, part.pages))


@dataclass(frozen=True)
class Conclusion:
    """A stack has `parts`, which are routed in their turn. A file that only looks like one has `proposed`.

    `addressed` are the keys of the people and units that it is for, and `facts` are its cover's.
    `quoted` is None if no reference is listed. `duplicate_of` is set later, by whoever has the stored mail.
    """

    route: Route
    attribution: Attribution = field(default_factory=Attribution)
    parts: tuple[Part, ...] = ()
    proposed: tuple[Part, ...] = ()
    addressed: frozenset[str] = frozenset()
    facts: Facts | None = None
    extraction: Extraction = field(default_factory=Extraction)
    urgent: bool = False
    quoted: Quoted | None = None
    duplicate_of: str | None = None

    @property
    def references(self) -> tuple[Reference, ...]:
        return self.quoted.found if self.quoted else ()

    @property
    def sender(self) -> SenderMatch | None:
        return self.attribution.sender


def route_mail(method: Method, knowledge: Knowledge, mail: Mail) -> Conclusion:
    if mail.split in STACK_MODES:
        parts = cut(method, knowledge, mail)
        return Conclusion(route_of_stack(parts), parts=parts)
    contents = find_cover(method, mail, knowledge.known_as)
    attribution = identify(knowledge, mail, contents)
    habits = knowledge.senders.habits(attribution.sender.name) if attribution.sender else ()
    extraction = corrected(read_fields(method, contents, habits), mail.stored)
    quoted = knowledge.references and quoted_in(
        contents, mail.metadata.get("subject", ""), knowledge.references, knowledge.senders.is_ours
    )
    addressees = knowledge.recipients.addressed_on(contents.addressed)
    directory = Directory(knowledge.senders.department, addressees, quoted or Quoted())
    proposal = choose_route(knowledge, mail, contents, attribution, extraction, directory)
    reasons = reasons_for_care(contents, mail.metadata, _usual(knowledge, attribution), mail.sure)
    disagreeing = mismatches(contents.pages, method.field_reader)
    route = gate(proposal, (*automatic(extraction.type), *reasons, *disagreeing), knowledge.departments)
    route = knowledge.reorganisation.applied_to(route)
    if route.to == REVIEW and contents.enclosed and any(n.is_cover and not n.stated for n in contents.notes):
        why = "the message is taken for mail of its own, so what it encloses names no sender"
        route = replace(route, because=(*route.because, why))
    facts = next((read_facts(page) for page in contents.own[:1] if page.text.is_read), None)
    return Conclusion(
        route,
        attribution,
        proposed=contents.parts,
        addressed=addressees.keys,
        facts=facts,
        extraction=extraction,
        urgent=proposal.urgent,
        quoted=quoted,
    )


def cut(method: Method, knowledge: Knowledge, mail: Mail) -> tuple[Part, ...]:
    return covers.cut(
        method.cutter,
        mail.pages,
        mail.messages,
        knowledge.known_as,
        judge=mail.split == "auto",
        blank_separates=knowledge.blank_separates,
    )


def find_cover(method: Method, mail: Mail, known_as: covers.KnownAs = lambda _: ()) -> Contents:
    if len(mail.pages) == 1 and not mail.messages:
        return Contents.unsorted(mail.pages)
    contents = covers.contents_of(method.cutter, mail.pages, mail.messages, known_as)
    return contents if mail.split == "check" else contents.as_one()


def identify(knowledge: Knowledge, mail: Mail, contents: Contents) -> Attribution:
    if mail.named:
        return Attribution(mail.named)
    found, failed = knowledge.senders.identify(contents.own), covers.failed_checks(contents)
    if not (failed and found.sender):
        return found
    name = found.sender.name
    doubt = f"may be from {name}, but the message failed {' and '.join(failed)}, so it may be forged"
    return replace(found, sender=None, likeliest=name, doubts=(doubt,), disputed=found.disputed | {name})


def read_fields(method: Method, contents: Contents, habits: Sequence[str] = ()) -> Extraction:
    """Not of what is enclosed: a claim with a receipt is no receipt. A message's words have no place."""
    cover = next((note for note in contents.notes if note.is_cover), None)
    if cover is None:
        return method.field_reader.read(contents.own, contents.attached, habits)
    if cover.stated or not cover.note.message.shown_on:
        return Extraction(cover.stated.get("type"))
    found = method.field_reader.printed([cover], habits)
    fields = {name: each._replace(page=None, box=None) for name, each in found.fields.items()}
    return replace(found, fields=fields)


def choose_route(
    knowledge: Knowledge,
    mail: Mail,
    contents: Contents,
    attribution: Attribution,
    extraction: Extraction,
    directory: Directory,
) -> Proposal:
    learnt, traits = knowledge.learnt, Traits.of(contents, extraction.type)
    prediction = if_likeliest = None
    if learnt:
        prediction = learnt.predict(contents.own, attribution.sender, traits)
        if attribution.likeliest and not attribution.disputed:
            if_likeliest = learnt.predict(contents.own, SenderMatch(attribution.likeliest, 1.0, ()), traits)
    return propose(
        knowledge.rules, contents, mail.metadata, attribution, directory, prediction, extraction, if_likeliest
    )


def _usual(knowledge: Knowledge, attribution: Attribution) -> Usual | None:
    """Of the sender; or of the likeliest one, since a changed account may be why there is a doubt."""
    name, senders = (
        attribution.sender.name if attribution.sender else attribution.likeliest,
        knowledge.senders,
    )
    if name is None:
        return None
    return Usual(
        name, senders.accounts(name), senders.units(name), lambda n: senders.is_ours(Clue("iban", n))
    )


def route_of_stack(parts: Sequence[Part]) -> Route:
    if not parts:
        return Route(REVIEW, None, ("every page is blank or a separator sheet",))
    return Route(PARTS, None, (f"cut into {len(parts)} document{'s' * (len(parts) > 1)}",))


def mode_for(mode: SplitMode, page_count: int) -> SplitMode:
    """A single page cannot hold several documents, so there is nothing to check."""
    return "none" if mode == "check" and page_count == 1 else mode
