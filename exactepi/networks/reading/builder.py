"""Collects nodes and listed pairs from any format, merges them, and says what it merged or dropped."""

import operator
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction

from exactepi.networks.graphs import MAX_EDGES, ONE, Network, assemble
from exactepi.networks.limits import admit, most_nodes, watched
from exactepi.networks.options import NONE, Options
from exactepi.networks.reading.refusals import Refusal, at
from exactepi.networks.reading.weights import MISSING, WEIGHTS, NumberReader, is_number, is_zero
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import Label
from exactepi.values.numbers import counted

ZERO = Fraction(0)
IGNORE_WEIGHTS = f"ignore the weights with --weights {NONE}"
NO_LINK = frozenset(["", "0", "-", "–", "—", ".", "FALSE", "False", "false"])
LINK = frozenset(["TRUE", "True", "true"])


def listed(names: Collection[str]) -> str:
    shown = ", ".join(quote(name) for name in list(names)[:4])
    return shown if len(names) <= 4 else f"{shown} and {len(names) - 4:,} more"


class Builder:
    """Nodes are known by their ids in the file until `finish`.

    `repeats` is "sum", "max", or None: sum, except that a pair written alike in both directions counts once.
    `nobody` holds the ids that stand for no node.
    """

    def __init__(self, options: Options) -> None:
        self.options, self.repeats = options, options.repeats
        self.nobody = frozenset(options.nobody or ()) - {NONE}
        self.numbers = NumberReader("the weight", WEIGHTS)
        self.remarks: list[str] = []
        self._unweighted, self._most = options.unweighted, most_nodes()
        self._index: dict[str, int] = {}
        # Both are keyed by (i, j) with i < j. The second holds the pairs that were listed as j, i.
        self._arcs: tuple[dict[tuple[int, int], Fraction], ...] = {}, {}
        self._labels: list[str] | None = None
        self._aliases: list[str] | None = None
        self._loops = self._zeros = self._repeated = self._bare = self._listed = self._vacant = self._missing = 0
        self._weights_have_names = False

    @property
    def ids(self) -> Collection[str]:
        return self._index.keys()

    def weight_name(self) -> str | None:
        """The column or attribute that the user chose for the weights. Formats that name theirs must ask."""
        self._weights_have_names = True
        return None if self._unweighted else self.options.weights

    def node(self, label: str) -> None:
        if label not in self.nobody:
            self._place(label)

    def _place(self, label: str) -> int:
        index = self._index.get(label)
        if index is None:
            index = self._index[label] = len(self._index)
            if index >= self._most:
                admit(index + 1)
        return index

    def edge(self, source: str, target: str, cell: str | None = None, line: int | None = None) -> None:
        """A listed pair, with its weight as written if it has one."""
        if source in self.nobody or target in self.nobody:
            self._vacant += 1
            self.node(source)
            self.node(target)
            return
        i, j = self._place(source), self._place(target)
        self._listed += 1
        if i == j:
            self._loops += 1
            return
        arcs, arc = (self._arcs[0], (i, j)) if i < j else (self._arcs[1], (j, i))
        weight = self._weight(cell, line)
        if not weight:
            self._zeros += 1
        elif arc in arcs:
            self._repeated += 1
            arcs[arc] = max(arcs[arc], weight) if self.repeats == "max" else arcs[arc] + weight
        else:
            arcs[arc] = weight
            if len(arcs) > MAX_EDGES:
                admit(0, len(arcs))

    def _weight(self, cell: str | None, line: int | None) -> Fraction:
        if cell is None:
            self._bare += 1
            return ONE
        if self._unweighted:
            return ZERO if is_zero(cell) else ONE
        try:
            return self.numbers.read(cell)
        except InputError as error:
            raise Refusal(f"{at(line)}{error}", "correct it", IGNORE_WEIGHTS) from None

    def entry(self, row: str, column: str, cell: str, line: int | None = None) -> None:
        """A cell of an adjacency matrix."""
        if cell in NO_LINK or is_zero(cell):
            return
        if cell in LINK or is_number(cell):
            self.edge(row, column, "1" if cell in LINK else cell, line)
        elif row != column:  # On the diagonal, people write all kinds of things for "does not apply".
            if cell not in MISSING:
                raise Refusal(f"{at(line)}the entry {quote(cell)} is no number", "write a weight, or 0 for no link")
            self._missing += 1

    def name(self, names: Mapping[str, str], relabel: bool = True) -> bool:
        """Give the nodes names, if they tell them apart. Ids and names both work; `relabel` shows the names."""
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

    def finish(self, how: str, objects: Mapping[str, Label] | None = None) -> Network:
        """`how` opens the note. `objects` are the labels that were not text, by their text."""
        if not self._index:
            raise Refusal("the network has no nodes", "list at least one edge")
        if self.options.weights and not self._unweighted and not self._weights_have_names:
            raise Refusal("its weights have no name to choose by", "leave out --weights", IGNORE_WEIGHTS)
        forward, backward = self._arcs
        mutual, weights = forward.keys() & backward.keys(), forward | backward
        admit(len(self._index), len(weights))
        mirrored = self.repeats is None and all(forward[pair] == backward[pair] for pair in watched(mutual))
        merging = "keeping the largest weight" if self.repeats == "max" else "adding weights"
        if self._unweighted:
            weights, merging = dict.fromkeys(weights, ONE), "counted once"
        elif not mirrored:
            merge = max if self.repeats == "max" else operator.add
            weights.update({pair: merge(forward[pair], backward[pair]) for pair in watched(mutual)})
        both_ways = "counted once" if mirrored else merging
        done = {
            "ignored the weights": self._unweighted,
            f"merged {counted(self._repeated, 'repeated pair')}, {merging}": self._repeated,
            f"merged {counted(len(mutual), 'pair')} listed both ways, {both_ways}": mutual,
            f"dropped {counted(self._loops, 'self-loop')}": self._loops,
            f"dropped {counted(self._zeros, 'pair')} of weight 0": self._zeros,
            f"took {listed(sorted(self.nobody))} for nobody, and dropped {counted(self._vacant, 'such pair')} "
            f"(else use --nobody {NONE})": self._vacant,
            f"took {counted(self._missing, 'missing value')} for no link": self._missing,
            f"took weight 1 for {counted(self._bare, 'edge')} with none": not self._unweighted
            and 0 < self._bare < self._listed - self._loops,
        }
        texts = self._labels or list(self._index)
        size = f"{counted(len(texts), 'node')}, {counted(len(weights), 'edge')}"
        parts = [f"{how}: {size}", *self.remarks, *(text for text, did in done.items() if did), *_lookalikes(texts)]
        network = assemble([objects.get(text, text) for text in texts] if objects else texts, weights, "; ".join(parts))
        return replace(network, _aliases=tuple(self._aliases)) if self._aliases else network


def _lookalikes(labels: list[str]) -> list[str]:
    if missing := next((label for label in labels if label in MISSING), None):
        return [f"took {quote(missing)} for a node (else use --nobody {missing})"]
    seen: dict[str, str] = {}
    for label in watched(labels):
        key = unicodedata.normalize("NFKC", label).casefold().strip()
        first = seen.setdefault(re.sub(r"\.0*$", "", key) if "." in key else key, label)
        if first != label:
            return [f"kept {quote(first)} and {quote(label)} as different nodes"]
    return []
