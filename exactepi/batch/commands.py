"""Make the Python call that a command stands for. The command line, sweeps and `check` all come through here."""

import inspect
from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any, TypeAlias

from exactepi.catalogue.commands import COMMANDS
from exactepi.catalogue.descriptions import Command, ImportPath
from exactepi.networks import graphs, sources
from exactepi.networks.protocols import NetworkLike
from exactepi.results.base import Result
from exactepi.results.network import NetworkSummary
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import choice

# By name, as they come from a command line or a file. The call that takes each one validates it.
Arguments: TypeAlias = Mapping[str, Any]
Parameters: TypeAlias = dict[str, inspect.Parameter]


def parameters(command: Command) -> Parameters:
    """The parameters of the command's model, if it takes one, and then those of its call."""
    own = list(_parameters_of(command.call).items())
    if command.takes_model:
        del own[0]
    return _model_parameters(command) | dict(own)


def check_arguments(command: Command, arguments: Arguments) -> None:
    """Refuse an argument that the command does not take, or the lack of one that it needs."""
    known = parameters(command)
    named = {name: each for name, each in known.items() if each.kind is not each.VAR_KEYWORD}
    unknown = sorted(arguments.keys() - named.keys())
    if unknown and len(named) == len(known):
        raise InputError(f"`{command.name}` takes no {quote(unknown[0])}")
    for name, parameter in named.items():
        if parameter.default is parameter.empty and name not in arguments:
            option = command.option(name)
            raise InputError(f"`{command.name}` needs {option.flag if option else quote(name)}")


def run(name: str, arguments: Arguments) -> Result:
    """The result of a command. Its arguments are split between the model and the call."""
    command = COMMANDS[name]
    check_arguments(command, arguments)
    call = resolve_name(command.call)
    if not command.takes_model:
        return call(**arguments)
    of_model = _model_parameters(command)
    own = {key: value for key, value in arguments.items() if key not in of_model}
    return call(build_model(command, arguments), **own)


def build_model(command: Command, arguments: Arguments) -> Any:
    """The model that a command works on, from those of the arguments that are the model's."""
    given = {key: arguments[key] for key in _model_parameters(command) if key in arguments}
    return resolve_name(command.own_model.public_class)(**given)


def read_command(name: str, allowed: list[Command], role: str) -> Command:
    """The allowed command of this name. A refusal lists only those of the model that the name points to."""
    group, _, word = str(name).rpartition(" ")
    of_group = {command.word: command for command in allowed if command.name == f"{group} {command.word}".strip()}
    choices = of_group or {command.name: command for command in allowed}
    return choices[choice(word if of_group else name, role, tuple(choices))]


def _model_parameters(command: Command) -> Parameters:
    return _parameters_of(command.own_model.public_class) if command.takes_model else {}


def _parameters_of(call: ImportPath) -> Parameters:
    return dict(inspect.signature(resolve_name(call)).parameters)


def summarise(network: NetworkLike) -> NetworkSummary:
    """What a network holds, and how its file was read."""
    graph = sources.network(network)
    return NetworkSummary(
        command="network",
        input={"network": graph},
        nodes=graph.nodes,
        edges=graph.edges,
        labels=graph.labels,
        isolated=graphs.degrees(graph).count(0),
        weighted=graphs.is_weighted(graph),
        notes=(graph.note,) if graph.note else (),
    )
