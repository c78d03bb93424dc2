"""What an outbreak costs, as a result."""

from fractions import Fraction

from enumeration.budget import Budget
from enumeration.sis.chain import burden as sums
from enumeration.sis.chain.answers import ProvedBounds, quotient
from exactepi.results.sis.burden import Burden
from exactepi.sis.chain import fallback_notes, or_infinite, request_of, too_wide
from exactepi.sis.inputs import Given, Setup
from exactepi.values.labels import ByLabel
from exactepi.values.quantities import Quantity, between


def burden(setup: Setup, given: Given, budget: Budget) -> Burden:
    """The result of `sis burden`."""
    totals, people, method = sums.burden(setup.game(budget), setup.rates, setup.infected, request_of(given, budget))
    time, sick, infections, isolated, welfare_lost = values = list(map(or_infinite, totals))
    by_person = {i: or_infinite(steps) for i, steps in people.items()}
    prevalence, never = _mean_prevalence(totals.sick, totals.time, setup.n), Fraction(0)
    notes = [*setup.notes, *fallback_notes(method)]
    if totals.time is None:
        notes.append("The outbreak may never end, so the mean prevalence is ∞/∞, which has no value.")
    return Burden(
        command="sis burden",
        input=given,
        expected_time=time,
        sick_steps=sick,
        infections=infections,
        isolated_steps=isolated,
        welfare_lost=welfare_lost,
        mean_prevalence=prevalence,
        sick_steps_by_person=ByLabel(setup.network.labels, (by_person.get(i, never) for i in range(setup.n))),
        method=method.name,
        notes=tuple(notes),
        shortfall=too_wide([*values, *by_person.values()], given),
    )


def _mean_prevalence(sick: ProvedBounds | None, time: ProvedBounds | None, n: int) -> Quantity | None:
    if sick is None or time is None or time.upper == 0:
        return None
    # An outbreak lasts a step at least, and in each step from 1 to n people are sick.
    lower, upper = quotient(sick, ProvedBounds(max(Fraction(1), time.lower), time.upper).times(Fraction(n)))
    return between(max(lower, Fraction(1, n)), min(upper, Fraction(1)))
