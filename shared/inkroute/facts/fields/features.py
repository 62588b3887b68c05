"""What speaks for each candidate, and for each type: names of features, which the model has weights for."""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations

from rapidfuzz.distance import Levenshtein

from inkroute.facts.fields.arithmetic import cents, sums
from inkroute.facts.fields.candidates import Kind
from inkroute.facts.fields.form import Candidate, Form
from inkroute.facts.fields.labels import UNKNOWN, Label, read_label
from inkroute.facts.layout import has_amount, is_closing, is_prose
from inkroute.values import MarkedPage

KIND_OF: dict[str, Kind] = {
    "date": "date", "number": "number", "total": "amount", "currency": "currency",
    "due": "date", "order": "number",
}  # fmt: skip
PAPERS = frozenset({"invoice", "credit", "reminder", "order", "receipt", "contract", "other_paper"})
_ORDERS = ("day first", "month first")
_IN_A_TITLE = frozenset({"tax", "payment", "grand"})
"""As in "Tax invoice", "Payment reminder" and "Final notice"."""
_OF_ANOTHER_PAPER = frozenset({"yours", "earlier", "customer", "period"})
_NAMES_A_NUMBER = PAPERS | {"number", "document", "reference"}
_TELLING = PAPERS | {
    "commission",
    "change",
    "tender",
    "card",
    "paid",
    "balance",
    "rounding",
    "due",
    "tax",
    "total",
}
_ROLES = ("final", "total", "paid", "part", "other")
_STATES = (
    "A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]"
    "|N[CDEHJMVY]|O[HKR]|PA|RI|S[CD]|T[NX]|UT|V[AT]|W[AIVY]"
)
_COUNTRIES = {
    "USD": re.compile(rf"[A-Za-z][,.]? (?:{_STATES})[,.]? ?\d{{5}}\b|\bU\.?S\.?A\b|United States"),
    "CAD": re.compile(r"\b[A-Z]\d[A-Z] ?\d[A-Z]\d\b|Canada"),
    "AUD": re.compile(r"\b(?:NSW|VIC|QLD) \d{4}\b|\bABN\b|Australia"),
    "NZD": re.compile("New Zealand"),
    "SGD": re.compile("Singapore"),
    "GBP": re.compile(r"\b[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}\b|United Kingdom"),
}
_FIRST_PAGES, _LAST_PAGES, _MOST_MEANINGS = 2, 4, 6
_Described = tuple[list[Candidate], list[list[str]]]


