import subprocess
import sys

import pytest

from inkroute_workers.stack.ports import TWIN, free_port, obstacle

# The chooser draws from a shuffled list. Here it has only the ports that it is given, in order.
CHOOSER = """
import random, sys
from inkroute_workers.stack import ports
kept, *offered = map(int, sys.argv[1:])
random.sample = lambda choices, count: offered
if kept:
    ports.reserve(kept)
print(ports.free_port())
"""


def chosen_elsewhere(*offered, kept=0):
    command = [sys.executable, "-c", CHOOSER, *map(str, (kept, *offered))]
    return int(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def test_a_port_that_was_handed_out_is_not_handed_to_another_process_before_it_is_used():
    mine = free_port()
    assert chosen_elsewhere(mine, *range(mine + 1, mine + 50)) != mine
    assert obstacle(mine) is None


@pytest.mark.parametrize("offset", [0, TWIN])
def test_the_port_that_a_user_asked_for_is_not_given_to_a_worker_or_as_a_twin(offset):
    offered = range(15_000, 15_050)
    first = chosen_elsewhere(*offered)
    assert chosen_elsewhere(*offered, kept=first + offset) != first
