"""One command over a grid of parameters."""

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from enumeration.budget import Budget
from exactepi.batch import cells, commands
from exactepi.batch.commands import Arguments
from exactepi.batch.grids import Axis, is_grid, read_grid
from exactepi.batch.journal import open_journal
from exactepi.catalogue.commands import AXES, COMMANDS, Swept, repeated_by
from exactepi.output import codec
from exactepi.results.report import Check
from exactepi.results.sweep import Cell, Disagreement, Sweep, count_verdicts
from exactepi.running import work
from exactepi.running.workers import read_workers
from exactepi.values.errors import ExactEpiError, InputError, quote
from exactepi.values.formulas import Formula
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity


@dataclass(frozen=True)
class _Answer:
    """What a cell keeps of its result. Of a check that holds, that is the verdict alone."""

    values: dict[str, Quantity | Formula]
    checks: tuple[Check, ...] = ()
    shortfall: str | None = None
    notes: tuple[str, ...] = ()


def sweep(
    command: Swept,
    grid: Mapping[str, Axis],
    *,
    quantities: str | Iterable[str] | None = None,
    jobs: Numeric = 1,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    **arguments: object,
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
    swept = commands.read_command(command, repeated_by("sweep"), "the command to sweep")
    axes, fixed, workers = read_grid(grid), cells.portable(swept, arguments), read_workers(jobs, scheduler)
    if both := axes.keys() & fixed.keys():
        raise InputError(f"{min(both)} is both swept and fixed")
    commands.check_arguments(swept, fixed | axes)
    wanted = [name.strip() for name in (quantities.split(",") if isinstance(quantities, str) else quantities or ())]
    given = {"command": swept.name, "grid": axes, **({"quantities": wanted} if wanted else {}), **fixed}
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    keys = cells.keys(swept, fixed, points)
    answers: dict[str, _Answer | Exception] = {}
    with open_journal(journal) as log:
        for key in log.known.keys() & keys:
            with contextlib.suppress(KeyError, TypeError, ValueError, AttributeError):
                answers[key] = codec.decode_fields(_Answer, log.known[key])
        todo = list({key: point for key, point in zip(keys, points, strict=True) if key not in answers}.items())
        total, budget = len(set(keys)), Budget(report=work.reporter.get())
        budget.status = lambda: f"{len(answers):,} of {total:,} distinct cells"
        tasks = [(swept.name, fixed | point) for _, point in todo]
        with contextlib.closing(workers.each(_answer, tasks, budget)) as finished:
            for index, answer in finished:
                answers[todo[index][0]] = answer
                if isinstance(answer, _Answer) and not answer.shortfall:
                    log.add(todo[index][0], codec.encode_fields(answer))
    return _collect(given, points, [answers[key] for key in keys])


def sweep_as_typed(command: Swept, **options: Any) -> Sweep:
    """The sweep that a command line asks for: each option that holds a list or a grid is an axis."""
    grid = {name: options.pop(name) for name in AXES if is_grid(name, options.get(name, ""))}
    return sweep(command, grid, **options)


def _answer(command: str, arguments: Arguments) -> _Answer:
    with work.stage(None):  # The sweep's own progress stays on show.
        result = commands.run(command, arguments)
    checks = (replace(c, values=tuple(v for v in c.values if not v.agrees)) for c in getattr(result, "checks", ()))
    return _Answer(dict(result._numbers()), tuple(checks), result.shortfall, result.notes)


def _collect(given: Arguments, points: list[dict[str, str]], answers: list[_Answer | Exception]) -> Sweep:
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
        command=COMMANDS[given["command"]].own_model.command_name("sweep"),
        input=given,
        rows=tuple(rows),
        verdicts=count_verdicts(rows) if judged else None,
        disagreements=tuple(disagreements) if judged else None,
        notes=_shared_notes(answers),
        refused=_summary(failures[True], len(rows), "had bad input"),
        shortfall=_summary(failures[False], len(rows), "did not finish"),
    )


def _shared_notes(answers: list[_Answer | Exception]) -> tuple[str, ...]:
    """What holds of every cell, such as that weights were dropped, or that a claim applies nowhere."""
    notes = [answer.notes for answer in answers if isinstance(answer, _Answer)]
    return tuple(note for note in notes[0] if all(note in others for others in notes)) if notes else ()


def _summary(failed: list[Cell], total: int, what: str) -> str | None:
    if not failed:
        return None
    where = ", ".join(f"{name} = {value}" for name, value in failed[0].parameters.items())
    return f"{len(failed):,} of {total:,} cells {what}, the first at {where}: {failed[0].error}"
