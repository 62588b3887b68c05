"""Generated invoices and other business papers, as lines with their places: what OCR would make of them.

The labelled sets are till slips and one trade's orders. Real mail is mostly A4 invoices, in many locales.
"""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from inkroute.facts.fields.candidates import KIND_OF
from inkroute.training.fields.typist import HEIGHT, LEFT, LOCALES, RIGHT, WIDTH, Typist
from inkroute.values import MarkedPage, PageText

_TYPES = {
    "invoice": 46,
    "credit-note": 8,
    "reminder": 13,
    "order": 7,
    "receipt": 18,
    "letter": 10,
    "other": 6,
    "form": 5,
}


class Example(NamedTuple):
    """`truth` has the right values of the type and of each labelled field; None stands for its absence.

    Examples of one `group` are never parted in cross-validation.
    """

    pages: Sequence[MarkedPage]
    truth: dict[str, set[str | None]]
    source: str
    group: str


def generate(seed: int) -> Example:
    paper = _Paper(Random(seed))
    paper.write()
    pages, truth = paper.pages(), {name: {value} for name, value in paper.truth.items()}
    return Example(pages, truth, "generated", f"{paper.locale.language} {seed % 50}")


class _Paper(Typist):
    """What a paper says, and where; and its `truth`."""

    def __init__(self, rng: Random) -> None:
        locale, self.type = rng.choice(LOCALES), rng.choices(list(_TYPES), list(_TYPES.values()))[0]
        super().__init__(rng, locale, date(2015, 1, 1) + timedelta(rng.randrange(5400)))
        self.truth: dict[str, str | None] = dict.fromkeys(KIND_OF)
        self.truth["type"] = None if self.type in ("other", "form") else self.type
        self.number, self.due = self.code(), self.day + timedelta(rng.choice((0, 7, 10, 14, 14, 30, 30, 60)))
        self.pitch = rng.randint(27, 42)
        if self.type == "receipt" and self.chance(0.75):
            self.slip, self.left, self.right = True, 30, 560

    def write(self) -> None:
        if self.slip:
            return self.till_slip()
        if self.type == "form":
            return self.form()
        self.head()
        if self.type == "letter" or (self.type == "reminder" and self.chance(0.6)):
            self.letter()
        else:
            self.bill()
        self.y = HEIGHT - 130
        self.put(f"Tel. 0{self.digits(3)} {self.digits(6)}")
        self.put(
            f"IBAN DE{self.digits(2)} {' '.join(self.digits(4) for _ in range(4))}{self.pick(' |.')}00", 600
        )

    def head(self) -> None:
        x = self.rng.choice((LEFT, 760))
        # An address may not show its country, and the addressee may be abroad.
        town = self.filler(1) if self.chance(0.25) else self.locale.town
        for text in (self.filler(2), f"{self.filler(1)} {self.digits(2)}", town):
            self.line(text, x)
        self.y, abroad = 300, self.chance(0.12) and self.rng.choice(LOCALES).town
        for text in (self.filler(2), f"{self.digits(2)} {self.filler(1)}", abroad or town):
            self.line(text)

    def bill(self) -> None:
        kind = "invoice" if self.type == "reminder" else self.type
        items = [self.amount() for _ in range(self.rng.choice((1, 1, 2, 3, 4, 6, 12)))]
        rows, total = self.totals(items)
        word, pairs, title = self.pick(self.words["word"][kind]), [], self.say(self.type)
        self.truth |= {"number": self.number, "date": self.day.isoformat()}
        as_a_letter = self.chance(0.2)
        if self.type != "reminder" and self.chance(0.75 if as_a_letter else 0.3):
            title += f" {self.say('number') if self.chance(0.6) else ''} {self.number}".replace("  ", " ")
        elif self.chance(0.93):
            bare = self.chance(0.15) and self.type != "reminder"
            pairs.append((self.say("number") if bare else self.say("numbered").format(word), self.number))
        else:
            self.truth["number"] = None
        if self.number in title and self.chance(0.3):
            title += f" {self.say('of')} {self.written(self.day)}"
        elif self.chance(0.6 if as_a_letter else 0.08):
            self.put(self.dateline(), RIGHT, y=470, right=True)
        else:
            named = self.chance(0.5) and self.type != "reminder"
            pairs.append(
                (self.say("dated").format(word) if named else self.say("date"), self.written(self.day))
            )
        if self.type == "order":
            self.truth["order"] = self.truth["number"]
        pairs += self.particulars() if self.chance(0.4 if as_a_letter else 0.95) else []
        if self.type == "invoice" and self.chance(0.1):
            pairs.append((self.say("total"), self.money(total, True)))
        if self.chance(0.4):
            self.rng.shuffle(pairs)
        self.header(
            title if self.number in title or self.type != "invoice" or self.chance(0.92) else "", pairs
        )
        if as_a_letter:
            self.line(self.say("dear"))
            self.line(self.sentence(self.pick(self.words["prose"]).replace("{amount}", "")))
        if self.type == "other" and self.chance(0.3):
            return self.table([])
        self.table(items)
        self.truth["total"] = f"{total / 100:.2f}"
        self.sums(rows)
        if self.type == "invoice" and self.chance(0.35):
            self.ask(total)
        for _ in range(self.rng.randrange(3)):
            self.line(self.sentence(self.say("terms")))
        if self.chance(0.8 if as_a_letter else 0.1):
            self.line(self.say("closing"))

    def particulars(self) -> list[tuple[str, str]]:
        pairs = []
        if self.type in ("invoice", "reminder") and self.chance(0.45):
            pairs.append((self.say("due"), self.written(self.due)))
            self.truth["due"] = self.due.isoformat()
        if self.type != "order" and self.chance(0.45):
            self.truth["order"] = order = self.code()
            pairs.append(
                (self.say("your_order"), order + self.chance(0.15) * f" {self.say('of')} {self.other_day()}")
            )
        if self.type == "credit-note" and self.chance(0.6):
            pairs.append((self.say("original"), self.code()))
        pairs += [(self.say("other_number"), self.code()) for _ in range(self.rng.randrange(4))]
        pairs += [(self.say("other_date"), self.other_day()) for _ in range(self.rng.choice((0, 0, 1, 1, 2)))]
        if self.chance(0.2):
            pairs.append((self.say("period"), f"{self.other_day()} - {self.other_day()}"))
        if self.chance(0.07):
            pairs.append((self.say("currency"), self.locale.currency))
        return pairs

    def header(self, title: str, pairs: list[tuple[str, str]]) -> None:
        size, first = self.rng.choice((1, 1, 1.3, 1.6, 2.2)), self.chance(0.4)
        title = title.upper() if self.chance(0.4) and not re.search(r"\d", title) else title
        if first:
            self.put(title, self.rng.choice((LEFT, 480, 720)), y=205, size=size)
        if self.chance(0.25):
            self.y = 540
            self.across(pairs)
        else:
            x, self.y = self.rng.choice(((660, 300), (660, 300), (LEFT, 520)))
            style = self.rng.randrange(4)
            for label, value in pairs:
                self.pair(label, value, x, style)
        self.y = max(self.y, 520) + 30
        if not first:
            self.line(title, size=size)

    def table(self, items: Sequence[int]) -> None:
        edges, signed, dated = (720, 930, RIGHT), self.chance(0.4), self.chance(0.15)
        self.y += 20
        bare = self.chance(0.15)
        self.put(self.pick(self.words["columns"][0]) * (not bare))
        for edge, heading in zip(edges, self.words["columns"][1:], strict=True):
            self.put(self.pick(heading) * (not bare), edge, right=True)
        for place, item in enumerate(items):
            self.y += self.pitch
            if place == 8 or self.y > 1250:
                self.pair(self.say("previous"), self.money(sum(items[:place])), 640, 1)
                self.sheets.append([])
                self.y = 200
            count = self.rng.choice([n for n in (1, 1, 2, 4, 5, 10) if item % n == 0])
            self.put(f"{self.other_day() if dated else place + 1} {self.filler(2)}")
            cells = str(count), self.money(item // count, signed), self.money(item, signed)
            for edge, cell in zip(edges, ("", "", cells[-1]) if bare else cells, strict=True):
                self.put(cell, edge, right=True)
        self.y += 2 * self.pitch

    def totals(self, items: Sequence[int]) -> tuple[list[tuple[str, int]], int]:
        net, rate = sum(items), self.rng.choice((5, 7, 8.1, 8.25, 10, 19, 19, 20, 20, 21, 22, 25))
        rows = [(self.say("net"), net)]
        style = self.rng.choices(("added", "included", "none"), (7, 1.5, 1.5))[0]
        for key, step in (("discount", -net // 20), ("charge", self.rng.randrange(3, 40) * 50)):
            if self.chance(0.15):
                rows.append((self.say(key), abs(step) if self.chance(0.4) else step))
                net += step
        tax = self.say("tax").format(f"{rate:g}{self.pick('%| %')}".replace(".", self.locale.point))
        total = net + round(net * rate / 100) * (style == "added")
        if style == "added":
            rows.append((tax, total - net))
        elif len(rows) == 1 and self.chance(0.7):
            rows = []
        settled = self.type == "receipt" or (self.type == "invoice" and self.chance(0.12))
        rows.append((self.say("sum" if settled or self.type != "invoice" else "total"), total))
        if style == "included":
            share = round(total * rate / (100 + rate))
            rows += [(tax, share), (self.say("net"), total - share)][: self.rng.randint(1, 2)]
        if self.slip and total % 5 and self.chance(0.5):
            rounded = round(total / 5) * 5
            rows += [
                (self.say("rounding"), rounded - total),
                (self.say(self.pick("sum|total")), total := rounded),
            ]
        if self.slip and self.chance(0.5):
            given = -(-total // 1000) * 1000
            rows += [(self.say("tender"), given), (self.say("change"), given - total)]
        elif self.type == "receipt":
            rows.append((self.say(self.pick("card|paid")), total))
        elif settled:
            paid = self.rng.choice((total, 0, total // 300 * 100))
            rows += [(self.say("paid"), paid), (self.say("balance"), total - paid)]
        return rows, total

    def sums(self, rows: Sequence[tuple[str, int]]) -> None:
        signed, minus = self.chance(0.75), self.type == "credit-note" and self.chance(0.5)
        named = "" if signed or self.chance(0.4) else f" {self.locale.currency}"
        pairs = [(label + named, self.money(-value if minus else value, signed)) for label, value in rows]
        if len(pairs) in (3, 4) and not self.slip and self.chance(0.15):
            return self.across(pairs)
        x, style = self.left if self.slip else self.rng.choice((640, 640, 780, LEFT)), int(self.chance(0.85))
        for label, value in pairs:
            if style:
                self.put(label.upper() if self.capitals else label, x)
                self.put(value, self.right, right=True)
                self.y += self.pitch
            else:
                self.pair(label, value, x, 0)

    def ask(self, total: int) -> None:
        sentence = self.say("pay")
        self.line(self.sentence(sentence, due=self.written(self.due), total=self.money(total, True)))
        self.truth["due"] = self.due.isoformat()

    def letter(self) -> None:
        self.y, self.truth["date"] = 430, self.day.isoformat()
        for _ in range(self.rng.randrange(3)):
            self.pair(self.say("other_number"), self.code(), 660, 0)
        if self.chance(0.3):
            self.pair(self.say("date"), self.written(self.day), 660, self.rng.randrange(3))
        else:
            self.line(self.dateline(), self.rng.choice((LEFT, 820)))
        self.y += 40
        reminder = self.type == "reminder"
        invoice = self.say("numbered").format(self.pick(self.words["word"]["invoice"]))
        if reminder:
            about = f"{self.pick(':| -|')} {invoice} {self.number}" * self.chance(0.4)
            self.line(self.say("reminder") + about, size=self.rng.choice((1, 1, 1.4)))
        elif self.chance(0.7):
            self.line(self.sentence(self.say("subject")))
        self.y += 30
        self.line(self.say("dear"))
        if reminder:
            self.dun(invoice)
        for _ in range(0 if reminder else self.rng.randint(1, 9)):
            self.line(self.sentence(self.say("prose")))
        self.y += 30
        self.line(self.say("closing"))

    def dun(self, invoice: str) -> None:
        """A reminder's number is that of the invoice, and its total what is now asked for."""
        owed, fee = self.amount(), self.rng.choice((0, 0, 250, 500, 4000))
        self.truth |= {"number": self.number, "total": f"{(owed + fee) / 100:.2f}"}
        earlier = [self.written(self.day - timedelta(days)) for days in (self.rng.randint(40, 70), 20)]
        if self.chance(0.6):
            self.line(self.sentence(self.say("remind"), number=self.number, day=earlier[0]))
        else:
            labels = invoice, self.say("date"), self.say("due"), self.pick(self.words["columns"][3])
            self.across(list(zip(labels, (self.number, *earlier, self.money(owed, True)), strict=True)))
        if fee or self.chance(0.5):
            rows = [(self.say("balance"), owed), (self.say("fee"), fee)] * bool(fee)
            self.sums([*rows, (self.say("total" if fee else self.pick("total|balance")), owed + fee)])
        if self.chance(0.8):
            self.ask(owed + fee)

    def form(self) -> None:
        """A ticket, a form, a report or a page of terms: neither a bill nor a letter."""
        self.left, self.right = self.rng.choice(((30, 560), (LEFT, RIGHT)))
        self.slip = self.left != LEFT
        del self.truth["date"]
        for _ in range(self.rng.randint(3, 25)):
            if self.chance(0.3):
                key, value = self.rng.choice(
                    (("other_number", self.code()), ("other_date", self.other_day()))
                )
                self.pair(self.say(key), value, self.left, self.rng.randrange(3))
            else:
                self.line(self.filler(self.rng.randint(1, 3 if self.slip else 11)).capitalize())

    def till_slip(self) -> None:
        items = [self.rng.randrange(5, 300) * 10 for _ in range(self.rng.randint(1, 7))]
        rows, total = self.totals(items)
        self.truth |= {"date": self.day.isoformat(), "total": f"{total / 100:.2f}"}
        stamp = f"{self.written(self.day)} {self.rng.randrange(24)}:{self.rng.randrange(10, 60)}"
        early, shop = self.chance(0.5), self.filler(2)
        for text in (shop, self.locale.town, self.say(self.pick("receipt|invoice")) * self.chance(0.6)):
            self.line(text, 160)
        if self.chance(0.6):
            self.truth["number"] = self.number
            word = self.pick(self.words["word"][self.pick("receipt|invoice")])
            self.pair(self.say("numbered").format(word), self.number, self.left, 0)
        self.line(stamp * early)
        for _ in range(self.rng.randrange(3)):
            self.pair(self.say("other_number"), self.code(), self.left, 0)
        for item in items:
            self.put(self.filler(2))
            self.line(self.money(item), 470)
        if self.chance(0.3):
            self.put(f"{self.say('sum')} {self.pick(self.words['columns'][1])} {len(items)}")
            self.line(self.money(sum(items)) * self.chance(0.5), 470)
        self.sums(rows)
        if self.chance(0.5):
            self.tax_summary(total)
        for text in (stamp * (not early), f"Terminal ID {self.digits(8)}" * self.chance(0.4), self.filler(3)):
            self.line(text)

    def tax_summary(self, total: int) -> None:
        tax, columns = round(total * 6 / 106), self.rng.choice((2, 3))
        labels = self.say("net"), self.say("tax").format(""), self.say("sum")
        values = [self.money(each) for each in (total - tax, tax, total)]
        for row in (("", *labels), ("A 6%", *values), *[(self.say("sum"), *values)] * self.chance(0.4)):
            for place, cell in enumerate(row[: columns + 1]):
                self.put(cell[:13], 30 + 140 * place)
            self.y += self.pitch

    def pages(self) -> list[MarkedPage]:
        text = " ".join(line.text for sheet in self.sheets for line in sheet)
        if self.truth["total"]:
            forms = [each.replace("{}", "").strip() for each in self.locale.signs.split("|")]
            self.truth["currency"] = self.locale.currency if any(each in text for each in forms) else None
        size = (600, self.y + 60) if self.slip else (WIDTH, HEIGHT)
        return [
            MarkedPage(number, *size, (), text=PageText(tuple(lines), is_read=True))
            for number, lines in enumerate(self.sheets, 1)
        ]
