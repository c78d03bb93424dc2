"""The result of a sweep."""

import os
from typing import TYPE_CHECKING

from exactepi.output import words
from exactepi.output.tables import Table
from exactepi.results import sweep_plots, sweep_tables
from exactepi.results.base import Result, record
from exactepi.results.sweep_cells import Cell as Cell
from exactepi.results.sweep_cells import Disagreement as Disagreement
from exactepi.results.sweep_cells import count_verdicts as count_verdicts

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@record
class Sweep(Result):
    """One command over a grid of parameters.

    Attributes
    ----------
    rows : tuple of Cell
        One for each point of the grid, with its last parameter running fastest.
    verdicts : dict or None
        In a sweep of ``verify``, how often each verdict was given.
    disagreements : tuple of Disagreement, or None
        In a sweep of ``verify``, every verdict other than "holds".
    refused : str or None
        Says so, if some cells had bad input.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.sweep("verify", {"n": [2, 3]}, a=1, tau="1/4").disagreements[0].parameters
    {'n': '2'}
    """

    rows: tuple[Cell, ...]
    verdicts: dict[str, int] | None = None
    disagreements: tuple[Disagreement, ...] | None = None
    refused: str | None = None

    def plot(self, path: str | os.PathLike[str] | None = None, *, curves: str | None = None) -> "Figure":
        """Draw the first quantity: against one swept parameter, or as a heat map over two.

        Parameters
        ----------
        path : str or path, optional
            Where to save the figure too, as ``.png``, ``.pdf`` or ``.svg``.
        curves : str, optional
            One of two swept parameters. In place of the heat map, draw a curve for each of its values.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import exactepi
        >>> means = exactepi.sweep("limit", {"n": "3,4", "tau": "0.2:0.6:0.2"}, a=0, quantities="mean")
        >>> [text.get_text() for text in means.plot(curves="n").legends[0].get_texts()]
        ['3', '4']
        """
        return self._plotted(lambda figure: sweep_plots.draw(figure, self.input, self.rows, curves), path)

    def _subject(self) -> str:
        return sweep_tables.subject(self.input) or words.subject(self.command, self.input)

    def _setting(self) -> str:
        in_title = ("epochs", "steps") if sweep_tables.subject(self.input) else ()
        return words.caption(self.command, {name: value for name, value in self.input.items() if name not in in_title})

    def _verdicts(self) -> list[str]:
        return [verdict for verdict, count in (self.verdicts or {}).items() if count]

    def _tables(self) -> list[Table]:
        return [sweep_tables.long(self.input, self.rows, self.verdicts is not None), *self._verdict_tables()]

    def _wide_tables(self) -> list[Table]:
        return [sweep_tables.wide(self.input, self.rows), *self._verdict_tables()]

    def _shown_tables(self) -> list[Table]:
        return [sweep_tables.shown(self.input, self.rows, self.verdicts is not None), *self._verdict_tables()]

    def _verdict_tables(self) -> list[Table]:
        tables = [sweep_tables.disagreeing(self.input, self.disagreements)] if self.disagreements else []
        if self.verdicts is not None:
            tables.append(Table("Verdicts", ("verdict", "count"), list(self.verdicts.items()), derived=True))
        return tables
