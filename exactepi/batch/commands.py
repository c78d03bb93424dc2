"""Every command as a public call. The command line, sweeps and saved results all run through this table."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, TypeAlias

from exactepi.networks import graphs, sources
from exactepi.networks.protocols import NetworkLike
from exactepi.results.base import Result
from exactepi.results.network import NetworkSummary
from exactepi.values.errors import InputError, quote

# By name, as they come from a command line or a file. The call that takes each one validates it.
Arguments: TypeAlias = Mapping[str, Any]

PROCESS, GAME = "exactepi:Process", "exactepi:SISGame"


@dataclass(frozen=True)
class Command:
    """Names to import on use: the call, the model that is its first argument if it has one, and the result."""

    call: str
    model: str | None
    result: str

    @property
    def result_type(self) -> type[Result]:
        return resolve_name(f"exactepi.results.{self.result}")

    @property
    def model_parameters(self) -> dict[str, inspect.Parameter]:
        return dict(inspect.signature(resolve_name(self.model)).parameters) if self.model else {}

    @property
    def parameters(self) -> dict[str, inspect.Parameter]:
        own = list(inspect.signature(resolve_name(self.call)).parameters.items())[bool(self.model) :]
        return self.model_parameters | dict(own)


COMMANDS = {
    "verify": Command("exactepi:verify", PROCESS, "report:Report"),
    "derive": Command("exactepi.verification.every_n.derive:derive", None, "derivation:Derivation"),
    "phases": Command("exactepi.verification.process.phases:phases", None, "phases:Phases"),
    "limit": Command(f"{PROCESS}.limit", PROCESS, "distribution:Distribution"),
    "after": Command(f"{PROCESS}.after", PROCESS, "distribution:Distribution"),
    "trace": Command(f"{PROCESS}.trace", PROCESS, "process:Trace"),
    "nash": Command(f"{PROCESS}.nash", PROCESS, "process:Nash"),
    "extinction": Command(f"{PROCESS}.extinction", PROCESS, "process:Extinction"),
    "thresholds": Command("exactepi:thresholds", None, "thresholds:Thresholds"),
    "table": Command("exactepi:table", None, "ranges:RangeTable"),
    "simulate": Command(f"{PROCESS}.simulate", PROCESS, "distribution:Distribution"),
    "sweep": Command("exactepi:sweep", None, "sweep:Sweep"),
    "sis equilibrium": Command(f"{GAME}.equilibrium", GAME, "sis.stage:Equilibrium"),
    "sis anarchy": Command(f"{GAME}.anarchy", GAME, "sis.stage:Anarchy"),
    "sis reproduction": Command(f"{GAME}.reproduction", GAME, "sis.chain:Reproduction"),
    "sis eradication": Command(f"{GAME}.eradication", GAME, "sis.chain:Eradication"),
    "sis after": Command(f"{GAME}.after", GAME, "distribution:Distribution"),
    "sis empathy": Command(f"{GAME}.empathy", GAME, "sis.chain:Empathy"),
    "sis bounds": Command(f"{GAME}.bounds", GAME, "sis.numbers:Bounds"),
    "sis verify": Command("exactepi:verify", GAME, "report:Report"),
    "sis simulate": Command(f"{GAME}.simulate", GAME, "sis.simulation:Simulation"),
    "sis export": Command(f"{GAME}.export", GAME, "sis.export:Export"),
    "sis sweep": Command("exactepi:sweep", None, "sweep:Sweep"),
    "reproduce": Command("exactepi:reproduce", None, "papers:Reproduced"),
    "check": Command("exactepi.batch.regression:check_documents", None, "recheck:Recheck"),
    "network": Command("exactepi.batch.commands:summarise", None, "network:NetworkSummary"),
}


def check_arguments(name: str, arguments: Arguments) -> None:
    parameters = COMMANDS[name].parameters
    open_ended = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    if not open_ended and (unknown := sorted(arguments.keys() - parameters.keys())):
        raise InputError(f"`{name}` takes no {quote(unknown[0])}")
    for key, parameter in parameters.items():
        if (
            parameter.default is parameter.empty
            and parameter.kind is not parameter.VAR_KEYWORD
            and key not in arguments
        ):
            raise InputError(f"`{name}` needs {'-' if len(key) == 1 else '--'}{key}")


def run(name: str, arguments: Arguments) -> Result:
    """Split the arguments between the model and the call, and make the call."""
    check_arguments(name, arguments)
    command, rest = COMMANDS[name], dict(arguments)
    of_model = {key: rest.pop(key) for key in command.model_parameters if key in rest}
    return resolve_name(command.call)(*[resolve_name(command.model)(**of_model)] if command.model else [], **rest)


def summarise(network: NetworkLike) -> NetworkSummary:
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
