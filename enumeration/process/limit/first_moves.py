"""How many agents move before a given one first does."""

from fractions import Fraction


def movers_before_first(n: int) -> dict[int, Fraction]:
    """The law of |N_1|, from the chain on the number of other agents drawn so far."""
    law = {}
    reached = Fraction(1)
    for drawn in range(n):
        # Drawing one of the `drawn` again is a self-loop. One other draw ends the wait, and the rest go on.
        ends, goes_on = 1, n - 1 - drawn
        law[drawn] = reached * Fraction(ends, ends + goes_on)
        reached -= law[drawn]
    return law
