"""Collects nodes and listed pairs from any format, merges them, and says what it merged or dropped."""

import operator
import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

from exactepi.networks.graphs import MAX_EDGES, MAX_NODES, Network, assemble, check_size
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import Label

_ONE = Fraction(1)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


class Builder:
    """`repeats` is "sum", "max", or None: sum, except that a pair written alike in both directions counts once."""

    def __init__(self, repeats: str | None = None) -> None:
        self.repeats = repeats
        self.remarks: list[str] = []
        self._index: dict[str, int] = {}
        # Both are keyed by (i, j) with i < j. The second holds the pairs that were listed as j, i.
        self._arcs: tuple[dict[tuple[int, int], Fraction], ...] = {}, {}
        self._loops = self._zeros = self._repeated = self._unweighted = self._listed = 0

    def knows(self, label: str) -> bool:
        return label in self._index

    def node(self, label: str) -> int:
        index = self._index.get(label)
        if index is None:
            index = self._index[label] = len(self._index)
            if index >= MAX_NODES:
                check_size(index + 1, 0)
        return index

    def edge(self, source: str, target: str, weight: Fraction | None = None) -> None:
        i, j = self.node(source), self.node(target)
        arcs, arc = (self._arcs[0], (i, j)) if i < j else (self._arcs[1], (j, i))
        self._listed += 1
        if weight is None:
            weight = _ONE
            self._unweighted += 1
        if source == target:
            self._loops += 1
        elif not weight:
            self._zeros += 1
        elif arc in arcs:
            self._repeated += 1
            arcs[arc] = max(arcs[arc], weight) if self.repeats == "max" else arcs[arc] + weight
        else:
            arcs[arc] = weight
            if len(arcs) > MAX_EDGES:
                check_size(0, len(arcs))

    def finish(self, how: str | None, labels: Sequence[Label] | None = None) -> Network:
        """`how` opens the note. `labels` replace the nodes' text."""
        if not self._index:
            raise InputError("the network has no nodes")
        forward, backward = self._arcs
        mutual, weights = forward.keys() & backward.keys(), forward | backward
        mirrored = self.repeats is None and all(forward[pair] == backward[pair] for pair in mutual)
        if not mirrored:
            merge = max if self.repeats == "max" else operator.add
            weights.update({pair: merge(forward[pair], backward[pair]) for pair in mutual})
        check_size(len(self._index), len(weights))
        if how is None:
            return assemble(labels or self._index, weights)
        merging = "keeping the largest weight" if self.repeats == "max" else "adding weights"
        both_ways = "counted once" if mirrored else merging
        done = {
            f"merged {counted(self._repeated, 'repeated pair')}, {merging}": self._repeated,
            f"merged {counted(len(mutual), 'pair')} listed both ways, {both_ways}": mutual,
            f"dropped {counted(self._loops, 'self-loop')}": self._loops,
            f"dropped {counted(self._zeros, 'pair')} of weight 0": self._zeros,
            f"took weight 1 for {counted(self._unweighted, 'edge')} with none": 0 < self._unweighted < self._listed,
        }
        size = f"{counted(len(self._index), 'node')}, {counted(len(weights), 'edge')}"
        parts = [f"{how}: {size}", *self.remarks, *(text for text, did in done.items() if did), *self._lookalikes()]
        return assemble(labels or self._index, weights, "; ".join(parts))

    def _lookalikes(self) -> list[str]:
        if missing := next((label for label in ("NA", "N/A", "NaN", "nan", "NULL") if label in self._index), None):
            return [f"took {quote(missing)} for a node, not for an empty cell"]
        seen: dict[str, str] = {}
        for label in self._index:
            key = unicodedata.normalize("NFKC", label).casefold()
            first = seen.setdefault(re.sub(r"\.0*$", "", key) if "." in key else key, label)
            if first != label:
                return [f"kept {quote(first)} and {quote(label)} as different nodes"]
        return []
