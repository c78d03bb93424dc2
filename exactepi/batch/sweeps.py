"""One command over a grid of parameters."""

import contextlib
import hashlib
import json
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from enumeration.budget import Budget
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import limits
from exactepi.batch import commands
from exactepi.batch.grids import read_grid
from exactepi.batch.journal import open_journal
from exactepi.batch.loading import FRACTIONS
from exactepi.networks import graphs, sources
from exactepi.networks.reading.agents import read_agents
from exactepi.output import codec
from exactepi.process.inputs import RANGES
from exactepi.results.report import Check
from exactepi.results.sweep import Cell, Disagreement, Sweep, count_verdicts
from exactepi.running import work
from exactepi.running.workers import read_workers
from exactepi.sis.inputs import read_setup
from exactepi.values.errors import ExactEpiError, InputError, quote
from exactepi.values.numbers import Numeric, choice, exact
from exactepi.values.quantities import Quantity
from exactepi.values.version import VERSION

PROCESS_COMMANDS = ("verify", "limit", "after", "thresholds", "extinction", "simulate")
SIS_COMMANDS = (
    "equilibrium",
    "anarchy",
    "reproduction",
    "eradication",
    "after",
    "bounds",
    "empathy",
    "verify",
    "simulate",
)
# These see the costs only through the strategy played, so most cells of a grid of costs repeat one another.
_BY_PLAY = ("sis reproduction", "sis eradication", "sis after", "sis simulate")
_COSTS = ("c0", "c1", "c2", "undecided")


@dataclass(frozen=True)
class _Answer:
    """What a cell keeps of its result. Of a check that holds, that is the verdict alone."""

    values: dict[str, Quantity]
    checks: tuple[Check, ...] = ()
    shortfall: str | None = None


def sweep(
    command: str,
    grid: Mapping[str, Any],
    *,
    quantities: str | Iterable[str] | None = None,
    jobs: Numeric = 1,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    **arguments: Any,
) -> Sweep:
    """Run one command at every point of a grid of parameters.

    Parameters
    ----------
    command
        Its name on the command line, such as "limit" or "sis simulate".
    grid
        For each swept parameter, a list of values, or text such as "0.1,0.5" or "0:1:0.02".
    quantities
        The names of the numbers to keep. By default all.
    jobs
        Processes to use on this machine.
    scheduler
        The address of a Dask cluster to use instead.
    journal
        A file to which finished cells are appended. Those found there are not computed again.
    **arguments
        The other arguments of the model and the call, held fixed. A ``timeout`` is for each cell.

    Returns
    -------
    Sweep
        A row for each point. A cell that fails has an ``error``, and does not stop the others.

    Examples
    --------
    >>> import exactepi
    >>> cells = exactepi.sweep("limit", {"tau": "0.3:0.5:0.1"}, n=5, a=0).rows
    >>> [(cell.parameters["tau"], str(cell.values["P(1)"])) for cell in cells]
    [('0.3', '2/5'), ('0.4', '3/5'), ('0.5', '4/5')]
    """
    command = read_command(command)
    axes, fixed, workers = read_grid(grid), _portable(arguments), read_workers(jobs, scheduler)
    if both := axes.keys() & fixed.keys():
        raise InputError(f"{min(both)} is both swept and fixed")
    commands.check_arguments(command, fixed | axes)
    wanted = [name.strip() for name in (quantities.split(",") if isinstance(quantities, str) else quantities or ())]
    given = {"command": command, "grid": axes, **({"quantities": wanted} if wanted else {}), **fixed}
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    stamp = _digest([VERSION, command, codec.encode_input(_without(fixed, "timeout"))])
    keys = [_digest([stamp, _work(command, fixed, point)]) for point in points]
    answers: dict[str, _Answer | Exception] = {}
    with open_journal(journal) as log:
        for key in log.known.keys() & keys:
            with contextlib.suppress(KeyError, TypeError, ValueError, AttributeError):
                answers[key] = codec.decode_fields(_Answer, log.known[key])
        todo = list({key: point for key, point in zip(keys, points, strict=True) if key not in answers}.items())
        total, budget = len(set(keys)), Budget(report=work.reporter.get())
        budget.status = lambda: f"{len(answers):,} of {total:,} distinct cells"
        tasks = [(command, fixed | point) for _, point in todo]
        with contextlib.closing(workers.each(_answer, tasks, budget)) as finished:
            for index, answer in finished:
                answers[todo[index][0]] = answer
                if isinstance(answer, _Answer) and not answer.shortfall:
                    log.add(todo[index][0], codec.encode_fields(answer))
    return _collect(given, points, [answers[key] for key in keys])


