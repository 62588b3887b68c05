"""Finds the marks on a few pages of an original, and stores their crops."""

from inkroute.mailroom.room import Room
from inkroute_workers.stages.task import step_task

task = step_task("detection")


def prepare(room: Room) -> None:
    _ = room.method.detector
