"""What the names in a user's claim mean in the SIS game."""

from collections.abc import Sequence
from fractions import Fraction

from enumeration.budget import Budget, OutOfBudget
from exactepi.results.report import Report
from exactepi.running.work import budgeted, read_timeout, read_tolerance, shortfall
from exactepi.sis import inputs as game_inputs
from exactepi.theory.claims import Claim, saved_claims
from exactepi.theory.language.reals import Undecided
from exactepi.values.formulas import Formula
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity
from exactepi.verification.conjectures import DEGREES, Meanings, check_conjectures, degree
from exactepi.verification.sis.eksin import ADVICE, Observed


def of_game(setup: game_inputs.Setup, claims: Sequence[Claim], tolerance: Numeric, timeout: Numeric) -> Report:
    """Return the verdicts on users' claims at one point of the game."""
    tolerance, shortfalls = read_tolerance(tolerance), []
    given = setup.arguments(
        "infected undecided" if setup.graph else "",
        "beta delta c0 c1 c2",
        claims=saved_claims(claims),
        tolerance=tolerance,
        timeout=read_timeout(timeout),
    )

    def parameter(name: str) -> Fraction | int | None:
        if name in DEGREES:
            return degree(name, setup.network)
        if name == "n":
            return setup.n
        return None if name in setup.differing else setup[name]

    with budgeted(timeout, ADVICE) as budget:
        observed = Observed(setup, given, budget)
        # The formulas have a budget of their own, so that what enumeration found in time is still compared.
        arithmetic = Budget(budget.seconds)

        def measure(name: str) -> Quantity | Formula:
            try:
                found = observed.measure(name)
            except OutOfBudget as reason:  # The other claims may still be within reach.
                shortfalls.append(shortfall(reason, ADVICE))
                raise Undecided(reason) from None
            finally:
                arithmetic.overtime()
            if found is None:
                raise Undecided(f"{name} has no value here")
            return found

        checks, notes = check_conjectures(claims, Meanings(setup.n, parameter, measure, tolerance, arithmetic))
    return Report(
        command="sis verify",
        input=given,
        checks=tuple(checks),
        notes=(*setup.notes, *notes),
        shortfall=next(iter(shortfalls), None),
    )
