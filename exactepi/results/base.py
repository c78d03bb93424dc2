"""What all results share."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar, dataclass_transform

from exactepi.output import words
from exactepi.output.atomic import write_text
from exactepi.output.cells import Sentence
from exactepi.output.figures import save_figure, titled
from exactepi.output.frames import data_frame
from exactepi.output.notebook import html
from exactepi.output.render import FORMATS, Format, check_table, format_of, heading, printed, render
from exactepi.output.saved import dumps
from exactepi.output.spreadsheet import comma_separated
from exactepi.output.tables import Table, pick
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.laws import inform
from exactepi.values.numbers import choice, read_digits
from exactepi.values.quantities import Enclosure, Estimate, Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Record = TypeVar("Record")


@dataclass_transform(frozen_default=True, kw_only_default=True)
def record(cls: type[Record]) -> type[Record]:
    """Make a class of results a frozen dataclass, which keeps the comparison and the printing of `Result`."""
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)


@record
class Result:
    """What every call returns: a frozen record that prints as tables, and can be saved, plotted and checked.

    Attributes
    ----------
    command : str
        The command that gives it.
    input : mapping
        The arguments. With `command`, they are enough to recompute it.
    notes : tuple of str
        Remarks on the input or the method.
    shortfall : str or None
        Why the work was cut short, if the budget ran out.

    Examples
    --------
    >>> import exactepi
    >>> result = exactepi.Process(n=3, a=0, tau="1/2").limit()
    >>> result.command, result.input["tau"]
    ('limit', Fraction(1, 2))
    """

    command: str
    input: Mapping[str, Any]
    notes: tuple[str, ...] = ()
    shortfall: str | None = None

    def __post_init__(self) -> None:
        inform(self, self.input.get("samples"), self.input.get("steps") or 0)

    def render(
        self, format: Format = "text", *, digits: int | str | None = None, table: str | None = None, wide: bool = False
    ) -> str:
        """Return the result as text in one of the formats.

        Parameters
        ----------
        format : {"text", "json", "csv", "latex", "markdown"}
            Only JSON can be loaded again.
        digits : int, optional
            The significant digits of decimals in text, LaTeX and Markdown, up to 1,000. An enclosure shows no more
            than its width warrants. CSV and JSON do not change.
        table : str, optional
            The name of the one table to give, in any format but JSON. A wrong name lists the right ones.
        wide : bool
            Give a sweep's CSV one row for each point, as the formats for reading have.

        Returns
        -------
        str

        Examples
        --------
        >>> import exactepi
        >>> result = exactepi.Process(n=2, a=0, tau="1/2").limit()
        >>> print(result.render("csv", table="law"))
        infected,probability,probability_kind,probability_decimal
        1,1/2,exact,0.5
        2,1/2,exact,0.5
        """
        form, digits = choice(format, "format", FORMATS), read_digits(digits)
        check_table(form, table)
        if form == "json":
            return dumps(self.command, self.input, self)
        if form == "csv":
            return self._csv(table, wide)
        if table is not None:
            chosen = pick([*self._shown_tables(), *self._all_tables()], table)
            return render(self._heading(), [chosen], form, digits, setting=self._setting())
        tables, finding = self._shown_tables(), self._finding()
        return render(self._heading(), tables, form, digits, finding, self._body(form), self._setting())

    def save(
        self,
        path: str | os.PathLike[str],
        format: Format | None = None,
        *,
        digits: int | str | None = None,
        table: str | None = None,
        wide: bool = False,
    ) -> None:
        """Write the result to a file in UTF-8, whole or not at all.

        Parameters
        ----------
        path : str or path
            Where to write.
        format : {"text", "json", "csv", "latex", "markdown"}, optional
            By default the one that the extension names: ``.txt``, ``.json``, ``.csv``, ``.tex`` or ``.md``.
        digits, table, wide
            As for `render`.

        Examples
        --------
        >>> import exactepi
        >>> result = exactepi.Process(n=3, a=0, tau="1/2").limit()
        >>> result.save("law.json")
        >>> exactepi.load("law.json") == result
        True
        """
        write_text(path, self.render(format or format_of(path), digits=digits, table=table, wide=wide))

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw the result.

        Parameters
        ----------
        path : str or path, optional
            Where to save the figure too, as ``.png``, ``.pdf`` or ``.svg``.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import exactepi
        >>> figure = exactepi.Process(n=3, a=0, tau="1/2").limit().plot()
        >>> figure.axes[0].set_xlabel("final size")
        Text(..., 'final size')
        >>> figure.savefig("law.png")
        """
        return self._plotted(self._draw, path)

    def to_pandas(self, table: str | int | None = None, *, wide: bool = False) -> "DataFrame":
        """Return the main table as a data frame. This needs the extra ``exactepi[pandas]``.

        A column ``x`` of numbers holds them as they are: fractions, enclosures, estimates or formulas. As in CSV,
        ``x_kind`` says which, and ``x_decimal``, ``x_lower`` and ``x_upper`` hold floats, with the ends rounded
        outward. ``to_json`` and ``to_parquet`` write ``x`` as text, such as "2/25".

        Parameters
        ----------
        table : str or int, optional
            Another of the tables that the result prints: its name, words from its title, or its position from 0.
        wide : bool
            Give a sweep one row for each point, and a column for each outcome or quantity.

        Returns
        -------
        pandas.DataFrame

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Process(n=2, a=0, tau="1/2").limit().to_pandas()
           infected probability probability_kind  probability_decimal
        0         1         1/2            exact                  0.5
        1         2         1/2            exact                  0.5
        """
        return data_frame(pick(self._wide_tables() if wide else self._all_tables(), table))

    def _plotted(self, draw: Callable[["Figure"], None], path: str | os.PathLike[str] | None) -> "Figure":
        figure = titled(self._subject(), words.setting(self.command, self._parameters()), draw)
        if path is not None:
            save_figure(figure, path)
        return figure

    def _csv(self, table: str | None, wide: bool) -> str:
        if table is None:
            return comma_separated(self._wide_tables() if wide else self._tables())
        chosen = pick(self._wide_tables() if wide else [*self._all_tables(), *self._shown_tables()], table)
        return comma_separated([replace(chosen, derived=False, extra=False)])

    def _finding(self) -> Sentence:
        """Return the sentence or two with which the formats for reading open, in parts. Most results have none."""
        return ()

    def _body(self, format: str) -> str:
        """Return what stands between the finding and the tables, in "text", "latex", "markdown" or "html"."""
        return ""

    def _parameters(self) -> Mapping[str, Any]:
        """Return the arguments that the heading, the captions and the plot's title state."""
        return self.input

    def _heading(self) -> str:
        return heading(self.command, self._parameters())

    def _setting(self) -> str:
        """Return the sentence that states the parameters in a caption."""
        return words.caption(self.command, self._parameters())

    def _subject(self) -> str:
        """Return the first line of the plot's title. The parameters follow it."""
        return words.subject(self.command, self.input)

    def _draw(self, figure: "Figure") -> None:
        raise InputError(f"`{self.command}` has no plot")

    def _tables(self) -> list[Table]:
        """Return the tables of the CSV. Programs read it, so their titles, headers and order must not change."""
        return [self._numbers_table("")]

    def _shown_tables(self) -> list[Table]:
        """Return the tables of the formats for reading, which may be laid out in another way."""
        return self._tables()

    def _all_tables(self) -> list[Table]:
        """Return the tables that can be asked for by name, as CSV or as a data frame."""
        return self._tables()

    def _wide_tables(self) -> list[Table]:
        """Return the tables with one row for each point of a sweep."""
        raise InputError(f"only a sweep has a wide layout, and this is a result of `{self.command}`")

    def _verdicts(self) -> list[str]:
        return [check.verdict for check in getattr(self, "checks", None) or ()]

    def _numbers(self) -> Mapping[str, Quantity | Formula]:
        """Return the single numbers in this result, which are what a sweep collects."""
        values = {f.name: getattr(self, f.name) for f in fields(self)}
        return {name: v for name, v in values.items() if isinstance(v, Fraction | Enclosure | Estimate | Formula)}

    def _numbers_table(self, title: str, names: Mapping[str, str] | None = None) -> Table:
        rows = [((names or {}).get(name, name), value) for name, value in self._numbers().items()]
        return Table(title, ("quantity", "value"), rows, name="values")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.render("json") == other.render("json")

    def __repr__(self) -> str:
        return printed(self._heading(), self._shown_tables(), self._finding(), self._body("text"))

    def _repr_html_(self) -> str:
        remarks = (*self.notes, self.shortfall)
        return html(self._heading(), self._shown_tables(), remarks, self._finding(), self._body("html"))
