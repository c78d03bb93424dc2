"""A value for each agent of a network, from what is given for all and from a table that overrides it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from exactepi.networks.graphs import Network, positions
from exactepi.networks.protocols import AgentTable
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import ByLabel, Label, Labels, PerAgent, ValuesByLabel, infected_set, labelled, locate
from exactepi.values.numbers import elements, within


@dataclass(frozen=True)
class Agents:
    """A table of agents, placed on a network. `ranges` gives the interval of each of the model's parameters."""

    network: Network
    ranges: Mapping[str, str]
    columns: Mapping[str, Mapping[int, Fraction | bool]]

    def values(self, name: str, given: PerAgent | None) -> tuple[Fraction, ...] | None:
        """Return one parameter in the network's order, or None if neither `given` nor the table has it."""
        overrides = self.columns.get(name, {})
        if given is None and not overrides:
            return None
        values = self._spread(name, given)
        for position, value in overrides.items():
            values[position] = Fraction(value)
        known = tuple(value for value in values if value is not None)
        if len(known) < len(values):
            label = self.network.labels[values.index(None)]
            raise InputError(f"agent {quote(label)} has no {name}; give it one, or give a common value")
        return known

    def infected(self, given: Labels | None) -> frozenset[int]:
        """Return those in `given` and those whom the table marks, less those it clears. By default, the first node."""
        marked = self.columns.get("infected", {})
        listed = frozenset() if given is None and any(marked.values()) else infected_set(given, positions(self.network))
        start = frozenset(i for i in listed | marked.keys() if marked.get(i, True))
        if marked and not start:
            raise InputError("the table of agents leaves nobody infected; mark someone in it, or give --infected")
        return start

    def _spread(self, name: str, given: PerAgent | None) -> list[Fraction | None]:
        n, interval = self.network.nodes, self.ranges[name]
        if isinstance(given, ValuesByLabel):
            items = labelled(given)
            places = _places((label for label, _ in items), self.network, name)
            values: list[Fraction | None] = [None] * n
            for position, (label, value) in zip(places, items, strict=True):
                values[position] = within(value, f"{name} of agent {quote(label)}", interval)
            return values
        if isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "ndim", None) != 0:
            values = [within(value, name, interval) for value in elements(given)]
            if len(values) != n:
                raise InputError(f"{name} has {len(values)} values for {n} agents")
            return values
        return [None if given is None else within(given, name, interval)] * n


def read_agents(
    table: AgentTable, ranges: Mapping[str, str], network: Network | None = None
) -> dict[str, dict[str, Fraction | bool]]:
    """Return each column's values by label.

    That is a table of agents too, and names no file, so a sweep can save it.
    """
    from exactepi.networks.reading import agents  # Start-up must not wait for the readers.

    return agents.read_agents(table, ranges, network)


def place_agents(table: AgentTable | None, ranges: Mapping[str, str], network: Network) -> Agents:
    """Read a table of agents, if there is one, and match its rows to the network's nodes."""
    columns = {} if table is None else read_agents(table, ranges, network)
    placed = {
        name: dict(zip(_places(column, network, "the table of agents"), column.values(), strict=True))
        for name, column in columns.items()
    }
    return Agents(network, ranges, placed)


def _places(labels: Iterable[Label], network: Network, name: str) -> list[int]:
    found: dict[int, Label] = {}
    for label in labels:
        position = locate(label, positions(network), name)
        if position in found:
            raise InputError(f"{name} gives one agent twice, as {quote(found[position])} and {quote(label)}")
        found[position] = label
    return list(found)


def common(values: tuple[Fraction, ...] | None) -> Fraction | None:
    """Return the one value that all agents have, or None if they differ."""
    return values[0] if values and values.count(values[0]) == len(values) else None


def by_agent(values: tuple[Fraction, ...], network: Network) -> Fraction | ByLabel[Fraction]:
    """Return a parameter as it is shown and saved: one number if all agents share it."""
    shared = common(values)
    return ByLabel(network.labels, values) if shared is None else shared
