"""A table as a pandas data frame, with the columns of its CSV, and numbers as numbers."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from exactepi.output import cells
from exactepi.output.cells import Cell, Plain
from exactepi.output.spreadsheet import SUFFIXES
from exactepi.output.tables import Table
from exactepi.output.words import PARAMETERS
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.intervals import Interval
from exactepi.values.numbers import exact, float_above, float_below, nearest_float
from exactepi.values.quantities import Enclosure, Estimate

if TYPE_CHECKING:
    from pandas import DataFrame


def data_frame(table: Table) -> "DataFrame":
    """Return a table as a data frame, with the columns of its CSV."""
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas() needs pandas: pip install 'exactepi[pandas]'") from None
    from exactepi.output.frame_types import ExactFrame  # It needs pandas.

    columns: dict[str, object] = {}
    for k, header in enumerate(table.headers):
        parts = [_parts(_as_number(row[k]) if header in PARAMETERS else row[k]) for row in table.rows]
        for suffix in SUFFIXES:
            if not suffix or any(suffix in part for part in parts):
                values = [part.get(suffix) for part in parts]
                # pandas would turn whole numbers into floats for the sake of a gap among them.
                whole = None in values and any(type(value) is int for value in values)
                columns[header + suffix] = pandas.Series(values, dtype=object if whole else None)
    return ExactFrame(columns)


def _as_number(cell: Cell) -> Cell:
    """A parameter as a number, if it is one: a sweep keeps them as they were typed."""
    try:
        return Plain(exact(cell, "a parameter")) if isinstance(cell, str) else cell
    except InputError:
        return cell


def _parts(cell: Cell) -> dict[str, object]:
    match cell:
        case Fraction():
            return {"": cell, "_kind": "exact", "_decimal": nearest_float(cell)}
        case Enclosure(lower, upper):
            ends = {"_lower": float_below(lower), "_upper": float_above(upper)}
            return {"": cell, "_kind": "enclosure", "_decimal": nearest_float((lower + upper) / 2), **ends}
        case Estimate(value, low, high, confidence):
            numbers = {"_decimal": value, "_lower": low, "_upper": high, "_confidence": confidence}
            return {"": cell, "_kind": "estimate", **numbers}
        case Formula():
            return {"": cell.text if cell.tree is None else cell, "_kind": "formula"}
        case Interval():
            return {
                "": cells.text(cell),
                "_lower": float(cell.lower),
                "_upper": math.inf if cell.upper is None else float(cell.upper),
                "_lower_closed": cell.lower_closed,
                "_upper_closed": cell.upper_closed,
            }
        case Plain(number):
            return {"": number, "_decimal": nearest_float(number)} if isinstance(number, Fraction) else _parts(number)
        case tuple():
            return {"": tuple(_parts(part)[""] for part in cell)}
    return {"": cell}
