"""Compares each seal closely with its shortlist, and names it or leaves it unknown."""

from inkroute.mailroom.room import Room
from inkroute_workers.stages.task import step_task

task = step_task("seal")


def prepare(room: Room) -> None:
    room.method.recogniser("seal")
    room.galleries.of("seal")
