"""Agents whose initial action or immunity is drawn afresh for each run."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple


@dataclass(frozen=True)
class Uniform:
    """Each of `agents` draws a value between `lower` and `upper`, independently of the others and of the moves."""

    lower: Fraction
    upper: Fraction
    agents: Sequence[int]


class RandomAgents(NamedTuple):
    """How each parameter is drawn, or None if the population's own values hold."""

    a: Uniform | None = None
    tau: Uniform | None = None


FIXED = RandomAgents()
