"""What each table or figure is given, and what it hands back."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from exactepi.batch.sweeps import sweep
from exactepi.output.tables import Table
from exactepi.results.sweep import Sweep
from exactepi.running.workers import Workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HOUR = 3600  # The papers' sizes are fixed, so a slow machine should take longer rather than give up.


@dataclass(frozen=True)
class Context:
    """`samples`, if given, replaces each of the papers' own numbers of random runs."""

    n: int
    seed: int
    samples: int | None
    workers: Workers
    _sweeps: dict[str, Sweep] = field(default_factory=dict)

    def sweep(self, command: str, grid: dict[str, Any], **arguments: Any) -> Sweep:
        """Several figures draw on one sweep, which is then run once."""
        key = repr((command, grid, arguments))
        if key not in self._sweeps:
            jobs, scheduler = self.workers.jobs, self.workers.scheduler
            self._sweeps[key] = sweep(command, grid, jobs=jobs, scheduler=scheduler, timeout=HOUR, **arguments)
        return self._sweeps[key]


@dataclass(frozen=True)
class Item:
    """`claims` are (claim, whether it reproduces, "exact" or "sampled", evidence). A table has no figure."""

    data: list[Table]
    claims: list[tuple[str, bool, str, str]]
    figure: "Figure | None" = None
