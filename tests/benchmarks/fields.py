"""How well fields are read from an unseen kind of mail, whether their scores are true, and what they cost.

    python -m tests.benchmarks.fields [--data DIR] [--cache DIR]

Each labelled set of `train`, and each language of the generated papers, is left out in turn. The scores are
those of the shipped model on `val`. `--cache` keeps the pages that were read for the next run.
"""

import argparse
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from inkroute.facts.fields.model import FILE, Ranker
from inkroute.facts.reading import read_facts
from inkroute.methods import Method
from inkroute.pipeline.reading import read_file
from inkroute.pipeline.state import Context
from inkroute.training import fields
from inkroute.training.fields.fitting import answer, fit
from inkroute.training.job import Job
from inkroute.training.mail import MailReader, list_mail
from tests.needs import ROOT

GENERATED, TIMED_FILES = 1500, 6
BANDS = (0.7, 0.9, 0.97, 0.99, 1.01)


def left_out(method, examples):
    def kind(choice):
        return choice.group.split()[0] if choice.source == "generated" else choice.source

    for name, choices in fields.choices_of(examples).items():
        if name not in ("date", "number", "total"):
            continue
        shipped, answers = Ranker.unpack(method.models.arrays(FILE), name), []
        for unseen in dict.fromkeys(map(kind, choices)):
            ranker = fit([each for each in choices if kind(each) != unseen], fields.EPOCHS, 0)
            answers += [answer(ranker, each) for each in choices if kind(each) == unseen]
        print(f"{name}, with its set or language left out: {fields.tally(name, shipped, answers)}")


def scores(method, reader, listed):
    given = []
    for each in listed:
        read = method.field_reader.read(reader.document(each)).fields
        for name in each.labels.keys() & read.keys():
            true = fields.truth_of(each)[name]
            given.append((read[name].score, fields.plain(read[name].value) in map(fields.plain, true)))
    for low, high in pairwise(BANDS):
        if band := [each for each in given if low <= each[0] < high]:
            mean, right = (sum(each) / len(band) for each in zip(*band, strict=True))
            print(f"scores from {low}: {len(band)} fields, mean score {mean:.3f}, right {right:.3f}")


def cost(method, sets):
    for name, listed in sets.items():
        stages = reading = 0
        for place, each in enumerate(listed[:: len(listed) // TIMED_FILES]):
            start = time.process_time()
            pages = read_file(Context(method), each.files[0], 100)
            for page in pages:
                read_facts(page)
            middle = time.process_time()
            method.field_reader.read(pages)
            # The first file loads the models.
            stages += (middle - start) * bool(place)
            reading += (time.process_time() - middle) * bool(place)
        print(
            f"{name}: with fields, {(stages + reading) / stages:.3f} times the CPU of marks, text and facts"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--cache", type=Path)
    given, method = parser.parse_args(), Method()
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.cache or Path(scratch)
        real = [each for each in fields.labelled(Job(given.data, folder)) if "total" in each.truth]
        left_out(method, [*real, *map(fields.generate, range(GENERATED))])
        sets = {name: own for name, own in list_mail(given.data, "val").items() if own[0].labels}
        sets.pop("einvoices", None)
        scores(method, MailReader(method, folder), [each for own in sets.values() for each in own])
        cost(method, sets)


if __name__ == "__main__":
    main()
