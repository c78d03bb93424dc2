"""A sweep's three layouts: long and wide for programs, and one for reading."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import Any

from exactepi.catalogue.commands import COMMANDS
from exactepi.output import cells, words
from exactepi.output.cells import Terse
from exactepi.output.latex_prose import typeset
from exactepi.output.outcome_columns import folded
from exactepi.output.tables import Row, Table
from exactepi.results.report import VERDICTS
from exactepi.results.sweep_cells import Cell, Column, Disagreement, columns, is_sampled, quantity_names, size_in
from exactepi.values.formulas import Formula
from exactepi.values.quantities import is_short

Columns = Mapping[str, Sequence[cells.Cell]]

NAME = "cells"
MOST_CLAIM_COLUMNS = 4  # A claim's name is long. With more of them, there is a column for each verdict instead.
LONGEST_OUTCOMES = 70  # In all, in characters. Sets or profiles that take more do not fit in a line of headers.
MOST_IN_CAPTION = 3  # More quantities than this are left to the headers.
NOT_SEEN = "not seen"


def subject(given: Mapping[str, Any]) -> str:
    """Return what the swept command gives the law of, in words, or nothing if it gives other numbers."""
    command = COMMANDS[given["command"]]
    return words.subject(command.name, given) if "{of}" in (command.plot_title or "") else ""


def long(given: Mapping[str, Any], rows: Sequence[Cell], judged: bool) -> Table:
    """Return a row for each point and quantity, or if the sweep is `judged` for each point and claim."""
    asked = columns(given, rows, given.get("quantities", ()))
    lines: list[Row] = []
    for position, cell in enumerate(rows):
        known = {name: column[position] for name, column in asked.items() if column[position] is not None}
        entries: Mapping[Any, cells.Cell] = (cell.verdicts or {}) if judged else (known or cell.values)
        lines += [[*cell.parameters.values(), *entry, cell.error] for entry in (entries or {None: None}).items()]
    headers = [*given["grid"], *(("claim", "verdict") if judged else ("quantity", "value")), "error"]
    if not any(cell.error for cell in rows):
        headers, lines = headers[:-1], [line[:-1] for line in lines]
    return Table("Cells" if judged else "", headers, lines, name=NAME, keys=len(given["grid"]))


def wide(given: Mapping[str, Any], rows: Sequence[Cell]) -> Table:
    """Return a row for each point, with a column for each outcome, quantity and claim."""
    return _by_point(given, rows, columns(given, rows, quantity_names(given, rows)), _by_claim(rows))


def shown(given: Mapping[str, Any], rows: Sequence[Cell], judged: bool) -> Table:
    """Return the wide layout as people read it: with terse numbers, runs of equal columns folded, and notes."""
    names = [] if judged and "quantities" not in given else quantity_names(given, rows)
    outcomes = [name for name in names if name.startswith("P(")]
    lists_outcomes = bool(outcomes) and "quantities" not in given
    of = given.get("of", "size")
    if lists_outcomes and of != "size" and sum(map(len, outcomes)) > LONGEST_OUTCOMES:
        # Points share few sums or profiles of actions, so a column for each would be nearly empty.
        return replace(long(given, rows, judged), title=subject(given), notes=_notes(given, outcomes))
    numbers, sampled = columns(given, rows, names), is_sampled(rows)
    terse: Columns = {name: _terse(column, rows, sampled and name in outcomes) for name, column in numbers.items()}
    if lists_outcomes and of == "size":
        terse = _folded(terse)
    claims = _by_claim(rows)
    table = _by_point(given, rows, terse, claims if len(claims) <= MOST_CLAIM_COLUMNS else _by_verdict(rows))
    title = "Cells" if judged else subject(given)
    return replace(
        table,
        title=title,
        notes=_notes(given, outcomes),
        caption=_caption(given, numbers, judged),
        typeset={name: _header(name) for name in names},
    )


def disagreeing(given: Mapping[str, Any], disagreements: Sequence[Disagreement]) -> Table:
    """Return a row for each value that a claim gets wrong, at each point."""
    rows: list[Row] = []
    for found in disagreements:
        values: list[Row] = [(value.name, value.printed, value.enumerated) for value in found.values]
        for value in values or [(None, None, None)]:
            rows.append([*found.parameters.values(), found.claim, found.verdict, *value])
    headers = [*given["grid"], "claim", "verdict", "quantity", "printed", "enumerated"]
    return Table("Disagreements", headers, rows, derived=True, keys=len(given["grid"]))


def _by_point(given: Mapping[str, Any], rows: Sequence[Cell], numbers: Columns, verdicts: Columns) -> Table:
    table: dict[str, Sequence[cells.Cell]] = {name: [cell.parameters[name] for cell in rows] for name in given["grid"]}
    table |= {name: column for name, column in numbers.items() if name not in table}
    for name, column in verdicts.items():
        table[f"claim {name}" if name in (*table, "error") else name] = column
    if any(cell.error for cell in rows):
        table["error"] = [cell.error for cell in rows]
    return Table("", list(table), list(zip(*table.values(), strict=True)), name=NAME, keys=len(given["grid"]))


def _by_claim(rows: Sequence[Cell]) -> Columns:
    claims = dict.fromkeys(claim for cell in rows for claim in cell.verdicts or ())
    return {claim: [(cell.verdicts or {}).get(claim) for cell in rows] for claim in claims}


def _by_verdict(rows: Sequence[Cell]) -> Columns:
    """A column for each verdict, which lists its claims. The paper's name is left out if they all share it."""
    papers = {claim.rpartition("/")[0] for cell in rows for claim in cell.verdicts or ()}
    shared = f"{papers.pop()}/" if len(papers) == 1 else ""
    table = {}
    for verdict in reversed(VERDICTS):
        judged = [[claim for claim, got in (cell.verdicts or {}).items() if got == verdict] for cell in rows]
        if any(judged):
            table[verdict] = [", ".join(claim.removeprefix(shared) for claim in claims) for claims in judged]
    return table


