"""What a network holds."""

from typing import TYPE_CHECKING

from exactepi.output.diagrams import draw_network
from exactepi.output.tables import Table
from exactepi.results.base import Result, record
from exactepi.values.labels import Label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN = 12


@record
class NetworkSummary(Result):
    """What the command ``exactepi network`` gives. Its notes say how the file was read.

    Attributes
    ----------
    nodes, edges
        How many there are.
    labels
        The nodes, in order.
    isolated
        How many nodes have no edge.
    weighted
        Whether some weight is not 1.
    """

    nodes: int
    edges: int
    labels: tuple[Label, ...]
    isolated: int
    weighted: bool

    def _tables(self) -> list[Table]:
        labels = ", ".join(map(str, self.labels if self.nodes <= _SHOWN else (*self.labels[:_SHOWN], "…")))
        row = (self.nodes, self.edges, self.isolated, "yes" if self.weighted else "no", labels)
        return [Table("Network", ("nodes", "edges", "isolated", "weighted", "labels"), [row])]

    def _draw(self, figure: "Figure") -> None:
        figure.set_size_inches(6.4, 5.4)
        draw_network(figure.subplots(), self.input["network"])
