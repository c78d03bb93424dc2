"""The regimes of a derivation as a map, or the mean along the one parameter that is left."""

import functools
import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy

from exactepi.output import words
from exactepi.output.figures import BLUE, GREY, PALETTE
from exactepi.results.notation import greek
from exactepi.results.regimes import Regime, locate, masses
from exactepi.values.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy import float64
    from numpy.typing import NDArray

# For the parameters that are left free, and are on no axis.
SHOWN = {"n": Fraction(5), "a1": Fraction(1, 2)}
POINTS, MARGIN = 120, 0.012
_COLORS = (*PALETTE[:-1], "#F0E442", "black")
_OPERATIONS = {sympy.Add: operator.add, sympy.Mul: operator.mul, sympy.Pow: operator.pow}


def draw_regimes(
    figure: "Figure", regimes: tuple[Regime, ...], given: Mapping[str, Fraction], free: Sequence[str], of: str
) -> None:
    if not free:
        raise InputError("no law is derived at this point, so there is nothing to plot")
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
    import numpy
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    a, tau = numpy.meshgrid(numpy.linspace(-MARGIN, 1 + MARGIN, 600), numpy.linspace(1e-3, 1 + MARGIN, 600))
    values = {name: numpy.full_like(a, float(value)) for name, value in point.items()}
    inner, outer = values | {"a": a.clip(0, 1), "tau": tau.clip(0, 1)}, values | {"a": a, "tau": tau}
    handles: list[Patch | Line2D] = []
    for number, regime in enumerate(regimes, 1):
        inside, equations = numpy.ones_like(a, dtype=bool), []
        for hypothesis in (each.expression for each in regime.hypotheses):
            gap = hypothesis.gts - hypothesis.lts if hypothesis.rel_op != "==" else hypothesis.lhs - hypothesis.rhs
            if hypothesis.rel_op != "==":
                inside &= _floats(gap, inner) >= 0 if "=" in hypothesis.rel_op else _floats(gap, inner) > 0
            elif (heights := _floats(gap, outer)).any():
                equations.append(heights)
        if not inside.any() or any(heights.min() * heights.max() > 0 for heights in equations):
            continue
        left_open = any(not case.rows for case in regime.law) and point["n"] > 2
        color = GREY if left_open else _COLORS[(number - 1) % len(_COLORS)]
        label = f"{number}: " + ", ".join(greek(each.text) for each in regime.hypotheses)
        label += " (open)" if left_open else ""
        if equations:
            axes.contour(a, tau, numpy.ma.array(equations[0], mask=~inside), [0], colors=[color], linewidths=3)
            handles.append(Line2D([], [], color=color, linewidth=3, label=label))
        else:
            axes.contourf(a, tau, inside & (a >= 0) & (a <= 1) & (tau <= 1), [0.5, 1.5], colors=[color], alpha=0.6)
            handles.append(Patch(color=color, alpha=0.6, label=label))
    axes.set(xlabel=words.axis("a"), ylabel=words.axis("tau"), ylim=(0, 1 + MARGIN))
    axes.legend(handles=handles, title="regime", loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)


def _floats(expression: sympy.Expr, values: Mapping[str, "NDArray[float64]"]) -> "NDArray[float64]":
    """For the picture alone. SymPy's `lambdify` would run a saved formula as code."""
    if expression.is_Atom:
        return values[expression.name] if expression.is_Symbol else 0 * values["a"] + float(expression)
    return functools.reduce(_OPERATIONS[type(expression)], (_floats(part, values) for part in expression.args))


def _curve(axes: "Axes", regimes: tuple[Regime, ...], point: Mapping[str, Fraction], name: str, of: str) -> None:
    steps = [Fraction(step, POINTS) for step in range(1 if name == "tau" else 0, POINTS + 1)]
    xs, means, left_open = [], [], False
    for x in map(Fraction, range(2, 41)) if name == "n" else steps:
        if place := locate(regimes, {**point, name: x}):
            xs.append(float(x))
            means.append(float(sum(p * len(sizes) * (sizes[0] + sizes[-1]) / 2 for sizes, p in masses(place, of))))
        else:
            axes.axvline(float(x), color=GREY, alpha=0.3, linewidth=3, label=None if left_open else "left open")
            left_open = True
    axes.plot(xs, means, ".", color=BLUE)
    if left_open:
        axes.legend()
    counted = "at the action 1" if of == "actions" else "infected"
    axes.set(xlabel=words.axis(name), ylabel=f"mean number {counted} (exact)", ylim=(0, None))