def _terse(column: Column, rows: Sequence[Cell], is_sampled_outcome: bool) -> list[cells.Cell]:
    """A column with one long fraction is all decimals, which are easier to compare than a mixture."""
    decimal = any(isinstance(value, Fraction) and not is_short(value) for value in column)
    terse: list[cells.Cell] = []
    for value, cell in zip(column, rows, strict=True):
        if value is None:
            terse.append(NOT_SEEN if is_sampled_outcome and not cell.error else None)
        else:
            terse.append(value if isinstance(value, Formula) else Terse(value, decimal))
    return terse


def _folded(table: Columns) -> Columns:
    """The columns, with equal ones of consecutive sizes folded if there are many."""
    sizes = [size for name in table if (size := size_in(name)) is not None]
    result: dict[str, Sequence[cells.Cell]] = {}
    for _, pairs in groupby(enumerate(sizes), key=lambda pair: pair[1] - pair[0]):
        consecutive = [size for _, size in pairs]
        laws = list(zip(*(table[f"P({size})"] for size in consecutive), strict=True))
        headers, rows = folded(consecutive, laws)
        result |= zip(headers, zip(*rows, strict=True), strict=True)
    return result | {name: column for name, column in table.items() if size_in(name) is None}


def _notes(given: Mapping[str, Any], outcomes: Sequence[str]) -> list[str]:
    if not outcomes:
        return []
    if given.get("of") in ("set", "actions"):
        return ["Outcomes that differ only by swapping interchangeable agents are listed once, with their total."]
    note = f"P(m) is the probability that the {words.OUTCOMES[given.get('of', 'size')]} is m"
    if any(".." in name for name in outcomes):
        note += ", and P(i..j) that it is from i to j"
    sizes = [size_in(name) for name in outcomes]
    if "quantities" not in given and given.get("of", "size") == "size" and sizes[-1] != len(sizes) - (sizes[0] == 0):
        note += ". An outcome with no column occurs in no row"
    return [f"{note}."]


def _caption(given: Mapping[str, Any], numbers: Mapping[str, Column], judged: bool) -> str:
    names = [words.symbol(name) for name in numbers]
    title = words.subject(given["command"], given) if COMMANDS[given["command"]].plot_title else "Results"
    quantities = words.listed(names) if 0 < len(names) <= MOST_IN_CAPTION else title
    what = "The verdicts" if judged else subject(given) or quantities
    known = [value for column in numbers.values() for value in column if value is not None]
    kind = " (exact)" if known and all(isinstance(value, Fraction) for value in known) else ""
    axes = [words.axis(name) for name in given["grid"]]
    return f"{what}{kind}, by {words.listed(axes)}" if axes else f"{what}{kind}"


def _header(name: str) -> str | Formula:
    """A name in words or as its symbol, or a formula typeset."""
    if name.isidentifier():
        return words.symbol(name)
    latex = typeset(name)
    return Formula(name, latex, None) if latex else name
