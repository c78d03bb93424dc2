"""Hypothesis strategies that aim at boundaries and ties, and shrink toward few agents and short fractions."""

import functools
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Literal, TypeAlias, get_args

from hypothesis import assume
from hypothesis import strategies as st

from exactepi.networks import graphs
from exactepi.process.model import Process
from exactepi.sis.model import SISGame, Undecided
from exactepi.theory.karmakar import thresholds
from exactepi.theory.karmakar.ranges import breakpoints
from exactepi.values.errors import InputError
from exactepi.values.labels import Label
from exactepi.values.numbers import whole

Regime: TypeAlias = Literal["a = 0", "a = 1", "0 < a <= tau", "1/(n-1) <= tau < a", "tau <= a/(n-1)", "gap"]
REGIMES = (*thresholds.REGIMES, thresholds.GAP)

MOST_AGENTS = 500


def _proper_fractions(largest_denominator: int) -> list[Fraction]:
    """The fractions strictly between 0 and 1, the shortest first. The fewer a strategy has, the commoner are ties."""
    return list(dict.fromkeys(Fraction(p, q) for q in range(2, largest_denominator + 1) for p in range(1, q)))


_PROPER = _proper_fractions(20)
_proper, _short = st.sampled_from(_PROPER), st.sampled_from(_proper_fractions(7))
_ONE = st.just(Fraction(1))


def _sizes(min_n: int, max_n: int) -> st.SearchStrategy[int]:
    least = whole(min_n, "min_n", 2, MOST_AGENTS)
    return st.integers(least, whole(max_n, "max_n", least, MOST_AGENTS))


@functools.lru_cache(maxsize=4096)
def _cells(n: int, a: Fraction) -> list[tuple[Fraction, Fraction, str]]:
    """The values of τ at which some threshold or regime changes, and the intervals between, each with its regime."""
    spans = [span for low, high in pairwise([Fraction(0), *breakpoints(n, a)]) for span in ((high, high), (low, high))]
    return [(low, high, thresholds.regime_of(n, a, (low + high) / 2)) for low, high in spans]


def processes(
    *, regime: Regime | None = None, boundary: bool | None = None, min_n: int = 2, max_n: int = 8
) -> st.SearchStrategy[Process]:
    """Draw processes in the paper's case: the complete graph, one a, one τ, and agent 1 infected.

    Parameters
    ----------
    regime : str, optional
        One of ``REGIMES``. By default, any that a theorem covers, which is all but ``"gap"``.
    boundary : bool, optional
        If true, τ sits exactly where a threshold or a regime changes, and if false strictly between.
    min_n : int
        The least number of agents.
    max_n : int
        The greatest.

    Returns
    -------
    strategy of Process

    Examples
    --------
    >>> import exactepi, hypothesis
    >>> from exactepi.testing import processes
    >>> @hypothesis.settings(max_examples=3, deadline=None)
    ... @hypothesis.given(processes(regime="a = 0"))
    ... def test(process):
    ...     assert process.limit()[1] * process.n >= 1
    >>> test()
    """
    if regime is not None and regime not in REGIMES:
        raise InputError(f"regime must be one of {', '.join(map(repr, REGIMES))}, not {regime!r}")
    regimes, sizes = st.sampled_from([regime] if regime else list(thresholds.REGIMES)), _sizes(min_n, max_n)

    @st.composite
    def build(draw: st.DrawFn) -> Process:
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
    draw: st.DrawFn, sizes: st.SearchStrategy[int], weights: st.SearchStrategy[int]
) -> tuple[graphs.Network, list[int]]:
    n = draw(sizes)
    drawn = {pair: Fraction(draw(weights)) for pair in combinations(range(n), 2)}
    graph = graphs.assemble(range(1, n + 1), {pair: weight for pair, weight in drawn.items() if weight})
    return graph, sorted(draw(st.sets(st.integers(1, n), min_size=1, max_size=max(1, n - 1))))


