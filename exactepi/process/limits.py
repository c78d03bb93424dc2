"""The limit of the process, by each of the two sides."""

from fractions import Fraction
from typing import TYPE_CHECKING

from enumeration.budget import Budget
from enumeration.process.limit.search import limit_law
from enumeration.process.recovery.extinction import dying_out
from enumeration.process.states.explored import NO_RUNS, Explored, RunsWanted
from enumeration.process.states.lumping import Census
from exactepi.networks import graphs
from exactepi.networks.agents import common
from exactepi.process.inputs import Setup
from exactepi.process.outcomes import Outcomes, Profile, at_rest, resting_profile

if TYPE_CHECKING:
    from exactepi.theory.exactness import Expr
    from exactepi.theory.karmakar.claims import Setting


def by_enumeration(
    setup: Setup, tolerance: Fraction, budget: Budget, sampling: RunsWanted = NO_RUNS
) -> Outcomes[Census]:
    """The limit from the rules alone. `sampling` prepares for an estimate of what stays undecided."""
    classes = setup.lumped(budget)
    if setup.recovery:
        return at_rest(classes, dying_out(classes, tolerance, budget), budget)
    return at_rest(classes, limit_law(classes, tolerance, budget, sampling), budget)


def by_theorem(setup: Setup, budget: Budget) -> Outcomes[Census] | None:
    """The limit from the corrected theorems, or None if none applies."""
    if not setup.recovery and not is_papers_case(setup):
        return None
    # This loads SymPy, which a process on a network must not wait for.
    from exactepi.theory.karmakar.claims import Subject, applicable, healthy_action, values

    setting, point = place(setup)
    members = setup.lumped(budget).members
    for claim in applicable(setting, point):
        if claim.subject in (Subject.SET, Subject.EXTINCTION):
            sizes = values(claim.corrected, claim.subject, point, budget.check)
            break
    else:
        return None

    def profile(census: Census) -> Profile:
        action = healthy_action(point, sum(census)) if any(census) else Fraction(1)
        return resting_profile(members, census, [action] * len(members))

    law = {census_of(setup, size) if size else (0,) * len(members): p for size, p in sizes.items() if p}
    return Outcomes(Explored(law), lambda census: census, profile)


def census_of(setup: Setup, size: int) -> Census:
    """The census with so many infected, in the paper's case."""
    return tuple(1 if group[0] in setup.infected else size - 1 for group in setup.classes.members)


def is_papers_case(setup: Setup) -> bool:
    """Whether the network is complete, all agents share a and τ, and one is infected at the start."""
    alike = common(setup.a) is not None and common(setup.tau) is not None
    return alike and len(setup.infected) == 1 and graphs.is_complete(setup.network)


def place(setup: Setup) -> "tuple[Setting, dict[Expr, Expr]]":
    """Where a process stands for the theory: how general it is, and the values of the symbols."""
    from exactepi.theory.exactness import rational
    from exactepi.theory.karmakar import thresholds
    from exactepi.theory.karmakar.claims import Setting

    point = {thresholds.kappa: rational(setup.recovery or 0), thresholds.n: rational(setup.n)}
    a, tau = common(setup.a), common(setup.tau)
    if tau is None or not graphs.is_complete(setup.network):
        return Setting.ANY, point
    if a is None or len(setup.infected) != 1:
        return Setting.COMPLETE, point | {thresholds.tau: rational(tau)}
    return Setting.PAPER, point | thresholds.evaluate(setup.n, a, tau)[1]
