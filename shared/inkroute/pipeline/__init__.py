"""The stages as plain functions, with no storage and no queues.

`crops` works on one mark, `pages` holds the page stages of the stage table, `reading` takes a file
through them, and `routing` decides what the file is, who sent it and where it goes.
"""

from inkroute.common.tidying import tidy
from inkroute.pipeline.crops import clean, cut_out, describe, detect, lift, name, prune, recognise

__all__ = ["clean", "cut_out", "describe", "detect", "lift", "name", "prune", "recognise", "tidy"]
