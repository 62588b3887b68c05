"""Routing sorted mail as new mail would be routed, and comparing that with its folders. Nothing is stored."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from inkroute.catalog.directory import sorted_mail
from inkroute.common.strings import storable
from inkroute.errors import InputError
from inkroute.mailroom.analysis import analyze, outline_of
from inkroute.mailroom.services import Services
from inkroute.mailroom.setups.importing import import_setup
from inkroute.mailroom.sorted.folders import Archive, digests
from inkroute.names import DISCARDED, REVIEW
from inkroute.pipeline.routing import Mail, find_cover, identify
from inkroute.results import Part, Route, SenderMatch
from inkroute.routing import Rules
from inkroute.settings import Settings
from inkroute.values import MarkedPage

_DISCARD = "discard"
"""The folder of mail that a rule may throw out."""
_EVIDENCE: Mapping[str | None, str] = {
    "reference": "a listed reference",
    "recipient": "a listed recipient",
    "learnt": "a habit or a topic",
}
_HELD: Mapping[str, str] = {
    "personal": "marked personal",
    "unit": "for a unit that is new for the sender",
    "account": "asks for payment to a new account",
    "stray": "looks like several documents",
    "unread": "an attachment was not read",
    "script": "in a script that cannot be read",
    "mismatch": "its XML and its page disagree",
    "forged": "its address may be forged",
    "returned": "returned post",
    "automatic": "a bounce or an automatic reply",
    "repeat": "repeats an invoice",
    "field": "a rule needs a field that was not read",
    "envelope": "only an envelope",
    "cut": "an unsure cut",
}
UNKNOWN, DOUBTFUL, NO_DEPARTMENT = "unknown sender", "unsure of the sender", "the sender has no department"
UNREADABLE = "the file cannot be read"


@dataclass(frozen=True)
class Outcome:
    """What became of one file. `why` is the kind of evidence that delivered it, or the reason for its review.

    `sender` may be only the likeliest. `cover` is that of an unknown sender's mail, and `page` its number.
    """

    file: Path
    folder: str
    to: str
    why: str
    because: tuple[str, ...] = ()
    sender: str | None = None
    sha256: str | None = None
    learnt_from: bool = False
    page: int = 1
    cover: MarkedPage | None = None

    @property
    def source(self) -> str:
        return storable(str(self.file))

    @property
    def delivered(self) -> bool:
        return self.to != REVIEW

    @property
    def wrong(self) -> bool:
        return self.delivered and (_DISCARD if self.to == DISCARDED else self.to) != self.folder

    @classmethod
    def unreadable(cls, file: Path, folder: str, message: str) -> "Outcome":
        return cls(file, folder, REVIEW, UNREADABLE, (message,))


class Side(NamedTuple):
    """What mail is routed by in a trial. Each side names the folders' departments as its own home does."""

    settings: Settings
    archive: Archive
    rules: Rules | None = None


@contextmanager
def sides_of(
    services: Services, folder: Path, rules: Rules | None, setup: Path | None
) -> Iterator[list[tuple[Services, Side]]]:
    """What is in force, and then any candidate: other `rules`, another `setup`, or that with those rules."""
    present = Side(services.settings, Archive.at(services, folder))
    if setup is None:
        yield [(services, present), *[(services, present._replace(rules=rules))] * (rules is not None)]
        return
    with TemporaryDirectory(prefix="inkroute-trial-") as scratch:
        home = setup.absolute() if setup.is_dir() else Path(scratch)
        with closing(Services(replace(services.settings, home=home, database_url=None))) as other:
            if not setup.is_dir():
                import_setup(other, setup, "trial")
            elif other.catalog.absent:
                raise InputError(
                    "bad_setup", f"{setup} holds no catalog. Give a home, or a file from `inkroute export`."
                )
            yield [(services, present), (other, Side(other.settings, Archive.at(other, folder), rules))]


def try_file(services: Services, side: Side, file: Path) -> Outcome:
    """By `analyze` itself, so that the two cannot disagree.

    A file that is cut is wrong if any part is, and otherwise delivered only if every part is.
    """
    folder = side.archive.department(file)
    try:
        analysis = analyze(services, file, str(file), rules=side.rules)
        own, messages = digests(file, analysis.pages), outline_of(file, file.name, {}).messages
    except InputError as error:
        return Outcome.unreadable(file, folder, str(error))
    whole = Part(tuple(page.number for page in analysis.pages), True, analysis.sender, analysis.route)
    mail = Mail(analysis.pages, {}, messages=messages)
    outcomes = (_outcome(services, file, folder, mail, part) for part in analysis.parts or [whole])
    worst = max(outcomes, key=lambda each: (each.wrong, not each.delivered))
    return replace(worst, sha256=own[0], learnt_from=_was_learnt_from(services, own))


def _outcome(services: Services, file: Path, folder: str, whole: Mail, part: Part) -> Outcome:
    route, sender, mail = part.route, part.sender, whole.part(part)
    assert route
    first = next((number for number in part.pages if whole.pages[number - 1].has_content), 1)
    found = Outcome(file, folder, route.to, "", route.because, sender.name if sender else None, page=first)
    if found.delivered:
        return replace(found, why=_evidence(route, sender, mail.pages))
    # The gate's reasons also stand on mail that had nowhere to go, but then they are not what held it.
    if route.holds and (route.basis or route.holds[0].reason not in ("unit", "account")):
        return replace(found, why=_HELD.get(route.holds[0].reason, route.holds[0].reason))
    if route.rule:
        return replace(found, why=f"rule {route.rule!r}")
    knowledge = services.knowledge()
    if sender:
        has_one = knowledge.senders.department(sender.name)
        return replace(found, why="other evidence objects" if has_one else NO_DEPARTMENT)
    contents = find_cover(services.method, mail, knowledge.known_as)
    if likeliest := identify(knowledge, mail, contents).likeliest:
        return replace(found, why=DOUBTFUL, sender=likeliest)
    return replace(found, why=UNKNOWN, cover=contents.own[0] if contents.own else None)


def _evidence(route: Route, sender: SenderMatch | None, pages: Iterable[MarkedPage]) -> str:
    if route.basis == "sender" and sender:
        matched = (mark.naming.match for page in pages for mark in page.marks)
        by_a_mark = any(each and each.name == sender.name for each in matched)
        return "the sender, with a mark" if by_a_mark else "the sender, by print alone"
    return _EVIDENCE.get(route.basis) or f"rule {route.rule!r}"


def _was_learnt_from(services: Services, of_a_file: tuple[str, ...]) -> bool:
    if services.catalog.absent:
        return False
    with services.catalog.reading() as db:
        return sorted_mail.was_learnt_from(db, of_a_file)
