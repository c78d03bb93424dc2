"""Collects nodes and listed pairs from any format, merges them, and says what it merged or dropped."""

import operator
import re
from collections.abc import Sequence
from fractions import Fraction

from exactepi.errors import InputError, quote
from exactepi.labels import Label
from exactepi.networks import MAX_EDGES, MAX_NODES, Network, assemble, check_size

_ONE = Fraction(1)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


class Builder:
    """`repeats` is "sum", "max", or None: sum, except that a pair written alike in both directions counts once."""

    def __init__(self, repeats: str | None = None) -> None:
        self.repeats = repeats
        self.remarks: list[str] = []
        self._index: dict[str, int] = {}
        self._arcs: dict[tuple[int, int], Fraction] = {}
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
        arc = self.node(source), self.node(target)
        self._listed += 1
        if weight is None:
            weight = _ONE
            self._unweighted += 1
        if source == target:
            self._loops += 1
        elif not weight:
            self._zeros += 1
        elif arc in self._arcs:
            self._repeated += 1
            self._arcs[arc] = max(self._arcs[arc], weight) if self.repeats == "max" else self._arcs[arc] + weight
        else:
            self._arcs[arc] = weight
            if len(self._arcs) > 2 * MAX_EDGES:
                check_size(0, len(self._arcs) // 2 + 1)

    def finish(self, how: str | None, labels: Sequence[Label] | None = None) -> Network:
        """`how` opens the note. `labels` replace the nodes' text."""
        if not self._index:
            raise InputError("the network has no nodes")
        arcs = self._arcs
        mutual = [(i, j) for i, j in arcs if i < j and (j, i) in arcs]
        mirrored = self.repeats is None and all(arcs[i, j] == arcs[j, i] for i, j in mutual)
        weights = {(i, j) if i < j else (j, i): w for (i, j), w in arcs.items()}
        if not mirrored:
            merge = max if self.repeats == "max" else operator.add
            weights.update({(i, j): merge(arcs[i, j], arcs[j, i]) for i, j in mutual})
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
        seen: dict[str, str] = {}
        for label in self._index:
            key = re.sub(r"\.0+$", "", label) if label.endswith("0") and "." in label else label.casefold()
            if seen.setdefault(key, label) != label:
                return [f"kept {quote(seen[key])} and {quote(label)} as different nodes"]
        return []
