"""The limiting law for every n, and the verdicts on claims about it."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy

from exactepi.derivation.to_sympy import symbol
from exactepi.output.cells import Plain, Sentence
from exactepi.output.charts import draw_law
from exactepi.output.tables import Row, Table, law_numbers, law_table
from exactepi.results import derivation_findings, theorems
from exactepi.results.base import Result, record
from exactepi.results.prose import typeset
from exactepi.results.regime_plots import draw_regimes
from exactepi.results.regime_values import MOMENTS, law_at, locate, moment_at, read_point
from exactepi.results.regimes import Regime
from exactepi.results.report import Check, remark_tables, verdict_table
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OPEN = "no law is derived at this point, where the healthy can keep raising their actions; `limit` enumerates it"
MOST_SHOWN = 200  # outcomes of a law, in the formats for reading. The theorem above them gives all the rest.


@record
class Derivation(Result):
    """What `derive` returns. ``derivation["karmakar/theorem-7"]`` is one check.

    Attributes
    ----------
    regimes : tuple of Regime
        They do not overlap, and they cover all the parameters that were not given.
    checks : tuple of Check
        A verdict on each claim. Its `values` are those of the counterexample, if there is one.
    limit_action : Formula or None
        In a law of actions, what all but the m agents at 1 play.
    law : Law or None
        The law at the point, if a whole point was given and is not left open.
    mean, variance : Fraction or None
        That of the number infected, in place of `law`, if it was asked for.
    reduction : Law or None
        At a point in the gap, where the derivation gives no law, that of the number infected by the reduction.
    wrong_when : dict of str to Formula or None
        By claim, the exact condition under which it is wrong, given its hypotheses.
    counterexamples : dict of str to dict or None
        By claim, a point at which enumeration refutes it.
    shown : tuple of int or None
        The numbers, from 1, of the regimes that users' claims speak of. Only these are set out as theorems.

    Examples
    --------
    >>> import exactepi
    >>> derivation = exactepi.derive(a=1)
    >>> derivation["karmakar/theorem-3"].verdict
    'erratum'
    >>> print(derivation.wrong_when["karmakar/theorem-3"])
    n = 2 and tau < 1/(n - 1)
    """

    regimes: tuple[Regime, ...]
    checks: tuple[Check, ...]
    limit_action: Formula | None = None
    law: Law | None = None
    wrong_when: dict[str, Formula] | None = None
    counterexamples: dict[str, dict[str, Fraction]] | None = None
    shown: tuple[int, ...] | None = None
    mean: Fraction | None = None
    variance: Fraction | None = None
    reduction: Law | None = None

    @property
    def verdicts(self) -> dict[str, str]:
        """The verdict on each claim, by its name.

        Returns
        -------
        dict of str to str

        Examples
        --------
        >>> import exactepi
        >>> exactepi.derive(a=0).verdicts
        {'karmakar/theorem-1': 'holds', 'karmakar/theorem-2': 'holds'}
        """
        return {check.claim: check.verdict for check in self.checks}

    @property
    def symbols(self) -> dict[str, sympy.Symbol]:
        """The SymPy symbols of the formulas, by name. They are plain ones, so ``sympy.Symbol("tau")`` is τ too.

        Returns
        -------
        dict of str to sympy.Symbol

        Examples
        --------
        >>> import exactepi
        >>> list(exactepi.derive(a=0).symbols)
        ['n', 'a', 'tau', 'a1', 'm', 'alpha']
        """
        names = ["n", "a", "tau", "a1", "m", *(name for regime in self.regimes for name in regime.thresholds)]
        return {name: symbol(name) for name in names}

    def at(
        self,
        *,
        n: Numeric | None = None,
        a: Numeric | None = None,
        tau: Numeric | None = None,
        a1: Numeric | None = None,
    ) -> Law:
        """The derived law, or moment, at a point. It only substitutes, so its time does not grow with n.

        Parameters
        ----------
        n, a, tau, a1 : number, optional
            Each that was not given to `derive`. `a1` is for a derivation made with ``a1="a1"``.

        Returns
        -------
        Law or Fraction
            A fraction if the derivation is of the mean or the variance.

        Raises
        ------
        InputError
            If the law is left open there.
        BudgetError
            If it has over a million outcomes, or as a law of sets or actions over five million entries.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.derive(a=0).at(n=10**9, tau="1/2")[2]
        Fraction(1, 1000000000)
        >>> exactepi.derive(a=0, of="mean").at(n=10**9, tau="1e-9")
        Fraction(1000000001, 2)
        """
        point, given = read_point(n, a, tau, a1), self._given
        for name, value in point.items():
            if name == "a1" and "a1" not in self.input and value != (point | given).get("a"):
                raise InputError('this derivation has agent 1 start at a; derive with a1="a1" to free it')
            if given.get(name, value) != value:
                raise InputError(f"this derivation is for {name} = {given[name]}, not {value}")
        if missing := [name for name in self._free if name not in point]:
            raise InputError(f"the law at a point needs {missing[0]}")
        if (place := locate(self.regimes, point | given)) is None:
            raise InputError(OPEN)
        if self.input["of"] in MOMENTS:
            return moment_at(place)  # type: ignore[return-value]  # See `MomentDerivation`.
        return law_at(place, self.input["of"], self.limit_action)

    def __getitem__(self, claim: str) -> Check:
        return {check.claim: check for check in self.checks}[claim]

    @property
    def _given(self) -> dict[str, Fraction]:
        return read_point(*(self.input.get(name) for name in ("n", "a", "tau", "a1")))

    @property
    def _free(self) -> list[str]:
        names = ("n", "a", "tau", "a1") if "a1" in self.input else ("n", "a", "tau")
        return [name for name in names if name not in self._given]

    def _finding(self) -> Sentence:
        place = None if self._free else locate(self.regimes, self._given)
        if place and self.checks and "claims" not in self.input:
            parts = derivation_findings.at_a_point(self.checks, place, self.input["of"], self._given)
        else:
            parts = derivation_findings.for_every_n(self.checks, self.wrong_when or {}, self.counterexamples or {})
        for name, value in self._moments().items():
            parts += [f"The {name} of the number infected is ", Plain(value), ". "]
        *opening, last = parts or [self._extent()]
        return [*opening, str(last).rstrip()]

    def _extent(self) -> str:
        """A sentence on how far the derivation reaches, for when no statement is judged."""
        left_open = [k for k, regime in enumerate(self.regimes, 1) if not all(case.rows for case in regime.law)]
        if self._free:
            but = f", except in Regime {' and '.join(map(str, left_open))}" if left_open else ""
            reach = f"The law is derived everywhere{but}."
        elif self.reduction:
            reach = "The derivation leaves the law open, and the reduction gives the one below."
        else:
            reach = f"The law is {'left open' if left_open else 'derived'} at this point."
        return f"The paper has no theorem here. {reach}"

    def _body(self, format: str) -> str:
        regimes = {k: regime for k, regime in enumerate(self.regimes, 1) if not self.shown or k in self.shown}
        asked = theorems.Asked(self.input["of"], "a1" in self.input, self._given, self.limit_action)
        return typeset(theorems.blocks(regimes, asked), format)

    def _moments(self) -> dict[str, Fraction]:
        moments = {"mean": self.mean, "variance": self.variance}
        return {name: value for name, value in moments.items() if value is not None}

    def _numbers(self) -> Mapping[str, Quantity | Formula]:
        return law_numbers(self.law) if self.law else self._moments()

    def _shown_tables(self) -> list[Table]:
        return [*self._answers(), *self._counterexamples(with_points=True)]

    def _answers(self) -> list[Table]:
        """The tables of the values at the point, the verdicts and the remarks."""
        found = []
        for title, law in ("The derived law at this point", self.law), ("By the reduction", self.reduction):
            if law:
                found.append(replace(law_table(title, law), shown=MOST_SHOWN))
        moments: dict[str, Quantity] = {**self._moments()}
        if self.reduction and self.input["of"] in MOMENTS:
            moments = {self.input["of"]: self.reduction.mean if self.input["of"] == "mean" else self.reduction.variance}
        if moments:
            found.append(Table("At this point", ("quantity", "value"), list(moments.items()), name="moment"))
        if self.checks:
            found.append(verdict_table(self.checks))
        return [*found, *remark_tables(self.checks)]

    def _counterexamples(self, with_points: bool) -> list[Table]:
        """The table of the values that enumeration refutes, if there are any. CSV has no column for their points."""
        rows: list[Row] = []
        for check in self.checks:
            point = (
                [derivation_findings.spelt((self.counterexamples or {}).get(check.claim, {}))] if with_points else []
            )
            wrong = (value for value in check.values if value.agrees is False)
            rows += [(check.claim, *point, value.name, value.printed, value.enumerated) for value in wrong]
        headers = ["claim", *(["point"] if with_points else []), "quantity", "claimed", "enumerated"]
        caption = "Counterexamples, each at its own point"
        return [Table("At the counterexamples", headers, rows, name="counterexamples", caption=caption)] if rows else []

    def _tables(self) -> list[Table]:
        thresholds: list[Row] = [
            (number, name, formula.text)
            for number, regime in enumerate(self.regimes, 1)
            for name, formula in regime.thresholds.items()
        ]
        if self.limit_action:
            thresholds.append((None, "gamma", self.limit_action.text))
        found = [self._cases_table()]
        if thresholds:
            found.append(Table("Thresholds", ("regime", "threshold", "formula"), thresholds))
        answers = [*self._answers(), *self._counterexamples(with_points=False)]
        if self.law or self._moments():
            return [*answers, *found]
        # The reduction's table has columns that no other has, so in CSV it comes last.
        return [*found, *sorted(answers, key=lambda table: table.name == "law")]

    def _cases_table(self) -> Table:
        """The formulas, with a row for each line of each case, or for each case's moment."""
        of_moment = self.input["of"] in MOMENTS
        rows: list[Row] = []
        for number, regime in enumerate(self.regimes, 1):
            hypotheses = " and ".join(map(str, regime.hypotheses))
            for case in regime.law:
                if of_moment:
                    rows.append((number, hypotheses, case.when.text, case.moment.text if case.moment else "open"))
                    continue
                lines = [(row.first.text, row.last.text, row.probability.text) for row in case.rows]
                rows += [(number, hypotheses, case.when.text, *line) for line in lines or [("", "", "open")]]
        if of_moment:
            return Table("Moments", ("regime", "hypotheses", "case", "formula"), rows)
        return Table("Laws", ("regime", "hypotheses", "case", "first", "last", "formula"), rows)

    def _draw(self, figure: "Figure") -> None:
        if law := self.law or self.reduction:
            axes = figure.subplots()
            draw_law(axes, law)
            if self.reduction:
                axes.set_title("by the reduction of the gap")
        else:
            draw_regimes(figure, self.regimes, self._given, self._free, self.input["of"])


class MomentDerivation(Derivation):
    """How a type checker sees a derivation of the mean or the variance. A union would make all callers test for it."""

    if TYPE_CHECKING:

        def at(  # type: ignore[override]
            self,
            *,
            n: Numeric | None = None,
            a: Numeric | None = None,
            tau: Numeric | None = None,
            a1: Numeric | None = None,
        ) -> Fraction: ...
