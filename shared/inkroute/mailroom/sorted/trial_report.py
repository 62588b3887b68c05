"""A trial as one HTML page that needs nothing else: no script, no font and no picture from anywhere."""

import base64
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path

import cv2

from inkroute.common.imaging import resized, to_grey
from inkroute.common.strings import printable
from inkroute.errors import InputError, SetupError
from inkroute.mailroom.sorted.trial import Outcome
from inkroute.mailroom.sorted.trial_results import Tally, Trial
from inkroute.pages import read_pages

_MOST_PICTURES, _MOST_CHANGES = 300, 200
_PICTURE_WIDTH, _PICTURE_HEIGHT = 800, 1600
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_KEY = (
    '<p class="key"><i class="right"></i> delivered rightly <i class="wrong"></i> delivered wrongly '
    '<i class="review"></i> to review</p>'
)


class _Html(str):
    """Markup. Any other text is escaped where it is put in."""

    __slots__ = ()


def write_report(trial: Trial, folder: Path, target: float, out: Path) -> None:
    """`target` is the share of deliveries that may be wrong."""
    style = files(__package__).joinpath("report.css").read_text()
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"{_tag('title', f'Trial of {folder.name}')}<style>{style}</style><main>"
    )
    try:
        with out.open("w", encoding="utf-8") as page:
            page.write(head)
            page.writelines(_sections(trial, folder, target))
            page.write("</main></html>\n")
    except OSError as error:
        raise SetupError(
            "cannot_write", f"{out} cannot be written ({error.strerror}). Give the report another place."
        ) from error


def percent(share: float | None) -> str:
    """With two figures for a small share, so that one in a thousand does not show as none."""
    return (
        "\u2013" if share is None else f"{share:.1%}" if share >= 0.01 or not share else f"{100 * share:.2g}%"
    )


def verdict(estimate: Tally, target: float) -> str:
    """What the estimate shows against the target, in a sentence or two."""
    goal = f"the target of {percent(target)} wrong"
    if not estimate.documents:
        return (
            "Every file was learnt from, so there is no estimate. Try mail that `learn` has not been given."
        )
    if not estimate.delivered:
        return "Nothing would be delivered without a person."
    if (estimate.wrong_at_most or 0) <= target:
        return f"This meets {goal}, with 95% confidence."
    if estimate.wrong > target * estimate.delivered:
        return f"This misses {goal}. Look at each mistake: it may be the folder that is wrong."
    needed = math.ceil(math.log(0.05) / math.log1p(-target))
    return f"This is too little mail to show {goal}: that takes at least {needed:,} deliveries."


def _sections(trial: Trial, folder: Path, target: float) -> Iterator[str]:
    yield _tag("h1", f"Trial of {folder}")
    yield _tag("p", _scope(trial), "quiet")
    if trial.candidate is None:
        yield from _findings(trial, folder, target)
    else:
        yield _section("Present and candidate", *_comparison(trial, trial.candidate, folder))
        for title, side in (("The present set-up", trial), ("The candidate", trial.candidate)):
            yield _tag("h1", title)
            yield from _findings(side, folder, target)
    if trial.unreadable:
        rows = [(_name(each, folder), each.because[0]) for each in trial.unreadable]
        yield _section("Files that cannot be read", _table(("File", "Cause"), rows))
    if seen := trial.learnt_from:
        names = _tag("ul", [_tag("li", _name(each, folder)) for each in seen])
        summary = _tag("summary", f"{_count(len(seen), 'file')}, kept out of the estimate")
        yield _section("Files that it had learnt from", _tag("details", [summary, names]))


def _scope(trial: Trial) -> str:
    left_out = [
        *[f"{len(trial.learnt_from):,} that it had learnt from"] * bool(trial.learnt_from),
        *[_count(trial.copies, "second copy", "second copies")] * bool(trial.copies),
    ]
    kept = f" The figures leave out {' and '.join(left_out)}." if left_out else ""
    tried = _count(len(trial.outcomes), "file")
    return f"{tried}, routed as new mail would be. Nothing was stored or delivered.{kept}"


def _findings(trial: Trial, folder: Path, target: float) -> Iterator[str]:
    estimate = trial.estimate
    figures = (
        (
            estimate.delivered_share,
            "delivered with no person",
            f"{estimate.delivered:,} of {estimate.documents:,}",
        ),
        (estimate.wrong_share, "of those went wrong", f"{estimate.wrong:,} of {estimate.delivered:,}"),
        (estimate.wrong_at_most, "wrong at most", "with 95% confidence"),
    )
    tiles = [
        _tag("div", [_tag("b", percent(n)), _tag("span", what), _tag("small", how)])
        for n, what, how in figures
    ]
    yield _tag("div", tiles, "figures")
    met = estimate.wrong_at_most is not None and estimate.wrong_at_most <= target
    yield _tag("p", verdict(estimate, target), "verdict met" if met else "verdict")
    if trial.unseen:
        yield _section("By department", _tallies("Sorted into", trial.by_department), _Html(_KEY))
    if trial.by_evidence:
        yield _section("By kind of evidence", _tallies("Delivered by", trial.by_evidence, estimate.delivered))
    if reasons := trial.reasons:
        rows = [
            (why, _bar(max(reasons.values()), review=n), n, percent(n / estimate.documents))
            for why, n in reasons.items()
        ]
        yield _section(
            "Why mail went to review", _table(("Reason", "", "Documents", "Of all mail"), rows, numbers=2)
        )
    if trial.worth_teaching:
        senders = [
            (n.name, n.why, ", ".join(n.departments), Path(n.example).name, n.documents)
            for n in trial.worth_teaching
        ]
        columns = ("Sender", "Reason", "Sorted into", "For example", "Reviews")
        yield _section("Senders most worth teaching", _table(columns, senders, numbers=1))
    if mistakes := trial.mistakes:
        yield f"<section>{_tag('h2', 'Mistakes')}"
        yield from (_mistake(each, folder, number < _MOST_PICTURES) for number, each in enumerate(mistakes))
        yield "</section>"


