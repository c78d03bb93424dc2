"""What all results share."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any, dataclass_transform

from exactepi.output.atomic import write_text
from exactepi.output.figures import save_figure, titled
from exactepi.output.render import FORMATS, format_of, heading, html, render
from exactepi.output.saved import dumps
from exactepi.output.tables import Table
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.numbers import choice
from exactepi.values.quantities import Enclosure, Estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass_transform(frozen_default=True, kw_only_default=True)
def record(cls: Any) -> Any:
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)


@record
class Result:
    """`command` and `input` are enough to recompute it. `shortfall` says why, if the budget cut the work short."""

    command: str
    input: Mapping[str, Any]
    notes: tuple[str, ...] = ()
    shortfall: str | None = None

    def render(self, format: str = "text") -> str:
        """As "text", "json", "csv", "latex" or "markdown"."""
        format = choice(format, "format", FORMATS)
        if format == "json":
            return dumps(self.command, self.input, self)
        return render(self._heading(), self._tables(), format)

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write atomically, by default in the format that the extension names."""
        write_text(path, self.render(format or format_of(path)))

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """A Matplotlib figure, also saved if a path is given."""
        figure = titled(self._heading(), self._draw)
        if path is not None:
            save_figure(figure, path)
        return figure

    def _heading(self) -> str:
        return heading(self.command, self.input)

    def _draw(self, figure: "Figure") -> None:
        raise InputError(f"`{self.command}` has no plot")

    def _tables(self) -> list[Table]:
        return [self._numbers_table("")]

    def _verdicts(self) -> list[str]:
        return [check.verdict for check in getattr(self, "checks", None) or ()]

    def _numbers(self) -> dict[str, Any]:
        """The single numbers in this result, which are what a sweep collects."""
        values = {f.name: getattr(self, f.name) for f in fields(self)}
        return {name: v for name, v in values.items() if isinstance(v, Fraction | Enclosure | Estimate | Formula)}

    def _numbers_table(self, title: str, names: Mapping[str, str] | None = None) -> Table:
        rows = [((names or {}).get(name, name), value) for name, value in self._numbers().items()]
        return Table(title, ("quantity", "value"), rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.render("json") == other.render("json")

    def __repr__(self) -> str:
        return self.render().rstrip("\n")

    def _repr_html_(self) -> str:
        return html(self._heading(), self._tables(), (*self.notes, self.shortfall))
