"""Data frames that hold exact numbers, and can still be written to JSON, Parquet and Feather.

Those formats know no fractions, and pandas fails on them. The frame keeps the numbers themselves, for arithmetic, and
only its writers see text in their place. Importing this module needs pandas.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import pandas

from exactepi.output import cells
from exactepi.output.spreadsheet import FIGURES
from exactepi.values.formulas import Formula
from exactepi.values.numbers import fraction_text
from exactepi.values.quantities import Enclosure, Estimate

_LARGEST_INTEGER = 2**63 - 1  # That these formats hold.


def _is_foreign(value: object) -> bool:
    too_long = isinstance(value, int) and abs(value) > _LARGEST_INTEGER
    return too_long or isinstance(value, Fraction | Enclosure | Estimate | Formula | tuple)


def _text(value: object) -> object:
    match value:
        case Fraction():
            return fraction_text(value)
        case tuple():
            return "(" + ", ".join(str(_text(part)) for part in value) + ")"
        case Formula():
            return value.text
        case Enclosure() | Estimate() | int():
            return cells.text(value, FIGURES)
    return value


def _storable(values: Any) -> Any:
    """A column or an index, as text if it holds exact numbers, or outcomes beside words such as "any other"."""
    if isinstance(values, pandas.MultiIndex):
        return values.set_levels([_storable(level) for level in values.levels])
    if values.dtype != object:
        return values
    is_mixed = {str, int} <= set(map(type, values))
    return values.map(_text) if is_mixed or any(map(_is_foreign, values)) else values


def _writer(name: str) -> Callable[..., Any]:
    """The method of that name, applied to a storable copy."""

    def write(self: Any, *arguments: object, **options: object) -> Any:
        return getattr(self._as_stored(), name)(*arguments, **options)

    write.__doc__ = getattr(pandas.DataFrame, name).__doc__
    return write


class ExactColumn(pandas.Series):  # type: ignore[misc]
    """One column or row of an `ExactFrame`."""

    @property
    def _constructor(self) -> type:
        return ExactColumn

    @property
    def _constructor_expanddim(self) -> type:
        return ExactFrame

    def _as_stored(self) -> Any:
        return _storable(pandas.Series(self)).set_axis(_storable(self.index))

    to_json = _writer("to_json")


class ExactFrame(pandas.DataFrame):  # type: ignore[misc]
    """A data frame that writes each exact number to JSON, Parquet or Feather as text, such as "2/25"."""

    @property
    def _constructor(self) -> type:
        return ExactFrame

    @property
    def _constructor_sliced(self) -> type:
        return ExactColumn

    def _as_stored(self) -> Any:
        frame = pandas.DataFrame(self, copy=True)
        for position in range(frame.shape[1]):
            frame.isetitem(position, _storable(frame.iloc[:, position]))
        return frame.set_axis(_storable(frame.index)).set_axis(_storable(frame.columns), axis="columns")

    to_json = _writer("to_json")
    to_parquet = _writer("to_parquet")
    to_feather = _writer("to_feather")
