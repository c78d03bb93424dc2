"""The paper's closed forms, and its claims as data. To add a claim, add an entry to `CLAIMS`."""

from dataclasses import dataclass
from enum import Enum

import sympy
from sympy import And, Eq, Max, exp, log, true

from exactepi.theory.exactness import Expr

beta, delta, c0, c1, c2, n, gamma = sympy.symbols("beta delta c_0 c_1 c_2 n gamma")
K, max_degree = sympy.symbols("K Delta")  # K = min(⌊c0/c2⌋, n)
# Σ_{k≤K} k P(k), and Σ_{k≤K} k² P(k) / Σ_k k P(k), from `degrees.py`.
first_sum, second_sum = sympy.symbols("S_1 S_2")
sick_hub = sympy.Symbol("hub")  # 1 on a star whose centre alone is sick, and otherwise 0.
sick_give_way = sympy.Symbol("sick_isolate")  # 1 if, of the undecided, the sick isolate, as in Lemma 2.
# The first two sums again, over the degrees strictly below c0/c2.
strict_first_sum, strict_second_sum = sympy.symbols("T_1 T_2")

THEOREM_1 = beta / delta * first_sum
THEOREM_2 = beta / delta * second_sum
COROLLARY_1 = n / (2 * n - 1) * beta / delta * log(K + 1)
# From Theorem 1, with H_K ≤ 1 + log K for K ≥ 1, and Σ_{k≤n} k^−2 ≥ 3/2 − 1/(n + 1).
COROLLARY_1_CORRECTED = 2 * (n + 1) / (3 * n + 1) * beta / delta * (1 + log(K))
COROLLARY_2 = beta / delta * K / log(n)
EQUATION_2 = beta / (2 * delta) * log(K + 1)
EQUATION_3 = c0 / (exp(2 * delta / beta) - 1)  # The critical empathy for R0.
EQUATION_6 = c0 * beta / (delta * log(n))  # The critical empathy for R*.
PROPOSITION_1 = 1 - max_degree * Max(c1, c2) / (n * c0)
HOMOGENEOUS_MIXING = beta * n / delta


class Subject(Enum):
    R0 = "R0"
    R_STAR = "R*"
    ANARCHY = "price of anarchy"
    STABILITY = "price of stability"
    R0_BOUND = "Theorem 1's bound"
    R_STAR_BOUND = "Theorem 2's bound"
    R0_EMPATHY = "critical empathy from Theorem 1"
    R_STAR_EMPATHY = "critical empathy from Theorem 2"
    REAL_ANARCHY = "price of anarchy over [0, 1]"
    FROM_LIMIT = "distance of the price of anarchy from 1 − c1/c0"
    SERIES = "sum of (1 − δ)^t over t ≥ 1"
    # For the lemmas, each counts the states in which the statement is false.
    LATE_ROUNDS = "states that need more than n rounds"
    MISSED_ACTIONS = "states where other actions survive"
    NOT_EQUILIBRIA = "states where it is no equilibrium"


@dataclass(frozen=True)
class PrintedClaim:
    """Each subject stands in `relation` to `printed`. An `erratum` is documented wherever the claim turns out false."""

    name: str
    about: str
    subjects: tuple[Subject, ...]
    relation: str
    printed: Expr
    hypotheses: Expr = true
    erratum: str | None = None
    corrected: Expr | None = None


_EXAMPLE_2 = ((n - 1) * (c0 - c1) + c0 - (n - 1) * c2) / ((n - 1) * c0)
EXAMPLE_2_LIMIT = (c0 - c1) / c0
# The third equilibrium of Example 1, in which everyone is indifferent.
HUB_ACTION, LEAF_ACTION = c0 / c1, c0 / ((n - 1) * c2)
_STRONG_STAR = And(Eq(sick_hub, 1), c0 < c1, c0 < (n - 1) * c2)
_SOCIAL_STAR = And(Eq(sick_hub, 1), c0 > c1, c0 > (n - 1) * c2, c0 < (n - 1) * (c1 + c2))
_AS_IN_THE_PROOF = And(c0 > c1, Eq(sick_give_way, 1))

