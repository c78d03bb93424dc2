"""Whatever is written in a plain form is read back as it was, or refused. It is never read as something else."""

import random
from fractions import Fraction as F
from itertools import combinations

import pytest
from hypothesis import settings
from network_files import read_in, shape

import exactepi

LABELS = [
    list("123456"),
    list("012345"),
    ["7", "12", "30", "31", "55", "90"],
    list("ABCDEF"),
    [f"n{k}" for k in range(6)],
]
WEIGHTS = ["1", "1", "2", "3", "4", "0.5", "12"]


def random_weights(rng):
    """A few distinct pairs, each either way round, in a random order or sorted."""
    pairs = [tuple(rng.sample(pair, 2)) for pair in combinations(rng.choice(LABELS), 2)]
    chosen = rng.sample(pairs, rng.randint(1, 8))
    return {pair: rng.choice(WEIGHTS) for pair in rng.choice([chosen, sorted(chosen)])}


def written(weights, form, headed):
    if form == "matrix":
        labels = sorted({label for pair in weights for label in pair})
        both = weights | {pair[::-1]: w for pair, w in weights.items()}
        return [["id" if headed else "", *labels], *([u, *(both.get((u, v), "0") for v in labels)] for u in labels)]
    width = 3 if form == "weighted" else 2
    rows = [[*pair, w][:width] for pair, w in weights.items()]
    return [["source", "target", "weight"][:width], *rows] if headed else rows


@pytest.mark.parametrize("headed", [False, True])
@pytest.mark.parametrize("form", ["edges", "weighted", "matrix"])
def test_no_silent_misread(tmp_path, form, headed):
    rng, cases, refused = random.Random(0), 2 * settings().max_examples, 0
    for _ in range(cases):
        weights = random_weights(rng)
        text = "\n".join(map(rng.choice(" ,;\t").join, written(weights, form, headed)))
        try:
            network = read_in(tmp_path, text)
        except exactepi.InputError as error:
            assert " --" in str(error), text
            refused += 1
        else:
            expected = {frozenset(pair): 1 if form == "edges" else F(w) for pair, w in weights.items()}
            assert shape(network) == expected, text
    assert refused <= (0 if headed or form == "matrix" else cases // 4)
