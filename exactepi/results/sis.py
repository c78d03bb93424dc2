"""Results for the SIS empathy game."""

from dataclasses import dataclass
from typing import Any

from exactepi.formulas import Formula
from exactepi.labels import ByLabel, Label
from exactepi.quantities import Quantity
from exactepi.results.base import Result, Table, label_set, record
from exactepi.results.common import Interval

NAMES = {
    "r0": "R0",
    "r_star": "R*",
    "expected_time": "expected time to eradication",
    "optimum": "optimal welfare",
    "worst": "worst equilibrium's welfare",
    "best": "best equilibrium's welfare",
    "price_of_anarchy": "price of anarchy",
    "price_of_stability": "price of stability",
    "r0_bound": "bound on R0 (Theorem 1)",
    "r_star_bound": "bound on R* (Theorem 2)",
    "corollary_1": "Corollary 1, as printed (false)",
    "equation_2": "Equation 2, as printed (false)",
    "corollary_2": "Corollary 2",
    "anarchy_bound": "Proposition 1, as printed (false)",
    "spectral_threshold": "βλ/δ (a mean-field approximation)",
    "homogeneous_threshold": "βn/δ (homogeneous mixing)",
    "critical_empathy_r0": "true critical empathy for R0",
    "critical_empathy_r_star": "true critical empathy for R*",
    "critical_empathy_theorem_1": "critical empathy for R0, from Theorem 1",
    "critical_empathy_theorem_2": "critical empathy for R*, from Theorem 2",
    "critical_empathy_equation_3": "critical empathy for R0, Equation 3 as printed",
    "critical_empathy_equation_6": "critical empathy for R*, Equation 6",
    "eradicated": "share of runs eradicated",
    "prevalence": "share sick at the last step",
    "mean_time": "mean time, counting the steps run if not eradicated",
}


@record
class Numbers(Result):
    """A few named quantities, and with `symbolic` their formulas."""

    formulas: dict[str, Formula] | None = None

    def _tables(self) -> list[Table]:
        method = getattr(self, "method", None)
        table = self._numbers_table(f"Method: {method}" if method else "", NAMES)
        shown = self._numbers()
        formulas = [(NAMES[k], f) for k, f in (self.formulas or {}).items() if not isinstance(shown.get(k), Formula)]
        return [table] + [Table("Formulas", ("quantity", "formula"), formulas)] * bool(formulas)


@dataclass(frozen=True)
class Round:
    """Those for whom `action`, "socialise" or "isolate", became the only one left."""

    round: int
    action: str
    people: tuple[Label, ...]


@dataclass(frozen=True)
class Profile:
    social: tuple[Label, ...]
    welfare: Quantity


@record
class Equilibrium(Result):
    """The strategy played, how elimination reached it, and if asked every equilibrium."""

    social: tuple[Label, ...]
    welfare: Quantity
    rounds: tuple[Round, ...]
    undecided: tuple[Label, ...]
    payoffs: ByLabel[Quantity]
    equilibria: tuple[Profile, ...] | None = None

    def _numbers(self) -> dict[str, Any]:
        from fractions import Fraction

        return {"welfare": self.welfare, "social": Fraction(len(self.social))}

    def _tables(self) -> list[Table]:
        sick, social = set(self.input["infected"]), set(map(str, self.social))
        people = [
            (name, "sick" if name in sick else "healthy", "socialise" if name in social else "isolate", payoff)
            for name, payoff in zip(map(str, self.payoffs), self.payoffs.values(), strict=True)
        ]
        rounds: list[tuple[Any, ...]] = [(r.round, r.action, label_set(r.people)) for r in self.rounds]
        rounds += [("undecided", self.input["undecided"], label_set(self.undecided))] * bool(self.undecided)
        tables = [
            Table("Elimination", ("round", "action", "people"), rounds),
            Table("The strategy played", ("person", "health", "action", "payoff"), people),
            Table("", ("welfare",), [(self.welfare,)], derived=True),
        ]
        if self.equilibria is not None:
            tables.append(
                Table(
                    "All equilibria", ("social", "welfare"), [(label_set(e.social), e.welfare) for e in self.equilibria]
                )
            )
        return tables


@record
class Anarchy(Numbers):
    optimum: Quantity
    worst: Quantity
    best: Quantity
    price_of_anarchy: Quantity
    price_of_stability: Quantity
    optimal_social: tuple[Label, ...]

    def _tables(self) -> list[Table]:
        return [*super()._tables(), Table("An optimal profile", ("social",), [(label_set(self.optimal_social),)])]


@record
class Reproduction(Numbers):
    """With `symbolic` and no β or δ, each number is its formula."""

    r0: Quantity | Formula
    r_star: Quantity | Formula
    method: str


@record
class Eradication(Numbers):
    """With `symbolic` and no β or δ, the time is its formula. At β = δ = 1 it may be the formula ∞."""

    expected_time: Quantity | Formula
    method: str


@record
class Bounds(Numbers):
    """The paper's bounds and thresholds. Those that need something not given are None."""

    r0_bound: Quantity | None
    r_star_bound: Quantity | None
    corollary_1: Quantity | None = None
    equation_2: Quantity | None = None
    corollary_2: Quantity | None = None
    anarchy_bound: Quantity | None = None
    spectral_threshold: Quantity | None
    homogeneous_threshold: Quantity
    critical_empathy_theorem_1: Quantity
    critical_empathy_equation_3: Quantity
    critical_empathy_theorem_2: Quantity
    critical_empathy_equation_6: Quantity


@dataclass(frozen=True, kw_only=True)
class EmpathyRange(Interval):
    r0: Quantity
    r_star: Quantity


@record
class Empathy(Numbers):
    """R0 and R* as step functions of c2. Above a critical empathy, the number is always below 1."""

    rows: tuple[EmpathyRange, ...]
    critical_empathy_r0: Quantity
    critical_empathy_theorem_1: Quantity
    critical_empathy_equation_3: Quantity
    critical_empathy_r_star: Quantity
    critical_empathy_theorem_2: Quantity
    critical_empathy_equation_6: Quantity

    def _tables(self) -> list[Table]:
        steps = Table("Reproduction numbers", ("c2", "R0", "R*"), [(row, row.r0, row.r_star) for row in self.rows])
        return [steps, self._numbers_table("Critical empathies", NAMES)]


@dataclass(frozen=True)
class Step:
    """One step of one random run: the numbers sick and socialising, and that step's welfare."""

    step: int
    sick: int
    social: int
    welfare: Quantity


@record
class Simulation(Numbers):
    eradicated: Quantity
    mean_time: Quantity
    prevalence: Quantity
    r0: Quantity
    r_star: Quantity
    trajectory: tuple[Step, ...] | None = None

    def _tables(self) -> list[Table]:
        steps = [(s.step, s.sick, s.social, s.welfare) for s in self.trajectory or ()]
        first = Table("The first run", ("step", "sick", "social", "welfare"), steps)
        return [self._numbers_table("Estimates", NAMES)] + [first] * bool(steps)