def read_command(name: str) -> str:
    game = str(name).startswith("sis ")
    return "sis " * game + choice(
        str(name).removeprefix("sis "), "the command to sweep", SIS_COMMANDS if game else PROCESS_COMMANDS
    )


def _answer(command: str, arguments: dict[str, Any]) -> _Answer:
    with work.stage(None):  # The sweep's own progress stays on show.
        result = commands.run(command, arguments)
    checks = (replace(c, values=tuple(v for v in c.values if not v.agrees)) for c in getattr(result, "checks", ()))
    return _Answer(result._numbers(), tuple(checks), result.shortfall)


def _collect(given: dict[str, Any], points: list[dict[str, str]], answers: list[_Answer | Exception]) -> Sweep:
    if all(isinstance(answer, InputError) for answer in answers):
        raise answers[0]  # type: ignore[misc]
    names = dict.fromkeys(name for answer in answers if isinstance(answer, _Answer) for name in answer.values)
    if names and (unknown := [name for name in given.get("quantities", ()) if name not in names]):
        raise InputError(f"there is no quantity {quote(unknown[0])}; there are {', '.join(list(names)[:12])}")
    judged, rows, disagreements = given["command"].endswith("verify"), [], []
    failures: dict[bool, list[Cell]] = defaultdict(list)
    for point, answer in zip(points, answers, strict=True):
        if isinstance(answer, Exception):
            cell = Cell(point, {}, error=str(answer) if isinstance(answer, ExactEpiError) else repr(answer))
        else:
            values = {
                name: answer.values[name] for name in given.get("quantities", answer.values) if name in answer.values
            }
            cell = Cell(
                point, values, {c.claim: c.verdict for c in answer.checks} if judged else None, answer.shortfall
            )
            disagreements += [
                Disagreement(point, c.claim, c.verdict, c.values) for c in answer.checks if c.verdict != "holds"
            ]
        rows.append(cell)
        if cell.error:
            failures[isinstance(answer, InputError)].append(cell)
    return Sweep(
        command="sis sweep" if given["command"].startswith("sis ") else "sweep",
        input=given,
        rows=tuple(rows),
        verdicts=count_verdicts(rows) if judged else None,
        disagreements=tuple(disagreements) if judged else None,
        refused=_summary(failures[True], len(rows), "had bad input"),
        shortfall=_summary(failures[False], len(rows), "did not finish"),
    )


def _summary(cells: list[Cell], total: int, what: str) -> str | None:
    if not cells:
        return None
    where = ", ".join(f"{name} = {value}" for name, value in cells[0].parameters.items())
    return f"{len(cells):,} of {total:,} cells {what}, the first at {where}: {cells[0].error}"


def _portable(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The fixed arguments with every file read, so that they can be saved, and sent to other machines."""
    fixed = {name: value for name, value in arguments.items() if value is not None}
    if "network" in fixed and not fixed.get("fresh"):
        fixed["network"] = sources.network(fixed["network"])
    for name, value in fixed.items():
        if name == "agents" and not isinstance(value, Mapping):
            fixed[name] = read_agents(value, RANGES)
        elif name in FRACTIONS:
            fixed[name] = (
                {k: exact(x, name) for k, x in value.items()} if hasattr(value, "items") else exact(value, name)
            )
        elif name == "infected" and isinstance(value, Iterable) and not isinstance(value, str):
            fixed[name] = sorted(map(str, value))
        elif not isinstance(value, bool | int | Mapping | graphs.Network):
            fixed[name] = str(value)
    return fixed


def _work(command: str, fixed: dict[str, Any], point: dict[str, str]) -> Any:
    """Equal for two cells that are bound to have equal answers."""
    if command in _BY_PLAY:
        with contextlib.suppress(InputError):
            costs: dict[str, Any] = {"c0": 1, "undecided": "sick-isolate"} | {
                k: v for k, v in (fixed | point).items() if k in _COSTS
            }
            setup = read_setup(None, 2, None, **costs)
            return limits(Game(0, (), setup["c0"], setup["c1"], setup["c2"], setup.undecided)), _without(point, *_COSTS)
    return point


def _without(mapping: Mapping[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in mapping.items() if name not in names}


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]
