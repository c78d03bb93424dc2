"""A user's samples or printed table, set beside a law."""

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactepi.output import words
from exactepi.output.cells import Cell, Sentence, parameter, text, visible
from exactepi.output.charts import LONGEST_NAME, MAX_BARS, errors, kind_of
from exactepi.output.figures import BLUE, SKY, VERMILION
from exactepi.output.tables import OUTCOME_NAMES, Row, Table, summary
from exactepi.results.base import Result, record
from exactepi.values.numbers import counted, decimal_text, exact
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SHOWN = 40  # Rows of a table, in the formats for reading.
_TITLE_WIDTH = 88  # In characters.
_MOST_UPRIGHT_BARS, _MOST_TICKS = 150, 16


@dataclass(frozen=True, kw_only=True)
class Compared:
    """One outcome or other event, as the data and the law have it.

    Attributes
    ----------
    outcome : int or str
        The outcome, or words such as "at most 3".
    true : Fraction or Enclosure
        Its probability.
    agrees : bool
        Whether the data are consistent with that.
    count : int or None
        How many of the samples gave it.
    least : int or None
        The least count that would agree.
    most : int or None
        The greatest.
    printed : str or None
        What a printed table gives for it, which is empty if the table leaves it out.
    """

    outcome: object
    true: Quantity
    agrees: bool
    count: int | None = None
    least: int | None = None
    most: int | None = None
    printed: str | None = None


@record
class DataComparison(Result):
    """Samples, counts or a printed table, set beside a law. Agreement proves nothing, so it never "holds".

    Attributes
    ----------
    verdict : {"consistent", "fails"}
        Whether the data could have come from the law.
    of : str
        The kind of outcome, as in `Law`.
    samples : int or None
        The number of runs, or None for a printed table.
    rows : tuple of Compared
        Each outcome, or class of outcomes, with ``true``, ``agrees``, and ``count`` or ``printed``.
    events : tuple of Compared
        The other events that do not agree, such as "at most 3" or "agent 2 infected".
    unseen_error : Fraction or None
        If the data are consistent, how large an error in an outcome's probability could have gone unseen.

    Examples
    --------
    >>> import exactepi
    >>> law = exactepi.Process(n=5, a="0.35", tau="0.255").limit()
    >>> [row.outcome for row in exactepi.compare(law, {1: 0.4, 4: 0.048, 5: 0.552}).rows if not row.agrees]
    [4, 5]
    """

    verdict: str
    of: str
    samples: int | None = None
    rows: tuple[Compared, ...]
    events: tuple[Compared, ...] = ()
    unseen_error: Fraction | None = None

    def _verdicts(self) -> list[str]:
        return [self.verdict]

    def _about(self) -> str:
        return visible(", ".join(map(str, self.input.get("about", ()))))

    def _heading(self) -> str:
        return f"compare: {self._about()}" if self._about() else "compare"

    def _data_name(self) -> str:
        return "a printed table" if self.samples is None else counted(self.samples, "run")

    def _setting(self) -> str:
        return f"{self._about() or 'The true law'}, beside {self._data_name()}."

    def _subject(self) -> str:
        about, *setting = [visible(str(phrase)) for phrase in self.input.get("about") or [""]]
        unbroken = ", ".join(phrase.replace(" ", "\N{NO-BREAK SPACE}") for phrase in setting)
        first = f"{about or 'The true law'}, beside {self._data_name()}: {self.verdict}"
        return "\n".join([first, *textwrap.wrap(unbroken, _TITLE_WIDTH)])

    def _finding(self) -> Sentence:
        if self.unseen_error is not None:
            error = f"An error of up to {parameter(self.unseen_error)} in a probability could have gone unseen."
            if self.samples is not None:
                return [f"The data are consistent with the law, which proves nothing. {error}"]
            return ["The table is consistent with the law. ", error if self.unseen_error else "Its values are exact."]
        if self.samples is None:
            return printed_finding(self.rows)
        return [counts_finding([*self.rows, *self.events], self.samples, self.input["false_alarm"])]

    def _outcome_name(self) -> str:
        return "time" if self.of == "time" else OUTCOME_NAMES[self.of]

    def _shown_tables(self) -> list[Table]:
        if self.samples is None:
            return [
                _table(
                    self._outcome_name(), ("true", "printed"), self.rows, lambda r: (r.true, r.printed or "left out")
                )
            ]
        return counts_tables(self._outcome_name(), self.rows, self.events, self.samples)

    def _tables(self) -> list[Table]:
        keys = ("printed",) if self.samples is None else ("count", "least", "most")
        rows = [
            (_cell(row.outcome), row.true, *(getattr(row, key) for key in keys), "yes" if row.agrees else "no")
            for row in (*self.rows, *self.events)
        ]
        table = Table("", (self._outcome_name(), "true", *keys, "agrees"), rows, name="outcomes")
        return [table, summary({"verdict": self.verdict})]

    def _draw(self, figure: "Figure") -> None:
        upright = self.of in ("size", "time")
        everything = self.rows if upright else (*self.rows, *self.events)
        rows = _most_telling(everything, _MOST_UPRIGHT_BARS if upright else MAX_BARS)
        axes = figure.subplots()
        _draw_rows(axes, rows, self.samples, upright)
        name = "time" if self.of == "time" else words.OUTCOMES[self.of]
        if hidden := len(everything) - len(rows):
            name += f" ({hidden:,} more not shown)"
        if upright:
            ticks = range(len(rows))[:: -math.ceil(len(rows) / _MOST_TICKS)]  # From the last, which may be "any other".
            axes.set_xticks(ticks, [text(rows[k].outcome).replace(" ", "\n") for k in ticks])
            axes.set(xlabel=name, ylabel="probability", ylim=(0, None))
        else:
            axes.set_yticks(range(len(rows)), [text(row.outcome)[:LONGEST_NAME] for row in rows])
            axes.set(ylabel=name, xlabel="probability", xlim=(0, None), ylim=(len(rows) - 0.4, -0.6))
            figure.set_figheight(max(figure.get_figheight(), 2 + 0.2 * len(rows)))
        figure.legend(loc="outside lower center", ncols=4, columnspacing=1.2, handletextpad=0.4)


