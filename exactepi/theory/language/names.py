"""The thresholds that a claim on the process may name, each by its formula."""

import functools
from collections.abc import Callable, Collection

from exactepi.theory.karmakar.thresholds import DEFINITIONS, SYMBOLS
from exactepi.theory.language import evaluation
from exactepi.theory.language.evaluation import Scope
from exactepi.theory.language.grammar import Node, parse
from exactepi.theory.language.reals import Real
from exactepi.theory.language.symbolic import from_sympy
from exactepi.values.errors import InputError

# Those of the laws in which agent 1 starts at its own action. They are not in the paper.
_OWN_START = {
    "alpha_hat_1": "min(n, alpha_hat)",
    "alpha_tilde_1": "min(n, alpha_tilde)",
    "alpha_bar_1": "max(2, alpha_bar)",
    "zeta": "min(n - 1, max(0, ceil(a*(tau + 1 - n*tau)/(tau*(1 - a))) - 1))",
    "eta_1": "max(0, alpha_tilde_1 + 1 - alpha_bar_1)*(2*n - alpha_bar_1 - alpha_tilde_1)/(2*n^3)",
}
_PARAMETERS = ("n", "a", "tau")
THRESHOLDS = (*SYMBOLS, *_OWN_START)


def thresholds_in(parameters: Collection[str]) -> tuple[str, ...]:
    """Return the thresholds if these parameters are enough to define them, and otherwise none."""
    return THRESHOLDS if all(name in parameters for name in _PARAMETERS) else ()


@functools.cache
def definition(threshold: str) -> Node:
    """Return a threshold's formula. It applies also outside the regime for which the threshold was defined."""
    text = _OWN_START.get(threshold) or from_sympy(DEFINITIONS[SYMBOLS[threshold]])
    return parse(text, (*_PARAMETERS, *THRESHOLDS))


def scope_of(find: Callable[..., Real], thresholds: Collection[str], poll: Callable[[], object]) -> Scope:
    """Return a scope in which these thresholds have their formulas, and `find` gives all else.

    Each value is found once, so that even an enclosure equals itself.
    """

    @functools.cache
    def lookup(name: str, *outcomes: int) -> Real:
        if name not in thresholds:
            return find(name, *outcomes)
        try:
            return evaluation.value(definition(name), scope)
        except InputError as error:
            raise type(error)(f"{name} is not defined: {error}") from None

    scope = Scope(lookup, poll)
    return scope
