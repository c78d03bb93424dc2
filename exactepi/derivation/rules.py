"""The rules of the process on the complete graph. They are all that the derivation is told.

`sick` is the total action of an agent's infected neighbours, and `everyone` that of all its neighbours. Its exposure r
is sick / everyone, or 0 if both are 0. Each rule is multiplied through by `everyone`, which covers that case too.
"""

from dataclasses import dataclass

from exactepi.derivation.facts import Facts
from exactepi.derivation.ratios import ONE, Ratio, tau


@dataclass(frozen=True)
class Rules:
    """The paper's rules. Tests derive the laws of others by overriding these."""

    def infected_response(self) -> Ratio:
        """An infected agent plays 1."""
        return ONE

    def healthy_response(self, facts: Facts, sick: Ratio, everyone: Ratio) -> Ratio:
        """A healthy agent plays min(1, τ/r)."""
        return tau * everyone / sick if facts.less(tau * everyone, sick) else ONE

    def over_exposed(self, facts: Facts, action: Ratio, sick: Ratio, everyone: Ratio) -> bool:
        """A healthy agent is infected if its action times r exceeds τ."""
        return facts.less(tau * everyone, action * sick)
