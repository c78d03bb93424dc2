"""A law, as either model gives it."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from exactepi.output.charts import draw_law
from exactepi.output.tables import Table, law_numbers, law_table
from exactepi.results.base import Result, record
from exactepi.values.labels import ByLabel
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@record
class Distribution(Result, Mapping[Any, Quantity]):
    """A law, which it also acts as, and each agent's probability of being infected."""

    law: Law
    method: str
    mean: Quantity | None = None  # Of a size or a sum of actions.
    infection: ByLabel[Quantity]

    def __getitem__(self, outcome: Any) -> Quantity:
        return self.law[outcome]

    def __contains__(self, outcome: object) -> bool:
        return outcome in self.law

    def __iter__(self) -> Iterator[Any]:
        return iter(self.law)

    def __len__(self) -> int:
        return len(self.law)

    def __eq__(self, other: object) -> bool:
        return Result.__eq__(self, other) if isinstance(other, Result) else self.law == other

    def _numbers(self) -> dict[str, Any]:
        return super()._numbers() | law_numbers(self.law)

    def _tables(self) -> list[Table]:
        given = self.input
        time = next((f"{given[unit]:,} {unit}" for unit in ("epochs", "steps") if unit in given), None)
        title = f"Law after {time}" if time else "Limiting law"
        tables = [law_table(f"{title}, by {self.method}", self.law)]
        if self.mean is not None:
            tables.append(Table("", ("mean",), [(self.mean,)], derived=True))
        # In the paper's own case each agent's probability follows from the law at a glance.
        if (
            "n" not in given
            or len(given["infected"]) > 1
            or any(isinstance(given.get(k), Mapping) for k in ("a", "tau"))
        ):
            rows = [(str(label), p) for label, p in self.infection.items()]
            tables.append(Table("Each agent", ("agent", "infection"), rows))
        return tables

    def _draw(self, figure: "Figure") -> None:
        draw_law(figure.subplots(), self.law)
