"""What each table or figure is given, and what it hands back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

from enumeration.budget import Budget
from exactepi.batch.sweeps import sweep
from exactepi.catalogue.commands import Swept
from exactepi.output.tables import Table
from exactepi.results.sweep import Cell, Sweep
from exactepi.running import work
from exactepi.running.workers import Tasks, Workers
from exactepi.values.quantities import Estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Value = TypeVar("Value")

HOUR = 3600  # The papers' sizes are fixed, so a slow machine should take longer rather than give up.


@dataclass(frozen=True)
class Context:
    """The options of `reproduce`. `samples`, if given, replaces each of the papers' own numbers of random runs."""

    n: int
    seed: int
    samples: int | None
    workers: Workers
    _sweeps: dict[str, Sweep] = field(default_factory=dict)

    def sweep(self, command: Swept, grid: Mapping[str, Sequence[str]], **arguments: Any) -> Sweep:
        """The result of a sweep, which is run only once however many figures draw on it."""
        key = repr((command, grid, arguments))
        if key not in self._sweeps:
            jobs, scheduler = self.workers.jobs, self.workers.scheduler
            self._sweeps[key] = sweep(command, grid, jobs=jobs, scheduler=scheduler, timeout=HOUR, **arguments)
        return self._sweeps[key]

    def each(self, function: Callable[..., Value], tasks: Tasks) -> list[Value]:
        """The value of `function(*task)` for every task, computed on the workers."""
        return self.workers.all(function, tasks, Budget(report=work.reporter.get()))


class Assertion(NamedTuple):
    """Something that a paper says, and what the computed values make of it."""

    claim: str
    reproduces: bool
    basis: Literal["exact", "sampled"]
    evidence: str


@dataclass(frozen=True)
class Item:
    """A recomputed table or figure: its data, what it shows of the paper's claims, and the figure if it is one."""

    data: list[Table]
    claims: list[Assertion]
    figure: "Figure | None" = None


def estimate(cell: Cell, name: str) -> Estimate:
    """One of the numbers in a cell of a sweep of random runs."""
    value = cell.values[name]
    assert isinstance(value, Estimate)
    return value