CLAIMS = (
    PrintedClaim(
        "eksin/lemma-1",
        "elimination leaves the undominated actions",
        (Subject.LATE_ROUNDS, Subject.MISSED_ACTIONS),
        "=",
        sympy.S.Zero,
    ),
    PrintedClaim(
        "eksin/lemma-2", "the undecided sick isolating is an equilibrium", (Subject.NOT_EQUILIBRIA,), "=", sympy.S.Zero
    ),
    PrintedClaim(
        "eksin/proposition-1",
        "lower bound on the price of anarchy",
        (Subject.ANARCHY,),
        ">=",
        PROPOSITION_1,
        erratum="The proof changes one person's action only, and divides a loss by an upper bound on the optimum.",
    ),
    PrintedClaim(
        "eksin/example-1",
        "a star with strong empathy and aversion",
        (Subject.ANARCHY,),
        "=",
        1 / (n - 1),
        _STRONG_STAR,
    ),
    PrintedClaim(
        "eksin/example-2",
        "a star on which everyone socialises",
        (Subject.ANARCHY, Subject.STABILITY),
        "=",
        _EXAMPLE_2,
        _SOCIAL_STAR,
    ),
    PrintedClaim("eksin/theorem-1", "upper bound on R0", (Subject.R0,), "<=", THEOREM_1, c0 > c1),
    PrintedClaim(
        "eksin/theorem-2", "upper bound on R*", (Subject.R_STAR,), "<=", THEOREM_2, And(c0 > c1, max_degree > 0)
    ),
)

POWER_LAW_CLAIMS = (
    PrintedClaim(
        "eksin/corollary-1",
        "closed form above Theorem 1's bound",
        (Subject.R0_BOUND,),
        "<=",
        COROLLARY_1,
        Eq(gamma, 2),
        "Both inequalities in the proof point the wrong way. What follows is 2(n + 1)/(3n + 1) × β/δ × (1 + log K).",
        COROLLARY_1_CORRECTED,
    ),
    PrintedClaim(
        "eksin/corollary-2",
        "closed form above Theorem 2's bound",
        (Subject.R_STAR_BOUND,),
        "<=",
        COROLLARY_2,
        Eq(gamma, 2),
    ),
)

# Those that `sis verify --all` adds.
MINOR_CLAIMS = (
    PrintedClaim(
        "eksin/example-1-real",
        "Example 1, with actions in [0, 1]",
        (Subject.REAL_ANARCHY,),
        "=",
        1 / (n - 1),
        _STRONG_STAR,
        "The hub at c0/c1 and each leaf at c0/((n − 1) c2) are a third equilibrium, with welfare 0.",
        sympy.S.Zero,
    ),
    PrintedClaim(
        "eksin/example-2-limit",
        "the price of anarchy of Example 2 for large n",
        (Subject.FROM_LIMIT,),
        "<=",
        1 / (n - 1),
        _SOCIAL_STAR,
    ),
    PrintedClaim(
        "eksin/s42",
        "R0 from the chances in S38",
        (Subject.R0,),
        "<=",
        beta * (1 - delta) / delta * strict_first_sum,
        _AS_IN_THE_PROOF,
        "It inherits the power t from S38. With t − 1 it is S43.",
        beta / delta * strict_first_sum,
    ),
    PrintedClaim(
        "eksin/s42-series",
        "the series that leads to S43",
        (Subject.SERIES,),
        "=",
        1 / delta,
        erratum="The sum is (1 − δ)/δ. This slip cancels the one in S38, so S43 and the theorems stand.",
        corrected=(1 - delta) / delta,
    ),
    PrintedClaim(
        "eksin/s43-s44", "a sharper Theorem 1", (Subject.R0,), "<=", beta / delta * strict_first_sum, _AS_IN_THE_PROOF
    ),
    PrintedClaim(
        "eksin/s49-s50",
        "a sharper Theorem 2",
        (Subject.R_STAR,),
        "<=",
        beta / delta * strict_second_sum,
        And(_AS_IN_THE_PROOF, max_degree > 0),
    ),
)

MINOR_POWER_LAW_CLAIMS = (
    PrintedClaim(
        "eksin/equation-2",
        "Corollary 1 for large n",
        (Subject.R0_BOUND,),
        "<=",
        EQUATION_2,
        Eq(gamma, 2),
        "It is below Corollary 1, which is already too low, and has the same correction.",
        COROLLARY_1_CORRECTED,
    ),
    PrintedClaim(
        "eksin/equation-3",
        "an empathy that brings Theorem 1's bound below 1",
        (Subject.R0_EMPATHY,),
        "<=",
        EQUATION_3,
        And(Eq(gamma, 2), beta > 0),
        "It solves Equation 2. The corrected corollary gives c0 × exp(1 − (3n + 1)δ/(2(n + 1)β)).",
        c0 * exp(1 - (3 * n + 1) * delta / (2 * (n + 1) * beta)),
    ),
    PrintedClaim(
        "eksin/equation-6",
        "an empathy that brings Theorem 2's bound below 1",
        (Subject.R_STAR_EMPATHY,),
        "<=",
        EQUATION_6,
        Eq(gamma, 2),
    ),
)
