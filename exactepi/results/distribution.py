"""A law, as either model gives it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from exactepi.catalogue.commands import COMMANDS
from exactepi.output.charts import draw_law
from exactepi.output.diagrams import draw_risk, drawable
from exactepi.output.tables import Table, law_numbers, law_table, summary
from exactepi.output.words import OUTCOMES
from exactepi.results.base import Result, record
from exactepi.values.formulas import Formula
from exactepi.values.labels import ByLabel
from exactepi.values.laws import Law, Outcome, inform
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity, span

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHOWN_ESTIMATES = 20  # Runs can meet thousands of sets, each once or twice.


@dataclass(frozen=True, kw_only=True)
class Sampled:
    """What random runs suggest. Every number in it is an `Estimate`, and none is proved.

    Attributes
    ----------
    law, mean, infection
        As in `Distribution`.
    runs : int
        The number of runs.
    share : Fraction or None
        If the runs were drawn from the undecided probability alone, how much of it they stand for. The rest of each
        estimate is proved.
    """

    law: Law
    mean: Quantity | None = None
    infection: ByLabel[Quantity]
    runs: int
    share: Fraction | None = None

    def __post_init__(self) -> None:
        inform(self, self.runs)


@record
class Distribution(Result, Mapping[Outcome, Quantity]):
    """A law, with its mean and each agent's risk. It also acts as the law: a mapping from outcomes to probabilities.

    Attributes
    ----------
    law : Law
        The probability of each outcome.
    method : str
        How it was found, such as "theorem", "reduction", "enumeration" or "sampling".
    mean : Fraction, Enclosure, Estimate or None
        Of a number infected or a sum of actions.
    infection : mapping
        Each agent's probability of being infected, by label.
    estimate : Sampled or None
        What sampling suggests, if the proved bounds on a limit were still wide when the work stopped.
    cumulative : tuple or None
        For an enclosed law of sizes, bounds on the probability that at most 0, 1, …, n are infected, if they are
        narrower than the law implies. `cdf` uses them.

    Examples
    --------
    >>> import exactepi
    >>> result = exactepi.Process(n=3, a=0, tau="1/4").limit()
    >>> result[2], result.mean, result.infection[3]
    (Fraction(1, 3), Fraction(2, 1), Fraction(1, 2))
    """

    law: Law
    method: str
    mean: Quantity | None = None
    infection: ByLabel[Quantity]
    estimate: Sampled | None = None
    cumulative: tuple[Quantity, ...] | None = None

    @property
    def variance(self) -> Quantity:
        """The variance of a number infected or a sum of actions.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Process(n=3, a=0, tau="1/4").limit().variance
        Fraction(2, 3)
        """
        return self.law.variance

    def cdf(self, x: Numeric) -> Quantity:
        """Return the probability that a number infected, or a sum of actions, is at most `x`.

        Parameters
        ----------
        x : number

        Returns
        -------
        Fraction, Enclosure or Estimate

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Process(n=3, a=0, tau="1/4").limit().cdf(2)
        Fraction(2, 3)
        """
        return self.law.cdf(x)

    def __getitem__(self, outcome: Outcome) -> Quantity:
        return self.law[outcome]

    def __contains__(self, outcome: object) -> bool:
        return outcome in self.law

    def __iter__(self) -> Iterator[Outcome]:
        return iter(self.law)

    def __len__(self) -> int:
        return len(self.law)

    def __eq__(self, other: object) -> bool:
        return Result.__eq__(self, other) if isinstance(other, Result) else self.law == other

    def _numbers(self) -> dict[str, Quantity | Formula]:
        return {**super()._numbers(), **law_numbers(self.law)}

    def _tables(self) -> list[Table]:
        given, estimate = self.input, self.estimate
        time = next((f"{given[unit]:,} {unit}" for unit in ("epochs", "steps") if unit in given), None)
        title = f"Law after {time}" if time else "Limiting law"
        when = "" if time else " in the limit"  # The rest of a caption states the time.
        caption = f"The law of the {OUTCOMES[self.law.of]}{when}, by {self.method}"
        tables = [replace(law_table(f"{title}, by {self.method}", self.law), caption=caption)]
        if estimate and self.law.of == "size":
            tables = [_beside(tables[0], [estimate.law[entry.outcome] for entry in self.law.entries])]
        elif estimate:
            sampled = law_table("Estimate, by sampling", estimate.law)
            tables.append(replace(sampled, extra=True, shown=SHOWN_ESTIMATES, name="estimate"))
        if self.mean is not None:
            tables.append(summary({"mean": self.mean, **({"estimated mean": estimate.mean} if estimate else {})}))
        # In the paper's own case each agent's probability follows from the law at a glance.
        unequal = "agents" in given or any(isinstance(given.get(name), Mapping) for name in ("a", "tau"))
        if "n" not in given or len(given["infected"]) > 1 or unequal:
            risks = [(str(label), risk) for label, risk in self.infection.items()]
            agents = Table("Each agent", ("agent", "infection"), risks, name="risk", ranked_by=1)
            agents = replace(
                agents, caption=f"Each {COMMANDS[self.command].own_model.member}’s probability of being infected{when}"
            )
            if estimate:  # It tells more of the order than wide bounds do.
                agents = replace(_beside(agents, list(estimate.infection.values())), ranked_by=2)
            tables.append(agents)
        return tables

    def _draw(self, figure: "Figure") -> None:
        """Draw the law and the risks. The middle of wide bounds means nothing, so an estimate goes in front of them."""
        network, best = self.input.get("network"), self.estimate or self
        if drawable(network):
            figure.set_size_inches(10, 4.4)
            axes, other = figure.subplots(1, 2)
            draw_risk(other, network, best.infection, "probability of being infected")
        else:
            axes = figure.subplots()
        draw_law(axes, best.law)
        if self.estimate and self.law.of == "size":
            lower, upper = ([float(span(p)[end]) for p in self.law.values()] for end in (0, 1))
            axes.bar(list(self.law), upper, width=1, color="0.9", zorder=0, label="proved bounds")
            axes.bar(list(self.law), lower, width=1, color="white", zorder=0)
            axes.set_ylim(0, 1.15 * max(upper))
            axes.legend()


def _beside(table: Table, estimates: list[Quantity]) -> Table:
    rows = [(*row, estimate) for row, estimate in zip(table.rows, estimates, strict=True)]
    return replace(table, headers=(*table.headers, "estimate"), rows=rows)
