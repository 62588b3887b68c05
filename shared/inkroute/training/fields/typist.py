"""Putting words, dates and amounts on generated pages, in a locale's manner and with the slips of OCR."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import yaml

from inkroute.values import Box, TextLine

WIDTH, HEIGHT, LEFT, RIGHT = 1240, 1754, 120, 1140
_SLIPS = dict(zip("loiematu.8501", "10lcnoln,3687", strict=True)) | {" ": ""}


class Locale(NamedTuple):
    """In `dates`, B is the month's name and b its first letters. Choices are separated by |."""

    language: str
    currency: str
    signs: str
    groups: str
    point: str
    dates: str
    town: str


_UK_DATES = "{d:02}/{m:02}/{Y}|{d} {B} {Y}|{d:02}-{b}-{y}|{d:02}/{m:02}/{y}|{d} {b} {Y}|{d:02}.{m:02}.{Y}"
_US_DATES = "{m:02}/{d:02}/{Y}|{m}/{d}/{Y}|{B} {d}, {Y}|{m:02}/{d:02}/{y}|{b} {d}, {Y}|{m:02}-{d:02}-{Y}"
_DOTTED = "{d:02}.{m:02}.{Y}|{d:02}.{m:02}.{Y}|{d}. {B} {Y}|{d:02}.{m:02}.{y}|{d}.{m}.{Y}"
_SLASHED = "{d:02}/{m:02}/{Y}|{d:02}/{m:02}/{Y}|{d} {B} {Y}|{d:02}/{m:02}/{y}|{d:02}-{m:02}-{Y}"
LOCALES = (
    *[Locale("en", "GBP", "£{}|£{}|{} GBP|GBP {}", ",|", ".", _UK_DATES, "Leeds LS1 4AP")] * 2,
    *[Locale("en", "USD", "${}|${}|$ {}|USD {}|{} USD", ",|,|", ".", _US_DATES, "Dayton, OH 45402")] * 3,
    Locale("en", "EUR", "€{}|{} EUR|EUR {}", ",| |", ".", _UK_DATES, "Dublin 2"),
    Locale("en", "AUD", "${}|${}|A${}|AUD {}", ",", ".", _UK_DATES, "Sydney NSW 2000"),
    Locale("en", "CAD", "${}|${}|CAD {}", ",", ".", f"{_US_DATES}|{_UK_DATES}", "Ottawa ON K1A 0B1"),
    Locale("en", "SGD", "${}|S${}|SGD {}", ",", ".", _UK_DATES, "Singapore 048616"),
    Locale("en", "SEK", "{} kr|{} SEK", " ", ",", "{Y}-{m:02}-{d:02}", "111 22 Stockholm"),
    *[Locale("de", "EUR", "{} €|{} EUR|EUR {}|€ {}", ".|.|", ",", _DOTTED, "04109 Leipzig")] * 3,
    Locale("de", "CHF", "CHF {}|Fr. {}|{} CHF", "'|\u2019| ", ".", _DOTTED, "8001 Zürich"),
    *[Locale("fr", "EUR", "{} €|{} EUR|{}€", " | |.|", ",", _SLASHED, "69002 Lyon")] * 2,
    Locale("es", "EUR", "{} €|{} EUR|{}€", ".|", ",", _SLASHED + "|{d} de {B} de {Y}", "46002 Valencia"),
    Locale("it", "EUR", "€ {}|{} €|EUR {}|Euro {}", ".|", ",", _SLASHED, "20121 Milano"),
    Locale("nl", "EUR", "€ {}|EUR {}", ".|", ",", _SLASHED, "1012 AB Amsterdam"),
)


@cache
def _wording() -> dict[str, dict[str, Any]]:
    return yaml.load(Path(__file__).with_name("wording.yaml").read_text("utf-8"), yaml.CBaseLoader)


