"""The work of each cell of a sweep, in a form that can be saved, sent to another machine, and recognised again."""

import contextlib
import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from enumeration.sis.rules import RULES, Game
from enumeration.sis.stage.elimination import limits
from exactepi.batch.commands import Arguments
from exactepi.batch.loading import FRACTIONS
from exactepi.networks import sources
from exactepi.networks.agents import read_agents
from exactepi.networks.graphs import Network
from exactepi.output.codec import encode_input
from exactepi.process import inputs as process
from exactepi.sis import inputs as sis
from exactepi.values.errors import InputError
from exactepi.values.numbers import choice, exact, within
from exactepi.values.version import VERSION

# These see the costs only through the strategy played, so most cells of a grid of costs repeat one another.
_BY_PLAY = ("sis reproduction", "sis eradication", "sis after", "sis simulate")
_COSTS = ("c0", "c1", "c2")


def portable(command: str, arguments: Arguments) -> dict[str, object]:
    """The fixed arguments as plain values, with every file read."""
    game = command.startswith("sis ")
    fixed: dict[str, object] = {}
    one_network = arguments.get("network") is not None and not arguments.get("fresh")
    graph = sources.network(arguments["network"]) if one_network else None
    for name, value in arguments.items():
        if value is None:
            continue
        if name == "network":
            fixed[name] = value if graph is None else graph
        elif name == "agents":
            fixed[name] = read_agents(value, sis.RANGES if game else process.RANGES, graph)
        elif name == "claims":
            from exactepi.theory.claims import saved_claims  # It loads SymPy.

            if claims := saved_claims(value, "sis" if game else "process"):
                fixed[name] = claims
        elif name in FRACTIONS:
            fixed[name] = _numbers(name, value)
        elif name == "infected" and isinstance(value, Iterable) and not isinstance(value, str):
            fixed[name] = sorted(map(str, value))
        else:
            fixed[name] = value if isinstance(value, int | Mapping | Network) else str(value)
    return fixed


def _numbers(name: str, value: object) -> Fraction | dict[object, Fraction] | list[Fraction]:
    """One for all, or one for each agent, by label or in order."""
    if hasattr(value, "items"):
        return {label: exact(x, name) for label, x in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", None) != 0:
        return [exact(x, name) for x in value]
    return exact(value, name)


def keys(command: str, fixed: Mapping[str, object], points: Sequence[Mapping[str, str]]) -> list[str]:
    """Equal for cells that are bound to have equal answers, in this sweep or in an earlier run of it."""
    stamp = _digest([VERSION, command, encode_input(_without(fixed, "timeout"))])
    return [_digest([stamp, _work(command, fixed, point)]) for point in points]


def _work(command: str, fixed: Mapping[str, object], point: Mapping[str, str]) -> object:
    given = {"c0": 1, "undecided": "sick-isolate", **fixed, **point}
    if command in _BY_PLAY and "agents" not in given:
        with contextlib.suppress(InputError):  # Costs that are missing, bad or personal are not grouped.
            c0, c1, c2 = (within(given.get(name), name, sis.RANGES[name]) for name in _COSTS)
            play = limits(Game(0, (), c0, c1, c2, choice(given["undecided"], "undecided", RULES)))
            return play, _without(point, *_COSTS, "undecided")
    return point


def _without(mapping: Mapping[str, object], *names: str) -> dict[str, object]:
    return {name: value for name, value in mapping.items() if name not in names}


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]
