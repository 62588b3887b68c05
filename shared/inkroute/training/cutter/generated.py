"""Generated bills, letters and contracts of several pages, which the labelled sets have few of.

Their layout is measured on a drawing. Their text and marks are known, so they are not read or detected,
but some lines are spoilt and some marks are missed.
"""

from dataclasses import dataclass, field
from textwrap import wrap

import numpy as np
from PIL import Image, ImageDraw

from inkroute.names import Kind
from inkroute.samples.ink import pick
from inkroute.samples.lettering import LATIN, Typeface, random_digits
from inkroute.splitting.ink import find_ink
from inkroute.splitting.layout import measure_layout
from inkroute.training.cutter.phrases import LANGUAGES
from inkroute.training.typefaces import training_fonts
from inkroute.values import Box, Mark, MarkedPage, PageText, TextLine

_WIDTH, _HEIGHT = 850, 1100
_COMMON_WORDS = Typeface().words(np.random.default_rng(0), 400).split()
_DATES = ("{0:02}.{1:02}.{2}", "{1}/{0}/{2}", "{2}-{1:02}-{0:02}", "{0} {3} {2}", "{3} {0}, {2}")
_OUR_ADDRESS = ("Example Holdings Ltd", "Accounts Payable", "1200 Sample Street", "Exampleton, XY 40512")
_MONTHS = ("January", "March", "April", "June", "August", "October", "December")


def generate_documents(rng: np.random.Generator, count: int) -> list[tuple[MarkedPage, ...]]:
    """`count` documents of one new sender, all of one kind and design."""
    design = _Design(rng)
    return [_Document(design, rng).write() for _ in range(count)]


class _Design:
    """All that stays the same between the documents of a sender."""

    def __init__(self, rng: np.random.Generator) -> None:
        phrases = pick(rng, LANGUAGES)._asdict()
        self.say = {name: pick(rng, choices.split("|")) for name, choices in phrases.items()}
        self.kind = pick(rng, ("bill", "bill", "bill", "letter", "paper", "paper"))
        faces = [face for face in training_fonts().text if face.letters == LATIN]
        self.face = pick(rng, faces)
        self.size = rng.uniform(10.5, 16)
        self.pitch = self.size * rng.uniform(1.25, 1.8)
        self.left, self.top = rng.uniform(35, 120), rng.uniform(35, 90)
        self.right, self.bottom = _WIDTH - self.left * rng.uniform(0.7, 1), rng.uniform(900, 1000)
        self.words = self.face.words(rng, 60).split()
        self.name = f"{self.face.words(rng, 2).title()} {self.say['company']}"
        self.address = [*_address(rng, self.say["street"]), f"Tel. +49 30 {rng.integers(10**6, 10**7)}"]
        self.contacts = f"www.{self.name.split()[0].lower()}.com   {self.address[-1]}   " * (
            rng.random() < 0.6
        )
        self.labels = self.face.words(rng, 8).title().split()[: rng.integers(0, 8)]
        self.head_x, self.fields_x = pick(rng, ((self.left, 520), (self.left, 520), (520, 520), (320, 540)))
        self.logo = rng.uniform(30, 70) if rng.random() < (0.4 if self.kind == "paper" else 0.7) else 0
        self.letterhead = self.kind != "paper" or rng.random() < 0.5
        self.later_head = pick(rng, ("whole", "whole", "logo", "line", "none") if self.kind == "bill" else
                               ("logo", "line", "none", "none"))  # fmt: skip
        self.numbered = rng.random() < 0.7
        self.first_numbered = "{1}" in self.say["page"] or rng.random() < 0.5
        self.number_at = (pick(rng, (400, 700, 700)), pick(rng, (self.top - 15, 1055, 1055)))
        self.footer = self.contacts + self.face.words(rng, pick(rng, (3, 24))) if rng.random() < 0.5 else ""
        self.date_form = pick(rng, _DATES)
        # Many offices write in the one layout of their country's standard.
        if rng.random() < 0.3:
            self.face, self.size, self.pitch, self.left, self.top, self.right = faces[0], 13, 19, 100, 50, 770
            self.head_x, self.fields_x = self.left, 520
        self.ruled, self.carries = rng.random() < 0.5, rng.random() < 0.25


@dataclass
class _Sheet:
    picture: Image.Image = field(default_factory=lambda: Image.new("L", (_WIDTH, _HEIGHT), 255))
    lines: list[TextLine] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)


