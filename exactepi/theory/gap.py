"""The limiting law in the gap, a/(n−1) < τ < 1/(n−1), for every n ≥ 3. The proof is in docs/methods-gap.md.

The theorem is not in the paper. It gives the law in terms of Q_k(c, d): the probability that a linear process with the
coupling c, called the race, has reached the goal d by the end of its stage k. No Q_k is computed here.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

NAME = "exactepi/gap-reduction"
ABOUT = "limiting law of the number infected, in the gap"

# A fraction, or a rational function of τ.
Real = TypeVar("Real", bound=Fraction)


def coupling(a: Real, tau: Real) -> Real:
    """The coupling c of the race."""
    return tau / a  # type: ignore[return-value]


def goals(n: int, a: Real, tau: Real) -> tuple[Real, Real]:
    """The race's two goals, d and d′.

    At d, those who have not moved outlive agent 1's first move. At d′, a mover goes to 1.
    """
    b, c = tau * (n - 1), tau / a
    return (1 / c - 1 - (n - 2) * a) / (b - a), (1 - b) / (c * (b - a))  # type: ignore[return-value]


def clearance(n: int, a: Real, tau: Real) -> Real:
    """A number that is positive if and only if the point is outside the corner."""
    return (1 + tau * (n - 1)) * (a - tau) - tau * (n - 3) * a  # type: ignore[return-value]


def weights(n: int, early: int = 0) -> tuple[tuple[list[int], int], tuple[list[int], int]]:
    """For each goal, the weights of Q_0, …, Q_(n−2) in P(n − 1 infected), and their common divisor."""
    unmoved = [n - 1 - k for k in range(n - 2)] + [n]  # The last one left needs one lucky draw, and not two.
    unmoved[: early + 1] = [0] * (early + 1)
    first_mover = [2 * (n - 1 - k) for k in range(n - 1)]
    return (unmoved, n**3), (first_mover, n**2 * (n - 1) ** 2 * (n - 2))


@dataclass(frozen=True)
class Reduction:
    """The theorem at one point of the gap.

    Outside the corner only 1, n − 1 or n end up infected. In the corner the theorem is silent on the runs in which
    from 1 to `early` agents move before agent 1, except that they infect somebody.
    """

    n: int
    a: Fraction
    tau: Fraction

    @property
    def coupling(self) -> Fraction:
        """The coupling c of the race."""
        return coupling(self.a, self.tau)

    @property
    def goals(self) -> tuple[Fraction, Fraction]:
        """The race's two goals, d and d′."""
        return goals(self.n, self.a, self.tau)

    @property
    def alone(self) -> Fraction:
        """The probability that only agent 1 is infected."""
        return Fraction(1, self.n) if self.goals[0] <= 0 else Fraction(0)

    @property
    def silent(self) -> Fraction:
        """The probability of the runs on which the theorem is silent."""
        return Fraction(self.early, self.n)

    @cached_property
    def early(self) -> int:
        """The greatest number of movers whose infection may leave the others calm. It is 0 outside the corner."""
        n, a, tau = self.n, self.a, self.tau
        if a <= tau:
            return n - 2
        k, infected = 0, Fraction(1)
        while k < n - 2:
            # The least that the next mover can play, and with it the least action of the infected.
            infected += min(Fraction(1), self.coupling * (infected - 1 + (n - 1 - k) * a))
            if infected * (a - tau) > tau * (n - 3 - k) * a:
                break
            k += 1
        return k


def reduction(n: int, a: Fraction, tau: Fraction) -> Reduction | None:
    """The theorem at a point, or None outside the gap and at n = 2."""
    return Reduction(n, a, tau) if n >= 3 and 0 < a < tau * (n - 1) < 1 else None
