"""Tables as one rectangular CSV table, in which numbers keep all their digits and say what they are."""

import csv
import decimal
import io
from collections.abc import Sequence
from fractions import Fraction

from exactepi.output import cells
from exactepi.output.cells import Cell, Plain, Terse
from exactepi.output.tables import Row, Table
from exactepi.values.formulas import Algebraic, Formula
from exactepi.values.intervals import Interval
from exactepi.values.numbers import decimal_text, digits, fraction_text
from exactepi.values.quantities import Enclosure, Estimate

FIGURES = 15  # As many as a spreadsheet keeps.
SUFFIXES = ("", "_kind", "_decimal", "_lower", "_upper", "_confidence", "_lower_closed", "_upper_closed")


def comma_separated(tables: Sequence[Table]) -> str:
    """Return tables as one CSV table.

    Several are stacked, with a column that names each row's table. Summaries come last, in every row.
    """
    stacked = [table for table in tables if not table.derived]
    first = [header for table in stacked if not table.extra for header in table.headers]
    if sum(not table.extra for table in stacked) > 1:
        first.insert(0, "table")
    headers = [*first, "table", *(header for table in stacked for header in table.headers)]
    overall: dict[str, str] = {}
    for table in tables:
        if table.is_summary:
            names = [f"overall {name}" if name in headers else name for name in table.headers]
            overall |= _record(names, table.rows[0])
            headers += names
    records = []
    for table in stacked:
        origin = {"table": _inert(table.title)} if len(stacked) > 1 else {}
        records += [origin | _record(table.headers, row) | overall for row in table.rows]
    if overall and not records:
        records = [overall]
    used = {name for record in records for name in record}
    columns = dict.fromkeys(header + suffix for header in headers for suffix in SUFFIXES if header + suffix in used)
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(_inert, columns or first))
    writer.writerows([record.get(name, "") for name in columns] for record in records)
    return output.getvalue()


def _record(headers: Sequence[str], row: Row) -> dict[str, str]:
    pairs = zip(headers, row, strict=True)
    return {header + suffix: value for header, cell in pairs for suffix, value in _columns(cell).items()}


def _columns(cell: Cell) -> dict[str, str]:
    """What a cell puts in each of its columns, by their suffixes."""
    match cell:
        case int():
            return {"": digits(cell)}
        case Fraction():
            return {"": fraction_text(cell), "_kind": "exact", "_decimal": decimal_text(cell, FIGURES)}
        case Enclosure():
            lower = decimal_text(cell.lower, FIGURES, decimal.ROUND_FLOOR)
            upper = decimal_text(cell.upper, FIGURES, decimal.ROUND_CEILING)
            middle = decimal_text((cell.lower + cell.upper) / 2, FIGURES)
            return {"": "", "_kind": "enclosure", "_decimal": middle, "_lower": lower, "_upper": upper}
        case Estimate(value, low, high, confidence):
            numbers = {"": value, "_decimal": value, "_lower": low, "_upper": high, "_confidence": confidence}
            return {"_kind": "estimate", **{key: repr(x) for key, x in numbers.items()}}
        case Formula():
            return {"": _inert(cell.text), "_kind": "formula"}
        case Interval():
            return {
                "": cells.interval(cell, _end, "inf"),
                "_lower": _end_decimal(cell.lower),
                "_upper": "inf" if cell.upper is None else _end_decimal(cell.upper),
                "_lower_closed": str(cell.lower_closed).lower(),
                "_upper_closed": str(cell.upper_closed).lower(),
            }
        case Terse(number):
            return _columns(number)
        case Plain(number):
            return {"": fraction_text(number)} if isinstance(number, Fraction) else _columns(number)
        case tuple():
            return {"": "(" + ", ".join(_columns(part)[""] for part in cell) + ")"}
    return {"": _inert(cells.text(cell))}


def _end(end: Fraction | Algebraic) -> str:
    if isinstance(end, Fraction):
        return fraction_text(end)
    radicals = end.radicals()
    return f"root of {list(end.polynomial)} near {_end_decimal(end)}" if radicals is None else str(radicals)


def _end_decimal(end: Fraction | Algebraic) -> str:
    return decimal_text(end, FIGURES) if isinstance(end, Fraction) else end._decimal(FIGURES)


def _inert(text: str) -> str:
    """The text with an apostrophe in front if it starts like a formula, which a spreadsheet would run."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
