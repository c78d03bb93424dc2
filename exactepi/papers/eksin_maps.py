"""Figures 6 and S3 to S6: maps over risk aversion and empathy, on a fresh scale-free network for each run."""

from fractions import Fraction
from statistics import fmean, pstdev
from typing import NamedTuple

from matplotlib.lines import Line2D

from enumeration.sis.sampling import network_seed
from exactepi.networks import generators
from exactepi.output.figures import VERMILION, canvas
from exactepi.output.maps import heat_map
from exactepi.output.tables import Row, Table
from exactepi.papers import eksin_critical as critical
from exactepi.papers.eksin_critical import BETAS, DELTA, NODES
from exactepi.papers.items import Assertion, Context, Item, estimate
from exactepi.results.sweep import Cell, Sweep
from exactepi.theory.eksin.spectrum import spectral_radius
from exactepi.values.numbers import counted

RUNS, STEPS, COSTS = 50, 200, "0:1:0.02"
# What the paper reports: the share of runs eradicated above the critical empathy, and the mean of βλ/δ at β = δ.
RELIABLY, PRINTED_RADIUS = 0.95, 5.3
HARDLY_EVER = 1 - RELIABLY
STANDARD_ERRORS = 3  # A sampled mean agrees with a printed one if it is within so many.
STARTS = {"one": "one sick", "1": "all sick", "0.05": "5% sick", "0.2": "20% sick", "0.5": "50% sick"}
_SCALES = {
    "eradicated": (f"share of runs eradicated\nwithin {STEPS} steps", 1),
    "mean_time": (f"mean time to eradication,\nat most {STEPS}", STEPS),
    "prevalence": (f"share sick\nafter {STEPS} steps", 0.7),
}


class _Line(NamedTuple):
    """A critical empathy, drawn across a map."""

    label: str
    color: str
    dashes: tuple[int, ...]

    def at(self, c2: float) -> Line2D:
        line = Line2D([-1, 2], [c2, c2], label=self.label, color=self.color, linewidth=1.5)
        line.set(dashes=self.dashes or (None, None), gapcolor="black" if self.dashes else None)
        return line


_LINES = (
    _Line("printed critical empathy for R₀", "white", (4, 4)),
    _Line("printed critical empathy for R*", VERMILION, ()),
    _Line("critical empathy for R₀ from Theorem 1’s sum", "white", (1, 1)),
)


def _panel(context: Context, links: int, start: str, beta: str) -> Sweep:
    """The runs at every pair of costs, for one start and one β."""
    return context.sweep(
        "sis simulate",
        {"c1": COSTS, "c2": COSTS},
        network=f"scale-free:{NODES},{links}",
        fresh=True,
        initial=start,
        beta=beta,
        delta=DELTA,
        undecided="by-cost",
        steps=STEPS,
        samples=context.samples or RUNS,
        seed=context.seed,
    )


def _maps(context: Context, links: int, starts: tuple[str, ...], quantity: str, claims: list[Assertion]) -> Item:
    """A map of one quantity for each start and each β, with the critical empathies drawn across it."""
    rows: list[Row] = []
    label, top = _SCALES[quantity]
    with canvas(9, 1.2 + 2.5 * len(starts)) as figure:
        grid = figure.subplots(len(starts), len(BETAS), sharex=True, sharey=True, squeeze=False)
        for start, line in zip(starts, grid, strict=True):
            for beta, axes in zip(BETAS, line, strict=True):
                result = _panel(context, links, start, beta)
                rows += [
                    [STARTS[start], beta, *cell.parameters.values(), cell.values[quantity]] for cell in result.rows
                ]
                image = heat_map(
                    axes,
                    result.input["grid"],
                    "c1",
                    "c2",
                    [float(c.values[quantity]) for c in result.rows],
                    vmin=0,
                    vmax=top,
                )
                empathies = [critical.printed(links, number, beta) for number in ("r0", "r_star")]
                for mark, c2 in zip(_LINES, [*empathies, critical.ours(links, "theorem_1", beta)], strict=True):
                    axes.add_artist(mark.at(float(c2)))
                axes.set(title=f"β = {beta}, {STARTS[start]} at first", ylim=(-0.01, 1.03))
                axes.set_xticks([0, 0.25, 0.5, 0.75, 1], ["0", "0.25", "0.5", "0.75", "1"])
                axes.label_outer()
        figure.colorbar(image, ax=grid, label=f"{label} (estimate)", aspect=12 * len(starts) + 4)
        figure.legend(handles=[mark.at(0) for mark in _LINES], loc="outside lower center", ncols=3)
        network = f"{NODES} people on scale-free networks with {counted(links, 'link')} for each newcomer"
        runs = counted(context.samples or RUNS, "run")
        figure.suptitle(f"{network}, healing probability δ = {DELTA}, {runs} for each cell")
    data = Table("Cells", ("start", "beta", "c1", "c2", quantity), rows)
    return Item([data, critical.critical_table(links, ("r0", "r_star"))], claims, figure)


