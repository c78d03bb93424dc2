"""What a network holds."""

from typing import TYPE_CHECKING

from exactepi.output.diagrams import draw_network
from exactepi.output.tables import Table
from exactepi.results.base import Result, record
from exactepi.values.labels import Label

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@record
class NetworkSummary(Result):
    """What was read, and how."""

    nodes: int
    edges: int
    labels: tuple[Label, ...]
    isolated: int
    weighted: bool

    def _tables(self) -> list[Table]:
        labels = ", ".join(map(str, self.labels[:12])) + ", …" * (self.nodes > 12)
        row = (self.nodes, self.edges, self.isolated, "yes" if self.weighted else "no", labels)
        return [Table("Network", ("nodes", "edges", "isolated", "weighted", "labels"), [row])]

    def _draw(self, figure: "Figure") -> None:
        figure.set_size_inches(6.4, 5.4)
        draw_network(figure.subplots(), self.input["network"])
