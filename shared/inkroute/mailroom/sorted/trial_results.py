"""What a trial found: the estimate for new mail, what it rests on, and what would improve it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from inkroute.common.proportions import upper_bound
from inkroute.mailroom.sorted.trial import DOUBTFUL, NO_DEPARTMENT, UNKNOWN, UNREADABLE, Outcome
from inkroute.senders.cover import Cover
from inkroute.senders.finding import Finder
from inkroute.senders.index import SenderIndex
from inkroute.senders.letterheads import Letterheads

_MOST_COVERS = 3000
"""Of unknown senders. Who writes often shows among these."""
_MOST_SENDERS = 20


class Tally(NamedTuple):
    """Counts of files. Those that are `wrong` are among the `delivered`."""

    documents: int
    delivered: int
    wrong: int

    @classmethod
    def of(cls, outcomes: Sequence[Outcome]) -> "Tally":
        return cls(len(outcomes), sum(n.delivered for n in outcomes), sum(n.wrong for n in outcomes))

    @property
    def delivered_share(self) -> float | None:
        return self.delivered / self.documents if self.documents else None

    @property
    def wrong_share(self) -> float | None:
        """Of the deliveries."""
        return self.wrong / self.delivered if self.delivered else None

    @property
    def wrong_at_most(self) -> float | None:
        """The upper 95% bound of `wrong_share`."""
        return upper_bound(self.wrong, self.delivered) if self.delivered else None

    def to_json(self) -> dict[str, Any]:
        shares = ("delivered_share", "wrong_share", "wrong_at_most")
        return self._asdict() | {name: (share := getattr(self, name)) and round(share, 6) for name in shares}


class WorthTeaching(NamedTuple):
    """A sender whose mail went to review, `why` it mostly did, and the folders that it is in."""

    name: str
    documents: int
    why: str
    departments: dict[str, int]
    example: str


class Change(NamedTuple):
    """A file that the candidate sends elsewhere."""

    present: Outcome
    candidate: Outcome


@dataclass(frozen=True)
class Trial:
    """`outcomes` are by what is in force. With a `candidate`, its outcomes are of the same files in order.

    Every figure but `total` is of the `unseen` files: those that neither side learnt from, each once.
    """

    outcomes: tuple[Outcome, ...]
    candidate: "Trial | None" = None

    @classmethod
    def of(cls, tried: Iterable[Sequence[Outcome]]) -> "Trial":
        """From each file's outcome, which that of a candidate may follow. It keeps only what it will show."""
        rows, covers = [], 0
        for sides in tried:
            seen = any(each.learnt_from for each in sides)
            covers += any(each.cover for each in sides)
            rows.append([_trimmed(each, seen, keep_cover=covers <= _MOST_COVERS) for each in sides])
        present, *candidate = zip(*rows, strict=True)
        return cls(present, cls(candidate[0]) if candidate else None)

    @property
    def total(self) -> Tally:
        return Tally.of(self.outcomes)

    @cached_property
    def unseen(self) -> list[Outcome]:
        first = {(n.sha256 or n.file, n.folder): n for n in reversed(self.outcomes) if not n.learnt_from}
        return sorted(first.values(), key=lambda each: each.file)

    @property
    def estimate(self) -> Tally:
        return Tally.of(self.unseen)

    @property
    def learnt_from(self) -> list[Outcome]:
        return [each for each in self.outcomes if each.learnt_from]

    @property
    def copies(self) -> int:
        return len(self.outcomes) - len(self.unseen) - len(self.learnt_from)

    @property
    def mistakes(self) -> list[Outcome]:
        """Those of the unseen files first. One that was learnt from is likely misfiled."""
        return [each for each in (*self.unseen, *self.learnt_from) if each.wrong]

    @property
    def unreadable(self) -> list[Outcome]:
        return [each for each in self.outcomes if each.why == UNREADABLE]

    @property
    def by_department(self) -> dict[str, Tally]:
        """By the folder that the mail belongs in."""
        return dict(sorted(_tallies(self.unseen, lambda each: each.folder).items()))

    @property
    def by_evidence(self) -> dict[str, Tally]:
        tallies = _tallies([each for each in self.unseen if each.delivered], lambda each: each.why)
        return dict(sorted(tallies.items(), key=lambda each: -each[1].delivered))

    @property
    def reasons(self) -> dict[str, int]:
        """Why mail went to review, the most frequent first."""
        return dict(Counter(each.why for each in self.unseen if not each.delivered).most_common())

    @cached_property
    def worth_teaching(self) -> list[WorthTeaching]:
        """By the reviews that teaching could spare. A stranger must have written twice."""
        known: dict[str, list[Outcome]] = defaultdict(list)
        for each in self.unseen:
            if each.sender and each.why in (DOUBTFUL, NO_DEPARTMENT):
                known[each.sender].append(each)
        senders = [*known.items(), *_strangers([each for each in self.unseen if each.why == UNKNOWN])]
        return [
            WorthTeaching(
                name,
                len(own),
                Counter(each.why for each in own).most_common(1)[0][0],
                dict(Counter(each.folder for each in own).most_common()),
                own[0].source,
            )
            for name, own in sorted(senders, key=lambda each: (-len(each[1]), each[0]))[:_MOST_SENDERS]
        ]

    @property
    def changes(self) -> list[Change]:
        """New mistakes come first."""
        pairs = map(Change, self.unseen, self.candidate.unseen if self.candidate else ())
        moved = (each for each in pairs if each.present.to != each.candidate.to)
        return sorted(moved, key=lambda each: not each.candidate.wrong)

    def to_json(self) -> dict[str, Any]:
        found: dict[str, Any] = self.total._asdict() | {
            "estimate": self.estimate.to_json(),
            "by_department": {name: each.to_json() for name, each in self.by_department.items()},
            "by_evidence": {name: each.to_json() for name, each in self.by_evidence.items()},
            "reasons": self.reasons,
            "worth_teaching": [each._asdict() for each in self.worth_teaching],
            "mistakes": [
                {
                    "source": n.source,
                    "folder": n.folder,
                    "to": n.to,
                    "because": list(n.because),
                    "learnt_from": n.learnt_from,
                }
                for n in self.mistakes
            ],
            "learnt_from": [each.source for each in self.learnt_from],
            "copies": self.copies,
            "unreadable": [{"source": each.source, "message": each.because[0]} for each in self.unreadable],
        }
        if self.candidate:
            found["candidate"] = self.candidate.to_json()
            found["changes"] = [
                {"source": was.source, "folder": was.folder, "present": was.to, "candidate": now.to}
                for was, now in self.changes
            ]
        return found


def _trimmed(outcome: Outcome, seen: bool, keep_cover: bool) -> Outcome:
    because = outcome.because if outcome.wrong or outcome.why == UNREADABLE else ()
    return replace(outcome, learnt_from=seen, because=because, cover=outcome.cover if keep_cover else None)


def _tallies(outcomes: Iterable[Outcome], key: Callable[[Outcome], str]) -> dict[str, Tally]:
    groups = defaultdict(list)
    for each in outcomes:
        groups[key(each)].append(each)
    return {name: Tally.of(own) for name, own in groups.items()}


def _strangers(outcomes: Sequence[Outcome]) -> list[tuple[str, list[Outcome]]]:
    """Grouped and named as `learn` would, by their print."""
    covers = {str(number): (each, [each.cover]) for number, each in enumerate(outcomes) if each.cover}
    letterheads = Letterheads((Cover(pages), each.folder) for each, pages in covers.values())
    finder = Finder(SenderIndex(), letterheads)
    for number, (_, pages) in covers.items():
        finder.add(number, pages)
    return [
        (found.name, [covers[number][0] for number in found.documents])
        for found in finder.found.values()
        if len(found.documents) > 1 and found.is_more_than_a_heading
    ]