def network_processes(*, recovery: bool = False, min_n: int = 2, max_n: int = 5) -> st.SearchStrategy[Process]:
    """Draw processes on weighted networks, connected or not, with common or per-agent a and τ. Ties are common.

    Parameters
    ----------
    recovery : bool
        Whether the infected recover, after 1 to 5 epochs.
    min_n : int
        The least number of agents.
    max_n : int
        The greatest.

    Returns
    -------
    strategy of Process

    Examples
    --------
    >>> import exactepi, hypothesis
    >>> from exactepi.testing import network_processes
    >>> @hypothesis.settings(max_examples=3, deadline=None)
    ... @hypothesis.given(network_processes())
    ... def test(process):
    ...     assert process.after(1).mean <= process.after(2).mean
    >>> test()
    """
    graphs = _graphs(_sizes(min_n, max_n), st.sampled_from([0, 1, 1, 1, 2, 3]))

    @st.composite
    def build(draw: st.DrawFn) -> Process:
        graph, infected = draw(graphs)
        a, tau = (
            draw(st.one_of(values, st.lists(values, min_size=graph.nodes, max_size=graph.nodes)))
            for values in (
                st.sampled_from([Fraction(0), Fraction(1), *_proper_fractions(5)]),
                st.sampled_from([*_proper_fractions(8), Fraction(1)]),
            )
        )
        return Process(graph, a=a, tau=tau, infected=infected, recovery=draw(st.integers(1, 5)) if recovery else None)

    return build()


def orderings(
    models: st.SearchStrategy[Process], *, max_epochs: int = 12
) -> st.SearchStrategy[tuple[Process, list[Label]]]:
    """Draw a process with a list of movers, for comparing a simulator step by step with `Process.trace`.

    Parameters
    ----------
    models : strategy of Process
        The processes.
    max_epochs : int
        The greatest length of the list.

    Returns
    -------
    strategy of (Process, list)

    Examples
    --------
    >>> import exactepi, hypothesis
    >>> from exactepi.testing import orderings, processes
    >>> @hypothesis.settings(max_examples=3, deadline=None)
    ... @hypothesis.given(orderings(processes()))
    ... def test(case):
    ...     process, order = case
    ...     assert 1 in process.trace([*order, 1]).states[-1].infected
    >>> test()
    """
    return models.flatmap(
        lambda p: st.tuples(st.just(p), st.lists(st.sampled_from(p.network.labels), max_size=max_epochs))
    )


def games(
    *, ties: bool | None = None, differing: bool = False, min_n: int = 2, max_n: int = 5
) -> st.SearchStrategy[SISGame]:
    """Draw SIS games on any network, with c0 = 1.

    Parameters
    ----------
    ties : bool, optional
        If true, c0/c1 and c0/c2 are whole numbers, so that people can be indifferent. If false, neither is.
    differing : bool
        Whether each person draws their own β, δ, c1 and c2.
    min_n : int
        The least number of people.
    max_n : int
        The greatest.

    Returns
    -------
    strategy of SISGame

    Examples
    --------
    >>> import exactepi, hypothesis
    >>> from exactepi.testing import games
    >>> @hypothesis.settings(max_examples=3, deadline=None)
    ... @hypothesis.given(games(ties=True))
    ... def test(game):
    ...     assert game.anarchy().price_of_anarchy <= 1
    >>> test()
    """
    graphs = _graphs(_sizes(min_n, max_n), st.sampled_from([0, 1, 1]))
    tied = st.integers(1, max(1, max_n - 1)).map(lambda k: Fraction(1, k))
    free = st.sampled_from(
        [Fraction(0), *(x for x in _proper_fractions(10) if x.numerator > 1), Fraction(3, 2), Fraction(2)]
    )
    costs = st.one_of(tied, free)
    if ties is not None:
        costs = tied if ties else free
    rates = st.sampled_from([*_proper_fractions(7), Fraction(1), Fraction(0)]), st.one_of(_short, _short, _ONE)

    def personal(values: st.SearchStrategy[Fraction], n: int) -> st.SearchStrategy[Fraction | list[Fraction]]:
        return st.lists(values, min_size=n, max_size=n) if differing else values

    @st.composite
    def build(draw: st.DrawFn) -> SISGame:
        graph, infected = draw(graphs)
        beta, delta = (draw(personal(rate, graph.nodes)) for rate in rates)
        rule = draw(st.sampled_from([rule for rule in get_args(Undecided) if not differing or rule != "by-cost"]))
        c1, c2 = draw(personal(costs, graph.nodes)), draw(personal(costs, graph.nodes))
        return SISGame(graph, beta=beta, delta=delta, c1=c1, c2=c2, infected=infected, undecided=rule)

    return build()