class Paper:
    """The pages of one document. `day_first` is how its sender writes dates, if that is known."""

    def __init__(self, pages: Sequence[MarkedPage], day_first: bool | None = None) -> None:
        read = [page for page in pages if page.text.lines]
        priced = [p for p in read[_FIRST_PAGES:] if any(has_amount(line.text) for line in p.text.lines)]
        chosen = [*read[:_FIRST_PAGES], *priced[-_LAST_PAGES:]]
        self.forms = [Form(page, place < _FIRST_PAGES) for place, page in enumerate(chosen)]
        self._day_first = day_first
        self._described: dict[Kind, _Described] = {}

    def all(self, kind: Kind) -> list[Candidate]:
        return [each for form in self.forms for each in form.candidates if each.token.kind == kind]

    def described(self, kind: Kind, more: Sequence[Candidate] = ()) -> _Described:
        """The likely candidates of a kind, and any `more`, with the features of each."""
        if more or kind not in self._described:
            wanted = {*self._likely(kind), *more}
            candidates = [each for each in self.all(kind) if each in wanted]
            self._described[kind] = candidates, self._features(kind, candidates)
        return self._described[kind]

    def _likely(self, kind: Kind) -> list[Candidate]:
        """Without those that nothing could speak for: a page of a table has hundreds."""
        if kind == "number":
            return [each for each in self.all(kind) if _NAMES_A_NUMBER & _near(each)]
        if kind == "currency":
            counted: Counter[tuple[str, ...]] = Counter()
            alike = (
                (each, (each.value, *each.token.notes, *each.left[0].meanings[-1:]))
                for each in self.all(kind)
            )
            return [each for each, key in alike if counted.update([key]) or counted[key] == 1]
        if kind == "date":
            return [each for each in self.all(kind) if each.form is self.forms[0] or _near(each) - {UNKNOWN}]
        return self.all(kind)

    def _features(self, kind: Kind, candidates: Sequence[Candidate]) -> list[list[str]]:
        own = {"date": self._of_dates, "amount": self._of_amounts, "number": self._of_numbers}
        particular = own.get(kind, self._of_currencies)(candidates)
        elsewhere, counts = defaultdict[str, set[str]](set), Counter(each.value for each in candidates)
        for each in candidates:
            elsewhere[each.value].update(each.left[0].meanings[-_MOST_MEANINGS:])
        offered = [
            f"offered {m}" for m in _TELLING.intersection(m for each in candidates for m in _near(each))
        ]
        return [
            [
                *more, *self._of_place(each), *_of_labels(each),
                *(note for note in each.token.notes if note not in _ORDERS), *self.context, *offered,
                _step("seen", counts[each.value], 2, 3, 5),
                *(f"elsewhere {m}" for m in elsewhere[each.value] if counts[each.value] > 1),
            ]
            for each, more in zip(candidates, particular, strict=True)
        ]  # fmt: skip

    @cached_property
    def titles(self) -> list[tuple[Label, Form, int]]:
        """The lines of the first page that name a kind of paper and little else, the largest first."""
        found = [
            (label, form, index)
            for form in self.forms[:1]
            for index in range(len(form.lines))
            if PAPERS.intersection((label := form.label(index)).meanings[:3]) and len(label.words) < 8
            if not is_prose(form.texts[index]) and not has_amount(form.texts[index])
            if _OF_ANOTHER_PAPER.isdisjoint(label.meanings)
        ]

        def prominence(title: tuple[Label, Form, int]) -> float:
            label, form, index = title
            others = [each for each in label.meanings if each not in PAPERS | _IN_A_TITLE]
            weaker = sum(0.15 if each in ("number", "dated", UNKNOWN) else 0.5 for each in others)
            return form.height[index] / form.sheet.line_height - weaker - 0.5 * index / len(form.lines)

        return sorted(found, key=prominence, reverse=True)

    @cached_property
    def context(self) -> list[str]:
        sheet = self.forms[0].sheet
        title = [f"title {m}" for label, _, _ in self.titles[:1] for m in label.meanings if m in PAPERS][:1]
        return [*(title or ["untitled"]), *["slip"] * sheet.slip, *["salutation"] * bool(sheet.salutation)]

    @cached_property
    def countries(self) -> set[str]:
        """Of those that write in English, the ones whose addresses are on it, by their currencies."""
        text = "\n".join(self.forms[0].texts)
        return {code for code, address in _COUNTRIES.items() if address.search(text)}

    @cached_property
    def orders(self) -> Counter[str]:
        """How many of its dates can only be read "day first", and how many only "month first"."""
        silent = {"either", "glued", "digits."}  # with dots, the day is first everywhere
        sure = (each.token.notes for each in self.all("date") if silent.isdisjoint(each.token.notes))
        return Counter(notes[-1] for notes in sure if notes[-1] in _ORDERS)

    def of_type(self) -> list[str]:
        form, found = self.forms[0], [*self.context]
        for rank, (label, _, index) in enumerate(self.titles[:4]):
            size = _step("size", form.height[index] / form.sheet.line_height, 1.2, 1.5)
            rest = {each for each in label.meanings if each not in PAPERS}
            how = "bare" if rest <= _IN_A_TITLE else "numbered" if rest <= {"number", "dated"} else "worded"
            for paper in PAPERS.intersection(label.meanings):
                found += [f"{min(rank, 1)} {paper} {each}" for each in (size, how)]
        said = Counter(m for index in range(len(form.lines)) for m in form.label(index).meanings)
        found += [
            _step(f"says {m}", said[m], 2, 4)
            for m in _TELLING | {"pay", "payment", "quantity", "price"}
            if said[m]
        ]
        labels = (each for each in map(_near, self._likely("number")) if _OF_ANOTHER_PAPER.isdisjoint(each))
        found += [f"number of {paper}" for label in labels for paper in PAPERS & label]
        amounts = [each for each in self.all("amount") if "whole" not in each.token.notes]
        found += [f"amount {m}" for each in amounts for m in _TELLING.intersection(each.left[0].meanings)]
        found += ["closing"] * any(is_closing(line.folded) for each in self.forms for line in each.lines)
        minus = sum("minus" in each.token.notes for each in amounts) / max(len(amounts), 1)
        prose = sum(map(is_prose, form.texts))
        return [
            *found,
            _step("amounts", len(amounts), 1, 3, 6),
            _step("minus", minus, 0.4),
            _step("prose", prose, 2, 6),
        ]

    def _of_place(self, each: Candidate) -> Iterator[str]:
        form, box = each.form, each.box
        yield "first page" if form is self.forms[0] else "later page"
        yield _step("down", each.index / len(form.lines), 0.1, 0.25, 0.5, 0.75, 0.9)
        yield _step("across", box.x1 / form.sheet.width, 0.35, 0.65)
        yield _step("size", box.height / form.sheet.line_height, 0.8, 1.2, 1.5)
        yield _step("read", each.line.score, 0.8, 0.9, 0.96)
        if is_prose(form.texts[each.index]):
            yield "prose"
        if self.titles and self.titles[0][1] is form and self.titles[0][2] in form.row(each.index):
            yield "in the title"

    def _of_dates(self, candidates: Sequence[Candidate]) -> Iterator[list[str]]:
        money = {each.value for each in self.all("currency") if not each.token.notes[0].startswith("shared")}
        comma = any(
            re.search(r",\d\d$", each.form.texts[each.index][: each.token.end]) for each in self.all("amount")
        )
        local = [f"in {code}" for code in self.countries] + ["other money"] * bool(money - {"USD"})
        local += ["comma"] * comma
        dollars = any(each.value == "USD" for each in self.all("currency"))
        taught = {None: [], True: ["sender day first"], False: ["sender month first"]}[self._day_first]
        shown = [f"shown {order}" for order in self.orders] or taught
        # Dollars alone do not say which side of an ocean it is from, so neither reading gets an advantage.
        open_ = dollars and not (shown or local)
        local += ["dollars"] * dollars
        plain = {each.value for each in candidates if "either" not in each.token.notes}
        days = sorted({each.value for each in candidates if self._may_be(each)})
        years = Counter(each.value[:4] for each in candidates)
        places = list(dict.fromkeys((id(each.form), each.index, each.token.start) for each in candidates))
        for each in candidates:
            notes, found = each.token.notes, [_step("dates", len(places), 2, 3, 6)]
            found += ["in a run of digits"] * bool(re.match(r"[-./]\d", each.after))
            if "either" in notes and open_ and notes[0] != "digits.":
                found += ["undecided"]
            elif "either" in notes:
                found += [f"{notes[-1]} {cue}" for cue in (notes[0], *(shown or local or ["nowhere"]))]
                found += ["also plain"] * (each.value in plain)
            if "undecided" not in found:
                found += ["earliest"] * (days[:1] == [each.value]) + ["latest"] * (days[-1:] == [each.value])
            found += ["odd year"] * (years[each.value[:4]] < max(years.values()))
            found += ["timed"] * bool(re.match(r"\W*\d\d?:\d\d", each.after or _next_cell(each)))
            found += ["range"] * bool(re.match(r" ?(-|\u2013|to|bis|au|al|t/m) ?\d+[./]", each.after))
            found += ["range"] * bool(re.search(r"[./]\d+\.? ?(-|\u2013|to|bis|au|al|t/m) ?$", each.before))
            found += ["after a town"] * bool(re.fullmatch(r"[^\d:,]{3,30}, ?(\w{1,3} )?", each.before))
            yield [*found, _step("nth", places.index((id(each.form), each.index, each.token.start)), 1, 2, 4)]

    def _may_be(self, each: Candidate) -> bool:
        usual = "USD" in self.countries if self._day_first is None else not self._day_first
        american = self.orders["month first"] or (usual and not self.orders)
        return "either" not in each.token.notes or (each.token.notes[-1] == "month first") == bool(american)

    def _of_amounts(self, candidates: Sequence[Candidate]) -> Iterator[list[str]]:
        checked = sums(candidates)
        sizes = sorted({-cents(each) for each in candidates if "whole" not in each.token.notes})
        totals = [each for each in candidates if {"total", "due", "pay"} & set(each.left[0].meanings)]
        largest = max(map(cents, totals), default=0)
        roles = {each: _role(each) for each in candidates}
        by_role = sorted(candidates, key=lambda each: -_ROLES.index(roles[each]))
        best, last = {each.value: roles[each] for each in by_role}, {roles[n]: n.value for n in candidates}
        top, counts = roles[by_role[-1]] if by_role else "", Counter(each.value for each in candidates)
        repeated = [value for value, count in counts.most_common(8) if count > 1]
        place = {each: at for at, each in enumerate(candidates)}
        totals_at = [place[each] for each in totals]
        for at, each in enumerate(candidates):
            found = [*checked[cents(each)], _step("rank", bisect(sizes, -cents(each) - 1), 1, 2, 3, 6)]
            found += [
                f"role {roles[each]}",
                f"best role {best[each.value]}",
                *["rated"] * ("%" in _label_text(each)),
            ]
            found += [
                f"{best[each.value]} of {top}",
                *["last of its role"] * (last[roles[each]] == each.value),
            ]
            alike = (
                other for other in repeated if other != each.value and counts[other] > counts[each.value]
            )
            found += ["a slip from another"] * any(Levenshtein.distance(each.value, n) == 1 for n in alike)
            found += ["zero"] * (not cents(each)) + ["largest total"] * (cents(each) == largest)
            found += [_step("totals after", len(totals) - bisect(totals_at, at), 1, 2, 4)]
            row = [n for n in candidates[max(at - 6, 0) : at + 7] if n.form is each.form]
            row = [n for n in row if n.index in each.form.row(each.index)]
            found += [
                _step("in row", len(row), 2, 3),
                *["last in row"] * all(n.box.x1 <= each.box.x1 for n in row),
            ]
            found += ["largest in row"] * (len(row) > 1 and cents(each) == max(map(cents, row)))
            for name, others in (
                ("over", candidates[max(at - 4, 0) : at][::-1]),
                ("under", candidates[at + 1 : at + 5]),
            ):
                if other := next((n for n in others if n not in row), None):
                    relation = (
                        "same"
                        if other.value == each.value
                        else "more"
                        if cents(other) > cents(each)
                        else "less"
                    )
                    found += [f"{name} {m}" for m in (relation, *other.left[0].meanings[-3:])]
            yield found

    def _of_numbers(self, candidates: Sequence[Candidate]) -> Iterator[list[str]]:
        values = {each.value for each in candidates}
        for nth, each in enumerate(candidates):
            value = each.value
            found = [_step("length", len(value), 2, 3, 5, 7, 11, 18), _step("nth", nth, 1, 3, 8)]
            found += [_step("groups", len(value.split()), 2, 3, 4)]
            found += ["digits"] * value.isdigit() + ["lower case"] * (value != value.upper())
            found += ["year"] * bool(re.fullmatch(r"20[0-4]\d", value))
            found += ["timed"] * bool(re.match(r":\d", each.after) or re.search(r"\d:$", each.before))
            found += ["extended"] * any(other.startswith(f"{value}-") for other in values)
            found += ["later group"] * bool(re.search(r"\d\W{1,3}$", each.before))
            found += ["ends its line"] * (not re.search(r"\w", each.after))
            yield found + ["begins its line"] * (not re.search(r"\w", each.before))

    def _of_currencies(self, candidates: Sequence[Candidate]) -> Iterator[list[str]]:
        every = self.all("currency")
        counts, places = (
            Counter(each.value for each in every),
            {(n.form, n.index, n.token.start) for n in every},
        )
        named = {each.value for each in every if not each.token.notes[0].startswith("shared")}
        for each in candidates:
            found = [_step("share", counts[each.value] / len(places), 0.2, 0.5, 0.99)]
            found += ["named"] * (each.value in named) + ["another named"] * bool(named - {each.value})
            found += ["its country"] * (each.value in self.countries)
            found += ["another country"] * bool(self.countries - {each.value})
            yield found + ["at an amount"] * bool(
                re.search(r"\d\W?$", each.before) or re.match(r"\W{0,2}\d", each.after)
            )


