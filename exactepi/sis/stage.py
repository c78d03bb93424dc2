"""The stage game in the initial state."""

from collections.abc import Set
from itertools import compress

from enumeration.budget import Budget
from enumeration.sis.stage.elimination import UNDECIDED, Stage, eliminate, limits
from enumeration.sis.stage.equilibria import all_equilibria, extremes
from enumeration.sis.stage.optimum import optimal_profile
from enumeration.sis.stage.payoffs import Stakes, stakes
from exactepi.results.sis.stage import Anarchy, Equilibrium, Profile, Round
from exactepi.running.work import shortfall
from exactepi.sis.inputs import Given, Setup
from exactepi.values.labels import ByLabel, named
from exactepi.values.quantities import Quantity, between, span

MAX_EQUILIBRIA = 100_000
MAX_LISTED = 5_000_000  # Equilibria times people.


def initial_stage(setup: Setup, budget: Budget) -> tuple[Stage, Stakes]:
    """The game in the initial state after elimination, and what is at stake in it."""
    game, sick = setup.game(budget), setup.sick()
    stage = eliminate(game.pairs, sick, limits(game))
    budget.check()
    return stage, stakes(game, sick)


def payoffs(setup: Setup, chosen: Set[int]) -> ByLabel[Quantity]:
    """Each person's payoff in the initial state, if those `chosen` socialise."""
    stage, paid = initial_stage(setup, Budget())
    social = [i in chosen for i in range(setup.n)]
    return ByLabel(setup.network.labels, paid.payoffs(social, stage.contacts(social)))


def equilibrium(setup: Setup, given: Given, budget: Budget) -> Equilibrium:
    """The result of `sis equilibrium`."""
    stage, paid = initial_stage(setup, budget)
    labels, social, everything = setup.network.labels, stage.social(), None
    if given["all"]:
        listed = []
        for profile in all_equilibria(stage, paid, max(1, min(MAX_EQUILIBRIA, MAX_LISTED // setup.n)), budget):
            budget.check()
            listed.append(Profile(tuple(compress(labels, profile)), paid.welfare(profile, stage.contacts(profile))))
        everything = tuple(sorted(listed, key=lambda profile: -span(profile.welfare)[0]))
    contacts = stage.contacts(social)
    return Equilibrium(
        command="sis equilibrium",
        input=given,
        social=tuple(compress(labels, social)),
        welfare=paid.welfare(social, contacts),
        rounds=tuple(
            Round(k, "socialise" if k % 2 else "isolate", named(labels, decided))
            for k, decided in enumerate(stage.rounds, 1)
        ),
        undecided=tuple(label for label, status in zip(labels, stage.status, strict=True) if status == UNDECIDED),
        payoffs=ByLabel(labels, paid.payoffs(social, contacts)),
        equilibria=everything,
        notes=setup.notes,
    )


def anarchy(setup: Setup, given: Given, budget: Budget) -> Anarchy:
    """The result of `sis anarchy`."""
    stage, paid = initial_stage(setup, budget)
    budget.status = lambda: "finding the optimum"
    optimal = optimal_profile(stage, paid, budget)
    optimum = paid.welfare(optimal, stage.contacts(optimal))
    budget.status = lambda: "searching the equilibria"
    found = extremes(stage, paid, budget)
    worst, best = found.worst, [min(end, optimum) for end in found.best]
    return Anarchy(
        command="sis anarchy",
        input=given,
        optimum=optimum,
        worst=between(*worst),
        best=between(*best),
        price_of_anarchy=between(*(end / optimum for end in worst)),
        price_of_stability=between(*(end / optimum for end in best)),
        optimal_social=tuple(compress(setup.network.labels, optimal)),
        notes=setup.notes,
        shortfall=shortfall(found.stopped, "costs with fewer ties") if found.stopped else None,
    )
