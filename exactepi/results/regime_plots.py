"""The regimes of a derivation as a map, or a moment along the one parameter that is left."""

import functools
import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy

from exactepi.output import words
from exactepi.output.figures import BLUE, GREY, PALETTE
from exactepi.results.notation import greek, in_words, plain
from exactepi.results.regime_values import MOMENTS, locate, mean_at, moment_at
from exactepi.results.regimes import Regime
from exactepi.values.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy import bool_, float64
    from numpy.typing import NDArray

# For the parameters that are left free, and are on no axis.
SHOWN = {"n": Fraction(5), "a1": Fraction(1, 2)}
POINTS = 120  # on a curve along a or τ
POPULATIONS = range(2, 41)  # on a curve along n
PIXELS = 600  # along each side of the map
MARGIN = 0.012  # around the map, so that a regime on its edge shows
_COLORS = (*PALETTE[:-1], "#F0E442", "black")
_OPERATIONS = {sympy.Add: operator.add, sympy.Mul: operator.mul, sympy.Pow: operator.pow}


def draw_regimes(
    figure: "Figure", regimes: tuple[Regime, ...], given: Mapping[str, Fraction], free: Sequence[str], of: str
) -> None:
    """Draw the map of the regimes if a and τ are both free, and otherwise a curve along one that is."""
    if not free:
        raise InputError("this result has no law at its point, so there is nothing to plot")
    axes = figure.subplots()
    along = [name for name in ("a", "tau") if name in free] or [free[-1]]
    assumed = {name: SHOWN[name] for name in free if name not in along}
    if len(along) == 2:
        figure.set_size_inches(9, 4.6)
        _map(axes, regimes, {**given, **assumed})
    else:
        _curve(axes, regimes, {**given, **assumed}, along[0], of)
    if assumed:
        axes.set_title("shown at " + ", ".join(f"{greek(name)} = {value}" for name, value in assumed.items()))


def _map(axes: "Axes", regimes: tuple[Regime, ...], point: Mapping[str, Fraction]) -> None:
    """Draw each regime in the (a, τ) square: as an area, or as a line where it has an equation."""
    import numpy
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    a, tau = numpy.meshgrid(numpy.linspace(-MARGIN, 1 + MARGIN, PIXELS), numpy.linspace(1 / PIXELS, 1 + MARGIN, PIXELS))
    grid = {name: numpy.full_like(a, float(value)) for name, value in point.items()} | {"a": a, "tau": tau}
    handles: list[Patch | Line2D] = []
    for number, regime in enumerate(regimes, 1):
        hypotheses = [each.expression for each in regime.hypotheses]
        alternatives = sympy.Or.make_args(sympy.And(*hypotheses))
        shapes = [shape for each in alternatives if (shape := _shape(sympy.And.make_args(each), grid))]
        if not shapes:
            continue
        left_open = any(not case.rows for case in regime.law) and point["n"] > 2
        color = GREY if left_open else _COLORS[(number - 1) % len(_COLORS)]
        label = f"{number}: {plain(in_words(hypotheses)) or 'everywhere'}{' (open)' if left_open else ''}"
        for inside, equation in shapes:
            if equation is None:
                axes.contourf(a, tau, inside & (a >= 0) & (a <= 1) & (tau <= 1), [0.5, 1.5], colors=[color], alpha=0.6)
            else:
                axes.contour(a, tau, numpy.ma.array(equation, mask=~inside), [0], colors=[color], linewidths=3)
        has_area = any(equation is None for _, equation in shapes)
        line = Line2D([], [], color=color, linewidth=3, label=label)
        handles.append(Patch(color=color, alpha=0.6, label=label) if has_area else line)
    axes.set(xlabel=words.axis("a"), ylabel=words.axis("tau"), ylim=(0, 1 + MARGIN))
    axes.legend(handles=handles, title="regime", loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)


def _shape(
    relations: Sequence[sympy.Basic], grid: Mapping[str, "NDArray[float64]"]
) -> "tuple[NDArray[bool_], NDArray[float64] | None] | None":
    """Where on the grid the inequalities hold, and a function whose zeros meet the equations. None if nowhere."""
    import numpy

    # The grid reaches past the square, so that a line on its edge is found. Inequalities are judged on the square.
    clipped = {**grid, "a": grid["a"].clip(0, 1), "tau": grid["tau"].clip(0, 1)}
    inside, equations = numpy.ones_like(grid["a"], dtype=bool), []
    for relation in (each for each in relations if each.is_Relational):
        if relation.rel_op != "==":
            gap = _floats(relation.gts - relation.lts, clipped)
            inside &= gap >= 0 if "=" in relation.rel_op else gap > 0
        elif (heights := _floats(relation.lhs - relation.rhs, grid)).any():
            equations.append(heights)
    if not inside.any() or any(heights.min() * heights.max() > 0 for heights in equations):
        return None
    return inside, next(iter(equations), None)


def _floats(expression: sympy.Expr, values: Mapping[str, "NDArray[float64]"]) -> "NDArray[float64]":
    """An expression on a grid of floats, only for the picture. SymPy's `lambdify` would run a saved formula as code."""
    if expression.is_Symbol:
        return values[expression.name]
    if expression.is_Atom:
        return 0 * values["a"] + float(expression)
    return functools.reduce(_OPERATIONS[type(expression)], (_floats(part, values) for part in expression.args))


def _curve(axes: "Axes", regimes: tuple[Regime, ...], point: Mapping[str, Fraction], name: str, of: str) -> None:
    """Draw the mean, or the variance if that was derived, along one parameter."""
    steps = [Fraction(step, POINTS) for step in range(1 if name == "tau" else 0, POINTS + 1)]
    xs, ys, left_open = [], [], False
    for x in map(Fraction, POPULATIONS) if name == "n" else steps:
        if place := locate(regimes, {**point, name: x}):
            xs.append(float(x))
            ys.append(float(moment_at(place) if of in MOMENTS else mean_at(place, of)))
        else:
            axes.axvline(float(x), color=GREY, alpha=0.3, linewidth=3, label=None if left_open else "left open")
            left_open = True
    axes.plot(xs, ys, ".", color=BLUE)
    if left_open:
        axes.legend()
    moment = "variance of the" if of == "variance" else "mean"
    counted = "at the action 1" if of == "actions" else "infected"
    axes.set(xlabel=words.axis(name), ylabel=f"{moment} number {counted} (exact)", ylim=(0, None))
