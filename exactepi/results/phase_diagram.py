"""The regions of the (a, τ) square, drawn along their true curves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from matplotlib import colormaps, patheffects
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from enumeration.budget import Budget
from enumeration.plane.columns import Slab
from enumeration.plane.conditions import Part
from enumeration.plane.square import Square
from exactepi.output.figures import VERMILION
from exactepi.output.words import axis
from exactepi.values.laws import Law

SAMPLES = 60  # along a curve that crosses the whole square
LABEL_ROOM = 0.014  # A region is numbered if it holds a disc of this radius, as a share of the axes.
_STEPS = 2**20  # Across a slab. Far finer than a pixel, and still a short fraction.
_HALO = [patheffects.withStroke(linewidth=2, foreground="white")]


class _Outline(NamedTuple):
    """A slab's lower and upper edge, at each of some values of a."""

    a: list[float]
    lower: list[float]
    upper: list[float]


class _Shape(NamedTuple):
    """A region's outlines: those with an area, and those of alternatives that lie within a curve."""

    mean: float
    solid: list[_Outline]
    thin: list[_Outline]


def draw_phases(figure: Figure, n: int, regions: Sequence[tuple[list[Part], Law]], complete: bool) -> None:
    """Draw the whole square, and beside it the gap at a larger scale. The colour is the mean number infected."""
    square, colors = Square(Budget()), ScalarMappable(Normalize(1, n), colormaps["viridis"])
    shapes = [_shape(parts, law, square) for parts, law in regions]
    tops = [1.0, 1 / (n - 1)] if n > 2 else [1.0]
    figure.set_size_inches(4.6 * len(tops) + 0.8, 5.2)
    panels = figure.subplots(1, len(tops), squeeze=False)[0]
    for axes, top, title in zip(panels, tops, ("The whole square", f"Up to τ = 1/{n - 1}"), strict=False):
        axes.set(xlim=(0, 1), ylim=(0, top), xlabel=axis("a"), ylabel=axis("tau"), title=title)
        axes.set_facecolor("white" if complete else VERMILION)
        for number, shape in enumerate(shapes, 1):
            _draw_shape(axes, shape, colors, top)
            _number(axes, shape, number, top)
        gap = [0, 1, 0, 0], [0, 1 / (n - 1), 1 / (n - 1), 0]
        axes.plot(*gap, color="black", linestyle=(0, (4, 3)), linewidth=0.9, zorder=3)
    figure.colorbar(colors, ax=list(panels), label="mean number infected in the limit (exact)", fraction=0.04)
    handles: list[Line2D | Patch] = [Line2D([], [], color="black", linestyle=(0, (4, 3)), label="the edge of the gap")]
    if any(shape.thin for shape in shapes):
        handles.append(Line2D([], [], color="grey", linewidth=3, label="a law that holds along a curve or an edge"))
    if not complete:
        handles.append(Patch(color=VERMILION, label="unknown"))
    figure.legend(handles=handles, loc="outside lower center", ncols=3)


def _shape(parts: list[Part], law: Law, square: Square) -> _Shape:
    solid = [_outline(slab) for slab in square.slabs(parts) if slab.is_solid]
    alone = [list(square.slabs([part])) for part in parts]
    thin = [_outline(slab) for slabs in alone if not any(slab.is_solid for slab in slabs) for slab in slabs]
    return _Shape(sum(size * float(p) for size, p in law.items()), solid, thin)


def _outline(slab: Slab) -> _Outline:
    """A slab's edges, at values of a that crowd toward its ends, where a curve may turn."""
    left, length = slab.left.upper, slab.right.lower - slab.left.upper
    count = 3 + int(SAMPLES * math.sqrt(length))
    spread = (math.sin(math.pi * k / count / 2) ** 2 for k in range(count + 1))
    # They stay one step inside the ends, where each branch is defined.
    shares = [mpq(1 + round((_STEPS - 2) * share), _STEPS) for share in spread]
    actions = [left + length * share for share in shares]
    lower, upper = ([float(branch.at(a).lower) for a in actions] for branch in (slab.lower, slab.upper))
    return _Outline(list(map(float, actions)), lower, upper)


def _draw_shape(axes: Axes, shape: _Shape, colors: ScalarMappable, top: float) -> None:
    color = tuple(colors.to_rgba(np.array(shape.mean)))
    for a, lower, upper in shape.solid:
        # The edge hides the seam between two slabs of one region.
        axes.fill_between(a, lower, upper, color=color, linewidth=0.15)
        axes.plot(a, lower, a, upper, color="0.15", linewidth=0.25)
    for a, lower, upper in shape.thin:
        if lower[0] <= top:
            ends = [min(tau, top) for tau in (*lower, upper[-1])]
            axes.plot([*a, a[-1]], ends, color=color, linewidth=3, clip_on=False, zorder=4, solid_capstyle="round")


def _number(axes: Axes, shape: _Shape, number: int, top: float) -> None:
    """Write the region's number where there is most room, if there is enough."""
    edges = [(a, low / top, high / top) for outline in shape.solid for a, low, high in zip(*outline, strict=True)]
    if edges:
        a, low, high = np.minimum(np.array(edges).T, 1)
        middle = (low + high) / 2
        distances = np.hypot(a[:, None] - np.append(a, a), middle[:, None] - np.append(low, high))
        room = np.minimum(distances.min(axis=1), np.minimum(a - a.min(), a.max() - a))
        if room[best := room.argmax()] >= LABEL_ROOM:
            place = a[best], middle[best] * top
            axes.text(*place, str(number), ha="center", va="center", fontsize=8, path_effects=_HALO, zorder=5)