class _Document:
    def __init__(self, design: _Design, rng: np.random.Generator) -> None:
        self.design, self.rng, self.say = design, rng, design.say
        # Much of a real stack was written on the same day, and to the same address.
        day, month, year = rng.integers((1, 1, 1995), (29, 13, 2030)) if rng.random() < 0.6 else (14, 3, 2025)
        self.date = design.date_form.format(day, month, year, _MONTHS[month % len(_MONTHS)])
        self.reference = random_digits(rng, int(rng.integers(5, 10)))
        self.addressee = [design.face.words(rng, 2).title(), *_address(rng, self.say["street"])]
        if rng.random() < 0.7:
            self.addressee = list(_OUR_ADDRESS)
        self.values = [self._value() for _ in design.labels]
        self.sheets: list[_Sheet] = []
        self.y = 0.0

    def write(self) -> tuple[MarkedPage, ...]:
        design, rng = self.design, self.rng
        self._new_page()
        pages = pick(rng, (0.08, 0.15, 0.3, 0.6, 1.2, 1.6, 2.4)) * rng.uniform(0.6, 1.1)
        lines = int(pages * 800 / design.pitch)
        if design.kind == "bill":
            self._table(lines)
        else:
            self._prose(lines, headings=design.kind == "paper")
            self._sign()
        if rng.random() < 0.15:
            self._new_page(annex=True)
            self._prose(int(rng.uniform(0.3, 0.7) * 800 / design.pitch), headings=True)
        return tuple(self._finish(sheet, number) for number, sheet in enumerate(self.sheets, 1))

    def _new_page(self, annex: bool = False) -> None:
        design, first = self.design, not self.sheets
        self.sheets.append(_Sheet())
        self.y = design.top
        head = "whole" if first else "none" if annex and self.rng.random() < 0.6 else design.later_head
        if head in ("whole", "logo") and design.letterhead:
            self._letterhead(with_address=head == "whole")
        if head == "whole":
            self._opening()
        elif head != "none":
            self._line(f"{self.say['number']} {self.reference}    {self.date}", gap=2.5)
        if annex:
            self._line(self.say["annex"], scale=1.2, gap=2)

    def _letterhead(self, with_address: bool) -> None:
        design, x = self.design, self.design.head_x
        if design.logo:
            box = Box(*map(round, (x, self.y, x + design.logo, self.y + design.logo)))
            ImageDraw.Draw(self.sheets[-1].picture).pieslice(box, 40, 330, 40)
            self._mark("logo", box)
            x += design.logo + 10
        self._line(design.name, x, scale=1.4, gap=1.5)
        for text in design.address if with_address else ():
            self._line(text, x, scale=0.8, gap=0.8)
        self.y = max(self.y, design.top + design.logo) + design.pitch

    def _opening(self) -> None:
        design, say = self.design, self.say
        if design.kind == "paper":
            self._line(say["paper"], 300, scale=1.6, gap=3)
            self._line(f"{say['date']} {self.date}" if design.labels else self.addressee[0], gap=2)
            return
        start = self.y
        # The fields stand beside the letterhead if there is room.
        self.y = design.top if design.head_x == design.left else self.y
        if design.kind == "bill":
            self._line(say["bill"], design.fields_x, scale=1.6, gap=1.8)
            self._line(f"{say['number']} {self.reference}", design.fields_x)
            for label, value in zip(design.labels, self.values, strict=True):
                self._line(f"{label}: {value}", design.fields_x)
        self._line(f"{say['date']} {self.date}", design.fields_x)
        end, self.y = self.y, start + design.pitch
        for text in [say["to"]] * (design.kind == "bill") + self.addressee:
            self._line(text)
        self.y = max(self.y, end) + 2 * design.pitch
        if design.kind == "letter":
            self._line(say["salutation"], gap=2)

    def _table(self, rows: int) -> None:
        design = self.design
        for _ in range(rows):
            if self.y > design.bottom:
                if design.carries:
                    self._line(self.say["continued"], 520)
                self._new_page()
            if design.ruled:
                rule = (design.left, self.y - 2, design.right, self.y - 2)
                ImageDraw.Draw(self.sheets[-1].picture).line(rule, 60)
            self._line(self._words(int(self.rng.integers(2, 5))).capitalize(), gap=0)
            self._line(self._value(), 500, gap=0)
            self._line(f"{self.rng.uniform(1, 999):.2f}", design.right - 60, gap=1.2)
        self._line(f"{self.say['total']} {self.rng.uniform(100, 9999):.2f}", 520, gap=2)
        self._prose(int(self.rng.integers(0, 5)), headings=False)

    def _prose(self, lines: int, headings: bool) -> None:
        design, section = self.design, 0
        across = int((design.right - design.left) / design.face.font(design.size).getlength("nation e"))
        while lines > 0:
            length, section = int(self.rng.integers(2, 8)), section + 1
            for place in range(-headings, length):
                if self.y > design.bottom:
                    self._new_page()
                if place < 0:
                    self._line(f"{section}. {self._words(2).title()}", scale=1.1)
                    continue
                last = place == length - 1
                text = self._words(across // 2) + "." if last else self._words(across)
                self._line(text.capitalize() if place == 0 else text, gap=1.8 if last else 1)
            lines -= length + 1

    def _sign(self) -> None:
        if self.y > self.design.bottom - 60:
            self._new_page()
        self._line(self.say["closing" if self.design.kind == "letter" else "signing"])
        if self.rng.random() < 0.7:
            x, y = round(self.design.left), round(self.y)
            stroke = zip(np.linspace(x, x + 150, 18), self.rng.uniform(y, y + 40, 18), strict=True)
            ImageDraw.Draw(self.sheets[-1].picture).line(list(stroke), 30)
            self._mark("signature", Box(x, y, x + 150, y + 40))
        self.y += 45
        self._line(self.design.name)

    def _finish(self, sheet: _Sheet, number: int) -> MarkedPage:
        design, rng = self.design, self.rng
        if design.numbered and (number > 1 or design.first_numbered):
            self._print(sheet, self.say["page"].format(number, len(self.sheets)), *design.number_at, 0.9)
        if design.footer and (number == 1 or design.later_head != "none"):
            for row, words in enumerate(wrap(design.footer, 80)[:2]):
                self._print(sheet, words, design.left, 1020 + 13 * row, 0.7)
        scan = sheet.picture.rotate(rng.normal(0, 0.3), Image.Resampling.BILINEAR, fillcolor=255)
        pixels = np.array(scan)
        dust = int(rng.lognormal(3, 1.2))
        pixels[rng.integers(0, _HEIGHT, dust), rng.integers(0, _WIDTH, dust)] = 0
        slips = rng.uniform(0, 0.15)
        lines = tuple(self._misread(line) if rng.random() < slips else line for line in sheet.lines)
        text, cues = PageText(lines, is_read=True), measure_layout(find_ink(pixels))
        return MarkedPage(number, _WIDTH, _HEIGHT, tuple(sheet.marks), cues=cues, text=text)

    def _line(self, text: str, x: float | None = None, scale: float = 1, gap: float = 1) -> None:
        self._print(self.sheets[-1], text, self.design.left if x is None else x, self.y, scale)
        self.y += gap * self.design.pitch

    def _print(self, sheet: _Sheet, text: str, x: float, y: float, scale: float) -> None:
        size = self.design.size * scale
        font = self.design.face.font(size)
        ImageDraw.Draw(sheet.picture).text((x, y), text, 0, font, stroke_width=0.4 * (scale > 1))
        sheet.lines.append(TextLine(text, Box(*map(round, (x, y, x + font.getlength(text), y + 1.2 * size)))))

    def _mark(self, kind: Kind, box: Box) -> None:
        if self.rng.random() < 0.85:
            self.sheets[-1].marks.append(Mark(kind, box, 0.9))

    def _misread(self, line: TextLine) -> TextLine:
        place = int(self.rng.integers(len(line.text)))
        return TextLine(line.text[:place] + pick(self.rng, "il1o0e") + line.text[place + 1 :], line.box)

    def _words(self, count: int) -> str:
        vocabularies = (self.design.words, _COMMON_WORDS, _COMMON_WORDS)
        return " ".join(pick(self.rng, pick(self.rng, vocabularies)) for _ in range(count))

    def _value(self) -> str:
        return random_digits(self.rng, int(self.rng.integers(1, 8)))


def _address(rng: np.random.Generator, street: str) -> list[str]:
    road, town = Typeface().words(rng, 2).title().split()
    code = random_digits(rng, 5)
    return [street.format(road, rng.integers(1, 200)), pick(rng, (f"{code} {town}", f"{town}, XY {code}"))]