class Typist:
    """The style of one paper of this `day`, and its `sheets` so far. `y` is where the next line goes."""

    def __init__(self, rng: Random, locale: Locale, day: date) -> None:
        self.rng, self.locale, self.day = rng, locale, day
        self.words = _wording()[locale.language]
        self.date_form = "{Y}-{m:02}-{d:02}" if self.chance(0.08) else self.pick(locale.dates)
        self.sign, self.group = self.pick(locale.signs), self.pick(locale.groups)
        self.colon, self.capitals = self.pick(":|:|"), self.chance(0.15)
        self.wear = rng.choice((0, 0, 0.03, 0.12))
        self.sheets: list[list[TextLine]] = [[]]
        self.y, self.pitch, self.slip, self.left, self.right = 80, 30, False, LEFT, RIGHT

    def across(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Each value under its label."""
        for start in range(0, len(pairs), 4):
            for side in (0, 1):
                for place, pair in enumerate(pairs[start : start + 4]):
                    self.put(pair[side], LEFT + 270 * place)
                self.y += self.pitch

    def pair(self, label: str, value: str, x: int, style: int) -> None:
        """The value is on the label's line (style 0), flush right (1), in a column (2) or below it (3)."""
        label = (label.upper() if self.capitals else label) + self.colon
        if style == 0:
            self.put(f"{label} {value}", x)
        elif style == 3 and self.pitch < 33 and not self.slip:
            self.line(label, x)
            self.put(value, x)
        else:
            self.put(label, x)
            self.put(value, min(x + 500, self.right) if style == 1 else x + 300, right=style == 1)
        self.y += self.pitch

    def put(
        self, text: str, x: int | None = None, y: int | None = None, right: bool = False, size: float = 1
    ) -> None:
        if not text:
            return
        score = self.rng.uniform(0.93, 1) if self.wear else 1.0
        if self.slip and self.chance(self.wear / 3):
            return
        if self.chance(self.wear):
            at = self.rng.randrange(len(text))
            slip = _SLIPS.get(text[at], text[at]) if self.chance(0.3) or not text[at].isdigit() else text[at]
            text, score = text[:at] + slip + text[at + 1 :], self.rng.uniform(0.7, 0.98)
        width, height = round(10.5 * size * len(text)), round(size * self.rng.uniform(21, 26))
        x0, y0 = (x or self.left) - width * right, (y or self.y) + self.rng.randint(-2, 2)
        self.sheets[-1].append(TextLine(text, Box(x0, y0, x0 + width, y0 + height), score))

    def line(self, text: str, x: int | None = None, size: float = 1) -> None:
        self.put(text, x, size=size)
        self.y += round(self.pitch * size) * bool(text)

    def say(self, key: str) -> str:
        """Now and then in words that no lexicon has."""
        is_label = key in ("net", "total", "other_number", "other_date", "charge", "paid")
        if key == "other_number" and self.chance(0.2):
            return self.say("numbered").format(self.filler(1))
        return self.filler(1) if is_label and self.chance(0.04) else self.pick(self.words[key])

    def sentence(self, text: str, **given: str) -> str:
        amount, foreign = self.money(self.amount() // 8, True), f"{self.money(self.amount())} PLN"
        other = {"day": self.other_day(), "amount": amount, "code": self.code(), "foreign": foreign}
        return text.format(**other | {"currency": self.locale.currency} | given)

    def dateline(self) -> str:
        town = f"{self.filler(1)}, {self.pick('|den |le ')}" if self.chance(0.5) else ""
        return town + self.written(self.day)

    def written(self, day: date) -> str:
        month = self.words["months"].split()[day.month - 1]
        return self.date_form.format(d=day.day, m=day.month, Y=day.year, y=f"{day:%y}", B=month, b=month[:3])

    def other_day(self) -> str:
        return self.written(self.day + timedelta(self.rng.choice((0, *range(-40, 12, 3)))))

    def amount(self) -> int:
        return round(int(10 ** self.rng.uniform(3, 6)), self.rng.choice((0, -1, -2, -3)))

    def money(self, cents: int, signed: bool = False) -> str:
        text = f"{abs(cents) / 100:,.2f}".translate(str.maketrans({",": self.group, ".": self.locale.point}))
        return "-" * (cents < 0) + (self.sign.format(text) if signed else text)

    def code(self) -> str:
        letters = "".join(self.rng.choices("ABCEFGHKMRSTVW", k=self.rng.randint(1, 3)))
        form = self.pick(
            "{n}|{n}|{n}|{l}{n}|{l}-{n}|{Y}-{n}|{l}-{Y}-{s}|{n}/{Y}"
            "|{Y}/{s}|{l}{Y}{s}|{n}-{t}|{l} {n}|{Y} {s}|{s}|{t}"
        )
        parts = {"n": self.digits(self.rng.randint(4, 10)), "s": self.digits(self.rng.randint(3, 5))}
        return form.format(l=letters, Y=self.day.year, t=self.rng.randint(1, 99), **parts)

    def digits(self, count: int) -> str:
        return "".join(self.rng.choices("0123456789", k=count))

    def filler(self, words: int) -> str:
        pick = self.rng.choice
        made = (
            "".join(pick("bdfghklmnprstvw") + pick("aeiou") for _ in range(pick((2, 3, 4))))
            for _ in range(words)
        )
        return " ".join(made).title()

    def pick(self, choices: str) -> str:
        return self.rng.choice(choices.split("|"))

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability
