"""The change that the chosen people get, as arguments of the command that is ranked."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from exactepi.batch import commands
from exactepi.batch.commands import Arguments
from exactepi.catalogue.descriptions import Command
from exactepi.networks.graphs import Network, positions
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import Label, locate
from exactepi.values.numbers import Numeric, choice, within

# Positions in the network, in order. The empty set stands for doing nothing.
People: TypeAlias = tuple[int, ...]
NOBODY: People = ()


@dataclass(frozen=True)
class Intervention:
    """The chosen people get the `values`, or if there are none, they are the ones infected at the start."""

    values: Mapping[str, Fraction]
    network: Network
    infected: tuple[Label, ...]  # At the start, if nothing is changed.
    traits: list[Hashable]  # All that tells each person from the others before the change, their contacts apart.

    def applied(self, arguments: Arguments, people: People) -> dict[str, Any]:
        """The arguments with the change made, in the table of agents, which overrides all else."""
        if people == NOBODY:
            return dict(arguments)
        chosen = [str(self.network.labels[position]) for position in people]
        table = {name: _by_own_label(column, self.network) for name, column in arguments.get("agents", {}).items()}
        for name, value in self.values.items():
            table[name] = table.get(name, {}) | dict.fromkeys(chosen, value)
        changed = {name: value for name, value in arguments.items() if name != "agents"}
        if not self.values:
            table.pop("infected", None)
            changed["infected"] = chosen
        return changed | {"agents": table} if table else changed


def read_intervention(
    command: Command, arguments: Arguments, values: str | Mapping[str, Numeric] | None, first_case: bool
) -> Intervention:
    """The intervention that a user asks for, refused if it could make no difference to this command."""
    if (values is None) != first_case:
        example = f"{next(iter(command.own_model.ranges))}=0"
        raise InputError(f"give either --set with the values that the chosen get, as in {example}, or --first-case")
    if arguments.get("fresh"):
        raise InputError("a ranking needs one network, and --fresh draws a new one for each run")
    if first_case and "initial" in arguments:
        raise InputError("--first-case and --initial both say who is sick at first; give one or the other")
    changes = {} if values is None else _read_values(command, values)
    unused = {option.name for option in command.ignored}
    for name in changes or ["infected"]:
        if name in unused:
            raise InputError(f"`{command.name}` does not use {quote(name)}, so every choice would give one answer")
    model = commands.build_model(command, arguments)
    start_matters = not first_case and "infected" not in unused and "initial" not in arguments
    return Intervention(changes, model.network, model.infected, _traits(command, arguments, model, start_matters))


def _read_values(command: Command, given: str | Mapping[str, Numeric]) -> dict[str, Fraction]:
    ranges = command.own_model.ranges
    pairs = list(given.items()) if isinstance(given, Mapping) else [_pair(part) for part in str(given).split(",")]
    values = {}
    for written, value in pairs:
        name = choice(written, "a name in --set", tuple(ranges))
        if name in values:
            raise InputError(f"--set gives {name} twice")
        values[name] = within(value, f"{name} in --set", ranges[name])
    if not values:
        raise InputError("--set is empty")
    return values


def _pair(text: str) -> tuple[str, Numeric]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set takes NAME=VALUE, not {quote(text)}")
    return name.strip(), value


def _traits(command: Command, arguments: Arguments, model: Any, start_matters: bool) -> list[Hashable]:
    """Each person's own values, from the model's attributes of the same names, and whether they start infected."""
    labels = model.network.labels
    infected = set(model.infected) if start_matters else set()
    columns: list[list[Hashable]] = [[label in infected for label in labels]]
    for option in command.own_model.options:
        if option.is_word(arguments.get(option.name)):  # It is drawn at random, except where the table gives it.
            own = _by_own_label(arguments.get("agents", {}).get(option.name, {}), model.network)
            columns.append([own.get(str(label)) for label in labels])
        elif option.interval and isinstance(values := getattr(model, option.name), Mapping):
            columns.append([values[label] for label in labels])
    return list(zip(*columns, strict=True))


def _by_own_label(column: Mapping[str, Hashable], network: Network) -> dict[str, Hashable]:
    """A column of the table of agents, by the network's labels, although the table may name someone by an alias."""
    known = positions(network)
    return {str(network.labels[locate(label, known, "the table of agents")]): x for label, x in column.items()}
