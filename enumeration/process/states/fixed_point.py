"""The fixed point of the healthy agents' best responses, x_i = min(1, c_i + Σ_j C_ij x_j) with c > 0 and C ≥ 0.

The map is monotone and concave with a positive constant, so it has one fixed point. Start everyone at the cap,
free those whose response is below it, solve for the free, and repeat: x only falls, so the free set only grows.
"""

from collections.abc import Mapping
from fractions import Fraction

from enumeration.budget import Budget
from enumeration.linear import solve
from enumeration.process.states.lumping import ONE, ZERO, Census, Classes
from enumeration.rationals import Number, fraction


def capped_fixed_point(
    responses: Mapping[int, tuple[Number, Mapping[int, Number]]], budget: Budget
) -> dict[int, Number]:
    """The fixed point x. `responses[i]` is (c_i, {j: C_ij}), where every j is itself a key."""
    x = dict.fromkeys(responses, ONE)
    free: dict[int, int] = {}
    while True:
        before = len(free)
        for i, (constant, row) in responses.items():
            if i not in free and sum((entry * x[j] for j, entry in row.items()), constant) < ONE:
                free[i] = len(free)
        if len(free) == before:
            return x
        rows = [{free[j]: entry for j, entry in responses[i][1].items() if j in free} for i in free]
        constants = [sum((e for j, e in responses[i][1].items() if j not in free), responses[i][0]) for i in free]
        x.update(zip(free, solve(rows, constants, budget), strict=True))


def healthy_actions(classes: Classes, infected: Census, budget: Budget) -> list[Fraction]:
    """What the healthy of each class play once everybody is at a best response, the infected at 1.

    This is both the limit of the actions and the Nash equilibrium. It is unique, so twins play alike.
    """
    healthy = [len(members) - count for members, count in zip(classes.members, infected, strict=True)]
    pressure = {
        c: sum((g * infected[d] for d, g in links.items() if infected[d]), ZERO)
        for c, links in enumerate(classes.links)
        if healthy[c]
    }
    exposed = {c: classes.tau[c] / i for c, i in pressure.items() if i}
    responses = {}
    for c, scale in exposed.items():
        row = {d: scale * g * (healthy[d] - (d == c)) for d, g in classes.links[c].items() if healthy[d]}
        constant = sum((entry for d, entry in row.items() if d not in exposed), classes.tau[c])
        responses[c] = constant, {d: entry for d, entry in row.items() if d in exposed}
    x = capped_fixed_point(responses, budget)
    return [fraction(x.get(c, ONE)) for c in range(len(healthy))]
