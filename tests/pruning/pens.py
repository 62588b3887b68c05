"""Generated pen signatures."""

import numpy as np


def scribble(writer, attempt=0):
    """(120, 2) positions: the writer's own loops, with a tremor that differs by attempt."""
    phases = np.random.default_rng(writer).uniform(0, 7, (5, 2))
    time = np.linspace(0, 7, 120)[:, None]
    loops = sum(np.sin(time * (turns + 1) + phase) for turns, phase in enumerate(phases))
    return 1000 + 150 * loops + np.random.default_rng([writer, attempt]).normal(0, 3, loops.shape)


def lines(points, form="{x},{y}"):
    return "\n".join(form.format(x=x, y=y, t=10 * index) for index, (x, y) in enumerate(points))
