"""Hypothesis strategies that aim at boundaries and ties, and shrink toward few agents and short fractions."""

import functools
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any

from hypothesis import assume
from hypothesis import strategies as st

from enumeration.sis.rules import RULES
from exactepi.networks import graphs
from exactepi.process.model import Process
from exactepi.sis.model import SISGame
from exactepi.theory.karmakar import thresholds
from exactepi.theory.karmakar.ranges import breakpoints
from exactepi.values.errors import InputError
from exactepi.values.numbers import whole

REGIMES = (*thresholds.REGIMES, thresholds.GAP)

# The fractions strictly between 0 and 1, the shortest first.
_PROPER = list(dict.fromkeys(Fraction(p, q) for q in range(2, 21) for p in range(1, q)))
_proper, _short = st.sampled_from(_PROPER), st.sampled_from(_PROPER[:17])
_ONE = st.just(Fraction(1))


def _sizes(min_n: int, max_n: int) -> st.SearchStrategy[int]:
    least = whole(min_n, "min_n", 2, 500)
    return st.integers(least, whole(max_n, "max_n", least, 500))


@functools.lru_cache(maxsize=4096)
def _cells(n: int, a: Fraction) -> list[tuple[Fraction, Fraction, str]]:
    """The values of τ at which some threshold or regime changes, and the intervals between, each with its regime."""
    spans = [span for low, high in pairwise([Fraction(0), *breakpoints(n, a)]) for span in ((high, high), (low, high))]
    return [(low, high, thresholds.regime_of(n, a, (low + high) / 2)) for low, high in spans]


def processes(
    *, regime: str | None = None, boundary: bool | None = None, min_n: int = 2, max_n: int = 8
) -> st.SearchStrategy[Process]:
    """The paper's case, in one of `REGIMES`, or by default in any that a theorem covers.

    With `boundary`, τ sits exactly where a threshold or a regime changes, and with False strictly between.
    """
    if regime is not None and regime not in REGIMES:
        raise InputError(f"regime must be one of {', '.join(map(repr, REGIMES))}, not {regime!r}")
    regimes, sizes = st.sampled_from([regime] if regime else list(thresholds.REGIMES)), _sizes(min_n, max_n)

    @st.composite
    def build(draw: Any) -> Process:
        n, wanted = draw(sizes), draw(regimes)
        a = {"a = 0": Fraction(0), "a = 1": Fraction(1)}.get(wanted)
        if a is None:
            # Offering only values that can meet the regime lets n shrink without a having to change in step.
            usable = [x for x in _PROPER if x * (n - 1) > 1 or wanted != "1/(n-1) <= tau < a"]
            assume(usable)
            a = draw(st.sampled_from(usable))
        spans = [(low, high) for low, high, name in _cells(n, a) if name == wanted and boundary in (None, low == high)]
        assume(spans)
        low, high = draw(st.sampled_from(spans))
        return Process(n=n, a=a, tau=low if low == high else low + (high - low) * draw(_proper))

    return build()


@st.composite
def _graphs(
    draw: Any, sizes: st.SearchStrategy[int], weights: st.SearchStrategy[int]
) -> tuple[graphs.Network, list[int]]:
    n = draw(sizes)
    drawn = {pair: Fraction(draw(weights)) for pair in combinations(range(n), 2)}
    graph = graphs.assemble(range(1, n + 1), {pair: weight for pair, weight in drawn.items() if weight})
    return graph, sorted(draw(st.sets(st.integers(1, n), min_size=1, max_size=max(1, n - 1))))


def network_processes(*, recovery: bool = False, min_n: int = 2, max_n: int = 5) -> st.SearchStrategy[Process]:
    """Weighted networks, connected or not, with common or per-agent a and τ. Small numbers make exact ties common."""
    graphs = _graphs(_sizes(min_n, max_n), st.sampled_from([0, 1, 1, 1, 2, 3]))

    @st.composite
    def build(draw: Any) -> Process:
        graph, infected = draw(graphs)
        a, tau = (
            draw(st.one_of(values, st.lists(values, min_size=graph.nodes, max_size=graph.nodes)))
            for values in (
                st.sampled_from([Fraction(0), Fraction(1), *_PROPER[:9]]),
                st.sampled_from([*_PROPER[:21], Fraction(1)]),
            )
        )
        return Process(graph, a=a, tau=tau, infected=infected, recovery=draw(st.integers(1, 5)) if recovery else None)

    return build()


def orderings(
    models: st.SearchStrategy[Process], *, max_epochs: int = 12
) -> st.SearchStrategy[tuple[Process, list[Any]]]:
    """A process with a list of movers, for comparing a simulator step by step with `Process.trace`."""
    return models.flatmap(
        lambda p: st.tuples(st.just(p), st.lists(st.sampled_from(p.network.labels), max_size=max_epochs))
    )


def games(*, ties: bool | None = None, min_n: int = 2, max_n: int = 5) -> st.SearchStrategy[SISGame]:
    """Games on any network, with c0 = 1. With `ties`, c0/c1 and c0/c2 are whole numbers; with False neither is."""
    graphs = _graphs(_sizes(min_n, max_n), st.sampled_from([0, 1, 1]))
    tied = st.integers(1, max(1, max_n - 1)).map(lambda k: Fraction(1, k))
    free = st.sampled_from([Fraction(0), *(x for x in _PROPER[:31] if x.numerator > 1), Fraction(3, 2), Fraction(2)])
    costs = st.one_of(tied, free) if ties is None else tied if ties else free

    @st.composite
    def build(draw: Any) -> SISGame:
        graph, infected = draw(graphs)
        beta, delta = (
            draw(st.sampled_from([*_PROPER[:17], Fraction(1), Fraction(0)])),
            draw(st.one_of(_short, _short, _ONE)),
        )
        rule = draw(st.sampled_from(RULES))
        return SISGame(graph, beta=beta, delta=delta, c1=draw(costs), c2=draw(costs), infected=infected, undecided=rule)

    return build()
