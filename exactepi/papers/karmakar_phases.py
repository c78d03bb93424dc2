"""A phase diagram that the paper does not have: the proved laws over (a, τ), beside what its theorems cover."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, pairwise
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Patch
from matplotlib.typing import ColorType

from exactepi.output import words
from exactepi.output.cells import Plain
from exactepi.output.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, canvas
from exactepi.output.tables import Row, Table
from exactepi.papers.items import HOUR, Assertion, Context, Item
from exactepi.process.model import Process
from exactepi.theory.karmakar.claims import Subject, values
from exactepi.theory.karmakar.ranges import cells
from exactepi.values.intervals import Interval
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity
from exactepi.verification.process.phases import phases

COLUMNS, GAP_ROWS = 120, 24
_PIXELS_IN_A_COLUMN = 6
_HEIGHT_IN_GAPS = 2.6  # The gap ends at τ = 1/(n − 1), and should fill a good part of the picture.
# Up to the first, `phases` proves nearly all the gap in seconds. Up to the second, it is computed on a grid.
PROVED_AGENTS, COMPUTED_AGENTS = 4, 6
WRONG, NONE = "a theorem false as printed", "no theorem"
_COLORS = {"Theorem 5": SKY, "Theorem 7": BLUE, "Theorem 9": GREEN, WRONG: ORANGE, NONE: PURPLE}


class _Strip(NamedTuple):
    """A range of τ at one a, and the theorem that covers it."""

    a: Fraction
    lower: Fraction
    upper: Fraction
    cover: str
    mean: Quantity | None  # The number infected: by that theorem once it is corrected, or else at the strip's centre.


def phase_diagram(context: Context) -> Item:
    """The regions of the paper's theorems over (a, τ), beside the proved laws or their means."""
    n = context.n
    strips = _strips(context, COLUMNS)
    data = [Table("What the theorems cover", ("a", "τ", "region", "mean infected"), list(map(_row, strips)))]
    with canvas(10, 4.8) as figure:
        if n <= PROVED_AGENTS:
            square = phases(n=n, timeout=HOUR)
            square._draw(figure)
            data += [replace(table, extra=True) for table in square._tables()]
            # The theorems' regions take the place of the whole square, unless that is the only panel.
            if n > 2:
                figure.axes[0].clear()
                _draw_cover(figure.axes[0], n, _strips(context, _PIXELS_IN_A_COLUMN * COLUMNS))
                figure.axes[1].set_title(f"The proved laws, numbered as in the data, up to τ = 1/{n - 1}")
        else:
            left, right = figure.subplots(1, 2)
            _draw_cover(left, n, strips)
            shades = ScalarMappable(Normalize(1, n), "viridis")
            colors = [GREY if s.mean is None else shades.cmap((float(s.mean) - 1) / (n - 1)) for s in strips]
            gap = "in the gap, at each cell’s centre" if n <= COMPUTED_AGENTS else "grey: not computed"
            _draw_strips(right, n, strips, colors, f"The mean ({gap})")
            figure.colorbar(shades, ax=right, label="mean number infected in the limit")
        figure.suptitle(f"The limiting law of the number infected among n = {n} agents")
    wrong = sum(strip.upper - strip.lower for strip in strips if strip.cover == WRONG) / COLUMNS
    evidence = f"At n = {n} a theorem needs its correction on about {float(wrong):.1%} of the square of (a, τ)."
    return Item(
        data, [Assertion("The theorems hold wherever their hypotheses do", not wrong, "exact", evidence)], figure
    )


def _strips(context: Context, columns: int) -> list[_Strip]:
    tasks = [(context.n, Fraction(2 * k + 1, 2 * columns)) for k in range(columns)]
    return list(chain(*context.each(_column, tasks)))


def _column(n: int, a: Fraction) -> list[_Strip]:
    """The strips at one value of a, from the lowest τ up."""
    strips = []
    for cell in (cell for cell in cells(n, a) if cell.lower < cell.upper):
        if claim := cell.claims.get(Subject.SET):
            cover = WRONG if claim.is_wrong_at(cell.point) else "Theorem " + claim.name.rpartition("-")[2]
            law = Law.from_mapping(values(claim.corrected, Subject.SET, cell.point))
            strips.append(_Strip(a, cell.lower, cell.upper, cover, law.mean))
        elif PROVED_AGENTS < n <= COMPUTED_AGENTS:
            count = 1 + int((cell.upper - cell.lower) * (n - 1) * GAP_ROWS)
            for lower, upper in pairwise(cell.lower + (cell.upper - cell.lower) * k / count for k in range(count + 1)):
                limit = Process(n=n, a=a, tau=(lower + upper) / 2).limit(tolerance="0.02", timeout=HOUR)
                strips.append(_Strip(a, lower, upper, NONE, limit.mean))
        else:
            strips.append(_Strip(a, cell.lower, cell.upper, NONE, None))
    return strips


def _row(strip: _Strip) -> Row:
    taus = Interval(lower=strip.lower, upper=strip.upper, lower_closed=False, upper_closed=False)
    return Plain(strip.a), taus, strip.cover, strip.mean


def _draw_strips(axes: Axes, n: int, strips: list[_Strip], colors: Sequence[ColorType], title: str) -> None:
    axes.set_facecolor("white")
    half = float(strips[0].a)  # The first column starts at a = 0.
    ends = ((float(strip.a), float(strip.lower), float(strip.upper)) for strip in strips)
    boxes = [[(a - half, low), (a + half, low), (a + half, high), (a - half, high)] for a, low, high in ends]
    axes.add_collection(PolyCollection(boxes, facecolors=colors, linewidths=0, antialiased=False, rasterized=True))
    axes.set(title=title, xlabel=words.axis("a"), ylabel=words.axis("tau"))
    axes.set(xlim=(0, 1), ylim=(0, min(1, _HEIGHT_IN_GAPS / (n - 1))))


def _draw_cover(axes: Axes, n: int, strips: list[_Strip]) -> None:
    _draw_strips(axes, n, strips, [_COLORS[strip.cover] for strip in strips], "What the paper’s theorems cover")
    used = {strip.cover for strip in strips}
    handles = [Patch(facecolor=color, label=name) for name, color in _COLORS.items() if name in used]
    axes.legend(handles=handles, loc="upper left", frameon=True, framealpha=1)
