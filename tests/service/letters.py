"""Real letters, with a gallery and rules that route some of them."""

from collections import Counter

from inkroute.evaluation.labelled import labelled_pages
from inkroute.mailroom.crops import read_crop
from inkroute.mailroom.directory import gallery_samples
from inkroute.mailroom.rules.editing import save_rules

_RULES = """
rules:
  - {name: known logos, when: {logo: "*"}, to: sales}
  - {name: known hands, when: {signature: "*"}, to: sales}
  - {name: unsigned, when: {absent: signature}, to: archive}
"""


def real_letters(data, split="val"):
    return [page for page in labelled_pages(data, split) if page.set_name == "letters"]


def enrol_commonest_senders(services, letters, of_each_kind=5):
    for kind in ("logo", "signature"):
        marks = [
            (each, page) for page in letters for each in page.labels if each.kind == kind and each.identity
        ]
        for name, _ in Counter(label.identity for label, _ in marks).most_common(of_each_kind):
            label, page = next(mark for mark in marks if mark[0].identity == name)
            gallery_samples.enrol(services, kind, name, read_crop(page.path, box=label.box), "test")
    save_rules(services, _RULES, "test")
