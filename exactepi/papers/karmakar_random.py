"""A figure that the paper does not have, for its remark in Section 7 that among random agents the contagion spreads.

The paper names no range and no n. We read "uniform" as on (0, 1), which is where it lets τ lie, drawn independently
for each agent and run, on the complete graph with one agent infected. "Spreads" is read generously: in the limit, more
than half are infected on average.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from matplotlib.axes import Axes

from exactepi.output.cells import Plain
from exactepi.output.charts import errors
from exactepi.output.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, canvas
from exactepi.output.tables import Row, Table
from exactepi.papers.items import HOUR, Assertion, Context, Item
from exactepi.process.model import Process
from exactepi.values import estimates
from exactepi.values.quantities import Estimate

RUNS = 4000
SIZES = (5, 10, 20, 50, 100, 200, 500)
SPREADS = 0.5
# With τ random: each curve's a and τ, and how it is drawn. The last has a narrower range than the paper's.
CURVES = {
    ("0", "uniform"): ("a = 0", SKY, "v"),
    ("1/2", "uniform"): ("a = 1/2", BLUE, "o"),
    ("1", "uniform"): ("a = 1", GREEN, "^"),
    ("1/2", "uniform:0:0.5"): ("a = 1/2, τ only up to 1/2", ORANGE, "s"),
}
# With a random: each curve's n and how it is drawn, and τ as a multiple of 1/(n − 1).
POPULATIONS = {10: (PURPLE, "D"), 100: (VERMILION, "o")}
MULTIPLES = tuple(Fraction(k, 4) for k in (1, 2, 3, 4, 5, 6, 7, 8, 10, 12))


class _Spread(NamedTuple):
    """How far the contagion gets: the mean share infected, and the chances that it is one agent and that it is all."""

    share: Estimate
    alone: Estimate
    everyone: Estimate


def _spread(n: int, a: str, tau: str | Fraction, runs: int, seed: int) -> _Spread:
    limit = Process(n=n, a=a, tau=tau).limit(method="sample", samples=runs, seed=seed, timeout=HOUR)
    mean, alone, everyone = limit.mean, limit[1], limit[n]
    assert isinstance(mean, Estimate) and isinstance(alone, Estimate) and isinstance(everyone, Estimate)
    return _Spread(estimates.estimate(mean.value / n, mean.lower / n, mean.upper / n), alone, everyone)


def random_agents(context: Context) -> Item:
    """The share infected in the limit, with τ random against n, and with a random against τ."""
    runs = context.samples or RUNS
    by_size = [(n, a, tau) for a, tau in CURVES for n in SIZES]
    by_immunity = [(n, "uniform", multiple / (n - 1)) for n in POPULATIONS for multiple in MULTIPLES]
    points: list[tuple[int, str, str | Fraction]] = [*by_size, *by_immunity]
    found = dict(zip(points, context.each(_spread, [(*point, runs, context.seed) for point in points]), strict=True))
    random_tau = {(a, tau): [found[n, a, tau] for n in SIZES] for a, tau in CURVES}
    random_a = {n: [found[n, "uniform", multiple / (n - 1)] for multiple in MULTIPLES] for n in POPULATIONS}
    with canvas(10, 3.9) as figure:
        left, middle, right = figure.subplots(1, 3, sharey=True)
        _draw_shares(left, random_tau)
        _draw_extremes(middle, random_tau["1/2", "uniform"])
        _draw_threshold(right, random_a)
        figure.suptitle(f"Random agents on the complete graph, in the limit ({runs:,} runs a point, 95% intervals)")
    rows: list[Row] = [
        [n, a, tau if isinstance(tau, str) else Plain(tau), *spread] for (n, a, tau), spread in found.items()
    ]
    data = Table("", ("n", "a", "τ", "mean share infected", "P(1 infected)", "P(all infected)"), rows)
    return Item([data], _claims(random_tau, random_a), figure)


def _curve(axes: Axes, x: Sequence[float], values: list[Estimate], label: str, color: str, marker: str) -> None:
    heights = [value.value for value in values]
    axes.errorbar(x, heights, errors(values), label=label, color=color, marker=marker, markersize=4, linewidth=1.2)


def _against_size(axes: Axes, title: str, ylabel: str) -> None:
    axes.set(title=title, xlabel="number of agents n", ylabel=ylabel, xscale="log", ylim=(0, 1.03))
    axes.set_xticks(SIZES, map(str, SIZES))
    axes.minorticks_off()
    axes.legend(loc="center right", bbox_to_anchor=(1, 0.58))


def _draw_shares(axes: Axes, curves: dict[tuple[str, str], list[_Spread]]) -> None:
    for key, spreads in curves.items():
        _curve(axes, SIZES, [spread.share for spread in spreads], *CURVES[key])
    _against_size(axes, "τ uniform on (0, 1)", "mean share infected")


def _draw_extremes(axes: Axes, spreads: list[_Spread]) -> None:
    _curve(axes, SIZES, [spread.alone for spread in spreads], "nobody else is infected", "black", "s")
    _curve(axes, SIZES, [spread.everyone for spread in spreads], "everyone is infected", BLUE, "o")
    axes.axhline(1 / math.e, color=GREY, linestyle="--", linewidth=1, label="1/e")
    _against_size(axes, "τ uniform on (0, 1), a = 1/2", "probability")


def _draw_threshold(axes: Axes, curves: dict[int, list[_Spread]]) -> None:
    for n, spreads in curves.items():
        _curve(axes, list(map(float, MULTIPLES)), [spread.share for spread in spreads], f"n = {n}", *POPULATIONS[n])
    axes.set(
        title="a uniform on (0, 1)", xlabel="immunity τ, times n − 1", ylabel="mean share infected", xlim=(0, None)
    )
    axes.legend()


def _claims(random_tau: dict[tuple[str, str], list[_Spread]], random_a: dict[int, list[_Spread]]) -> list[Assertion]:
    """The paper's remark for each kind of agent. It counts as failing only where a whole interval is below half."""
    spreads, n = random_tau["1/2", "uniform"], max(POPULATIONS)
    whole_range = [spread for (_, tau), curve in random_tau.items() if tau == "uniform" for spread in curve]
    narrow = random_tau["1/2", "uniform:0:0.5"][-1]
    first, last = (
        f"{spread.share.value:.0%} at n = {size}" for spread, size in ((spreads[0], SIZES[0]), (spreads[-1], SIZES[-1]))
    )
    claims = [
        Assertion(
            "With τ uniform, read as on (0, 1), the contagion tends to spread throughout",
            all(spread.share.upper > SPREADS for spread in whole_range),
            "sampled",
            f"At a = 1/2 the mean share infected is {first} and {last}, where all are infected in "
            f"{spreads[-1].everyone.value:.1%} of runs. "
            f"With τ only up to 1/2, the mean share is {narrow.share.value:.0%}.",
        )
    ]
    shares = dict(zip(MULTIPLES, (spread.share for spread in random_a[n]), strict=True))
    for where, multiples in (
        ("at most", [multiple for multiple in MULTIPLES if multiple <= 1]),
        ("above", [multiple for multiple in MULTIPLES if multiple > 1]),
    ):
        claims.append(
            Assertion(
                f"With a uniform and τ {where} 1/(n − 1), the contagion tends to spread throughout",
                all(shares[multiple].upper > SPREADS for multiple in multiples),
                "sampled",
                f"At n = {n} and τ = {multiples[-1] / (n - 1)} the mean share is {shares[multiples[-1]].value:.0%}.",
            )
        )
    return claims
