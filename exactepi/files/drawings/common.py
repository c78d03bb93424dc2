"""Laws, networks, and the results of the best-response process."""

import functools
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from exactepi.errors import InputError
from exactepi.files import cells
from exactepi.files.plots import BLUE, GREEN, GREY, ORANGE, PALETTE
from exactepi.laws import Law
from exactepi.networks import Network
from exactepi.quantities import Enclosure, Estimate, Quantity
from exactepi.results.base import OUTCOME_NAMES, Result, law_table
from exactepi.results.common import Distribution, NetworkSummary, Report
from exactepi.results.process import Extinction, Nash, RangeTable, Trace

MAX_BARS = 30
MAX_DRAWN_NODES, MAX_DRAWN_EDGES = 1_000, 20_000


@functools.singledispatch
def draw(result: Result, figure: Figure) -> None:
    raise InputError(f"`{result.command}` has no plot")


def kind_of(values: Sequence[Quantity]) -> str:
    """For an axis label, so that a picture too says what its numbers are."""
    if any(isinstance(value, Estimate) for value in values):
        return "estimate, 95% interval"
    return "proved bounds" if any(isinstance(value, Enclosure) for value in values) else "exact"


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
    axes.set(xlabel=name or OUTCOME_NAMES[law.of], ylabel=f"probability ({kind_of(values)})", ylim=(0, None))


@draw.register
def _law(result: Distribution | Extinction, figure: Figure) -> None:
    draw_law(figure.subplots(), result.law)


@draw.register
def _report(result: Report, figure: Figure) -> None:
    if result.law is None:
        raise InputError(f"`{result.command}` has no plot")
    axes = figure.subplots()
    check = next((c for c in result.checks if c.values[0].name.endswith(" infected)") and len(c.values) <= 12), None)
    if check is None:
        draw_law(axes, result.law)
        return
    series = {"printed": ORANGE, "enumerated": BLUE, **({"corrected": GREEN} if check.verdict == "erratum" else {})}
    width = 0.8 / len(series)
    for k, (name, color) in enumerate(series.items()):
        x = [i + (k + 0.5) * width - 0.4 for i in range(len(check.values))]
        bars = axes.bar(x, [float(getattr(value, name)) for value in check.values], width, color=color, label=name)
        axes.bar_label(bars, fmt="%.3g", fontsize=7)
    axes.set_xticks(
        range(len(check.values)), [value.name for value in check.values], rotation=30 * (len(check.values) > 6)
    )
    axes.set(ylabel="probability", title=f"{check.claim}: {check.verdict}")
    figure.legend(loc="outside lower center", ncols=3)


@draw.register
def _ranges(result: RangeTable, figure: Figure) -> None:
    """Each range is a stack of probabilities. A law at one τ alone is a thin outlined stack."""
    axes, n = figure.subplots(), result.input["n"]
    colors = ScalarMappable(Normalize(1, n), colormaps["viridis"])
    # Past the last change of law there is nothing more to see.
    widest = min(1, 1.3 * float(result.rows[-1].lower)) or 1
    for row in sorted(result.rows, key=lambda row: row.lower == row.upper):
        single = row.lower == row.upper
        left, right = float(row.lower) - 0.003 * widest * single, float(row.upper or 1) + 0.003 * widest * single
        if row.law:
            levels = list(accumulate(map(float, row.law.values()), initial=0.0))
            bars = [[(left, y), (right, y), (right, top), (left, top)] for y, top in pairwise(levels)]
            fills = colors.to_rgba(np.array(list(row.law)))
            axes.add_collection(PolyCollection(bars, facecolors=fills, edgecolors="white", linewidths=0.4 * single))
        elif not single:
            axes.axvspan(left, right, facecolor="white", edgecolor=GREY, hatch="///", linewidth=0)
    axes.set(xlim=(0, widest), ylim=(0, 1), xlabel="immunity τ", ylabel="probability (exact), stacked")
    handles = [Patch(color=colors.to_rgba(size), label=str(size)) for size in range(n, 0, -1) if n <= 12]  # type: ignore[arg-type]
    if n > 12:
        figure.colorbar(colors, ax=axes, label="number infected")
    if any(row.law is None for row in result.rows):
        handles.append(Patch(facecolor="white", edgecolor=GREY, hatch="///", label="unknown"))
    if handles:
        figure.legend(handles=handles, title="infected" if n <= 12 else None, loc="outside right center")


@draw.register
def _trace(result: Trace, figure: Figure) -> None:
    axes, states = figure.subplots(), result.states
    labels = list(states[0].actions)[:MAX_BARS]
    lines = []
    for k, label in enumerate(labels):
        actions = [float(state.actions[label]) for state in states]
        color = PALETTE[k % len(PALETTE)]
        lines += axes.step(range(len(states)), actions, where="post", color=color, linestyle=("-", "--", ":")[k % 3])
        sick = [state.epoch for state in states if label in state.infected]
        axes.plot(sick, [actions[t] for t in sick], "o", color=color, markersize=4)
    axes.set(xlabel="epoch", ylabel="action (dots: infected)", ylim=(-0.03, 1.03))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(lines, [cells.text(str(label)) for label in labels], title="agent", loc="outside right center")


@draw.register
def _nash(result: Nash, figure: Figure) -> None:
    named_bars(figure.subplots(), [cells.text(str(k)) for k in result.actions], list(result.actions.values()), "action")


def draw_network(axes: Any, network: Network, heavy: Any = None, labelled: bool = True, **styles: Any) -> None:
    """`heavy(u, v)` picks out edges. `styles` go to NetworkX's drawing of the nodes."""
    import networkx as nx

    if network.nodes > MAX_DRAWN_NODES or network.edges > MAX_DRAWN_EDGES:
        raise InputError(f"a drawing takes at most {MAX_DRAWN_NODES:,} nodes and {MAX_DRAWN_EDGES:,} edges")
    graph = network.to_networkx()
    spread = nx.kamada_kawai_layout if network.nodes <= 150 and nx.is_connected(graph) else None
    places = spread(graph, weight=None) if spread else nx.spring_layout(graph, weight=None, seed=1)
    chosen = [bool(heavy and heavy(u, v)) for u, v in graph.edges]
    colors, widths = ["black" if c else GREY for c in chosen], [2.4 if c else 0.8 for c in chosen]
    nx.draw_networkx_edges(graph, places, ax=axes, edge_color=colors, width=widths)
    styles = {"node_color": BLUE, "node_size": max(15, min(220, 6000 // network.nodes)), **styles}
    nx.draw_networkx_nodes(graph, places, ax=axes, **styles)
    for label, place in places.items() if labelled and network.nodes <= 65 else ():
        lift = (0, 3 + float(styles["node_size"]) ** 0.5 / 2)
        axes.annotate(cells.text(str(label)), place, lift, textcoords="offset points", ha="center", fontsize=8)
    axes.margins(0.1)
    axes.set_axis_off()


@draw.register
def _network(result: NetworkSummary, figure: Figure) -> None:
    figure.set_size_inches(6.4, 5.4)
    draw_network(figure.subplots(), result.input["network"])
