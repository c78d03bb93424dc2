"""Roughly how many seconds each method takes on two cores. The constants are fitted to timings."""

import math
from fractions import Fraction
from functools import cached_property
from statistics import fmean

from enumeration.sis.chain.factors import entries, suit_floats
from enumeration.sis.chain.problem import Problem
from enumeration.sis.people import each


class Forecast:
    def __init__(self, task: Problem) -> None:
        self.task, self.states = task, task.states

    @cached_property
    def _edges(self) -> int:
        return sum(map(len, self.task.neighbours)) // 2

    @cached_property
    def _bits(self) -> float:
        """In a typical probability of a transition."""
        task = self.task
        tolerated = max(fmean(each(numbers, 1)) for numbers in task.limits.weak)
        contacts = min(self._edges / 2.5, task.n * tolerated / 2)
        beta, delta = (fmean(math.log2(rate.denominator) for rate in rates) for rates in (task.beta, task.delta))
        return 1 + task.n / 2 * delta + contacts * beta

    @cached_property
    def _filling(self) -> float:
        """To list the lumped chain's transitions."""
        symmetry = self.task.symmetry
        packed = self.states * 2**symmetry.bits / symmetry.states
        convolving = max(map(len, symmetry.members)) ** 2 / 6
        return self.states * (5e-7 * packed + 3e-7 * convolving + 2e-7 * self._edges)

    def exact_value(self) -> float:
        words = self._bits / 60
        return self._filling * (1 + self._bits / 150) + 6e-9 * self.states**3 * words * (1 + words)

    def ball_value(self) -> float:
        return 0.5 + 3 * self._filling + 1e-7 * self.states**3

    def lifted_value(self) -> float:
        size, moduli = 2**self.task.free, 1 + self._bits / 10
        digits = size * self._bits / 18
        infection = entries(self.task) if self.task.free >= 10 else 0  # Too small to be worth a sample.
        each_digit = 5e-5 + moduli * (2e-5 + size * 2e-8 + infection * 5e-10) + size**2 * 1.2e-10
        return 0.01 + 7e-11 * size**3 + digits * each_digit + 2e-11 * (23 * digits) ** 2

    def kernel_value(self, tolerance: Fraction) -> float:
        free, proof = self.task.free, 4e-10 * 3**self.task.free
        product = 1e-9 * entries(self.task) + 5e-8 * 2**free if suit_floats(self.task) else proof
        figures = min(15, math.log10(tolerance.denominator) - math.log10(tolerance.numerator))
        return 0.4 + proof + (15 + 3 * figures) * product

    def exact_walk(self, steps: int, outcomes: int) -> float:
        words = 1 + 2 * self._bits / 64
        multiplying = self.states**2 * steps * (5e-8 + 1e-9 * steps * words**2)
        return self._filling * (2 + self._bits / 150) + multiplying + 2e-9 * outcomes * (steps * words) ** 2

    def ball_walk(self, steps: int) -> float:
        return 0.5 + 3 * self._filling + steps * (2e-5 + 1e-7 * self.states**2)

    def kernel_walk(self, steps: int) -> float:
        return 0.4 + steps * (3e-5 + 1.5e-9 * 3**self.task.n)
