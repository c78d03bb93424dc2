"""Points of a sweep of the SIS game at which the same strategy is played."""

from collections.abc import Mapping

from enumeration.sis.rules import RULES, Game
from enumeration.sis.stage.elimination import limits
from exactepi.catalogue.models import SIS
from exactepi.values.errors import InputError
from exactepi.values.numbers import choice, within

_COSTS = ("c0", "c1", "c2")


def cell_key(fixed: Mapping[str, object], point: Mapping[str, str]) -> object:
    """The point, with the strategy played there in place of its costs.

    A command that sees the costs only through that strategy has one answer for all points with one key.
    """
    given = {"c0": 1, "undecided": "sick-isolate", **fixed, **point}
    if "agents" in given:
        return point
    try:
        c0, c1, c2 = (within(given.get(name), name, SIS.ranges[name]) for name in _COSTS)
        rule = choice(given["undecided"], "undecided", RULES)
    except InputError:  # Costs that are missing, bad or personal are not grouped.
        return point
    others = {name: value for name, value in point.items() if name not in (*_COSTS, "undecided")}
    return limits(Game(0, (), c0, c1, c2, rule)), others
