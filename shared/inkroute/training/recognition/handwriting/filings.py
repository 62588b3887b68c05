"""Signatures of which only the firm is known, from `filing_signatures/`. The folder is optional."""

from inkroute import pipeline
from inkroute.methods import Method
from inkroute.pages import read_pages
from inkroute.recognition.grouping import group
from inkroute.training.datasets import boxes_by_firm
from inkroute.training.job import Job
from inkroute.training.recognition.marks import Group

_MOST_OF_A_FIRM = 24


def filing_hands(job: Job) -> list[list[Group]]:
    """For each firm, its signatures lifted off the print and sorted into hands by the current model."""
    method, firms = Method("default", job.models), []
    recogniser = method.recogniser("signature")
    for _, places in sorted(boxes_by_firm(job.data).items()):
        crops = (pipeline.cut_out(next(read_pages(file)), box, 0) for file, box in places[:_MOST_OF_A_FIRM])
        lifted = [each for crop in crops if (each := pipeline.lift(method, crop)).min() == 0]
        if lifted:
            hands = group([recogniser.describe(each) for each in lifted], recogniser)
            grouped = {index for hand in hands for index in hand}
            hands += [[index] for index in range(len(lifted)) if index not in grouped]
            firms.append([[255 - lifted[index] for index in hand] for hand in hands])
    return firms
