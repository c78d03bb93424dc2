"""Tables as one rectangular CSV table, in which numbers keep all their digits and say what they are."""

import csv
import decimal
import io
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactepi.output import cells
from exactepi.output.cells import Plain
from exactepi.output.tables import Table
from exactepi.values.formulas import Algebraic, Formula
from exactepi.values.intervals import Interval
from exactepi.values.numbers import decimal_text, digits, fraction_text
from exactepi.values.quantities import Enclosure, Estimate

FIGURES = 15


def comma_separated(tables: Sequence[Table]) -> str:
    """Several tables are stacked, with a first column that names each row's table."""
    records = []
    for table in tables:
        for row in table.rows:
            record = {"table": table.title} if len(tables) > 1 else {}
            for header, cell in zip(table.headers, row, strict=True):
                record |= {header + suffix: value for suffix, value in _columns(cell).items()}
            records.append(record)
    headers = ["table"] * (len(tables) > 1) + [header for table in tables for header in table.headers]
    used = {name for record in records for name in record}
    names = dict.fromkeys(header + suffix for header in headers for suffix in _SUFFIXES if header + suffix in used)
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(_inert, names or headers))
    writer.writerows([record.get(name, "") for name in names] for record in records)
    return output.getvalue()


_SUFFIXES = ("", "_kind", "_decimal", "_lower", "_upper", "_confidence", "_lower_closed", "_upper_closed")


def _columns(cell: Any) -> dict[str, str]:
    if isinstance(cell, Fraction):
        return {"": fraction_text(cell), "_kind": "exact", "_decimal": decimal_text(cell, FIGURES)}
    if isinstance(cell, Enclosure):
        lower = decimal_text(cell.lower, FIGURES, decimal.ROUND_FLOOR)
        upper = decimal_text(cell.upper, FIGURES, decimal.ROUND_CEILING)
        middle = decimal_text((cell.lower + cell.upper) / 2, FIGURES)
        return {"": "", "_kind": "enclosure", "_decimal": middle, "_lower": lower, "_upper": upper}
    if isinstance(cell, Estimate):
        numbers = {"_decimal": cell.value, "_lower": cell.lower, "_upper": cell.upper, "_confidence": cell.confidence}
        return {"": repr(cell.value), "_kind": "estimate", **{key: repr(x) for key, x in numbers.items()}}
    if isinstance(cell, Formula):
        return {"": _inert(cell.text), "_kind": "formula"}
    if isinstance(cell, Interval):
        return {
            "": cells.interval(cell, _end, "inf"),
            "_lower": _end_decimal(cell.lower),
            "_upper": "inf" if cell.upper is None else _end_decimal(cell.upper),
            "_lower_closed": str(cell.lower_closed).lower(),
            "_upper_closed": str(cell.upper_closed).lower(),
        }
    if isinstance(cell, Plain):
        return {"": fraction_text(cell.value)}
    if isinstance(cell, tuple):
        return {"": "(" + ", ".join(_columns(part)[""] for part in cell) + ")"}
    return {"": digits(cell) if isinstance(cell, int) else _inert(cells.text(cell))}


def _end(end: Fraction | Algebraic) -> str:
    if isinstance(end, Fraction):
        return fraction_text(end)
    radicals = end.radicals()
    return f"root of {list(end.polynomial)} near {_end_decimal(end)}" if radicals is None else str(radicals)


def _end_decimal(end: Fraction | Algebraic) -> str:
    return decimal_text(end if isinstance(end, Fraction) else end.lower, FIGURES)


def _inert(text: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
