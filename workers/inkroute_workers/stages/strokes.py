"""Lifts each signature off the print that it crosses."""

from inkroute.mailroom.room import Room
from inkroute_workers.stages.task import step_task

task = step_task("strokes")


def prepare(room: Room) -> None:
    _ = room.method.separator
