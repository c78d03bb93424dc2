"""The limiting law for every n, and the verdicts on claims about it."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy

from exactepi.derivation.to_sympy import symbol
from exactepi.output import latex, tables
from exactepi.output.charts import draw_law
from exactepi.output.render import FORMATS, Format, html, printed, render
from exactepi.output.tables import Table, law_numbers, law_table
from exactepi.results import theorems
from exactepi.results.base import Result, record
from exactepi.results.notation import greek
from exactepi.results.regime_plots import draw_regimes
from exactepi.results.regimes import Regime, law_at, locate, read_point
from exactepi.results.report import Check, verdict_table
from exactepi.values.console import for_console
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric, choice, read_digits
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OPEN = "no law is derived at this point, where the healthy can keep raising their actions; `limit` enumerates it"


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
        """The derived law at a point. It only substitutes, so its time grows with the outcomes and not with n.

        Parameters
        ----------
        n, a, tau, a1 : number, optional
            Each that was not given to `derive`. `a1` is for a derivation made with ``a1="a1"``.

        Returns
        -------
        Law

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
        return law_at(place, self.input["of"], self.limit_action)

    def render(self, format: Format = "text", *, digits: int | str | None = None) -> str:
        """As `Result.render`. Text, LaTeX and Markdown set the regimes out as theorems.

        Parameters
        ----------
        format : {"text", "json", "csv", "latex", "markdown"}
        digits : int, optional
            The significant digits of decimals.

        Returns
        -------
        str

        Examples
        --------
        >>> import exactepi
        >>> r"\\begin{cases}" in exactepi.derive(a=0).render("latex")
        True
        """
        format, heading = choice(format, "format", FORMATS), self._heading()
        if format in ("json", "csv"):
            return super().render(format, digits=digits)
        if format == "latex":
            findings = self._findings(spelt=True)
            return latex.document(heading, findings, read_digits(digits), theorems.as_latex(self._blocks()))
        body = (theorems.as_text if format == "text" else theorems.as_markdown)(self._blocks())
        title, _, rest = render(heading, self._findings(), format, read_digits(digits)).partition("\n")
        return f"{title}\n\n{body}\n{rest}"

    def __getitem__(self, claim: str) -> Check:
        return {check.claim: check for check in self.checks}[claim]

    def __repr__(self) -> str:
        return printed(f"{self._heading()}\n\n{theorems.as_text(self._blocks(), for_console)}", self._findings())

    def _repr_html_(self) -> str:
        findings = html("", self._findings(), (*self.notes, self.shortfall))
        return "\n".join([html(self._heading(), [], ()), theorems.as_html(self._blocks()), findings])

    @property
    def _given(self) -> dict[str, Fraction]:
        return read_point(*(self.input.get(name) for name in ("n", "a", "tau", "a1")))

    @property
    def _free(self) -> list[str]:
        names = ("n", "a", "tau", "a1") if "a1" in self.input else ("n", "a", "tau")
        return [name for name in names if name not in self._given]

    def _blocks(self) -> Iterator[theorems.Block]:
        regimes = {k: regime for k, regime in enumerate(self.regimes, 1) if not self.shown or k in self.shown}
        return theorems.blocks(regimes, self.input["of"], "a1" in self.input, self.limit_action)

    def _numbers(self) -> Mapping[str, Quantity | Formula]:
        return law_numbers(self.law) if self.law else {}

    def _remark(self, check: Check, spelt: bool) -> str | None:
        """LaTeX has no accented Greek in text, so there a condition is `spelt` as a claim would write it."""
        condition = (self.wrong_when or {}).get(check.claim)
        return (
            check.note.replace(greek(condition.text), condition.text)
            if spelt and condition and check.note
            else check.note
        )

    def _findings(self, spelt: bool = False) -> list[Table]:
        found = [law_table("The derived law at this point", self.law)] if self.law else []
        if self.checks:
            found.append(verdict_table(self.checks))
        rows: list[tables.Row] = [
            (check.claim, value.name, value.printed, value.enumerated)
            for check in self.checks
            for value in check.values
            if value.agrees is False
        ]
        if remarks := [(check.claim, self._remark(check, spelt)) for check in self.checks if check.note]:
            found.append(Table("Remarks", ("claim", "remark"), remarks))
        if rows:
            found.append(Table("At the counterexamples", ("claim", "quantity", "claimed", "enumerated"), rows))
        return found

    def _tables(self) -> list[Table]:
        laws: list[tables.Row] = []
        thresholds: list[tables.Row] = []
        for number, regime in enumerate(self.regimes, 1):
            hypotheses = " and ".join(map(str, regime.hypotheses))
            thresholds += [(number, name, formula.text) for name, formula in regime.thresholds.items()]
            for case in regime.law:
                lines = [(row.first.text, row.last.text, row.probability.text) for row in case.rows]
                laws += [(number, hypotheses, case.when.text, *line) for line in lines or [("", "", "open")]]
        if self.limit_action:
            thresholds.append((None, "gamma", self.limit_action.text))
        headers = ("regime", "hypotheses", "case", "first", "last", "formula")
        listed = [Table("Thresholds", ("regime", "threshold", "formula"), thresholds)] if thresholds else []
        found = [Table("Laws", headers, laws), *listed]
        return [*self._findings(), *found] if self.law else [*found, *self._findings()]

    def _draw(self, figure: "Figure") -> None:
        if self.law:
            draw_law(figure.subplots(), self.law)
        else:
            draw_regimes(figure, self.regimes, self._given, self._free, self.input["of"])
