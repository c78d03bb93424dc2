"""Laws and other quantities as bars."""

from collections.abc import Sequence
from typing import Any

from exactepi.output import cells, words
from exactepi.output.figures import BLUE
from exactepi.output.tables import law_table
from exactepi.values.laws import Law
from exactepi.values.quantities import Enclosure, Estimate, Quantity

MAX_BARS = 30


def kind_of(values: Sequence[Quantity], bars: bool = True) -> str:
    """For an axis label, so that a picture too says what its numbers are. `bars` is whether it shows intervals."""
    if any(isinstance(value, Estimate) for value in values):
        return "estimate, 95% interval" if bars else "estimate"
    if any(isinstance(value, Enclosure) for value in values):
        return "proved bounds" if bars else "middle of proved bounds"
    return "exact"


def errors(values: Sequence[Quantity]) -> list[list[float]] | None:
    spans = [(v, v.lower, v.upper) if isinstance(v, Enclosure | Estimate) else (v, v, v) for v in values]
    below, above = (
        [max(0, float(v) - float(x)) for v, x, _ in spans],
        [max(0, float(x) - float(v)) for v, _, x in spans],
    )
    return [below, above] if any(above) or any(below) else None


def named_bars(axes: Any, names: Sequence[str], values: Sequence[Quantity], what: str) -> None:
    """Horizontal bars, of the largest values only if there are many."""
    kept = sorted(sorted(range(len(names)), key=lambda k: -float(values[k]))[:MAX_BARS])
    shown = [values[k] for k in kept]
    axes.barh(range(len(kept)), [float(value) for value in shown], xerr=errors(shown), color=BLUE)
    axes.set_yticks(range(len(kept)), [names[k] if len(names[k]) < 50 else names[k][:48] + "…" for k in kept])
    axes.invert_yaxis()
    axes.set_xlabel(
        f"{what} ({kind_of(values)})" + f"; the {len(kept)} largest of {len(names):,}" * (len(kept) < len(names))
    )
    axes.figure.set_figheight(max(3, 1.2 + 0.2 * len(kept)))


def draw_law(axes: Any, law: Law, name: str | None = None, color: str = BLUE) -> None:
    from matplotlib.ticker import MaxNLocator

    values = [entry.probability for entry in law.entries]
    if law.of in ("set", "actions"):
        rows = zip(law_table("", law).rows, law.entries, strict=False)
        names = [cells.text(row[0]) + f" ×{cells.text(e.count)}" * (e.count > 1) for row, e in rows]
        named_bars(axes, names, values, "probability")
        return
    x, heights = [float(entry.outcome) for entry in law.entries], [float(value) for value in values]
    if law.of == "action-sum" or len(x) > 200:
        axes.vlines(x, 0, heights, color=color, linewidth=2)
        if errors(values):
            axes.errorbar(x, heights, errors(values), fmt="none", ecolor="black", elinewidth=0.6)
    else:
        axes.bar(x, heights, yerr=errors(values), color=color)
    if law.of != "action-sum":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel=name or words.OUTCOMES[law.of], ylabel=f"probability ({kind_of(values)})", ylim=(0, None))
