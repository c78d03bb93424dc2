"""Draw the figures of the pages of theory, from what the rules give: python docs/make_figures.py"""

from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

import exactepi
from exactepi.output.figures import BLUE, GREEN, GREY, ORANGE, SKY, VERMILION, canvas, save_figure
from exactepi.results.process import Epoch
from exactepi.results.statement_titles import titles
from exactepi.values.numbers import Numeric

FOLDER = Path(__file__).parent / "figures"
HALF = Fraction(1, 2)
MANY_MOVES = 40  # After so many answers to each other, two agents are at their fixed point as far as a picture shows.


def ordering(path: Path) -> None:
    """The ordering of five agents that Theorem 7 miscounts, with a panel for each state."""
    tau = Fraction("0.255")
    states = exactepi.Process(n=5, a="0.35", tau=tau).trace([2, 3, 4, 1, 5]).states
    with canvas(7.2, 4.2) as figure:
        for axes, state in zip(figure.subplots(2, 3, sharey=True).flat, states, strict=True):
            _draw_state(axes, state, tau)
        figure.supxlabel("agent", fontsize=9)
        figure.supylabel("action", fontsize=9)
        legend = [
            Patch(color=VERMILION, label="infected"),
            Patch(color=SKY, label="healthy"),
            Line2D([], [], color="black", label="best response: the highest safe action"),
        ]
        figure.legend(handles=legend, loc="outside upper center", ncols=3)
    save_figure(figure, path)


def _draw_state(axes: Axes, state: Epoch, tau: Fraction) -> None:
    for agent, action in state.actions.items():
        healthy = agent not in state.infected
        axes.bar(agent, float(action), color=SKY if healthy else VERMILION)
        if healthy:
            best_response = min(1, tau / state.exposures[agent])
            axes.hlines(float(best_response), agent - 0.45, agent + 0.45, color="black")
    title = "start" if state.mover is None else f"epoch {state.epoch}: agent {state.mover} moves"
    axes.set(title=title, xticks=list(state.actions), yticks=[0, 0.5, 1], ylim=(0, 1.05))


def race(path: Path) -> None:
    """Two of four agents answer each other's rises, and pass the line that saves the last."""
    with canvas(4.8, 4.2) as figure:
        axes = figure.subplots()
        points = _draw_rises(axes, Fraction("0.21"))
        for (x, y), name in zip(points, ["start", "agent 2", "agent 3", "agent 2 again"], strict=False):
            axes.annotate(name, (x, y), (5, -11), textcoords="offset points")
    save_figure(figure, path)


def box(path: Path) -> None:
    """The same rises at a lower immunity. One box holds infinitely many, and lies on one side of the line."""
    with canvas(4.8, 4.2) as figure:
        axes = figure.subplots()
        points = _draw_rises(axes, Fraction("0.2"))
        (left, bottom), (right, top) = points[2], points[-1]
        axes.add_patch(Rectangle((left, bottom), right - left, top - bottom, color=BLUE, alpha=0.25, linewidth=0))
        axes.annotate("one box holds\nall later states", (left, top), (-4, 4), textcoords="offset points", ha="right")
    save_figure(figure, path)


def _draw_rises(axes: Axes, tau: Fraction) -> list[tuple[float, float]]:
    """Draw the actions of agents 2 and 3 of four as they move in turn from a = 1/2, and return those points."""
    states = exactepi.Process(n=4, a=HALF, tau=tau).trace([2, 3] * MANY_MOVES).states
    points = [(float(state.actions[2]), float(state.actions[3])) for state in states]
    # When agent 1 moves to 1, agent 4 is infected exactly if a > τ (1 + a₂ + a₃).
    needed = float(HALF / tau - 1)
    low, high = 0.48, 0.82
    axes.fill_between([low, high], [needed - low, needed - high], high, color="0.92", linewidth=0)
    axes.plot([low, high], [needed - low, needed - high], color=GREY)
    axes.text(high - 0.005, high - 0.01, "agent 4 outlives\nagent 1’s move", ha="right", va="top")
    for start, end in pairwise(points):
        axes.plot(*zip(start, end, strict=True), color=BLUE, marker="o", markersize=3, linewidth=1)
    axes.set(xlim=(low, high), ylim=(low, high), xlabel="agent 2’s action", ylabel="agent 3’s action", aspect="equal")
    return points


def regimes(path: Path) -> None:
    """The regimes of five agents on the square of a and τ, each named by the theorem that `derive` finds for it."""
    edge = Fraction(1, 4)  # 1/(n − 1)
    areas = [
        ([(0, edge), (edge, edge), (1, 1), (0, 1)], GREEN, ("0.3", "0.7")),
        ([(edge, edge), (1, edge), (1, 1)], ORANGE, ("0.74", "0.48")),
        ([(0, 0), (1, edge), (0, edge)], GREY, ("0.15", "0.17")),
        ([(0, 0), (1, 0), (1, edge)], SKY, ("0.76", "0.07")),
    ]
    # Three regimes are lines. Each has its equation, its ends, and the place and the angle of its name.
    lines = [
        ("a = 0", [(0, 0), (0, 1)], (0.03, 0.62), 90),
        ("a = 1", [(1, edge), (1, 1)], (0.97, 0.62), 90),
        ("τ = a/(n − 1)", [(0, 0), (1, edge)], (0.52, 0.16), 14),
    ]
    with canvas(5.4, 5.2) as figure:
        axes = figure.subplots()
        for corners, colour, (a, tau) in areas:
            axes.fill(*np.array(corners, float).T, color=colour, alpha=0.35, linewidth=0)
            axes.text(float(a), float(tau), _theorems(a, tau), ha="center", va="center", fontsize=11)
        for equation, ends, place, angle in lines:
            middle = np.array(ends).sum(axis=0) * HALF
            axes.plot(*np.array(ends, float).T, color="black", linewidth=2, clip_on=False)
            axes.text(*place, f"{equation}: {_theorems(*middle)}", ha="center", va="center", rotation=angle)
        axes.plot(0.35, 0.255, "o", color=VERMILION)
        axes.annotate("the example", (0.35, 0.255), (6, 5), textcoords="offset points")
        axes.set(xlim=(0, 1), ylim=(0, 1), xlabel="initial action a", ylabel="immunity τ", aspect="equal")
        axes.set_yticks([0, 0.25, 0.5, 0.75, 1], ["0", "1/(n − 1)", "0.5", "0.75", "1"])
    save_figure(figure, path)


def _theorems(a: Numeric, tau: Numeric) -> str:
    """The name of the paper's theorem on the number infected among five agents at this point, or else "the gap"."""
    (regime,) = exactepi.derive(n=5, a=a, tau=tau).regimes
    return titles(regime.theorems) if regime.theorems else "the gap"


FIGURES = (ordering, race, box, regimes)

if __name__ == "__main__":
    for draw in FIGURES:
        draw(FOLDER / f"{draw.__name__}.png")
