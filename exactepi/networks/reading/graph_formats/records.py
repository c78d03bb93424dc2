"""Nodes and edges with named attributes, as GraphML, GEXF, GML, DOT and JSON all have them."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from exactepi.networks.limits import admit, watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import IGNORE_WEIGHTS, Refusal, listed
from exactepi.networks.reading.weights import is_number
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

Attributes = dict[str, str]  # By name, in lower case.
_BOOKKEEPING = frozenset(["id", "key", "networkx_key", "source", "target", "index", "suid"])


class _Link(NamedTuple):
    source: str
    target: str
    attributes: Attributes


@dataclass
class Records:
    """Nodes and edges as a file has them. `defaults` are edges' attributes, and `groups` boxes around nodes."""

    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[_Link] = field(default_factory=list)
    defaults: Attributes = field(default_factory=dict)
    groups: set[str] = field(default_factory=set)
    twice: list[str] = field(default_factory=list)

    def node(self, name: str | None, attributes: Attributes) -> None:
        """Add a node, or replace one that was declared before."""
        if name is None:
            raise Refusal("has a node with no id", "give every node an id")
        if name in self.nodes:
            self.twice.append(name)
        self.nodes[name] = attributes
        admit(len(self.nodes) - len(self.groups))

    def edge(self, source: str | None, target: str | None, attributes: Attributes) -> None:
        """Add an edge, which must have both its ends."""
        if source is None or target is None:
            raise Refusal("has an edge with no source or no target", "give it both", "delete it")
        self.edges.append(_Link(source, target, attributes))


def fill(records: Records, builder: Builder, naming: tuple[str, ...], relabel: bool = True) -> str:
    """Fill the builder from the records, and return how they were read.

    `naming` has the attributes that may name the nodes, the best first. With `relabel`, the names become the labels.
    """
    linked = {end for edge in watched(records.edges) for end in (edge.source, edge.target)}
    nodes = {name: node for name, node in records.nodes.items() if name in linked or name not in records.groups}
    for name in watched(nodes):
        builder.node(name)
    weight = _weight_attribute(records, builder)
    for source, target, attributes in watched(records.edges):
        cell = attributes.get(weight, records.defaults.get(weight)) if weight else None
        builder.edge(source, target, cell or None)
    if groups := len(records.nodes) - len(nodes):
        builder.remarks.append(f"dropped {counted(groups, 'group')}, and kept the members")
    if records.twice:
        builder.remarks.append(f"merged the nodes declared twice: {listed(records.twice)}")
    if nodes and (undeclared := sorted(linked - nodes.keys())):
        builder.remarks.append(f"added the undeclared {listed(undeclared)}")
    named = _name_nodes(nodes, naming, builder, relabel)
    weights = f"weights from {quote(weight)}" if weight else "unweighted"
    return f"(labels from {named if relabel and named else 'id'}, {weights})"


def _name_nodes(
    nodes: Mapping[str, Attributes], naming: tuple[str, ...], builder: Builder, relabel: bool
) -> str | None:
    """Name the nodes by the attribute that tells most of them apart, and return it. Failing that, trim their ids."""
    distinct = {key: len({node.get(key, "") for node in nodes.values()} - {""}) for key in naming}
    best = max(naming, key=distinct.__getitem__, default=None)
    if best and distinct[best] and builder.name({name: node.get(best, "") for name, node in nodes.items()}, relabel):
        return best
    trimmed = {name: name.strip() for name in builder.ids}
    if len(set(trimmed.values())) == len(trimmed) and any(name != label for name, label in trimmed.items()):
        builder.name(trimmed)
    return None


def _weight_attribute(records: Records, builder: Builder) -> str | None:
    values = dict(records.defaults)
    for edge in watched(records.edges):
        values.update(edge.attributes)
    numeric = [name for name, value in values.items() if name not in _BOOKKEEPING and is_number(value)]
    wanted, columns = builder.weight_name(), builder.options.columns
    if not wanted and columns:
        builder.heeded.add("columns")
        wanted = next((name for name in columns if name.lower() not in ("source", "target")), None)
    if wanted and wanted.lower() not in values:
        choice = f"choose one of {listed(numeric)} with --weights" if numeric else IGNORE_WEIGHTS
        raise Refusal(f"no edge has the attribute {quote(wanted)}", choice)
    usual = None if columns else next((name for name in ("weight", "value") if name in values), None)
    weight = wanted.lower() if wanted else usual
    if (unused := [name for name in numeric if name != weight]) and not builder.options.unweighted:
        builder.remarks.append(f"ignored the edges' {listed(unused)} (else use --weights {shlex.quote(unused[0])})")
    return weight
