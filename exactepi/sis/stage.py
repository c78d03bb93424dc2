"""The stage game in the initial state."""

import functools
from collections.abc import Sequence
from fractions import Fraction
from itertools import compress
from typing import Any

from enumeration.budget import Budget
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import UNDECIDED, Stage, eliminate, limits, welfare
from enumeration.sis.stage.equilibria import all_equilibria, extremes
from enumeration.sis.stage.optimum import optimal_profile
from exactepi.results.sis.stage import Anarchy, Equilibrium, Profile, Round
from exactepi.running.work import shortfall
from exactepi.sis.inputs import Setup
from exactepi.values.labels import ByLabel, named
from exactepi.values.quantities import Quantity, between

MAX_EQUILIBRIA, MAX_LISTED = 100_000, 5_000_000


def initial_stage(setup: Setup) -> tuple[Game, Stage]:
    game = setup.game()
    return game, eliminate(game.pairs, setup.sick(), limits(game))


def payoffs(
    setup: Setup, game: Game, stage: Stage, social: Sequence[bool], contacts: Sequence[int]
) -> ByLabel[Quantity]:
    @functools.cache
    def payoff(out: bool, sick: int, count: int) -> Fraction:
        return out * (game.c0 - (game.c2 if sick else game.c1) * count)

    return ByLabel(setup.network.labels, map(payoff, social, stage.sick, contacts))


def equilibrium(setup: Setup, given: dict[str, Any], budget: Budget) -> Equilibrium:
    (game, stage), labels = initial_stage(setup), setup.network.labels
    social, everything = stage.social(), None
    if given["all"]:
        found = all_equilibria(stage, max(1, min(MAX_EQUILIBRIA, MAX_LISTED // game.n)), budget)
        profiles = (Profile(tuple(compress(labels, each)), welfare(game, stage, each)) for each in found)
        everything = tuple(sorted(profiles, key=lambda profile: -profile.welfare))  # type: ignore[operator]
    contacts = stage.contacts(social)
    return Equilibrium(
        command="sis equilibrium",
        input=given,
        social=tuple(compress(labels, social)),
        welfare=welfare(game, stage, social, contacts),
        rounds=tuple(
            Round(k, ("isolate", "socialise")[k % 2], named(labels, r)) for k, r in enumerate(stage.rounds, 1)
        ),
        undecided=tuple(label for label, status in zip(labels, stage.status, strict=True) if status == UNDECIDED),
        payoffs=payoffs(setup, game, stage, social, contacts),
        equilibria=everything,
    )


def anarchy(setup: Setup, given: dict[str, Any], budget: Budget) -> Anarchy:
    game, stage = initial_stage(setup)
    budget.status = lambda: "finding the optimum"
    optimal = optimal_profile(game, stage, budget)
    optimum = welfare(game, stage, optimal)
    budget.status = lambda: "searching the equilibria"
    found = extremes(game, stage, budget)
    worst, best = found.worst, (found.best[0], min(found.best[1], optimum))
    return Anarchy(
        command="sis anarchy",
        input=given,
        optimum=optimum,
        worst=between(*worst),
        best=between(*best),
        price_of_anarchy=between(*(end / optimum for end in worst)),
        price_of_stability=between(*(end / optimum for end in best)),
        optimal_social=tuple(compress(setup.network.labels, optimal)),
        shortfall=found.stopped and shortfall(found.stopped, "costs with fewer ties"),
    )