def _role(each: Candidate) -> str:
    """What an amount's label makes of it, in a word. Labels that are seldom met thus share their evidence."""
    (left, passed, _), (above, between, _) = each.left, each.above
    said = set(
        (left if left and passed < 2 else above if not between else Label()).meanings[-_MOST_MEANINGS:]
    )
    if said & {"change", "discount", "quantity", "price", "earlier", "charge", "commission"}:
        return "other"
    if said & {"sub", "without"} or ("tax" in said and "with" not in said) or said == {"rounding"}:
        return "part"
    if said & {"pay", "due", "grand", "rounded"}:
        return "final"
    if said & {"tender", "card", "paid", "payment"}:
        return "paid"
    return "total" if said & {"total", "gross"} or {"amount", "invoice"} <= said else "other"


def _label_text(each: Candidate) -> str:
    row = each.form.row(each.index)
    return "".join(each.form.texts[other] for other in row[: row.index(each.index)]) + each.before


def _near(each: Candidate) -> set[str]:
    """The meanings of the labels that may be its own."""
    (left, passed, _), (above, between, distance) = each.left, each.above
    return {
        *(left.meanings[-4:] if not passed else ()),
        *(above.meanings if not between and distance < 3 else ()),
    }


def _of_labels(each: Candidate) -> Iterator[str]:
    (left, passed, inline), (above, between, distance) = each.left, each.above
    yield from _of_label("left" if not passed else "far left", left)
    if left:
        yield _step("passed", passed, 1, 2, 3)
        yield "inline" if inline else "apart"
    # The label above counts for little where the one to the left says what the value is.
    labelled = not passed and set(left.meanings) - {UNKNOWN}
    direct = not between and distance < 3
    yield from _of_label(("also above" if labelled else "above") if direct else "heading", above)
    if earlier := re.search(r".*\d", each.before):
        yield from (f"earlier {m}" for m in read_label(earlier[0]).meanings[-_MOST_MEANINGS:])
    yield from (f"after {m}" for m in read_label(each.after).meanings[:3])


def _of_label(side: str, label: Label) -> Iterable[str]:
    meanings = label.meanings[-_MOST_MEANINGS:]
    if not meanings:
        return [f"{side} nothing"]
    distinct = sorted(set(meanings))
    pairs = (f"{side} {one}+{other}" for one, other in combinations(distinct, 2))
    whole = [f"{side} only {distinct[0]}"] * (len(distinct) == 1)
    return [
        *(f"{side} {m}" for m in distinct),
        *pairs,
        *whole,
        f"{side} ends {meanings[-1]}",
        _step(side, len(label.meanings), 3, 6),
    ]


def _next_cell(each: Candidate) -> str:
    row = each.form.row(each.index)
    return "".join(each.form.texts[other] for other in row[row.index(each.index) + 1 :][:1])


def _step(name: str, value: float, *edges: float) -> str:
    return f"{name} {bisect(edges, value)}"
