"""Laws and other quantities as bars."""

from collections.abc import Sequence
from decimal import ROUND_CEILING
from typing import TYPE_CHECKING

from exactepi.output import cells, words
from exactepi.output.figures import BLUE
from exactepi.output.tables import outcome_cell
from exactepi.values.laws import Law
from exactepi.values.numbers import decimal_text
from exactepi.values.quantities import Enclosure, Estimate, Quantity, span

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_BARS = 30
MOST_WIDE_BARS = 200  # More would each be thinner than a line.
LONGEST_NAME = 50
VISIBLE = 0.001  # A smaller probability that a picture leaves out would not have shown.


def kind_of(values: Sequence[Quantity], bars: bool = True) -> str:
    """Return what kind of numbers these are, for an axis label. `bars` is whether the picture shows their intervals."""
    if any(isinstance(value, Estimate) for value in values):
        return "estimate, 95% interval" if bars else "estimate"
    if any(isinstance(value, Enclosure) for value in values):
        return "proved bounds" if bars else "middle of proved bounds"
    return "exact"


def errors(values: Sequence[Quantity]) -> list[list[float]] | None:
    """Return how far each error bar reaches down, and how far up, or None if all the values are exact."""
    below = [max(0, float(value) - float(span(value)[0])) for value in values]
    above = [max(0, float(span(value)[1]) - float(value)) for value in values]
    return [below, above] if any(above) or any(below) else None


def named_bars(axes: "Axes", names: Sequence[str], values: Sequence[Quantity], what: str, ranked: bool = False) -> None:
    """Draw horizontal bars, of the largest values only if there are many. If `ranked`, the largest come first."""
    largest = sorted(range(len(names)), key=lambda k: -float(values[k]))[:MAX_BARS]
    kept = largest if ranked else sorted(largest)
    shown = [values[k] for k in kept]
    axes.barh(range(len(kept)), [float(value) for value in shown], xerr=errors(shown), color=BLUE)
    labels = [names[k] if len(names[k]) < LONGEST_NAME else names[k][: LONGEST_NAME - 2] + "…" for k in kept]
    axes.set_yticks(range(len(kept)), labels)
    axes.invert_yaxis()
    selection = f"\nthe {len(kept)} largest of {len(names):,}" if len(kept) < len(names) else ""
    axes.set_xlabel(f"{what} ({kind_of(values)}){selection}")
    figure = axes.figure.figure
    figure.set_figheight(max(figure.get_figheight(), 1.6 + 0.2 * len(kept)))


def draw_law(axes: "Axes", law: Law, name: str | None = None, color: str = BLUE) -> None:
    """Draw a law as bars, with an error bar on each value that is not exact. `name` says what the outcomes are."""
    values = [entry.probability for entry in law.entries]
    if not isinstance(law.unlisted, Estimate) and (rest := span(law.unlisted)[1]) > VISIBLE:
        axes.set_title(f"The outcomes not shown have at most {decimal_text(rest, 2, ROUND_CEILING)} in all", fontsize=8)
    if law.of in ("set", "actions"):
        names = [cells.text(outcome_cell(law, entry.outcome), 3) for entry in law.entries]
        counts = [f" or {cells.text(e.count - 1)} like it" if e.count > 1 else "" for e in law.entries]
        named_bars(axes, [name + count for name, count in zip(names, counts, strict=True)], values, "probability")
        axes.set_ylabel(name or words.OUTCOMES[law.of])
        return
    x, heights = [float(entry.outcome) for entry in law.entries], [float(value) for value in values]
    if law.of == "action-sum" or len(x) > MOST_WIDE_BARS:
        axes.vlines(x, 0, heights, color=color, linewidth=2)
    else:
        axes.bar(x, heights, color=color)
    if reach := errors(values):
        axes.errorbar(x, heights, reach, fmt="none", ecolor="black", elinewidth=0.8)
    if law.of != "action-sum":
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set(xlabel=name or words.OUTCOMES[law.of], ylabel=f"probability ({kind_of(values)})", ylim=(0, None))
