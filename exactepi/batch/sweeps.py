"""One command over a grid of parameters."""

import os
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from exactepi.batch import cells, commands
from exactepi.batch.answers import Answer, Batch, message, shared_notes
from exactepi.batch.commands import Arguments
from exactepi.batch.grids import Axis, is_grid, read_grid
from exactepi.batch.journal import open_journal
from exactepi.batch.quantities import is_field, read_quantities, unknown, value_of
from exactepi.catalogue.commands import AXES, Swept, repeated_by
from exactepi.catalogue.descriptions import Command
from exactepi.results.sweep import Cell, Disagreement, Sweep, count_verdicts
from exactepi.running.work import SAMPLES
from exactepi.running.workers import read_workers
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity

LISTED_NAMES = 12  # In an error. A law may have thousands.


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
        The numbers to keep, by name or as formulas in the language of claims, such as "P(n), P(2..n), mean/n".
        By default all that the command gives.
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
    axes = read_grid(grid)
    fixed = cells.portable(swept, arguments)
    workers = read_workers(jobs, scheduler)
    if both := axes.keys() & fixed.keys():
        raise InputError(f"{min(both)} is both swept and fixed")
    commands.check_arguments(swept, fixed | axes)
    if "samples" in commands.parameters(swept) and (fixed.get("method") == "sample" or _only_samples(swept)):
        fixed = fixed | {"samples": fixed.get("samples", SAMPLES), "seed": fixed.get("seed", 0)}  # For the caption.
    wanted = read_quantities(swept, quantities or ())
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    keys = cells.keys(swept, fixed, points)
    calls = {key: fixed | point for key, point in zip(keys, points, strict=True)}
    with open_journal(journal) as log:
        answers = Batch(workers, log, keeps_laws=bool(wanted)).answers(swept, calls, "distinct cells")
    given = {"command": swept.name, "grid": axes, **({"quantities": wanted} if wanted else {}), **fixed}
    return _collect(swept, given, points, [answers[key] for key in keys])


def sweep_as_typed(command: Swept, **options: Any) -> Sweep:
    """The sweep that a command line asks for: each option that holds a list or a grid is an axis."""
    grid = {name: options.pop(name) for name in AXES if is_grid(name, options.get(name, ""))}
    return sweep(command, grid, **options)


def _only_samples(command: Command) -> bool:
    return command.ranked is not None and command.ranked.is_sampled


def _collect(
    swept: Command, given: Arguments, points: list[dict[str, str]], answers: list[Answer | Exception]
) -> Sweep:
    judged = is_field(swept, "checks")
    rows, refused, unfinished, disagreements = [], [], [], []
    for point, answer in zip(points, answers, strict=True):
        if isinstance(answer, Exception):
            problem: Exception | None = answer
            cell = Cell(point, {}, error=message(answer))
        else:
            values, problem = _values(swept, {**given, **point}, answer)
            verdicts = {check.claim: check.verdict for check in answer.checks} if judged else None
            cell = Cell(point, values, verdicts, answer.shortfall or (message(problem) if problem else None))
            disagreements += [
                Disagreement(point, check.claim, check.verdict, check.values)
                for check in answer.checks
                if check.verdict != "holds"
            ]
        rows.append(cell)
        if isinstance(problem, InputError) and not getattr(answer, "shortfall", None):
            refused.append(cell)
        elif cell.error:
            unfinished.append(cell)
    if len(refused) == len(rows) and not any(cell.values for cell in rows):
        raise InputError(refused[0].error)
    _check_given_somewhere(swept, given.get("quantities", ()), answers)
    return Sweep(
        command=swept.own_model.command_name("sweep"),
        input=given,
        rows=tuple(rows),
        verdicts=count_verdicts(rows) if judged else None,
        disagreements=tuple(disagreements) if judged else None,
        notes=shared_notes([answer.notes for answer in answers if isinstance(answer, Answer)]),
        refused=_summary(refused, len(rows), "had bad input"),
        shortfall=_summary(unfinished, len(rows), "did not finish"),
    )


def _values(
    swept: Command, arguments: Arguments, answer: Answer
) -> tuple[dict[str, Quantity | Formula], InputError | None]:
    """The quantities that were asked for at one point, and the first reason why a formula has no value there."""
    values, problem = {}, None
    for quantity in arguments.get("quantities", answer.values):
        try:
            value = value_of(quantity, swept, arguments, answer)
        except InputError as error:
            problem = problem or error
            continue
        if value is not None:
            values[quantity] = value
    return values, problem


def _check_given_somewhere(swept: Command, wanted: Iterable[str], answers: list[Answer | Exception]) -> None:
    """Refuse a number that the command can give, but gave at no point of this sweep."""
    names = dict.fromkeys(name for answer in answers if isinstance(answer, Answer) for name in answer.values)
    for quantity in wanted:
        if names and is_field(swept, quantity) and quantity not in names:
            raise unknown(quantity, list(names)[:LISTED_NAMES])


def _summary(failed: list[Cell], total: int, what: str) -> str | None:
    if not failed:
        return None
    where = ", ".join(f"{name} = {value}" for name, value in failed[0].parameters.items())
    return f"{len(failed):,} of {total:,} cells {what}, the first at {where}: {failed[0].error}"
