"""The names of the workers. It imports nothing, so that `inkroute --help` can use it."""

from typing import Final

STAGE_WORKERS: Final = ("detection", "strokes", "pruning", "logo", "seal", "signature", "routing")
"""Celery workers, one for each stage and its queues."""

CHORE_WORKERS: Final = ("reconciler", "delivery")
"""Loops that take their work from the catalog."""

WORKERS: Final = (*STAGE_WORKERS, *CHORE_WORKERS)
