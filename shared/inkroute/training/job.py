"""What every trainer is given."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from inkroute.models import Models

LINES_CACHE = "ocr.cache"
"""The folder in `out` with the lines of print that were cut from the training mail."""


@dataclass(frozen=True)
class Job:
    """Fit on the `train` split of `data` and write into `out`. `effort` scales the amount of work.

    With `fine_tune`, a trainer that can do so starts from its model in `models`, not from random weights.
    """

    data: Path
    out: Path
    seed: int = 0
    effort: float = 1.0
    report: Callable[[str], None] = print
    fine_tune: bool = False

    @property
    def models(self) -> Models:
        """For a trainer that builds on another's result."""
        return Models(self.out)

    def scaled(self, count: int, least: int = 2) -> int:
        return max(round(count * self.effort), least)

    def portion(self, count: int) -> int:
        """All of `count`, unless the effort is under a tenth: for what is prepared only once."""
        return min(self.scaled(10 * count), count)
