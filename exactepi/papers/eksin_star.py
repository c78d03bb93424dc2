"""Figures 2 and 3: a star of four, whose centre is sick.

The paper gives only inequalities for the costs. These values, with c0 = 1, satisfy them.
"""

from fractions import Fraction
from itertools import compress, count

from matplotlib.ticker import MaxNLocator

from enumeration.budget import Budget
from exactepi.output.cells import text
from exactepi.output.diagrams import draw_profile, profile_legend
from exactepi.output.figures import VERMILION, canvas
from exactepi.output.tables import Row, Table, label_set
from exactepi.papers.items import Assertion, Context, Item
from exactepi.sis import simulation
from exactepi.sis.model import SISGame
from exactepi.values.numbers import MAX_SEED

AVERSION, EMPATHY = {"weak": "0.4", "strong": "2"}, {"weak": "0.25", "strong": "0.5"}
# (aversion, empathy), and who the paper says socialises in each equilibrium.
CASES = {
    "a": ("weak", "weak", {(1, 2, 3, 4)}),
    "b": ("weak", "strong", {(2, 3, 4)}),
    "c": ("strong", "weak", {(1,)}),
    "d": ("strong", "strong", {(2, 3, 4), (1,)}),
}
STEPS, DELTA = 14, "0.2"


def _star(aversion: str, empathy: str) -> SISGame:
    return SISGame("star:4", beta="0.4", delta=DELTA, c1=AVERSION[aversion], c2=EMPATHY[empathy], undecided="by-cost")


def figure_2(_: Context) -> Item:
    """Every equilibrium of the star, at weak and strong risk aversion and empathy."""
    rows: list[Row] = []
    panels, agreeing = [], []
    for case, (aversion, empathy, printed) in CASES.items():
        game = _star(aversion, empathy)
        found = game.equilibrium(all=True).equilibria or ()
        if {profile.social for profile in found} == printed:
            agreeing.append(case)
        rows += [[case, AVERSION[aversion], EMPATHY[empathy], label_set(p.social), p.welfare] for p in found]
        panels += [
            (f"({case}) {aversion} aversion,\n{empathy} empathy\nwelfare {float(p.welfare):g}", p.social) for p in found
        ]
    with canvas(9, 3.1) as figure:
        figure.suptitle("The equilibria on a star of four whose centre is sick")
        for axes, (title, social) in zip(figure.subplots(1, len(panels)), panels, strict=True):
            draw_profile(axes, game.network, game.infected, social, labelled=False)
            axes.set_title(title)
            axes.margins(0.2)
        profile_legend(figure)
    agree, price = len(agreeing), game.anarchy().price_of_anarchy
    claims = [
        Assertion(
            "The equilibria of cases (a) to (d)", agree == len(CASES), "exact", f"{agree} of {len(CASES)} cases agree."
        ),
        Assertion("The price of anarchy in (d) is 1/3", price == Fraction(1, 3), "exact", f"It is {text(price)}."),
    ]
    return Item([Table("", ("case", "c1", "c2", "social", "welfare"), rows)], claims, figure)


def _seed_like_the_paper(first: int) -> int:
    """The next seed whose run with weak empathy ends when the paper's does."""
    weak, seeds = _star("weak", "weak"), count(first % (MAX_SEED // 2 + 1))  # That leaves room to count upward.
    return next(seed for seed in seeds if float(weak.simulate(STEPS, samples=1, seed=seed).mean_time) == STEPS - 1)


def figure_3(context: Context) -> Item:
    """One run on the star, step by step, and its welfare with weak and with strong empathy."""
    rows: list[Row] = []
    means = {}
    seed = _seed_like_the_paper(context.seed)
    with canvas(9, 5) as figure:
        top, bottom = figure.subfigures(2, height_ratios=(1, 1.1))  # type: ignore[misc]
        panels, welfare = top.subplots(2, STEPS // 2).ravel(), bottom.subplots()
        for axes in panels:
            axes.set_axis_off()
        for empathy, color, marker in ("weak", VERMILION, "o"), ("strong", "black", "s"):
            game = _star("weak", empathy)
            means[empathy] = game.eradication().expected_time
            run = game.simulate(STEPS - 1, samples=1, seed=seed, trajectory=True)
            steps = run.trajectory or ()
            rows += [[empathy, s.step + 1, s.sick, s.social, s.welfare] for s in steps]
            label = f"{empathy} empathy (exact mean time to eradication: {float(means[empathy]):.3g})"
            times, heights = [s.step + 1 for s in steps], [float(s.welfare) for s in steps]
            welfare.step(times, heights, where="mid", label=label, color=color, marker=marker)
            if empathy == "weak":
                states = simulation.history(simulation.plan_of(game._setup, dict(run.input)), Budget())[1]
                for t, (axes, state) in enumerate(zip(panels, states, strict=False), 1):
                    sick, social = (list(compress(game.network.labels, flags)) for flags in state)
                    draw_profile(axes, game.network, sick, social, labelled=False, size=70)
                    axes.set_title(f"t = {t}", fontsize=8)
                    axes.margins(0.25)
        top.suptitle(f"A random run with weak empathy, chosen to end at t = {STEPS} as the paper's does")
        profile_legend(top)
        welfare.set(xlabel="time t", ylabel="welfare", xlim=(0.5, STEPS + 0.5))
        welfare.xaxis.set_major_locator(MaxNLocator(integer=True))
        bottom.legend(loc="outside lower center", ncols=2)
    evidence = f"The mean time is {text(means['strong'])} with strong empathy, and {text(means['weak'])} with weak."
    claim = Assertion(
        "With strong empathy the disease ends when the centre heals",
        means["strong"] == 1 / Fraction(DELTA),
        "exact",
        evidence,
    )
    return Item([Table("", ("empathy", "t", "sick", "social", "welfare"), rows)], [claim], figure)
