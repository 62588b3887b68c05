"""Compares each signature closely with its shortlist, and names it or leaves it unknown."""

from inkroute.mailroom.room import Room
from inkroute_workers.stages.task import step_task

task = step_task("signature")


def prepare(room: Room) -> None:
    room.method.recogniser("signature")
    room.galleries.of("signature")
