"""The paper's thresholds as expressions in n, a and τ, and the regimes in which each is defined.

Later thresholds are written in terms of earlier ones, as the paper writes them. `unfolded` substitutes through.
"""

import functools
from fractions import Fraction

import sympy
from sympy import And, Eq, Max, Min, Sum, ceiling, factorial, floor, oo

from exactepi.theory.exactness import Expr, rational, true_at, value_at
from exactepi.values.stirling import Stirling2

n, a, tau, kappa, m, w, t = sympy.symbols("n a tau kappa m w t")
alpha, alpha_hat, alpha_tilde, alpha_bar = sympy.symbols("alpha alphahat alphatilde alphabar")
beta, beta_hat, beta_tilde, beta_bar = sympy.symbols("beta betahat betatilde betabar")
eta, eta_corrected = sympy.symbols("eta eta_c")

SYMBOLS = {
    "alpha": alpha,
    "beta": beta,
    "alpha_hat": alpha_hat,
    "beta_hat": beta_hat,
    "alpha_tilde": alpha_tilde,
    "alpha_bar": alpha_bar,
    "beta_tilde": beta_tilde,
    "beta_bar": beta_bar,
    "eta": eta,
    "eta_corrected": eta_corrected,
}


# η as Theorem 7 prints it, for ᾱ ≤ α̃.
ETA_SERIES = (factorial(n - 1) / n**3) * Sum(
    Sum(Stirling2(t - 1, w) / n ** (t - 1), (t, w + 1, oo)) / factorial(n - w - 2), (w, alpha_bar - 1, alpha_tilde - 1)
)
# Σ_m S(m, w) x^m = x^w / Π_{j≤w} (1 − jx) turns its w-th term into (n − 1 − w)/n³, an arithmetic progression.
_TERMS = Max(0, alpha_tilde - alpha_bar + 1)
_CAPPED = floor((n - 1) * tau) + 1

DEFINITIONS = {
    alpha: Min(ceiling(1 / tau), n),  # (3.1)
    beta: Min(_CAPPED, alpha + 1),  # (3.2)
    alpha_hat: Max(1, ceiling((1 / tau - (n - 1) * a) / (1 - a))),  # (3.5)
    beta_hat: Min(_CAPPED, alpha_hat + 1),  # (3.6)
    alpha_tilde: Max(1, ceiling((1 - (n - 1) * a * tau) / (tau * (1 - a)))),  # (3.7)
    alpha_bar: floor((n - 1) * a * tau / (a - tau * (1 - a))) + 1,  # (3.7)
    beta_tilde: Min(_CAPPED, alpha_tilde + 1),  # (3.12)
    beta_bar: Min(_CAPPED, alpha_bar),  # (3.12)
    eta: _TERMS * (2 * n - alpha_tilde - alpha_bar) / (2 * n**3),
    # The term w = n − 2 asks for two lucky draws where one is enough: 1/n² in place of 1/n³.
    eta_corrected: eta + Min(1, _TERMS) * Max(0, alpha_tilde - n + 2) * (n - 1) / n**3,
}

REGIMES = {
    "a = 0": (Eq(a, 0), (alpha, beta)),
    "a = 1": (Eq(a, 1), ()),
    "0 < a <= tau": (And(a > 0, a <= tau, a < 1, tau >= 1 / (n - 1)), (alpha_hat, beta_hat)),
    "1/(n-1) <= tau < a": (
        And(tau >= 1 / (n - 1), tau < a, a < 1),
        (alpha_tilde, alpha_bar, beta_tilde, beta_bar, eta, eta_corrected),
    ),
    "tau <= a/(n-1)": (And(tau < a, a < 1, tau <= a / (n - 1)), ()),
}
GAP = "gap"

# The common limit of the healthy agents' actions when m agents are infected and m > (n − 1) τ.
GAMMA = tau * m / ((1 + tau) * m - tau * (n - 1))


@functools.cache
def unfolded(symbol: Expr) -> Expr:
    """A threshold in terms of n, a and τ alone."""
    expression = DEFINITIONS[symbol]
    return expression.xreplace({inner: unfolded(inner) for inner in expression.free_symbols & DEFINITIONS.keys()})


def regime_of(size: int, action: Fraction, immunity: Fraction) -> str:
    """The name of the paper's regime that holds the point, or `GAP`."""
    values = {n: rational(size), a: rational(action), tau: rational(immunity)}
    return next((regime for regime, (condition, _) in REGIMES.items() if true_at(condition, values)), GAP)


def evaluate(size: int, action: Fraction, immunity: Fraction) -> tuple[str, dict[Expr, Expr]]:
    """The regime of a point, and the exact values of n, a, τ and the thresholds defined there."""
    regime = regime_of(size, action, immunity)
    values = {n: rational(size), a: rational(action), tau: rational(immunity)}
    for symbol in REGIMES[regime][1] if regime != GAP else ():
        values[symbol] = rational(value_at(DEFINITIONS[symbol], values))
    return regime, values
