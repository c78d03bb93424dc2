"""The result of giving one change to each set of people."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

from exactepi.catalogue.commands import COMMANDS
from exactepi.networks import graphs
from exactepi.networks.graphs import Network
from exactepi.output import cells, words
from exactepi.output.cells import Cell, Plain, Sentence, Terse
from exactepi.output.charts import errors, kind_of
from exactepi.output.diagrams import draw_network, drawable
from exactepi.output.figures import BLUE, GREY, VERMILION
from exactepi.output.tables import Row, Table, label_set, summary
from exactepi.results.base import Result, record
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.labels import Label
from exactepi.values.quantities import Estimate, Quantity, is_short

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SHOWN_ROWS = 20  # In the formats for reading, and in the plot.
NAMED_SETS = 4  # In the finding.
LOG_SPREAD = 30  # Positive values that differ by a larger factor are drawn on a logarithmic axis.


@dataclass(frozen=True, kw_only=True)
class Choice:
    """One set of people, and what comes of choosing it.

    Attributes
    ----------
    people : tuple
        Their labels.
    value : Fraction, Enclosure, Estimate, Formula or None
        The quantity that is ranked. It is the formula ∞ if it is infinite, and None if the budget gave no bounds.
    change : Fraction, Enclosure, Estimate or None
        The value less the baseline, if both are finite.
    contacts : int
        The sum of their numbers of neighbours.
    """

    people: tuple[Label, ...]
    value: Quantity | Formula | None
    change: Quantity | None
    contacts: int


@record
class Ranking(Result):
    """Every set of so many people, in the order of what one change to them brings, least first.

    Attributes
    ----------
    rows : tuple of Choice
        The best come first. Rows whose bounds or intervals overlap are in no proved order.
    baseline : Fraction, Enclosure, Estimate, Formula or None
        The value if nothing is changed.
    best : tuple of tuple
        Every set that is not proved worse than another. Among estimates, those within chance of the leader.
    tied : bool
        Whether all the best are known to have one value, as they are symmetric or their exact values are equal.

    Examples
    --------
    >>> import exactepi
    >>> ranking = exactepi.rank("limit", network="cycle:4", a=0, tau="0.3", set={"tau": 1})
    >>> ranking.best, ranking.tied
    (((2,), (4,)), True)
    """

    rows: tuple[Choice, ...]
    baseline: Quantity | Formula | None
    best: tuple[tuple[Label, ...], ...]
    tied: bool

    @property
    def most_contacts(self) -> Choice:
        """The obvious choice: the row with the most contacts, or the best placed of several."""
        return max(self.rows, key=lambda row: row.contacts)

    @property
    def _estimated(self) -> bool:
        return any(isinstance(row.value, Estimate) for row in self.rows)

    @property
    def _is_cut_off(self) -> bool:
        """Whether random runs of limited length stand in for a quantity that runs until eradication."""
        plan = COMMANDS[self.input["command"]].ranked
        return plan is not None and bool(plan.sampling.get("steps"))

    def _finding(self) -> Sentence:
        leader = self.rows[0]
        parts: list[Cell] = [self._verdict()]
        if leader.value is not None and self.baseline is not None:
            subject = "That gives" if self.tied else "The first gives"
            parts += [f" {subject} ", _quoted(leader.value), ", against ", _quoted(self.baseline), " with no change."]
        parts += self._on_most_contacts()
        if self._estimated and self._is_cut_off:
            parts.append(f" Each run is cut off after {self.input['steps']} steps.")
        return parts

    def _verdict(self) -> str:
        names = [label_set(people) for people in self.best[:NAMED_SETS]]
        if len(self.best) > NAMED_SETS:
            names.append(f"{len(self.best) - NAMED_SETS:,} more")
        listed = words.listed(names)
        if self._estimated:
            opening = f"By estimates of the {self._quantity}, the best choice is"
            if self.tied:
                return f"{opening} {listed}, by more than chance explains."
            return f"{opening} one of {listed}: their differences are within chance."
        opening = f"By the {self._quantity}, the best choice is proved to be"
        if not self.tied:
            return f"{opening} one of {listed}, which the bounds cannot tell apart."
        return f"{opening} {listed}." if len(self.best) == 1 else f"{opening} any of {listed}, which are equal."

    def _on_most_contacts(self) -> list[Cell]:
        obvious = self.most_contacts
        if obvious.contacts == min(row.contacts for row in self.rows) or obvious.value is None:
            return []
        if self.best == (obvious.people,):
            return [" No choice has more contacts."]
        opening = f" The choice with the most contacts, {label_set(obvious.people)},"
        if obvious.people in self.best:
            return [f"{opening} is among them."]
        return [f"{opening} is worse: it gives ", _quoted(obvious.value), "."]

    @property
    def _quantity(self) -> str:
        by = self.input["by"]
        if by == "mean":
            return f"mean {words.OUTCOMES[self.input.get('of', 'size')]}"
        return words.axis(by) if by.isidentifier() else f"value of {by}"

    def _tables(self) -> list[Table]:
        who = COMMANDS[self.command].own_model.members
        rows: list[Row] = [
            (label_set(row.people), row.contacts, row.value, row.change, "yes" if place < len(self.best) else "no")
            for place, row in enumerate(self.rows)
        ]
        headers = (who, "contacts", self.input["by"], "change", "best" if self.tied else "may be best")
        title = f"{self._subject()}, least first"
        return [Table(title, headers, rows, shown=SHOWN_ROWS, name="ranking"), summary({"baseline": self.baseline})]

    def _shown_tables(self) -> list[Table]:
        ranking, _ = self._tables()  # The finding gives the baseline.
        # One column of fractions and decimals mixed is hard to compare, so all are decimals unless all are short.
        numbers = [x for row in self.rows[:SHOWN_ROWS] for x in (row.value, row.change) if isinstance(x, Quantity)]
        decimal = not all(isinstance(number, Fraction) and is_short(number) for number in numbers)
        rows = [[Terse(x, decimal) if isinstance(x, Quantity) else x for x in row] for row in ranking.rows]
        people, contacts, _, *others = ranking.headers
        return [replace(ranking, headers=(people, contacts, words.symbol(self.input["by"]), *others), rows=rows)]

    def _parameters(self) -> Mapping[str, Any]:
        """Under `first_case`, those infected at first are the chosen, and not those of the input."""
        if self.input.get("first_case"):
            return {name: value for name, value in self.input.items() if name != "infected"}
        return self.input

    def _subject(self) -> str:
        model, size = COMMANDS[self.command].own_model, self.input["people"]
        who = f"one {model.member}" if size == 1 else f"{size} {model.members}"
        values = (
            f"{words.symbol(name)} = {cells.parameter(Fraction(x))}" for name, x in self.input.get("set", {}).items()
        )
        if change := " and ".join(values):
            return f"Giving {change} to {who}"
        return f"Starting the outbreak with {who}"

    def _draw(self, figure: "Figure") -> None:
        finite = [row for row in self.rows if row.value is not None and not isinstance(row.value, Formula)]
        if not finite:
            raise InputError("this ranking has no finite value to plot")
        network = self.input.get("network") or graphs.complete(int(self.input["n"]))
        shown = finite[:SHOWN_ROWS]
        figure.set_size_inches(10 if drawable(network) else 6.4, max(4.4, 2 + 0.2 * len(shown)))
        if drawable(network):
            on_network, in_order = figure.subplots(1, 2, width_ratios=(3, 2))
            self._draw_network(on_network, network, finite)
        else:
            in_order = figure.subplots()
        self._draw_order(in_order, shown)

    def _draw_network(self, axes: "Axes", network: Network, finite: list[Choice]) -> None:
        """Colour each person by the least value of a set that holds them, and ring the best."""
        least = {str(label): cast(Quantity, row.value) for row in reversed(finite) for label in row.people}
        names = [str(label) for label in network.labels]
        ringed = {str(label) for people in self.best for label in people}
        draw_network(
            axes,
            network,
            node_color=[float(least.get(name, "nan")) for name in names],
            cmap="YlGnBu_r",
            edgecolors=[VERMILION if name in ringed else "0.3" for name in names],
            linewidths=[2.5 if name in ringed else 0.5 for name in names],
        )
        what = "if chosen" if self.input["people"] == 1 else "in the best set that holds them"
        kind = kind_of(list(least.values()), bars=False)
        axes.figure.colorbar(axes.collections[-1], ax=axes, shrink=0.8, label=f"{self._quantity}\n{what} ({kind})")

    def _draw_order(self, axes: "Axes", shown: list[Choice]) -> None:
        values = [cast(Quantity, row.value) for row in shown]
        first = "best" if self.tied else "may be best"
        for is_best, color, label in (True, VERMILION, first), (False, BLUE, None):
            places = [k for k, row in enumerate(shown) if (row.people in self.best) == is_best]
            own = [values[k] for k in places]
            axes.errorbar([float(x) for x in own], places, xerr=errors(own), fmt="o", ms=4, color=color, label=label)
        if self.baseline is not None and not isinstance(self.baseline, Formula):
            axes.axvline(float(self.baseline), color=GREY, linestyle="--", label="no change")
        axes.set_yticks(range(len(shown)), [cells.text(", ".join(map(str, row.people))) for row in shown])
        axes.invert_yaxis()
        drawn = [float(x) for x in (*values, self.baseline) if isinstance(x, Quantity)]
        if 0 < min(drawn) < max(drawn) / LOG_SPREAD:
            axes.set_xscale("log")
        selection = f"\nthe first {len(shown)} of {len(self.rows):,}" if len(shown) < len(self.rows) else ""
        axes.set_xlabel(f"{self._quantity}\n({kind_of(values)}){selection}")
        axes.legend()


def _quoted(value: Quantity | Formula) -> Cell:
    """A number for a sentence, in which a short fraction need not be followed by its decimal."""
    return Plain(value) if isinstance(value, Fraction) and is_short(value) else value
