"""A last short fit of the detector and the inspector, on the pages that calibrated them too."""

from dataclasses import replace

from inkroute.training.detection import detector, inspector
from inkroute.training.job import Job


def train(job: Job) -> None:
    """The calibration is kept, since no page is left that is new to the networks."""
    again = replace(job, fine_tune=True)
    detector.train(again, hold_out=False)
    inspector.train(again, hold_out=False)
    for name in ("detector", "inspector"):
        (job.out / f"{name}-refit.checkpoint").unlink()
