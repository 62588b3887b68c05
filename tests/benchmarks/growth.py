"""What ten times the senders, the mail in review or the rules cost a new sender and a letter, in CPU time.

    python -m tests.benchmarks.growth [--senders N] [--waiting N] [--rules N] [--postgresql]

The pages are written out, so that reading, whose cost is the same at any size, hides nothing. Every sender
has a name, a domain and a telephone number. One in ten has a logo, and so has one waiting letter in ten.
The rules are on `text`. Teaching is storing a sender with a logo, routing their one waiting letter again,
and a second process catching up. Routing is the routing step of a known sender's mail. PostgreSQL's own
CPU time is left out.
"""

import argparse
import tempfile
import time
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from inkroute import pipeline
from inkroute.catalog.directory import samples, senders
from inkroute.catalog.mail import documents, marks, steps
from inkroute.mailroom.archive import mark_descriptors
from inkroute.mailroom.directory import gallery_samples, sender_examples
from inkroute.mailroom.flow import step_runner, upkeep
from inkroute.mailroom.rules.editing import save_rules
from inkroute.mailroom.services import Services
from inkroute.samples.logos import design_logo
from inkroute.senders.records import Clue
from inkroute.settings import Settings
from inkroute.values import Box, Detection, MarkedPage, PageText, TextLine
from tests.postgresql import PostgreSQL

_TRIALS, _LOGOS, _LONG_PAGES = 9, 40, 40
_BODY = "Thank you for the order of forty pallets, which should reach you within the week."
_ADDRESS = ("Pelham Freight Ltd", "4 Quay Street", "Dunmere DM4 7QT")


