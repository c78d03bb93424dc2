"""Why a settled state stays so, and where its actions go. Both are worked out from the rules that are given."""

from collections.abc import Callable
from dataclasses import dataclass

from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import Inequality, at_most, below, equal
from exactepi.derivation.ratios import ONE, ZERO, OutOfReach, Ratio, a, m, n, root, x, y, z
from exactepi.derivation.rules import Rules


def check_premises(rules: Rules, facts: Facts) -> None:
    """Refuse rules under which the argument in docs/derivation.md for settled states would fail.

    A healthy agent plays a. Its infected neighbours play x in all, and its healthy ones y. z is any increase.
    """

    def over_exposed(facts: Facts, action: Ratio, sick: Ratio, healthy: Ratio) -> bool:
        return rules.over_exposed(facts, action, sick, sick + healthy)

    def response(facts: Facts) -> Ratio:
        return rules.healthy_response(facts, x, x + y)

    premises: dict[str, Callable[[Facts], bool]] = {
        "an infected agent plays 1": lambda f: f.equal(rules.infected_response(), 1),
        "a best response is at most 1": lambda f: not f.less(1, response(f)),
        "a best response is safe": lambda f: not over_exposed(f, response(f), x, y),
        "a safe agent's move is a rise": lambda f: over_exposed(f, a, x, y) or not f.less(response(f), a),
        "a healthy agent's rise endangers nobody": lambda f: (
            over_exposed(f, a, x, y) or not over_exposed(f, a, x, y + z)
        ),
        "the last healthy agent's exposure is fixed": lambda f: (
            not f.less(0, x) or over_exposed(f, a, x, ZERO) or not over_exposed(f, a, x + z, ZERO)
        ),
    }
    anywhere = facts.given(at_most(0, x), at_most(0, y), at_most(0, z))
    for premise, code in premises.items():
        if not all(branch.value for branch in anywhere.branches(code)):
            raise OutOfReach(f"the method needs that {premise}, and these rules do not give it")


@dataclass(frozen=True)
class LimitAction:
    """With m infected, the healthy agents' actions tend to 1 if m ≤ `most`, and otherwise to `action`."""

    most: Ratio
    action: Ratio

    @property
    def lowered(self) -> Inequality:
        """The condition on m under which the healthy stay below 1."""
        return below(self.most, m)


def limit_action(rules: Rules, facts: Facts) -> LimitAction:
    """The limit x of the healthy agents' action: the best response to m agents at 1 and n − m − 1 at x."""

    def response(facts: Facts, others: Ratio) -> Ratio:
        return rules.healthy_response(facts, m, m + (n - m - 1) * others)

    def fixed_points(facts: Facts) -> set[Ratio]:
        """The root of each formula for the response, which is linear in x, if the formula may hold there."""
        found = set()
        actions = facts.given(at_most(0, x), at_most(x, 1))
        for branch in actions.branches(lambda f: response(f, x)):
            rise = branch.value - x
            if actions.given(*branch.path).excludes(*equal(rise.numerator, 0)):
                continue
            point, slope = root(rise, "x")
            if facts.equal(slope, 0):
                raise OutOfReach("the healthy agents' response has many fixed points")
            found.add(point)
        return found

    def limit(facts: Facts) -> Ratio:
        at_one = facts.equal(response(facts, ONE), 1)
        points = fixed_points(facts)
        if at_one and all(facts.equal(point, 1) for point in points):
            return ONE
        if not at_one and len(points) == 1:
            (point,) = points
            if facts.equal(response(facts, point), point):
                return point
        raise OutOfReach("the healthy agents' response has no single fixed point")

    branches = list(facts.given(at_most(1, m), below(m, n)).branches(limit))
    lowered = [branch for branch in branches if branch.value != ONE]
    if len(lowered) != 1 or len(lowered[0].path) != 1:
        raise OutOfReach("the healthy agents' limit action has more than two cases")
    (condition,) = lowered[0].path
    most, slope = root(condition.gap, "m")
    if not condition.strict or (slope.constant or 0) <= 0:
        raise OutOfReach("the healthy agents' limit action is not lowered by the number infected")
    return LimitAction(most, lowered[0].value)
