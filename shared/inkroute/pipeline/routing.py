"""What a file is, who sent it and where it goes: cut, identify, route, gate.

`route_mail` is the whole of it, for `analyze`, the workers, a reviewer's change and a dry run alike. It reads
no pixels and stores nothing.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from inkroute.methods import Method
from inkroute.names import PARTS, REVIEW, STACK_MODES, SplitMode
from inkroute.routing import Rules, decide
from inkroute.values import Attribution, MarkedPage, Part, Route, SenderMatch

if TYPE_CHECKING:
    from inkroute.learning.model import Learnt
    from inkroute.senders.index import SenderIndex

_MOST_PAGES_LISTED = 20


@dataclass(frozen=True)
class Knowledge:
    """What mail is routed by. `learnt` is None unless someone has put it in force."""

    rules: Rules
    senders: "SenderIndex"
    learnt: "Learnt | None" = None
    blank_separates: bool = False


@dataclass(frozen=True)
class Mail:
    """A file, or a part of one, whose pages have been through the page stages.

    `named` is a sender that a person gave. A part is not `sure` if one of its ends is in doubt.
    """

    pages: Sequence[MarkedPage]
    metadata: Mapping[str, str]
    split: SplitMode = "none"
    named: SenderMatch | None = None
    sure: bool = True

    def part(self, part: Part) -> "Mail":
        """One document of this stack, with its pages numbered from 1."""
        pages = [replace(self.pages[number - 1], number=own) for own, number in enumerate(part.pages, 1)]
        return Mail(pages, self.metadata, sure=part.sure)


@dataclass(frozen=True)
class Conclusion:
    """A stack has `parts`, which are routed in their turn. A file that only looks like one has `proposed`."""

    route: Route
    attribution: Attribution = field(default_factory=Attribution)
    parts: tuple[Part, ...] = ()
    proposed: tuple[Part, ...] = ()

    @property
    def sender(self) -> SenderMatch | None:
        return self.attribution.sender


def route_mail(method: Method, knowledge: Knowledge, mail: Mail) -> Conclusion:
    parts = cut(method, knowledge, mail)
    if mail.split in STACK_MODES:
        return Conclusion(route_of_stack(parts), parts=parts)
    proposed = parts if len(parts) > 1 else ()
    attribution = identify(knowledge, mail)
    route = choose_route(knowledge, mail, attribution)
    route = gate(route, list(reasons_for_care(mail, proposed)))
    return Conclusion(route, attribution, proposed=proposed)


def cut(method: Method, knowledge: Knowledge, mail: Mail) -> tuple[Part, ...]:
    """The documents in a file, unless it is taken to be one."""
    if mode_for(mail.split, len(mail.pages)) == "none":
        return ()
    return method.cutter.cut(
        mail.pages, mail.split, blank_separates=knowledge.blank_separates, identify=knowledge.senders.identify
    )


def identify(knowledge: Knowledge, mail: Mail) -> Attribution:
    return Attribution(mail.named) if mail.named else knowledge.senders.identify(mail.pages)


def choose_route(knowledge: Knowledge, mail: Mail, attribution: Attribution) -> Route:
    prediction = knowledge.learnt.predict(mail.pages, attribution.sender) if knowledge.learnt else None
    department = knowledge.senders.department
    return decide(knowledge.rules, mail.pages, mail.metadata, attribution, department, prediction)


def reasons_for_care(mail: Mail, proposed: Sequence[Part]) -> Iterator[str]:
    if not mail.sure:
        yield "it is not sure where this document begins or ends in its stack"
    if proposed:
        firsts = ", ".join(str(part.pages[0]) for part in proposed[:_MOST_PAGES_LISTED])
        yield f"it looks like {len(proposed)} documents, which begin on pages {firsts}"


def gate(route: Route, reasons: Sequence[str]) -> Route:
    """Hold mail for review if there is a reason for care. Its route becomes the suggestion."""
    if not reasons:
        return route
    if route.to == REVIEW:
        return replace(route, because=(*reasons, *route.because))
    return Route(REVIEW, None, (*reasons, *route.because), suggested=route.to)


def route_of_stack(parts: Sequence[Part]) -> Route:
    if not parts:
        return Route(REVIEW, None, ("every page is blank or a separator sheet",))
    return Route(PARTS, None, (f"cut into {len(parts)} document{'s' * (len(parts) > 1)}",))


def mode_for(mode: SplitMode, page_count: int) -> SplitMode:
    """A single page cannot hold several documents, so there is nothing to check."""
    return "none" if mode == "check" and page_count == 1 else mode
