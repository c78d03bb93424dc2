"""The work of each cell of a sweep, in a form that can be saved, sent to another machine, and recognised again."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from pkgutil import resolve_name
from typing import Any

from exactepi.batch.commands import Arguments
from exactepi.catalogue.descriptions import Command, Kind, Model
from exactepi.networks import sources
from exactepi.networks.agents import read_agents
from exactepi.networks.graphs import MAX_NODES, Network, complete, positions
from exactepi.output.codec import encode_input
from exactepi.values.labels import ValuesByLabel, infected_set, labelled
from exactepi.values.numbers import elements, exact, whole
from exactepi.values.version import VERSION


def portable(command: Command, arguments: Arguments) -> dict[str, Any]:
    """The fixed arguments as plain values, with every file read."""
    given = {name: value for name, value in arguments.items() if value is not None}
    graph = None
    if "network" in given and not given.get("fresh"):
        graph = given["network"] = sources.network(given["network"])
    elif "n" in given and isinstance(given.get("infected"), ValuesByLabel):
        graph = complete(whole(given["n"], "n", 1, MAX_NODES))
    fixed: dict[str, Any] = {}
    for name, value in given.items():
        option = command.option(name)
        kind = option.kind if option and not option.is_word(value) else Kind.PLAIN
        fixed[name] = _plain(value, kind, name, command.own_model, graph)
    if not fixed.get("claims"):
        fixed.pop("claims", None)
    return fixed


def _plain(value: Any, kind: Kind, name: str, model: Model, graph: Network | None) -> object:
    if kind is Kind.AGENTS:
        return read_agents(value, model.ranges, graph)
    if kind is Kind.CLAIMS:
        from exactepi.theory.claims import saved_claims  # It loads SymPy.

        return saved_claims(value, model.name)  # type: ignore[arg-type]
    if kind is Kind.FRACTION:
        return _numbers(name, value)
    if kind is Kind.LABELS and hasattr(value, "items") and graph is not None:  # It may hold yes or no by label.
        return sorted(str(graph.labels[i]) for i in infected_set(value, positions(graph)))
    if isinstance(value, int | Mapping | Network):
        return value
    if kind is Kind.LABELS and isinstance(value, Iterable) and not isinstance(value, str):
        return sorted(map(str, value))
    return str(value)


def _numbers(name: str, value: object) -> Fraction | dict[object, Fraction] | list[Fraction]:
    """One number for all agents, or one for each, by label or in order."""
    if isinstance(value, ValuesByLabel):
        return {label: exact(x, name) for label, x in labelled(value)}
    if isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", None) != 0:
        return [exact(x, name) for x in elements(value)]
    return exact(value, name)


def keys(command: Command, fixed: Arguments, points: Sequence[Mapping[str, str]]) -> list[str]:
    """A key for each point. Two are equal only if their answers must be, in this sweep or an earlier run of it."""
    stamp = stamp_of(command, fixed)
    if command.cell_key is None:
        return [digest([stamp, point]) for point in points]
    cell_key = resolve_name(command.cell_key)
    return [digest([stamp, cell_key(fixed, point)]) for point in points]


def stamp_of(command: Command, arguments: Arguments) -> str:
    """A key for one call in this version. The timeout is left out, so that a second run may allow more."""
    deciding = {name: value for name, value in arguments.items() if name != "timeout"}
    return digest([VERSION, command.name, encode_input(deciding)])


def digest(value: object) -> str:
    """A short hash of JSON values."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]
