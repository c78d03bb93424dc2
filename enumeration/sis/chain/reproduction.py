"""R0 and R*, as averages over the patients zero."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from enumeration.budget import Budget
from enumeration.sis.chain.answers import MethodUsed, ProvedBounds, weakest, weighted_sum
from enumeration.sis.chain.methods import KERNEL_PEOPLE, LUMPED_STATES, ChainRequest, too_large, values
from enumeration.sis.chain.problem import LARGEST_COMPONENT, Problem, problem
from enumeration.sis.chain.symmetry import Symmetry
from enumeration.sis.people import Rates, each
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import Limits, eliminate, limits


class PatientZero(NamedTuple):
    """A patient zero who stands for all of their kind, with the kind's weight in R0 and in R*."""

    task: Problem
    uniform: Fraction
    by_degree: Fraction


def patient_zeros(game: Game, rates: Rates, budget: Budget) -> Iterator[PatientZero]:
    """A patient zero of each kind that has a contact at all."""
    play, transmits = limits(game), dict[tuple[int, Limits], bool]()
    for zero, count in _kinds(game, rates, play, budget):
        budget.check()
        # Until the first transmission the game is a star around patient zero, and stays that one game.
        degree = len(game.neighbours[zero])
        star = degree, play.among([zero, *game.neighbours[zero]])
        if star not in transmits:
            transmits[star] = _hub_has_contacts(*star)
        if transmits[star]:
            task = problem(game, rates, [zero], budget, patient_zero=True)
            if task.free > KERNEL_PEOPLE and task.states > LUMPED_STATES:
                raise too_large(task)
            yield PatientZero(task, Fraction(count, game.n), Fraction(count * degree, 2 * len(game.pairs)))


def _kinds(game: Game, rates: Rates, play: Limits, budget: Budget) -> Iterator[tuple[int, int]]:
    """A person from each orbit, and its size."""
    if game.n > LARGEST_COMPONENT:
        return ((i, 1) for i in range(game.n))
    colours = list(zip(play.kinds(game.n), *(each(rate, game.n) for rate in rates), strict=True))
    symmetry = Symmetry(game.neighbours, colours, budget)
    return ((orbit[0], len(orbit)) for orbit in symmetry.orbits)


def _hub_has_contacts(leaves: int, play: Limits) -> bool:
    stage = eliminate([(0, leaf) for leaf in range(1, leaves + 1)], [1] + [0] * leaves, play)
    return stage.contacts(stage.social())[0] > 0


def reproduction(game: Game, rates: Rates, request: ChainRequest) -> tuple[ProvedBounds, ProvedBounds, MethodUsed]:
    """R0 and R*, with the weakest method used."""
    zeros = list(patient_zeros(game, rates, request.budget))
    # Half the tolerance each, since an error may be absolute in one term and relative in the sum.
    part = replace(request, tolerance=request.tolerance / 2, share=request.share / max(1, len(zeros)))
    found = [values(zero.task, part) for zero in zeros]
    terms = [bounds for (bounds,), _ in found]
    return (
        weighted_sum([zero.uniform for zero in zeros], terms),
        weighted_sum([zero.by_degree for zero in zeros], terms),
        weakest(method for _, method in found),
    )
