"""Networks, and the play on them."""

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING

from exactepi.networks.graphs import Network
from exactepi.output import cells
from exactepi.output.charts import kind_of, named_bars
from exactepi.output.figures import BLUE, GREY, SKY, VERMILION
from exactepi.values.errors import InputError
from exactepi.values.labels import Label
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

MAX_DRAWN_NODES, MAX_DRAWN_EDGES = 1_000, 20_000
MAX_LABELLED_NODES = 65
_SMALLEST_NODE, _LARGEST_NODE, _ALL_NODES = 15, 220, 6000  # Areas, in square points.
_MOST_BY_DISTANCE = 150  # Kamada and Kawai's layout is the clearer, but slow beyond this.


def drawable(network: object) -> bool:
    """Return whether this is one network, and small enough to be drawn."""
    return isinstance(network, Network) and network.nodes <= MAX_DRAWN_NODES and network.edges <= MAX_DRAWN_EDGES


def draw_network(
    axes: "Axes",
    network: Network,
    heavy: Callable[[Label, Label], bool] | None = None,
    labelled: bool = True,
    size: int | None = None,
    **styles: object,
) -> None:
    """Draw a network. `heavy(u, v)` picks out edges. `styles` go to NetworkX's drawing of the nodes."""
    import networkx as nx

    if not drawable(network):
        raise InputError(f"a drawing takes at most {MAX_DRAWN_NODES:,} nodes and {MAX_DRAWN_EDGES:,} edges")
    graph = network.to_networkx()
    size = size or max(_SMALLEST_NODE, min(_LARGEST_NODE, _ALL_NODES // network.nodes))
    if network.nodes <= _MOST_BY_DISTANCE and nx.is_connected(graph):
        places = nx.kamada_kawai_layout(graph, weight=None)
    else:
        places = nx.spring_layout(graph, weight=None, seed=1)
    chosen = [bool(heavy and heavy(u, v)) for u, v in graph.edges]
    colors, widths = ["black" if c else GREY for c in chosen], [2.4 if c else 0.8 for c in chosen]
    nx.draw_networkx_edges(graph, places, ax=axes, edge_color=colors, width=widths)
    nx.draw_networkx_nodes(graph, places, ax=axes, node_size=size, **{"node_color": BLUE, **styles})
    if labelled and network.nodes <= MAX_LABELLED_NODES:
        lift = (0, 3 + size**0.5 / 2)  # Just above the node, whose size is an area.
        for label, place in places.items():
            axes.annotate(cells.text(str(label)), place, lift, textcoords="offset points", ha="center", fontsize=8)
    axes.margins(0.1)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def draw_risk(axes: "Axes", network: object, risk: Mapping[Label, Quantity], what: str) -> None:
    """Draw the network coloured by each node's probability, or bars if there is no one network that can be drawn."""
    values = list(risk.values())
    if not isinstance(network, Network) or not drawable(network):
        named_bars(axes, [cells.text(str(label)) for label in risk], values, what, ranked=True)
        return
    shades = [float(risk[label]) for label in network.labels]
    top = max(shades) or 1
    draw_network(axes, network, node_color=shades, cmap="YlOrRd", vmin=0, vmax=top, edgecolors="0.3", linewidths=0.5)
    axes.figure.colorbar(axes.collections[-1], ax=axes, shrink=0.8, label=f"{what} ({kind_of(values, bars=False)})")


def draw_profile(
    axes: "Axes",
    network: Network,
    sick: Collection[Label],
    social: Collection[Label],
    labelled: bool = True,
    size: int | None = None,
) -> None:
    """Draw the play in one state: colour is health, a filled node socialises, and a heavy edge can transmit."""
    ill, out = ({str(label) for label in group} for group in (sick, social))
    names = [str(label) for label in network.labels]
    colors = [VERMILION if name in ill else SKY for name in names]

    def risky(u: Label, v: Label) -> bool:
        return {str(u), str(v)} <= out and (str(u) in ill) != (str(v) in ill)

    fills = [color if name in out else "white" for name, color in zip(names, colors, strict=True)]
    draw_network(axes, network, risky, labelled, size, node_color=fills, edgecolors=colors, linewidths=2)


def profile_legend(figure: "Figure | SubFigure") -> None:
    """Add the key to `draw_profile` below a figure."""
    from matplotlib.lines import Line2D

    handles = [
        Line2D([], [], marker="o", linestyle="", markersize=9, mew=2, mec=color, mfc=fill, label=f"{health}, {action}")
        for health, color in (("sick", VERMILION), ("healthy", SKY))
        for action, fill in (("socialises", color), ("isolates", "white"))
    ]
    handles.append(Line2D([], [], color="black", linewidth=2.4, label="can transmit"))
    fits_one_line = figure.figure.get_figwidth() >= 8  # Inches.
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles) if fits_one_line else 3)