def _comparison(present: Trial, candidate: Trial, folder: Path) -> Iterator[_Html]:
    yield _tallies("", {"Present": present.estimate, "Candidate": candidate.estimate})
    yield _Html(_KEY)
    changes = present.changes
    shown = f" The first {_MOST_CHANGES} are listed." * (len(changes) > _MOST_CHANGES)
    yield _tag("p", f"The candidate sends {_count(len(changes), 'file')} elsewhere.{shown}")
    if rows := [
        (_name(was, folder), was.folder, _place(was), _place(now)) for was, now in changes[:_MOST_CHANGES]
    ]:
        yield _table(("File", "Sorted into", "Present", "Candidate"), rows)


def _place(outcome: Outcome) -> _Html:
    state = "wrong" if outcome.wrong else "right" if outcome.delivered else "review"
    return _tag("span", outcome.to + " (wrong)" * outcome.wrong, f"place {state}")


def _tallies(title: str, tallies: Mapping[str, Tally], deliveries: int | None = None) -> _Html:
    """Each bar is of its own mail, or of all the `deliveries`."""
    rows = [
        (
            name,
            _bar(
                deliveries or n.documents,
                right=n.delivered - n.wrong,
                wrong=n.wrong,
                review=n.documents - n.delivered,
            ),
            n.documents,
            percent(n.delivered / deliveries if deliveries else n.delivered_share),
            n.wrong,
            percent(n.wrong_at_most),
        )
        for name, n in tallies.items()
    ]
    share = "Of all delivered" if deliveries else "Delivered"
    return _table((title, "", "Documents", share, "Wrong", "Wrong at most"), rows, numbers=4)


def _bar(whole: int, **parts: int) -> _Html:
    pieces = (
        f'<i class="{name}" style="width:{100 * n / whole:.2f}%"></i>' for name, n in parts.items() if n
    )
    return _tag("div", _Html("".join(pieces)), "bar")


def _mistake(outcome: Outcome, folder: Path, with_picture: bool) -> _Html:
    seen = " It was learnt from, and may be misfiled." * outcome.learnt_from
    told = [
        _tag("h3", _name(outcome, folder)),
        _tag("p", f"Sorted into {outcome.folder}, and would go to {outcome.to}.{seen}"),
        _tag("ul", [_tag("li", reason) for reason in outcome.because], "quiet"),
    ]
    return _tag("article", [_tag("figure", _picture(outcome) if with_picture else ""), _tag("div", told)])


def _picture(outcome: Outcome) -> str:
    try:
        (page,) = read_pages(outcome.file, outcome.page, outcome.page)
    except InputError as error:
        return str(error)
    small = resized(to_grey(page.pixels), min(_PICTURE_WIDTH / page.width, 1))[:_PICTURE_HEIGHT]
    data = base64.b64encode(cv2.imencode(".jpg", small, [cv2.IMWRITE_JPEG_QUALITY, 60])[1].tobytes()).decode()
    return _Html(f'<img alt="Page {outcome.page}" src="data:image/jpeg;base64,{data}">')


def _table(columns: Sequence[str], rows: Iterable[Sequence[str | int]], numbers: int = 0) -> _Html:
    """The last so many columns are `numbers`."""

    def row(cell: str, values: Sequence[str | int]) -> _Html:
        texts = (f"{each:,}" if isinstance(each, int) else each for each in values)
        return _tag(
            "tr", [_tag(cell, n, "number" * (at >= len(values) - numbers)) for at, n in enumerate(texts)]
        )

    return _tag("div", _tag("table", [row("th", columns), *(row("td", each) for each in rows)]), "table")


def _section(title: str, *content: _Html) -> _Html:
    return _tag("section", [_tag("h2", title), *content])


def _tag(name: str, content: str | Sequence[str], style: str = "") -> _Html:
    parts = [content] if isinstance(content, str) else content
    inner = "".join(each if isinstance(each, _Html) else escape(printable(each)) for each in parts)
    opening = f'{name} class="{style}"' if style else name
    return _Html(f"<{opening}>{inner}</{name}>")


def _name(outcome: Outcome, folder: Path) -> str:
    return str(outcome.file.relative_to(folder))


def _count(count: int, one: str, several: str = "") -> str:
    return f"{count:,} {one if count == 1 else several or one + 's'}"
