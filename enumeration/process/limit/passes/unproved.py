"""Sample the probability that a pass gave up in light buckets, and nothing else.

Each such bucket is drawn a Poisson number of times, in proportion to its mass. Given their total, the draws are then
independent. From each, random movers step the box until it is finished, and every state in it has then ended alike.
"""

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from enumeration.budget import Budget
from enumeration.process.limit.passes.keys import HASH_MASK
from enumeration.process.limit.passes.layout import KEY, MASS, Array
from enumeration.process.limit.passes.pushing import play_out
from enumeration.process.limit.passes.totals import Pass
from enumeration.process.limit.passes.working import lot
from enumeration.process.states.explored import Explored, RunsWanted, Sampler
from enumeration.process.states.lumping import Census

# The runs are few, so a fine grid costs nothing, and hardly any of them meet an undecided test.
RUNS_GRID_BITS = 24


def with_sampler(made: Pass, sampling: RunsWanted) -> Explored[Census]:
    """What the pass proved, with a way to sample its light buckets if it drew any."""
    found = made.explored()
    if not len(made.drawn) or not found.remainder:
        return found
    sampler = Sampler(made.light, partial(_sample, made, sampling))
    return replace(found, remainder=replace(found.remainder, sampler=sampler))


def _sample(made: Pass, sampling: RunsWanted, budget: Budget) -> Counter[Census | None]:
    """How many runs ended with each census. None counts those that met an undecided test."""
    generator = np.random.default_rng(sampling.seed)
    draws = generator.permutation(_draws(made, sampling.seed, generator))[: sampling.runs]
    positions, runs = np.unique(draws, return_counts=True)
    boxes = made.drawn[positions]
    boxes[(..., *MASS)] = runs
    endings: Counter[Census | None] = Counter()
    endings.update(play_out(made.model, RUNS_GRID_BITS, boxes, int(generator.integers(HASH_MASK)), budget))
    endings[None] = len(draws) - endings.total()
    return endings


def _draws(made: Pass, seed: int, generator: np.random.Generator) -> Array:
    """Positions in `made.drawn`. A bucket's lot gives the time of its first draw, and later ones follow by chance."""
    keys, masses = made.drawn[(..., *KEY)], made.drawn[(..., *MASS)]
    order = np.argsort(keys)  # The order in which they were drawn depends on the threads.
    lots = np.array([lot(key, seed) for key in keys[order].tolist()]) / (HASH_MASK + 1)
    time_left = made.rate * (masses[order] / made.model.start[MASS]) + np.log1p(-lots)
    return np.repeat(order[time_left > 0], 1 + generator.poisson(time_left[time_left > 0]))