def _draw_rows(axes: "Axes", rows: Sequence[Compared], runs: int | None, upright: bool) -> None:
    """A bar for each true probability, and on it a point for the data, with the range that would agree."""

    def plot(places: Sequence[int], values: Sequence[float], **style: Any) -> None:
        axes.plot(*((places, values) if upright else (values, places)), **style)

    true, size = [row.true for row in rows], 6 if len(rows) <= MAX_BARS else 3
    bars, reach = (axes.bar, "yerr") if upright else (axes.barh, "xerr")
    style: dict[str, Any] = {reach: errors(true), "ecolor": BLUE, "color": SKY, "label": f"true ({kind_of(true)})"}
    bars(range(len(rows)), list(map(float, true)), **style)
    if runs is not None:
        line = {"color": "black", "linewidth": 0.8, "marker": "_" if upright else "|", "markersize": size}
        for k, row in enumerate(rows):
            ends = [(count or 0) / runs for count in (row.least, row.most)]
            plot([k, k], ends, label=None if k else "frequencies that would agree", **line)
    data = "printed" if runs is None else "frequency"
    points = {"linestyle": "", "markersize": size, "zorder": 3, "clip_on": False}
    for agrees, marker, color, label in (True, "o", "black", data), (False, "X", VERMILION, f"{data}, differs"):
        if places := [k for k, row in enumerate(rows) if row.agrees == agrees]:
            plot(places, [_given(rows[k], runs) for k in places], marker=marker, color=color, label=label, **points)


def _given(row: Compared, runs: int | None) -> float:
    """What the data give for a row's probability. For a bound such as "<0.001" it is the bound."""
    if runs is not None:
        return (row.count or 0) / runs
    return float(sum(exact(part.lstrip("<"), "a value") for part in (row.printed or "0").split(" + ")))


def counts_finding(rows: Sequence[Compared], runs: int, false_alarm: Fraction) -> str:
    """Return the sentences that name the worst of the counts that differ."""

    def excess(row: Compared) -> Fraction:
        """How far a count lies outside its range, in widths of that range."""
        count, least, most = row.count or 0, row.least or 0, row.most or 0
        return Fraction(max(least - count, count - most), most - least + 1)

    worst = max(rows, key=lambda row: (not row.agrees, row.true == 0, excess(row)))
    seen = f"{worst.count:,} of {counted(runs, 'run')}"
    if worst.true == 0:
        return f"The simulator fails: the outcome {text(worst.outcome)} is impossible, and came in {seen}."
    return (
        f"The simulator fails: {text(worst.outcome)} came in {seen}, and chance allows {worst.least:,} to "
        f"{worst.most:,}. The chance of a false alarm is at most {parameter(false_alarm)}."
    )


def printed_finding(rows: Sequence[Compared]) -> Sentence:
    """Return the sentence that says how much of a printed table differs, with the first value that does."""
    wrong = [row for row in rows if not row.agrees]
    first = wrong[0]
    given = f"gives {first.printed} for" if first.printed else "leaves out"
    where = f"The table fails at {len(wrong):,} of {counted(len(rows), 'outcome')}."
    return [f"{where} It {given} {text(first.outcome)}, whose probability is ", first.true, "."]


def counts_tables(name: str, rows: Sequence[Compared], events: Sequence[Compared], runs: int) -> list[Table]:
    """Return a table of each outcome's count, and one of the other events that differ, if there are any."""

    def cells(row: Compared) -> Row:
        allowed = f"{row.least} to {row.most}" if row.least != row.most else str(row.least)
        return row.true, decimal_text(Fraction(row.count or 0, runs), 4), row.count, allowed

    headers = "true", "frequency", "count", "allowed"
    tables = [_table(name, headers, rows, cells)]
    if events:
        tables.append(replace(_table("event", headers, events, cells), title="Other events that differ", name="events"))
    return tables


def _table(name: str, headers: Sequence[str], rows: Sequence[Compared], cells: Callable[[Compared], Row]) -> Table:
    shown = _most_telling(rows, SHOWN)
    lines = [(_cell(row.outcome), *cells(row), "agrees" if row.agrees else "differs") for row in shown]
    notes = [f"… and {len(rows) - len(shown):,} more rows, which CSV and JSON hold"] if len(shown) < len(rows) else []
    return Table("", (name, *headers, "verdict"), lines, name="outcomes", notes=notes)


def _most_telling(rows: Sequence[Compared], most: int) -> list[Compared]:
    """At most so many rows, in their order. Those that differ are kept first, and then the likeliest."""
    kept = sorted(range(len(rows)), key=lambda k: (rows[k].agrees, -float(rows[k].true)))[:most]
    return [rows[k] for k in sorted(kept)]


def _cell(outcome: object) -> Cell:
    return outcome if isinstance(outcome, int) else str(outcome)
