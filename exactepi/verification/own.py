"""What the names in a user's claim mean in each model."""

import functools
from collections.abc import Sequence
from fractions import Fraction

from enumeration.budget import OutOfBudget
from exactepi.networks import graphs
from exactepi.networks.graphs import Network
from exactepi.process import inputs as process_inputs
from exactepi.process.limits import by_enumeration
from exactepi.process.outcomes import law_of, mean_of
from exactepi.results.report import Report
from exactepi.running.work import budgeted, read_timeout, read_tolerance, shortfall
from exactepi.sis import inputs as game_inputs
from exactepi.theory.claims import Claim, saved_claims
from exactepi.theory.language.reals import Undecided
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity
from exactepi.verification.conjectures import Facts, check_conjectures

_DEGREES = ("max_degree", "mean_degree")


def of_process(setup: process_inputs.Setup, claims: Sequence[Claim], tolerance: Numeric, timeout: Numeric) -> Report:
    tolerance = read_tolerance(tolerance)
    given = setup.arguments(claims=saved_claims(claims), tolerance=tolerance, timeout=read_timeout(timeout))
    # The enclosure of the mean is up to n times as wide as that of a probability.
    aim = tolerance / setup.n if any("mean" in claim._trees.names for claim in claims) else tolerance
    parameters = {
        "n": setup.n,
        "a": process_inputs.common(setup.a),
        "tau": process_inputs.common(setup.tau),
        "kappa": setup.recovery or 0,
    }

    def parameter(name: str) -> Fraction | int | None:
        return _degree(name, setup.network) if name in _DEGREES else parameters[name]

    with budgeted(timeout, "a smaller population") as budget:

        @functools.cache
        def enumerated() -> tuple[Law, Quantity | None, str | None]:
            outcomes = by_enumeration(setup, aim, budget)
            budget.overtime()
            law = law_of("size", setup, outcomes, False, budget)
            return law, mean_of(law, setup, outcomes.explored.undecided), outcomes.explored.stopped

        def measure(name: str, m: int = 0) -> Quantity:
            law, mean, _ = enumerated()
            assert mean is not None
            return mean if name == "mean" else law[m] if m in law else Fraction(0)

        checks, notes = check_conjectures(claims, Facts("process", setup.n, parameter, measure, tolerance, budget))
        law, _, stopped = enumerated()
    return Report(
        command="verify",
        input=given,
        checks=tuple(checks),
        law=law,
        notes=tuple(notes),
        shortfall=stopped and shortfall(stopped, "a looser --tolerance"),
    )


def of_game(setup: game_inputs.Setup, claims: Sequence[Claim], tolerance: Numeric, timeout: Numeric) -> Report:
    from exactepi.verification.eksin import ADVICE, Observed  # This loads the game's compiled kernels.

    tolerance, shortfalls = read_tolerance(tolerance), []
    given = setup.arguments(
        "infected undecided" if setup.graph else "",
        "beta delta c0 c1 c2",
        claims=saved_claims(claims),
        tolerance=tolerance,
        timeout=read_timeout(timeout),
    )

    def parameter(name: str) -> Fraction | int | None:
        if name in _DEGREES:
            return _degree(name, setup.network)
        return setup.n if name == "n" else None if name in getattr(setup, "differing", ()) else setup[name]

    with budgeted(timeout, ADVICE) as budget:
        observed = Observed(setup, given, budget)

        def measure(name: str) -> Quantity | Formula:
            try:
                return observed.measure(name)
            except OutOfBudget as reason:  # The other claims may still be within reach.
                shortfalls.append(shortfall(reason, ADVICE))
                raise Undecided(reason) from None
            finally:
                budget.overtime()  # To compare what was found.

        checks, notes = check_conjectures(claims, Facts("sis", setup.n, parameter, measure, tolerance, budget))
    return Report(
        command="sis verify",
        input=given,
        checks=tuple(checks),
        notes=tuple(notes),
        shortfall=next(iter(shortfalls), None),
    )


def _degree(name: str, network: Network) -> Fraction | int:
    return max(graphs.degrees(network)) if name == "max_degree" else Fraction(2 * network.edges, network.nodes)
