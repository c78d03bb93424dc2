"""A network's pairs under a budget. There may be millions, so every pass over them must be able to stop."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, combinations, islice

from enumeration.budget import Budget
from enumeration.sis.rules import Pairs

BATCH = 20_000


@dataclass(frozen=True)
class AllPairs:
    """The complete graph, never written out."""

    n: int

    def __len__(self) -> int:
        return self.n * (self.n - 1) // 2

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return combinations(range(self.n), 2)


@dataclass(frozen=True)
class Watched:
    """The same pairs, with the budget checked between batches of them."""

    pairs: Pairs
    budget: Budget

    def __len__(self) -> int:
        return len(self.pairs)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return chain.from_iterable(self._batches())

    def _batches(self) -> Iterator[Iterator[tuple[int, int]]]:
        pairs = iter(self.pairs)
        for first in range(0, len(self.pairs), BATCH):
            if first:
                self.budget.check()
            yield islice(pairs, BATCH)
