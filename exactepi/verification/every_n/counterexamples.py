"""Points at which a statement may be wrong. Nothing here is trusted: each point is then judged by itself."""

import contextlib
import heapq
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from exactepi.derivation.facts import Facts
from exactepi.derivation.points import around, fixing, populations, simplest
from exactepi.derivation.ratios import OutOfReach
from exactepi.derivation.solver import Solver
from exactepi.process.inputs import MAX_AGENTS

Point = dict[str, Fraction]

FEW_AGENTS = 5  # Up to so many, the points beside the simplest are tried too.
# Every small n, since a claim may turn on its parity. Then a few larger ones, for a claim that fails slowly.
POPULATIONS = (*range(2, 13), 15, 20, 30, 50, 100, 101, 300, 1000)


def solved_points(regions: Sequence[Facts], given: Mapping[str, Fraction], names: Sequence[str]) -> Iterator[Point]:
    """Yield the simplest points of these regions, from the least n up. `names` are the parameters to be found."""

    def at(facts: Facts, size: int) -> Iterator[Point]:
        there = facts.given(*fixing({"n": size}))
        if (first := simplest(there, names)) is not None:
            for point in itertools.chain([first], around(there, first) if size <= FEW_AGENTS else ()):
                yield {"n": Fraction(size), **given, **point}

    def by_size(facts: Facts) -> Iterator[tuple[int, Iterator[Point]]]:
        return ((size, at(facts, size)) for size in populations(facts, MAX_AGENTS))

    if not regions:
        return
    solver = Solver(
        regions[0].solver.poll
    )  # Its own, so that its patience is not spent by what runs between the points.
    searches = [by_size(Facts(solver, facts.known, facts.unknowns)) for facts in regions]
    with contextlib.suppress(OutOfReach), solver.impatient():
        for _, points in heapq.merge(*searches, key=lambda pair: pair[0]):
            yield from points


def grid_points(given: Mapping[str, Fraction], own_start: bool, most: int) -> Iterator[Point]:
    """Yield points in every regime and on the edges between them, from the least n up to `most`, with no solver."""

    def values(name: str, usual: Iterable[Fraction | int]) -> list[Fraction]:
        return [given[name]] if name in given else list(dict.fromkeys(map(Fraction, usual)))

    for n in values("n", (size for size in POPULATIONS if size <= most)):
        edge = 1 / (n - 1)  # The gap lies between a times this and this.
        for a in values("a", (Fraction(1, 2), 1 / n**2, Fraction(3, 4), Fraction(1, 4), 0, 1)):
            in_the_gap = (1 + a) * edge / 2, (1 + 9 * a) * edge / 10
            beside_it = edge, 2 / n, Fraction(1, math.isqrt(int(n))), a * edge, a / n, 1 / n**2
            plain = Fraction(1, 2), Fraction(9, 10), Fraction(1, 3), Fraction(1, 10), a, 1
            for tau in values("tau", (tau for tau in (*in_the_gap, *beside_it, *plain) if tau > 0)):
                if not own_start:
                    yield {"n": n, "a": a, "tau": tau}
                    continue
                for a1 in values("a1", (a, 0, 1)):
                    yield {"n": n, "a": a, "tau": tau, "a1": a1}
