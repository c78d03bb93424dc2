"""Data in a file or a data frame, as people and R, Julia and MATLAB write them."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import compress

from exactepi.networks.options import Options
from exactepi.networks.protocols import FilePath
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.source import open_source
from exactepi.networks.reading.tables.rows import PREAMBLE, Rows, rows_of
from exactepi.networks.reading.weights import MISSING, NumberReader, decimal_mark
from exactepi.testing.data.columns import SPREADSHEET_ERRORS, DataColumns, choose_columns, is_header, take_header
from exactepi.testing.data.records import Data, Written, add_probability, read_count, written
from exactepi.testing.printed import check_probability
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import FLAGS
from exactepi.values.laws import Law

_SHEET = re.compile(r"(?i)data|samples?|counts?|runs?|results?|outcomes?|probabilit|law|table")
_TOTAL = re.compile(r"(?i)(grand )?(total|sum|all):?")
_POSITION = re.compile(r"\[\d+\]")  # R prints one at the start of each line of a vector.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,])\d{3})+")
_R_WRITE_WIDTH = 5  # R's `write` puts so many numbers on a line.
_NOT_STATED = MISSING | {"", "-", "–", "—", "?"}


def from_file(path: FilePath, law: Law, column: str | int | None, sheet: str | None) -> Data:
    """Return the data that a file holds. Errors name the file."""
    name = quote(os.path.basename(path) or path)
    try:
        source = open_source(path, Options(sheet=sheet), _SHEET)
    except Refusal as refusal:  # Its own remedies are for a network's file.
        remedy = "name a CSV, text or .xlsx file in UTF-8, and with --sheet one of several sheets or files in it"
        raise InputError(f"{name}: {refusal.problem}; {remedy}") from None
    try:
        rows = rows_of(source, is_header, SPREADSHEET_ERRORS.union(law._positions))  # Those are no comments.
        _refuse_blanks(source.text or "", rows, law)
        take_header(rows, law)
        data = from_rows(rows, law, column)
    except InputError as error:
        raise InputError(f"{name}: {error.without_options() if isinstance(error, Refusal) else error}") from None
    data.notes[0] = "; ".join([f"{name}: {data.notes[0]}", *source.packing, *source.remarks, *rows.remarks])
    return data


def from_rows(table: Rows, law: Law, column: str | int | None) -> Data:
    """Return the data in rows whose header, if they have one, has been taken off."""
    if not table.rows:
        raise InputError("holds a header, and no data")
    if law._is_of_numbers and table.header is None and column is None and _is_one_vector(table):
        cells = [(line, [cell.strip("[],")]) for line, row in zip(table.lines, table.rows, strict=True) for cell in row]
        samples = [(line, cell) for line, cell in cells if cell != [""]]
        return Data(_tally(samples, lambda cell: written(cell, law)), notes=["read each number as one sample"])
    columns = choose_columns(table, law, column)
    lines = [
        (line, row)
        for line, row in zip(table.lines, table.rows, strict=True)
        if row != table.header and not (_TOTAL.fullmatch(next(filter(None, row), "")) and columns.value is not None)
    ]
    if table.header and (law._is_of_numbers or columns.value is not None):
        for line, row in lines:
            if len(row) > len(table.header):
                raise InputError(f"line {line} has {len(row)} cells, and the header {len(table.header)}")
    read = _outcome_reader(table, [row for _, row in lines], columns, law)
    if columns.value is None:
        data = Data(counts=_tally(((line, columns.outcome_cells(row)) for line, row in lines), read))
    else:
        data = _with_values(lines, table.delimiter, columns, read)
    data.notes.append(f"read {columns.described}")
    return data


def is_indicator(rows: Iterable[Sequence[str]], law: Law) -> bool:
    """Return whether rows give sets as a yes or no for each agent, and not as lists of labels."""
    rows = list(rows)
    if law.of != "set" or not all(len(row) == len(law.agents) and _are_flags(row) for row in rows):
        return False
    return any(set(row) != law._positions.keys() for row in rows)


def _refuse_blanks(text: str, table: Rows, law: Law) -> None:
    """Blank lines are skipped, but not one that may stand for a run: leaving runs out would bias the rest."""
    may_be_empty = law.of == "set" and () in law and not any(map(is_header, table.rows[:PREAMBLE]))
    for number, line in enumerate(text.split("\n"), 1):
        if may_be_empty and not line.strip() and table.lines[0] < number < table.lines[-1]:
            raise InputError(f"line {number} is blank; write an empty set as {{}}, or delete the line")
        if line == '""':  # As pandas writes a missing value, or an empty text, in a single column.
            raise InputError(f"line {number} is empty; give that run its outcome, and write an empty set as {{}}")


def _are_flags(cells: Iterable[str]) -> bool:
    return all(cell.casefold() in FLAGS for cell in cells)


def _is_one_vector(table: Rows) -> bool:
    """Whether the rows are one list of samples, on one line or wrapped as R wraps it. R's marks are taken out."""
    if all(_POSITION.fullmatch(row[0]) for row in table.rows):
        table.rows = [row[1:] for row in table.rows]
        return True
    *full, last = table.rows
    is_wrapped = (
        table.delimiter == " " and {len(row) for row in full} == {_R_WRITE_WIDTH} and len(last) <= _R_WRITE_WIDTH
    )
    # Two full rows could as well be a table of five outcomes over their counts.
    return not full or (is_wrapped and (len(full) > 1 or len(last) < _R_WRITE_WIDTH))


