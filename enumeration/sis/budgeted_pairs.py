"""A network's pairs under a budget. There may be millions, so every pass over them must be able to stop."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from enumeration.budget import Budget, polled
from enumeration.sis.rules import Pairs

BATCH = 20_000  # A few milliseconds' work.


@dataclass(frozen=True)
class AllPairs:
    """The complete graph, never written out."""

    n: int

    def __len__(self) -> int:
        return self.n * (self.n - 1) // 2

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return combinations(range(self.n), 2)


@dataclass(frozen=True)
class PolledPairs:
    """A network's pairs, with the budget checked between batches of them."""

    pairs: Pairs
    budget: Budget

    def __len__(self) -> int:
        return len(self.pairs)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return polled(self.pairs, self.budget.check, BATCH)