class Office:
    """A catalog of a given size."""

    def __init__(self, settings, opened):
        self.services, self.other = (opened.enter_context(closing(Services(settings))) for _ in range(2))
        self.rng = np.random.default_rng(0)
        self.known = []

    def word(self):
        pairs = zip(self.rng.choice([*"bcdfghklmnprstvz"], 4), self.rng.choice([*"aeiou"], 4), strict=True)
        return "".join(map("".join, pairs))

    def firm(self):
        name, phone = f"{self.word()} {self.word()}".title(), self.rng.integers(10**5, 10**6)
        domain = f"{name.replace(' ', '').lower()}.com"
        return Clue("name", f"{name} Ltd"), Clue("domain", domain), Clue("phone", f"+441614{phone}")

    def logo(self, name):
        return gallery_samples.prepare(self.services, "logo", name, pipeline.tidy(design_logo(self.rng)))

    def fill(self, sender_count, waiting, rule_count):
        logos = [self.logo("any") for _ in range(2 * _LOGOS)]
        self.known = [self.firm() for _ in range(sender_count)]
        for start in range(0, sender_count, 100):
            with self.services.catalog.writing() as db:
                for number, clues in enumerate(self.known[start : start + 100], start):
                    sender = senders.add(db, clues[0].value, False, "benchmark")
                    senders.update(db, sender, "benchmark", department="sales")
                    senders.add_clues(db, sender, clues, "benchmark")
                    if number % 10 == 0:
                        logo = replace(logos[number // 10 % _LOGOS], id=f"{number:020}", name=sender.name)
                        samples.add(db, logo, "benchmark")
        rules = (f"{{when: {{text: {self.word()} {self.word()}}}, to: legal}}" for _ in range(rule_count))
        save_rules(self.services, f"rules: [{', '.join(rules)}]", "benchmark")
        upkeep.catch_up(self.services)
        for number in range(waiting):
            logo = logos[_LOGOS + number // 10 % _LOGOS] if number % 10 == 0 else None
            step_runner.run(self.services, self.letter(self.firm(), logo=logo))

    def letter(self, firm, page_count=1, logo=None):
        """Store a letter as the page stages leave it, and give its routing step."""
        name, domain, phone = (clue.value for clue in firm)
        rows = [(900, 70, 56, name), (900, 150, 30, f"www.{domain}"), (900, 190, 30, f"Tel. {phone}")]
        rows += [(200, 400 + 38 * row, 30, text) for row, text in enumerate(_ADDRESS)]
        rows += [(200, 760, 30, "Dear Sirs,")]
        id_ = documents.new_id()
        facts = {
            "sha256": id_,
            "size": 1,
            "page_count": page_count,
            "bulk": False,
            "submitted_by": "benchmark",
        }
        with self.services.catalog.writing(durable=False) as db:
            documents.add(db, id_, "letter", {}, **facts)
            for number in range(1, page_count + 1):
                body = [(200, 830 + 38 * row, 30, f"{_BODY} {self.word()}") for row in range(25)]
                placed = rows * (number == 1) + body
                lines = (TextLine(text, Box(x, y, x + len(text) * h // 2, y + h)) for x, y, h, text in placed)
                page = MarkedPage(number, 1700, 2200, (), text=PageText(tuple(lines), is_read=True))
                marks.add_detected(
                    db, id_, page, [Detection("logo", Box(100, 40, 300, 200), 0.9)] * bool(logo)
                )
            stored = marks.of_document(db, id_)
            (step,) = steps.add(db, [steps.Step(id_, "routing", 1, page_count, False)])
        for write in [mark_descriptors.keep(self.services, mark, logo.descriptor) for mark in stored]:
            with self.services.catalog.writing(durable=False) as db:
                write(db)
        return step

    def teach(self):
        firm = self.firm()
        step, name = self.letter(firm), firm[0].value
        step_runner.run(self.services, step)
        lesson = sender_examples.Lesson(name, False, (self.logo(name),), firm)
        began = time.process_time()
        sender_examples.store(self.services, [lesson], "accounts", "benchmark")
        upkeep.catch_up(self.services)
        self.other.knowledge(), self.other.galleries.all()
        return self._seconds_since(began, step, "accounts")

    def route(self, page_count):
        step = self.letter(self.known[self.rng.integers(len(self.known))], page_count)
        began = time.process_time()
        step_runner.run(self.services, step)
        return self._seconds_since(began, step, "sales")

    def _seconds_since(self, began, step, expected):
        seconds = time.process_time() - began
        with self.services.catalog.reading() as db:
            route = documents.get(db, step.document_id).route
        assert route.to == expected, route
        return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name, default in (("senders", 1000), ("waiting", 200), ("rules", 20)):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--postgresql", action="store_true")
    options = parser.parse_args()
    base = [options.senders, options.waiting, options.rules]
    sizes = [
        base,
        *([size * (10 if place == grown else 1) for place, size in enumerate(base)] for grown in range(3)),
    ]
    tasks = {
        "teaching": Office.teach,
        "a letter": lambda office: office.route(1),
        f"{_LONG_PAGES} pages": lambda office: office.route(_LONG_PAGES),
    }
    with ExitStack() as opened:
        folder = Path(opened.enter_context(tempfile.TemporaryDirectory()))
        server = opened.enter_context(closing(PostgreSQL())) if options.postgresql else None
        offices = []
        for place, size in enumerate(sizes):
            settings = Settings(home=folder / str(place), database_url=server and server.new_database())
            offices.append(Office(settings, opened))
            offices[-1].fill(*size)
        # In turns, so that a machine whose speed drifts is as slow for each.
        trials = [[[task(each) for task in tasks.values()] for each in offices] for _ in range(_TRIALS)]
    medians = 1000 * np.median(trials, axis=0)
    print(f"{'senders':>8}{'waiting':>8}{'rules':>8}" + "".join(f"{name:>20}" for name in tasks))
    for size, row in zip(sizes, medians, strict=True):
        cells = (f"{ms:>10.1f} ms{ms / first:>6.2f}x" for ms, first in zip(row, medians[0], strict=True))
        print("".join(f"{count:>8}" for count in size) + "".join(cells))


if __name__ == "__main__":
    main()
