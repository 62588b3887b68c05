"""What speaks for each candidate, and for each type: names of features, which the model has weights for."""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations

from rapidfuzz.distance import Levenshtein

from inkroute.facts.fields import READ_TYPES
from inkroute.facts.fields.arithmetic import cents, sums
from inkroute.facts.fields.candidates import Kind
from inkroute.facts.fields.form import Candidate
from inkroute.facts.fields.labels import UNKNOWN, Label, read_label
from inkroute.facts.fields.paper import DATE_ORDERS, IN_A_TITLE, OF_ANOTHER_PAPER, PAPERS, Paper
from inkroute.facts.layout import is_closing, is_prose

UNNAMED = "unnamed"
"""The feature of a number whose label does not say that it is this paper's, as a bare "No." does not."""

_NAMES_ANY_BILL = frozenset({"invoice", "credit", "receipt", "contract", "document"})
_NAMES_A_NUMBER = PAPERS | {"number", "document", "reference"}
_OF_MONEY = {"commission", "change", "tender", "card", "paid", "balance", "rounding", "due", "tax", "total"}
_TELLING = PAPERS | _OF_MONEY
_ROLES = ("final", "total", "paid", "part", "other")
_UNTIL = "(-|\u2013|to|bis|au|al|t/m)"
_OPENS_A_RANGE, _ENDS_A_RANGE = re.compile(rf" ?{_UNTIL} ?\d+[./]"), re.compile(rf"[./]\d+\.? ?{_UNTIL} ?$")
_MOST_MEANINGS = 6


@lru_cache(maxsize=4)
def describe(
    paper: Paper, kind: Kind, more: tuple[Candidate, ...] = ()
) -> tuple[list[Candidate], list[list[str]]]:
    """The likely candidates of a kind, and any `more`, with the features of each."""
    wanted = {*_likely(paper, kind), *more}
    candidates = [each for each in paper.all(kind) if each in wanted]
    elsewhere, counts = defaultdict[str, set[str]](set), Counter(each.value for each in candidates)
    for each in candidates:
        if counts[each.value] > 1:
            elsewhere[each.value].update(each.left.label.meanings[-_MOST_MEANINGS:])
    offered = _TELLING.intersection(m for each in candidates for m in each.meanings)
    shared = [*_context(paper), *(f"offered {m}" for m in offered)]
    of_kind = {"date": _of_dates, "amount": _of_amounts, "number": _of_numbers, "currency": _of_currencies}
    return candidates, [
        [
            *shared,
            *particular,
            *_of_place(paper, each),
            *_of_labels(each),
            *(note for note in each.token.notes if note not in DATE_ORDERS),
            *(f"elsewhere {m}" for m in elsewhere[each.value]),
            _step("seen", counts[each.value], 2, 3, 5),
        ]
        for each, particular in zip(candidates, of_kind[kind](paper, candidates), strict=True)
    ]


def type_features(paper: Paper) -> list[list[str]]:
    """For each of `READ_TYPES`."""
    form, found = paper.forms[0], _context(paper)
    for rank, (label, _, size) in enumerate(paper.titles[:4]):
        rest = set(label.meanings) - PAPERS
        how = "bare" if rest <= IN_A_TITLE else "numbered" if rest <= {"number", "dated"} else "worded"
        for name in PAPERS.intersection(label.meanings):
            found += [f"{min(rank, 1)} {name} {each}" for each in (_step("size", size, 1.2, 1.5), how)]
    said = Counter(m for index in range(len(form.lines)) for m in form.label(index).meanings)
    telling = said.keys() & (_TELLING | {"pay", "payment", "quantity", "price"})
    labels = (n.meanings for n in _likely(paper, "number") if OF_ANOTHER_PAPER.isdisjoint(n.meanings))
    amounts = [each for each in paper.all("amount") if "whole" not in each.token.notes]
    found += [
        *(_step(f"says {m}", said[m], 2, 4) for m in telling),
        *(f"number of {name}" for label in labels for name in PAPERS & label),
        *(f"amount {m}" for each in amounts for m in _TELLING.intersection(each.left.label.meanings)),
        *_flags({"closing": any(is_closing(line.folded) for each in paper.forms for line in each.lines)}),
        _step("amounts", len(amounts), 1, 3, 6),
        _step("minus", sum("minus" in each.token.notes for each in amounts) / max(len(amounts), 1), 0.4),
        _step("prose", sum(map(is_prose, form.texts)), 2, 6),
    ]
    return [[f"{type_}: {each}" for each in found] for type_ in READ_TYPES]


def _likely(paper: Paper, kind: Kind) -> list[Candidate]:
    """Without those that nothing could speak for: a page of a table has hundreds."""
    every = paper.all(kind)
    if kind == "number":
        return [each for each in every if _NAMES_A_NUMBER & each.meanings]
    if kind == "date":
        return [each for each in every if each.form is paper.forms[0] or each.meanings - {UNKNOWN}]
    if kind == "currency":
        firsts = {(n.value, *n.token.notes, *n.left.label.meanings[-1:]): n for n in reversed(every)}
        return list(firsts.values())
    return every


def _context(paper: Paper) -> list[str]:
    sheet, title = paper.forms[0].sheet, f"title {paper.titled}" if paper.titled else "untitled"
    return [title, *_flags({"slip": sheet.slip, "salutation": sheet.salutation})]


def _of_place(paper: Paper, each: Candidate) -> Iterator[str]:
    form, box, is_first = each.form, each.box, each.form is paper.forms[0]
    yield "first page" if is_first else "later page"
    yield _step("down", each.index / len(form.lines), 0.1, 0.25, 0.5, 0.75, 0.9)
    yield _step("across", box.x1 / form.sheet.width, 0.35, 0.65)
    yield _step("size", box.height / form.sheet.line_height, 0.8, 1.2, 1.5)
    yield _step("read", each.line.score, 0.8, 0.9, 0.96)
    if is_prose(form.texts[each.index]):
        yield "prose"
    if is_first and paper.titles and paper.titles[0].line in form.row(each.index):
        yield "in the title"


def _of_labels(each: Candidate) -> Iterator[str]:
    left, above = each.left, each.above
    yield from _of_label("far left" if left.between else "left", left.label)
    if left.label:
        yield _step("passed", left.between, 1, 2, 3)
        yield "inline" if left.inline else "apart"
    # The label above counts for little where the one to the left says what the value is.
    side = "also above" if left.is_telling else "above"
    yield from _of_label(side if above.is_near else "heading", above.label)
    if earlier := re.search(r".*\d", each.before):
        yield from (f"earlier {m}" for m in read_label(earlier[0]).meanings[-_MOST_MEANINGS:])
    yield from (f"after {m}" for m in read_label(each.after).meanings[:3])


def _of_label(side: str, label: Label) -> Iterator[str]:
    distinct = sorted(set(label.meanings[-_MOST_MEANINGS:]))
    if not distinct:
        yield f"{side} nothing"
        return
    yield from (f"{side} {m}" for m in distinct)
    yield from (f"{side} {one}+{other}" for one, other in combinations(distinct, 2))
    yield f"{side} ends {label.meanings[-1]}"
    yield _step(side, len(label.meanings), 3, 6)
    if len(distinct) == 1:
        yield f"{side} only {distinct[0]}"


def _of_dates(paper: Paper, candidates: Sequence[Candidate]) -> Iterator[list[str]]:
    cues = _cues_to_date_order(paper)
    plain = {each.value for each in candidates if "either" not in each.token.notes}
    days = sorted({each.value for each in candidates if _is_the_usual_reading(paper, each)})
    years = Counter(each.value[:4] for each in candidates)
    places = list(dict.fromkeys(each.place for each in candidates))
    for each in candidates:
        notes, before, after = each.token.notes, each.before, each.after
        # Dollars alone do not say which side of an ocean it is from, so neither reading gets an advantage.
        undecided = "either" in notes and cues == ["dollars"] and notes[0] != "digits."
        found = [_step("dates", len(places), 2, 3, 6), _step("nth", places.index(each.place), 1, 2, 4)]
        if "either" in notes and not undecided:
            found += [f"{notes[-1]} {cue}" for cue in (notes[0], *cues)]
            found += _flags({"also plain": each.value in plain})
        signs = {
            "undecided": undecided,
            "earliest": not undecided and days[:1] == [each.value],
            "latest": not undecided and days[-1:] == [each.value],
            "odd year": years[each.value[:4]] < max(years.values()),
            "in a run of digits": re.match(r"[-./]\d", after),
            "timed": re.match(r"\W*\d\d?:\d\d", after or "".join(each.cells_after[:1])),
            "range": _OPENS_A_RANGE.match(after) or _ENDS_A_RANGE.search(before),
            "after a town": re.fullmatch(r"[^\d:,]{3,30}, ?(\w{1,3} )?", before),
        }
        yield found + _flags(signs)


def _cues_to_date_order(paper: Paper) -> list[str]:
    """Its other dates; else its sender's habit; else its addresses and its money."""
    if paper.orders:
        return [f"shown {order}" for order in paper.orders]
    if paper.day_first is not None:
        return ["sender day first" if paper.day_first else "sender month first"]
    amounts = (each.form.texts[each.index][: each.token.end] for each in paper.all("amount"))
    signs = {
        "other money": _named_currencies(paper) - {"USD"},
        "comma": any(re.search(r",\d\d$", text) for text in amounts),
        "dollars": any(each.value == "USD" for each in paper.all("currency")),
    }
    return [f"in {code}" for code in paper.countries] + _flags(signs) or ["nowhere"]


def _is_the_usual_reading(paper: Paper, each: Candidate) -> bool:
    usual = "USD" in paper.countries if paper.day_first is None else not paper.day_first
    american = paper.orders["month first"] or (usual and not paper.orders)
    return "either" not in each.token.notes or (each.token.notes[-1] == "month first") == bool(american)


def _of_amounts(_: Paper, candidates: Sequence[Candidate]) -> Iterator[list[str]]:
    checked, roles = sums(candidates), {each: _role(each) for each in candidates}
    sizes = sorted({-cents(each) for each in candidates if "whole" not in each.token.notes})
    totals = [at for at, n in enumerate(candidates) if {"total", "due", "pay"} & set(n.left.label.meanings)]
    largest = max((cents(candidates[at]) for at in totals), default=0)
    by_role = sorted(candidates, key=lambda each: -_ROLES.index(roles[each]))
    best, last = {each.value: roles[each] for each in by_role}, {roles[n]: n.value for n in candidates}
    counts = Counter(each.value for each in candidates)
    for at, each in enumerate(candidates):
        near = candidates[max(at - 6, 0) : at + 7]
        row = [n for n in near if n.form is each.form and n.index in each.form.row(each.index)]
        commoner = (value for value, count in counts.most_common(8) if count > counts[each.value])
        signs = {
            "rated": "%" in "".join(each.cells_before) + each.before,
            "last of its role": last[roles[each]] == each.value,
            "a slip from another": any(Levenshtein.distance(each.value, n) == 1 for n in commoner),
            "zero": not cents(each),
            "largest total": cents(each) == largest,
            "last in row": all(n.box.x1 <= each.box.x1 for n in row),
            "largest in row": len(row) > 1 and cents(each) == max(map(cents, row)),
        }
        yield [
            *_flags(signs),
            *checked[cents(each)],
            f"role {roles[each]}",
            f"best role {best[each.value]}",
            f"{best[each.value]} of {roles[by_role[-1]]}",
            _step("rank", bisect(sizes, -cents(each) - 1), 1, 2, 3, 6),
            _step("totals after", len(totals) - bisect(totals, at), 1, 2, 4),
            _step("in row", len(row), 2, 3),
            *_of_neighbour("over", each, [n for n in candidates[max(at - 4, 0) : at] if n not in row][-1:]),
            *_of_neighbour("under", each, [n for n in candidates[at + 1 : at + 5] if n not in row][:1]),
        ]


def _of_neighbour(side: str, each: Candidate, nearest: Sequence[Candidate]) -> Iterator[str]:
    for other in nearest:
        relation = "same" if other.value == each.value else "more" if cents(other) > cents(each) else "less"
        yield from (f"{side} {m}" for m in (relation, *other.left.label.meanings[-3:]))


def _role(each: Candidate) -> str:
    """What an amount's label makes of it, in a word. Labels that are seldom met thus share their evidence."""
    left, above = each.left, each.above
    label = left.label if left.label and left.between < 2 else Label() if above.between else above.label
    said = set(label.meanings[-_MOST_MEANINGS:])
    if said & {"change", "discount", "quantity", "price", "earlier", "charge", "commission"}:
        return "other"
    if said & {"sub", "without"} or ("tax" in said and "with" not in said) or said == {"rounding"}:
        return "part"
    if said & {"pay", "due", "grand", "rounded"}:
        return "final"
    if said & {"tender", "card", "paid", "payment"}:
        return "paid"
    return "total" if said & {"total", "gross"} or {"amount", "invoice"} <= said else "other"


def _of_numbers(paper: Paper, candidates: Sequence[Candidate]) -> Iterator[list[str]]:
    values, own_names = {each.value for each in candidates}, _NAMES_ANY_BILL | {paper.titled}
    for nth, each in enumerate(candidates):
        value = each.value
        signs = {
            UNNAMED: own_names.isdisjoint(each.meanings),
            "digits": value.isdigit(),
            "lower case": value != value.upper(),
            "year": re.fullmatch(r"20[0-4]\d", value),
            "timed": re.match(r":\d", each.after) or re.search(r"\d:$", each.before),
            "extended": any(other.startswith(f"{value}-") for other in values),
            "later group": re.search(r"\d\W{1,3}$", each.before),
            "ends its line": not re.search(r"\w", each.after),
            "begins its line": not re.search(r"\w", each.before),
        }
        sizes = _step("length", len(value), 2, 3, 5, 7, 11, 18), _step("groups", len(value.split()), 2, 3, 4)
        yield [*_flags(signs), *sizes, _step("nth", nth, 1, 3, 8)]


def _of_currencies(paper: Paper, candidates: Sequence[Candidate]) -> Iterator[list[str]]:
    every, named = paper.all("currency"), _named_currencies(paper)
    counts, places = Counter(each.value for each in every), {each.place for each in every}
    for each in candidates:
        signs = {
            "named": each.value in named,
            "another named": named - {each.value},
            "its country": each.value in paper.countries,
            "another country": paper.countries - {each.value},
            "at an amount": re.search(r"\d\W?$", each.before) or re.match(r"\W{0,2}\d", each.after),
        }
        yield [*_flags(signs), _step("share", counts[each.value] / len(places), 0.2, 0.5, 0.99)]


def _named_currencies(paper: Paper) -> set[str]:
    """By a code, or by a sign that no other has."""
    return {each.value for each in paper.all("currency") if not each.token.notes[0].startswith("shared")}


def _flags(signs: Mapping[str, object]) -> list[str]:
    return [name for name, holds in signs.items() if holds]


def _step(name: str, value: float, *edges: float) -> str:
    return f"{name} {bisect(edges, value)}"
