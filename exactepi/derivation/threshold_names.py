"""Letters for the thresholds that came out of the computation. Each goes by its role, and never by its formula."""

from exactepi.derivation.facts import Facts
from exactepi.derivation.ratios import ZERO, Ratio, variable
from exactepi.derivation.regimes import DerivedRegime
from exactepi.derivation.summation import Series


def letters(regime: DerivedRegime, facts: Facts) -> dict[str, Ratio]:
    """An α is a threshold on the number infected, and its β the first size below it at which the healthy hold back."""
    named: dict[str, Ratio] = {}
    for threshold in regime.thresholds:
        if threshold.bound.lower:
            letter = "alpha_bar"  # This many infect a second wave.
        elif threshold.least == ZERO:
            letter = "zeta"  # The others are infected with the first wave.
        elif len(regime.thresholds) > 1:
            letter = "alpha_tilde"
        else:
            letter = "alpha" if facts.pins().get("a") == 0 else "alpha_hat"
        _name(named, letter, threshold.value, facts)
    alphas = facts.unknowns.behind(name for value in named.values() for name in value.names)
    used = {
        name for case in regime.cases for piece in case.law or () for name in (*piece.first.names, *piece.value.names)
    }
    for name, unknown in facts.unknowns.items():
        if name in used and unknown.function == "Min" and name not in alphas:
            stop = unknown.arguments[-1]
            partner = next((letter for letter, value in named.items() if value.names == stop.names), "alpha")
            _name(named, partner.replace("alpha", "beta"), variable(name), facts)
    return named


def eta(regime: DerivedRegime, facts: Facts) -> Series | None:
    """The simplest series that runs from one threshold to another."""
    between = [s for s in regime.series if facts.unknowns.behind(s.first.names) and facts.unknowns.behind(s.stop.names)]
    return min(between, key=lambda series: series.term.size, default=None)


def _name(named: dict[str, Ratio], letter: str, value: Ratio, facts: Facts) -> None:
    """What gets no letter is written out in full."""
    if letter not in named and len(value.names) == 1 and value.names[0] in facts.unknowns:
        named[letter] = value
