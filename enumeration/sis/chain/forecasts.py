"""Roughly how many seconds each method takes on two cores. The constants are fitted to timings."""

import math
from fractions import Fraction
from functools import cached_property
from statistics import fmean

from enumeration.sis.chain.factors import suit_floats
from enumeration.sis.chain.problem import Problem
from enumeration.sis.people import each

OUTCOME_SECONDS = 1e-4  # To turn one enclosed probability of a law into a result.


class Forecast:
    """The seconds that each method should take on one problem."""

    def __init__(self, task: Problem) -> None:
        self.task, self.states = task, task.states

    @cached_property
    def _edges(self) -> int:
        return sum(map(len, self.task.neighbours)) // 2

    @cached_property
    def _bits(self) -> float:
        """The bits in a typical probability of a transition."""
        task = self.task
        tolerated = max(fmean(each(numbers, 1)) for numbers in task.limits.weak)
        carriers = task.free + task.patient_zero
        contacts = min(sum(task.most_contacts) / 5, carriers * tolerated / 2)
        beta, delta = (
            fmean([math.log2(rate.denominator) for rate in rates[: task.free]] or [0])
            for rates in (task.beta, task.delta)
        )
        return 1 + carriers / 2 * delta + contacts * beta

    @cached_property
    def _filling(self) -> float:
        """The seconds to list the lumped chain's transitions."""
        symmetry = self.task.symmetry
        convolving = max(map(len, symmetry.members), default=0) ** 2 / 6
        return self.states * (5e-7 * symmetry.places[-1] + 3e-7 * convolving + 2e-7 * self._edges)

    @property
    def _solves(self) -> float:
        """The burden's work, beside that of one number."""
        return 2 if self.task.costs else 1

    def exact_value(self) -> float:
        """The seconds to solve the lumped chain in rationals."""
        words = self._bits / 60
        return self._filling * (1 + self._bits / 150) + self._solves * 6e-9 * self.states**3 * words * (1 + words)

    def ball_value(self) -> float:
        """The seconds to solve the lumped chain in balls."""
        return 0.5 + 3 * self._filling + 1e-7 * self.states**3

    def lifted_value(self) -> float:
        """The seconds to invert the whole chain, to find the digits, and to make them a fraction."""
        size, moduli = 2**self.task.free, 1 + self._bits / 10
        digits = size * self._bits / 18
        infection = self.task.infection_entries if self.task.free >= 10 else 0  # Too small to be worth a sample.
        each_digit = 5e-5 + moduli * (2e-5 + size * 2e-8 + infection * 5e-10) + size**2 * 1.2e-10
        return 0.01 + 7e-11 * size**3 + digits * each_digit + 2e-11 * (23 * digits) ** 2

    def kernel_value(self, tolerance: Fraction) -> float:
        """The seconds to propose a solution on the whole chain, and to prove bounds from it."""
        free = self.task.free
        proof = 3e-10 * 3**free
        product = 1e-9 * self.task.infection_entries + 4e-8 * 2**free if suit_floats(self.task) else proof
        figures = min(15, math.log10(tolerance.denominator) - math.log10(tolerance.numerator))
        return 0.4 + self._solves * (proof + (15 + 3 * figures) * product)

    def exact_walk(self, steps: int, outcomes: int) -> float:
        """The seconds for so many steps of the lumped chain in whole numbers, and to reduce the outcomes' fractions."""
        words = 1 + 2 * self._bits / 64
        multiplying = self.states**2 * steps * (5e-8 + 1e-9 * steps * words**2)
        return self._filling * (2 + self._bits / 150) + multiplying + 2e-9 * outcomes * (steps * words) ** 2

    def ball_walk(self, steps: int, outcomes: int) -> float:
        """The seconds for so many steps of the lumped chain in balls."""
        return 0.5 + 3 * self._filling + steps * (2e-5 + 1e-7 * self.states**2) + outcomes * OUTCOME_SECONDS

    def kernel_walk(self, steps: int, outcomes: int) -> float:
        """The seconds for so many steps of the whole chain in floats."""
        return 0.4 + steps * (3e-5 + 1e-7 * 2**self.task.free + 6e-10 * 3**self.task.free) + outcomes * OUTCOME_SECONDS
