"""Collects nodes and listed pairs from any format, merges them, and says what it merged or dropped."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import TypeAlias

from exactepi.networks.graphs import MAX_EDGES, ONE, Network, Parts, from_parts
from exactepi.networks.limits import admit, most_nodes, watched
from exactepi.networks.options import NONE, Options
from exactepi.networks.reading.refusals import IGNORE_WEIGHTS, Refusal, at, listed
from exactepi.networks.reading.weights import ANSWERS, MISSING, WeightReader, is_number, is_zero
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import Label
from exactepi.values.numbers import counted

# Weights by (i, j), with i < j.
_Weights: TypeAlias = dict[tuple[int, int], Parts]
# The places of two ends, their weight as it is written, and their line.
_Listed: TypeAlias = tuple[int, int, str | None, int | None]

# What the cells of a matrix may hold in place of a weight.
NO_LINK = frozenset(["", "0", "-", "–", "—", ".", "FALSE", "False", "false"])
LINK = frozenset(["TRUE", "True", "true"])


@dataclass
class _Counts:
    """How many of the listed pairs were of each kind."""

    loops: int = 0
    zeros: int = 0
    repeated: int = 0
    with_weight: int = 0
    without_weight: int = 0
    with_nobody: int = 0
    missing: int = 0


class Builder:
    """A network in the making. Nodes are known by their ids in the file until `finish`.

    Attributes
    ----------
    repeats
        "sum", "max", or None: sum, except that a pair written alike in both directions counts once.
    nobody
        The ids that stand for no node.
    heeded
        The names of the options that the reader took into account. The note names any other that was given.
    weights_remedy
        What a refusal advises about a weight that cannot be used.
    """

    def __init__(self, options: Options) -> None:
        self.options, self.repeats = options, options.repeats
        self.nobody = frozenset(options.nobody or ()) - {NONE}
        self.heeded = {"repeats", "weights", "nobody"}
        self.weights_remedy = IGNORE_WEIGHTS
        self.numbers = WeightReader()
        self.remarks: list[str] = []
        self._unweighted, self._most_nodes = options.unweighted, most_nodes()
        self._index: dict[str, int] = {}
        self._forward: _Weights = {}
        self._backward: _Weights = {}  # The pairs that were listed as j, i.
        self._labels: list[str] | None = None
        self._aliases: list[str] | None = None
        self._counts = _Counts()
        self._weights_have_names = False

    @property
    def ids(self) -> Collection[str]:
        """The ids of the nodes so far, in the order in which they were first named."""
        return self._index.keys()

    def weight_name(self) -> str | None:
        """The column or attribute that the user chose for the weights. Formats that name theirs must ask."""
        self._weights_have_names = True
        return None if self._unweighted else self.options.weights

    def node(self, label: str) -> None:
        """Add a node, unless it is there already or stands for nobody."""
        if label not in self.nobody:
            self._place(label)

    def _place(self, label: str) -> int:
        index = self._index.get(label)
        if index is None:
            index = self._index[label] = len(self._index)
            if index >= self._most_nodes:
                admit(index + 1)
        return index

    def edge(self, source: str, target: str, cell: str | None = None, line: int | None = None) -> None:
        """Add a listed pair, with its weight as written if it has one."""
        if source in self.nobody or target in self.nobody:
            self._counts.with_nobody += 1
            self.node(source)
            self.node(target)
        else:
            self._link([(self._place(source), self._place(target), cell, line)])

    def edges(self, labels: Iterable[str], pairs: Iterable[_Listed]) -> None:
        """Fill an empty builder with many pairs at once, whose ends are places among `labels`. None may be nobody."""
        for label in watched(labels):
            self._place(label)
        self._link(watched(pairs))

    def _link(self, pairs: Iterable[_Listed]) -> None:
        counts, forward, backward = self._counts, self._forward, self._backward
        for i, j, cell, line in pairs:
            if i == j:
                counts.loops += 1
                continue
            weights, pair = (forward, (i, j)) if i < j else (backward, (j, i))
            weight = self._weight(cell, line)
            if not weight:
                counts.zeros += 1
            elif pair in weights:
                counts.repeated += 1
                weights[pair] = self._merge(weights[pair], weight)
            else:
                weights[pair] = weight
        if len(forward) > MAX_EDGES or len(backward) > MAX_EDGES:
            admit(0, max(len(forward), len(backward)))

    def _weight(self, cell: str | None, line: int | None) -> Parts:
        if cell is None:
            self._counts.without_weight += 1
            return ONE
        self._counts.with_weight += 1
        if self._unweighted:
            return 0 if is_zero(cell) else ANSWERS.get(cell.casefold(), ONE)
        try:
            return self.numbers.parts(cell)
        except InputError as error:
            raise Refusal(f"{at(line)}{error}", "correct it", self.weights_remedy) from None

    def _merge(self, first: Parts, second: Parts) -> Parts:
        """The weight of a pair that is listed with both of these."""
        return max(first, second) if self._unweighted or self.repeats == "max" else first + second

    def entry(self, row: str, column: str, cell: str, line: int | None = None) -> None:
        """Add a cell of an adjacency matrix."""
        if cell in NO_LINK or is_zero(cell):
            return
        if cell in LINK or is_number(cell):
            self.edge(row, column, cell, line)
        elif row != column:  # On the diagonal, people write all kinds of things for "does not apply".
            if cell not in MISSING:
                raise Refusal(f"{at(line)}the entry {quote(cell)} is no number", "write a weight, or 0 for no link")
            self._counts.missing += 1

    def name(self, names: Mapping[str, str], relabel: bool = True) -> bool:
        """Give the nodes names if those tell them apart, and return whether they do.

        Ids and names both work afterwards. With `relabel`, the names are the ones shown.
        """
        ids = list(self._index)
        named = [" ".join(names.get(node, "").split()) or node for node in ids]
        if len(set(named)) < len(ids):
            if relabel:
                repeated = Counter(named).most_common(1)[0][0]
                self.remarks.append(f"labelled the nodes by id, since the name {quote(repeated)} repeats")
            return False
        self._labels, aliases = (named, ids) if relabel else (ids, named)
        # If "1" were one node's label and another's id, a list of ids would pick the wrong nodes in silence.
        place = {label: i for i, label in enumerate(self._labels)}
        if named != ids and all(place.get(alias, i) == i for i, alias in enumerate(aliases)):
            self._aliases = aliases
        elif named != ids and relabel:
            self.remarks.append("nodes go by their labels alone, since some ids are other nodes' labels")
        return True

    def renumber(self, ids: Mapping[str, str]) -> None:
        """Replace every node's id. The new ones must all differ."""
        self._index = {ids[old]: index for old, index in self._index.items()}

    def finish(self, how: str, objects: Mapping[str, Label] | None = None) -> Network:
        """The network, with a note that opens with `how`. `objects` has the labels that were not text, by text."""
        if not self._index:
            raise Refusal("the network has no nodes", "list at least one edge")
        if self.options.weights and not self._unweighted and not self._weights_have_names:
            raise Refusal("its weights have no name to choose by", "leave out --weights", IGNORE_WEIGHTS)
        merged = self._merge_directions()
        forward, backward, texts = self._forward, self._backward, self._labels or list(self._index)
        admit(len(texts), len(forward) + len(backward))
        labels = [objects.get(text, text) for text in texts] if objects else texts
        network = from_parts(labels, chain(forward, backward), chain(forward.values(), backward.values()))
        note = [
            f"{how}: {counted(network.nodes, 'node')}, {counted(network.edges, 'edge')}",
            *self.remarks,
            *self.options.ignored(self.heeded),
            *merged,
            *self._dropped(),
            *_lookalikes(texts),
        ]
        return replace(network, note="; ".join(note), _aliases=tuple(self._aliases) if self._aliases else None)

    def _merge_directions(self) -> list[str]:
        """Leave one weight for each pair that was listed both ways, and return remarks on all that was merged."""
        forward, backward = self._forward, self._backward
        mutual = forward.keys() & backward.keys()
        mirrored = self.repeats is None and all(forward[pair] == backward[pair] for pair in watched(mutual))
        for pair in watched(mutual):
            weight = backward.pop(pair)
            if not mirrored:
                forward[pair] = self._merge(forward[pair], weight)
        remarks, merging = [], "keeping the largest weight" if self.repeats == "max" else "adding weights"
        if self._unweighted:
            remarks, merging = ["ignored the weights"], "counted once"
        if self._counts.repeated:
            remarks.append(f"merged {counted(self._counts.repeated, 'repeated pair')}, {merging}")
        if mutual:
            both_ways = "counted once" if mirrored else merging
            remarks.append(f"merged {counted(len(mutual), 'pair')} listed both ways, {both_ways}")
        return remarks

    def _dropped(self) -> list[str]:
        """Remarks on the listed pairs that gave no edge, or no weight."""
        counts, remarks = self._counts, []
        if counts.loops:
            remarks.append(f"dropped {counted(counts.loops, 'self-loop')}")
        if counts.zeros:
            remarks.append(f"dropped {counted(counts.zeros, 'pair')} of weight 0")
        if counts.with_nobody:
            dropped = counted(counts.with_nobody, "such pair")
            remarks.append(
                f"took {listed(sorted(self.nobody))} for nobody, and dropped {dropped} (else use --nobody {NONE})"
            )
        if counts.missing:
            remarks.append(f"took {counted(counts.missing, 'missing value')} for no link")
        if not self._unweighted and counts.without_weight and counts.with_weight:
            remarks.append(f"took weight 1 for {counted(counts.without_weight, 'edge')} with none")
        return remarks


def _lookalikes(labels: list[str]) -> list[str]:
    """A remark on a label that looks like a missing value, or else on two that look like one another."""
    if missing := next((label for label in labels if label in MISSING), None):
        return [f"took {quote(missing)} for a node (else use --nobody {missing})"]
    seen: dict[str, str] = {}
    for label in watched(labels):
        key = unicodedata.normalize("NFKC", label).casefold().strip()
        first = seen.setdefault(re.sub(r"\.0*$", "", key) if "." in key else key, label)
        if first != label:
            return [f"kept {quote(first)} and {quote(label)} as different nodes"]
    return []
