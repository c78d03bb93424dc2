"""Letters for the thresholds that came out of the computation. Each goes by its role, and never by its formula."""

from exactepi.derivation.facts import Facts
from exactepi.derivation.ratios import ZERO, Ratio, variable
from exactepi.derivation.regimes import DerivedRegime
from exactepi.derivation.summation import Series, Threshold

# If agent 1 starts at its own action, a threshold can leave the range of k, and is held within it. That is another
# number than the paper's, so its letter takes this subscript.
OWN_START = "_1"


def letters(regime: DerivedRegime, facts: Facts) -> dict[str, Ratio]:
    """The thresholds of a regime by their letters, each after those that it is defined by.

    An α is a threshold on the number infected. Its β is the first size below it at which the healthy hold back.
    """
    named: dict[str, Ratio] = {}
    for threshold in regime.thresholds:
        letter = _role(threshold, regime, facts)
        if regime.model.own_start and letter != "zeta":
            _name(named, letter, _unclamped(threshold.value, facts), facts)
            letter += OWN_START
        _name(named, letter, threshold.value, facts)
    alphas = facts.unknowns.behind(name for value in named.values() for name in value.names)
    pieces = [piece for case in regime.cases for piece in case.law or ()]
    used = {name for piece in pieces for name in (*piece.first.names, *piece.value.names)}
    for name, unknown in facts.unknowns.items():
        if name in used and unknown.function == "Min" and name not in alphas:
            stop = unknown.arguments[-1]
            partner = next((letter for letter, value in named.items() if value.names == stop.names), "alpha")
            _name(named, partner.removesuffix(OWN_START).replace("alpha", "beta"), variable(name), facts)
    return named


def eta(regime: DerivedRegime, facts: Facts) -> Series | None:
    """The simplest series that runs from one threshold to another, if there is any."""
    between = [s for s in regime.series if facts.unknowns.behind(s.first.names) and facts.unknowns.behind(s.stop.names)]
    return min(between, key=lambda series: series.term.size, default=None)


def unknown_in(value: Ratio, facts: Facts) -> str | None:
    """The unknown from which the value differs by a constant, if there is one. Only such a value gets a letter."""
    match value.names:
        case [name] if name in facts.unknowns and not (value - variable(name)).names:
            return name
    return None


def _role(threshold: Threshold, regime: DerivedRegime, facts: Facts) -> str:
    if threshold.bound.lower:
        return "alpha_bar"  # This many infect a second wave.
    if threshold.least == ZERO:
        return "zeta"  # The others are infected with the first wave.
    if len(regime.thresholds) > 1:
        return "alpha_tilde"
    return "alpha" if facts.pins().get("a") == 0 else "alpha_hat"


def _unclamped(value: Ratio, facts: Facts) -> Ratio:
    """A threshold without its outermost minimum or maximum."""
    if (name := unknown_in(value, facts)) is None:
        return value
    inner = (argument for argument in facts.unknowns[name].arguments if unknown_in(argument, facts))
    return value.at({name: next(inner, variable(name))})


def _name(named: dict[str, Ratio], letter: str, value: Ratio, facts: Facts) -> None:
    """Give the value this letter if it can take one. What gets no letter is written out in full."""
    if letter not in named and value not in named.values() and unknown_in(value, facts):
        named[letter] = value