def _cells(context: Context, links: int, starts: tuple[str, ...]) -> list[tuple[str, Fraction, Fraction, Cell]]:
    """Each cell of those maps, after its β, c1 and c2."""
    panels = [(beta, _panel(context, links, start, beta)) for start in starts for beta in BETAS]
    return [
        (beta, Fraction(c.parameters["c1"]), Fraction(c.parameters["c2"]), c)
        for beta, result in panels
        for c in result.rows
    ]


def _eradicated_above(context: Context, links: int, starts: tuple[str, ...]) -> Assertion:
    """The finding that enough empathy eradicates reliably. A cell counts against it only if its whole interval does."""
    above = [
        estimate(cell, "eradicated")
        for beta, _, c2, cell in _cells(context, links, starts)
        if c2 > critical.printed(links, "r_star", beta)
    ]
    low = sum(1 for rate in above if rate.upper < RELIABLY)
    evidence = (
        f"Over {len(above):,} cells the mean rate is {fmean(map(float, above)):.2%} "
        f"and the least {min(map(float, above)):.0%}; "
        f"{low:,} are clearly below 95%."
    )
    return Assertion(
        "Above the critical empathy for R*, over 95% of runs are eradicated for any c1", not low, "sampled", evidence
    )


def _falls(context: Context, quantity: str, claim: str, c1: str, c2: str) -> Assertion:
    """The finding that from all sick a quantity is lower at these costs than at none, and clearly so for some β."""
    found = {(beta, x, y): estimate(cell, quantity) for beta, x, y, cell in _cells(context, 1, ("1",))}
    pairs = [(found[beta, Fraction(0), Fraction(0)], found[beta, Fraction(c1), Fraction(c2)]) for beta in BETAS]
    listed = "; ".join(f"{x.value:.3g} to {y.value:.3g}" for x, y in pairs)
    falls = all(y.value <= x.value for x, y in pairs) and any(y.upper < x.lower for x, y in pairs)
    return Assertion(
        claim, falls, "sampled", f"From no costs to c1 = {c1}, c2 = {c2}, for β = {', '.join(BETAS)}: {listed}."
    )


def figure_6(context: Context) -> Item:
    """The share of runs eradicated, from one sick person and from all."""
    runs = range(context.samples or RUNS)
    trees = (generators.scale_free_pairs(NODES, 1, network_seed(context.seed, run)) for run in runs)
    radii = [float(spectral_radius(NODES, pairs, lambda: None)[0]) for pairs in trees]
    spectral = Assertion(
        "βλ/δ is 5.3 at β = δ, as an average over the networks",
        abs(fmean(radii) - PRINTED_RADIUS) <= STANDARD_ERRORS * pstdev(radii) / len(radii) ** 0.5,
        "sampled",
        f"Over {len(runs)} networks λ has the mean {fmean(radii):.2f} and the range {min(radii):.2f}–{max(radii):.2f}.",
    )
    # At c1 = c0 the healthy are indifferent and isolate, an extreme that the supplement sets aside.
    cells = _cells(context, 1, ("1",))
    rates = [estimate(cell, "eradicated") for beta, c1, c2, cell in cells if beta == BETAS[-1] and c1 < 1 and not c2]
    evidence = f"At β = {BETAS[-1]} from all sick, the highest rate for c1 < c0 is {max(rates, key=float)}."
    no_empathy = Assertion(
        "With no empathy, no risk aversion eradicates the disease",
        all(rate.lower < HARDLY_EVER for rate in rates),
        "sampled",
        evidence,
    )
    return _maps(
        context, 1, ("one", "1"), "eradicated", [_eradicated_above(context, 1, ("one", "1")), no_empathy, spectral]
    )


def figure_s3(context: Context) -> Item:
    """The mean time to eradication."""
    return _maps(
        context, 1, ("1",), "mean_time", [_falls(context, "mean_time", "Empathy shortens the epidemic", "0", "0.5")]
    )


def figure_s4(context: Context) -> Item:
    """The share still sick at the end."""
    return _maps(
        context, 1, ("1",), "prevalence", [_falls(context, "prevalence", "Risk aversion lowers prevalence", "0.6", "0")]
    )


def figure_s5(context: Context) -> Item:
    """Figure 6 on networks with two links for each newcomer."""
    claims = [
        critical.critical_claim(2, number, source, f"The printed critical empathies for {name} follow from {theorem}")
        for number, name, source, theorem in (
            ("r0", "R0", "theorem_1", "Theorem 1"),
            ("r_star", "R*", "theorem_2", "Theorem 2"),
        )
    ]
    return _maps(context, 2, ("one", "1"), "eradicated", [*claims, _eradicated_above(context, 2, ("one", "1"))])


def figure_s6(context: Context) -> Item:
    """Figure 6 from a share of the people sick."""
    starts = ("0.05", "0.2", "0.5")
    return _maps(context, 1, starts, "eradicated", [_eradicated_above(context, 1, starts)])