def _outcome_reader(
    table: Rows, rows: list[list[str]], columns: DataColumns, law: Law
) -> Callable[[Sequence[str]], Written]:
    """The function from a row's cells of the outcome to that outcome."""
    distinct = {tuple(columns.outcome_cells(row)) for row in rows}
    if is_indicator(distinct, law):
        return lambda cells: tuple(compress(law._positions, (FLAGS[cell.casefold()] for cell in cells)))
    has_decimal_commas = (
        table.delimiter in (";", "\t") and law.of != "set" and (law._is_of_numbers or columns.is_by_agent)
    )
    if has_decimal_commas:
        return lambda cells: written((cell.replace(",", ".") for cell in cells), law)
    return lambda cells: written(cells, law)


def _tally(lines: Iterable[tuple[int, Sequence[str]]], read: Callable[[Sequence[str]], Written]) -> Counter[Written]:
    """How often each outcome comes. Each way of writing one is read only once."""
    counts, known = Counter[Written](), {}
    for line, cells in lines:
        key = tuple(cells)
        if key not in known:
            try:
                known[key] = read(cells)
            except InputError as error:
                raise InputError(f"line {line}: {error}") from None
        counts[known[key]] += 1
    return counts


def _with_values(
    lines: list[tuple[int, list[str]]],
    delimiter: str | None,
    columns: DataColumns,
    read: Callable[[Sequence[str]], Written],
) -> Data:
    """The data of a table that has a count or a probability beside each outcome."""
    values = [columns.value_cell(row) for _, row in lines]
    counts, probabilities = Counter[Written](), dict[Written, str]()
    reader = NumberReader("a count", "[0, inf)", _count_mark(values, delimiter)) if columns.are_counts else None
    for (line, row), value in zip(lines, values, strict=True):
        try:
            outcome = read(columns.outcome_cells(row))
            if reader:
                counts[outcome] += read_count(reader.read(value.replace(" ", "").replace("'", "")))
            else:
                add_probability(probabilities, outcome, _printed(value, columns.are_percentages))
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    return Data(counts=counts) if reader else Data(probabilities=probabilities)


def _count_mark(counts: list[str], delimiter: str | None) -> str:
    """The decimal mark of a column of counts. They are whole, so a mark before three last digits is for thousands."""
    grouping = {match[1] for cell in counts if (match := _GROUPED.fullmatch(cell))}
    if "," in grouping:
        return "."
    if "." in grouping and not all(count.endswith(".000") for count in counts):
        return ","
    return decimal_mark(counts, delimiter, None)


def _printed(cell: str, is_percentage: bool) -> str:
    """A probability's text, with a decimal point. It is empty if the table states nothing there."""
    if cell in _NOT_STATED:
        return ""
    value = cell.replace(",", ".").replace(" ", "").replace("//", "/")
    value = f"{value.removesuffix('%')}%" if is_percentage else value
    check_probability(value)
    return value
