"""The paper's claims as data. To add one, add an entry to `CLAIMS`.

Every claim gives a value for each whole number m, piece by piece, and what that value means is its `Subject`.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from sympy import And, Eq, Piecewise, S, binomial, floor, true

from exactepi.theory.exactness import Expr, rational, true_at, value_at
from exactepi.theory.karmakar.thresholds import (
    GAMMA,
    REGIMES,
    a,
    alpha,
    alpha_bar,
    alpha_hat,
    alpha_tilde,
    beta,
    beta_bar,
    beta_hat,
    beta_tilde,
    eta,
    eta_corrected,
    kappa,
    m,
    n,
    tau,
)
from exactepi.theory.pieces import Piece

Pieces = tuple[Piece[Expr], ...]


class Subject(Enum):
    """What a claim's value for each m means."""

    SET = "limiting law of the infected set"  # P(I = J) for each J of size m that holds the first infected agent
    ACTIONS = "limiting law of the action profile"  # P(x) for each profile x in A_m
    FIRST_MOVES = "number of agents who move before the first infected"  # P(|N_1| = m)
    LIMIT_ACTION = "limit of the healthy agents' action"  # when m end up infected
    NASH = "Nash equilibrium"  # the healthy agents' action when m are infected
    EXTINCTION = "extinction, and all actions rising to 1"  # P(m infected in the limit)


class Setting(Enum):
    """How general a population a claim speaks of. Each includes those before it."""

    PAPER = 1  # complete graph, one a, one τ, one agent infected
    COMPLETE = 2  # complete graph, one τ
    ANY = 3


@dataclass(frozen=True)
class Erratum:
    """Where a claim is wrong as printed, why, and what is true."""

    when: Expr
    why: str
    corrected: Pieces


@dataclass(frozen=True)
class PrintedClaim:
    """A statement that gives a value for each m. In its hypotheses, κ = 0 stands for no recovery."""

    name: str
    subject: Subject
    hypotheses: Expr
    printed: Pieces
    erratum: Erratum | None = None
    setting: Setting = Setting.PAPER

    def is_wrong_at(self, point: Mapping[Expr, Expr]) -> bool:
        """Whether the documented erratum covers this point."""
        return self.erratum is not None and true_at(self.erratum.when, point)

    @property
    def corrected(self) -> Pieces:
        """The statement with its erratum mended, if it has one."""
        return self.erratum.corrected if self.erratum else self.printed


def values(
    pieces: Pieces,
    subject: Subject,
    point: Mapping[Expr, Expr],
    poll: Callable[[], None] = lambda: None,
    only: Collection[int] | None = None,
) -> dict[int, Fraction]:
    """The statement's value at a point for each m, or `only` for some.

    For sets and profiles, it is the total over all C(n−1, m−1) of them.
    """
    table: dict[int, Fraction] = {}
    for piece in pieces:
        if not true_at(piece.when, point):
            continue
        total = piece.value * (binomial(n - 1, m - 1) if subject in (Subject.SET, Subject.ACTIONS) else S.One)
        fixed = None if total.has(m) else value_at(total, point)
        first, last = (int(value_at(end, point)) for end in (piece.first, piece.last))
        sizes = range(first, last + 1)
        for size in sizes if only is None else filter(sizes.__contains__, only):
            poll()
            value = value_at(total, {**point, m: rational(size)}) if fixed is None else fixed
            table[size] = table[size] + value if size in table else value
    return dict(sorted(table.items()))


_EACH = 1 / (n * binomial(n - 1, m - 1))
_HIGH, _LOW = tau >= 1 / (n - 1), tau < 1 / (n - 1)
_LASTING, _RECOVERING = Eq(kappa, 0), kappa >= 1


def _regime(name: str) -> Expr:
    return And(REGIMES[name][0], _LASTING)


def _uniform_sets(top: Expr, when: Expr = true) -> Pieces:
    return Piece(1, 1, 1 - (top - 1) / n, when), Piece(2, top, _EACH, when)


def _uniform_profiles(bottom: Expr, top: Expr, when: Expr = true) -> Pieces:
    return Piece(n, n, 1 - (top - bottom + 1) / n, when), Piece(bottom, top, _EACH, when)


def _with_a_survivor(name: str, subject: Subject, regime: str, when: Expr, otherwise: Piece[Expr]) -> PrintedClaim:
    """One of Theorems 3, 4, 9 and 10, by which all fall ill unless one agent is drawn twice running at the start."""

    def statement(escape: Expr) -> Pieces:
        return otherwise, Piece(n - 1, n - 1, escape, when), Piece(n, n, 1 - (n - 1) * escape, when)

    why = "At n = 2 the healthy agent needs one lucky draw, not two: 1/2 in place of 1/4."
    corrected = statement(Piecewise((1 / n, Eq(n, 2)), (1 / n**2, True)))
    return PrintedClaim(
        name, subject, _regime(regime), statement(1 / n**2), Erratum(And(when, Eq(n, 2)), why, corrected)
    )


_CONTAINED, _SPREADS = alpha_tilde + 1 <= alpha_bar, And(alpha_bar >= 2, alpha_bar < alpha_tilde + 1)


def _theorem_7(eta: Expr) -> Pieces:
    return (
        *_uniform_sets(alpha_tilde, _CONTAINED),
        Piece(1, 1, 1 - (alpha_tilde - 1) / n, _SPREADS),
        Piece(2, alpha_bar - 1, _EACH, _SPREADS),
        Piece(n - 1, n - 1, eta / (n - 1), _SPREADS),
        Piece(n, n, (alpha_tilde - (alpha_bar - 1)) / n - eta, _SPREADS),
    )


def _theorem_8(eta: Expr) -> Pieces:
    return (
        *_uniform_profiles(beta_tilde, alpha_tilde, _CONTAINED),
        Piece(n, n, 1 + (beta_bar - alpha_bar) / n - eta, _SPREADS),
        Piece(beta_bar, alpha_bar - 1, _EACH, _SPREADS),
        Piece(n - 1, n - 1, eta / (n - 1), _SPREADS),
    )


def _with_eta(name: str, subject: Subject, statement: Callable[[Expr], Pieces]) -> PrintedClaim:
    why = "If n − 2 agents move first, the one left needs one lucky draw, not two: add (n − 1)/n³ to η."
    erratum = Erratum(And(Eq(alpha_tilde, n - 1), _SPREADS), why, statement(eta_corrected))
    return PrintedClaim(name, subject, _regime("1/(n-1) <= tau < a"), statement(eta), erratum)


def _healthy_action(below_one: Expr) -> Pieces:
    return Piece(0, floor((n - 1) * tau), 1), Piece(floor((n - 1) * tau) + 1, n - 1, below_one)


_ON_EDGE, _BELOW = Eq(tau, a / (n - 1)), tau < a / (n - 1)
_CERTAIN = (Piece(0, 0, 1),)

CLAIMS = (
    PrintedClaim("karmakar/theorem-1", Subject.SET, _regime("a = 0"), _uniform_sets(alpha)),
    PrintedClaim(
        "karmakar/theorem-2",
        Subject.ACTIONS,
        _regime("a = 0"),
        (*_uniform_profiles(beta, alpha, _HIGH), Piece(1, n, _EACH, _LOW)),
    ),
    _with_a_survivor("karmakar/theorem-3", Subject.SET, "a = 1", _LOW, Piece(1, 1, 1, _HIGH)),
    _with_a_survivor("karmakar/theorem-4", Subject.ACTIONS, "a = 1", _LOW, Piece(n, n, 1, _HIGH)),
    PrintedClaim("karmakar/theorem-5", Subject.SET, _regime("0 < a <= tau"), _uniform_sets(alpha_hat)),
    PrintedClaim(
        "karmakar/theorem-6", Subject.ACTIONS, _regime("0 < a <= tau"), _uniform_profiles(beta_hat, alpha_hat)
    ),
    _with_eta("karmakar/theorem-7", Subject.SET, _theorem_7),
    _with_eta("karmakar/theorem-8", Subject.ACTIONS, _theorem_8),
    _with_a_survivor("karmakar/theorem-9", Subject.SET, "tau <= a/(n-1)", _BELOW, Piece(n, n, 1, _ON_EDGE)),
    _with_a_survivor("karmakar/theorem-10", Subject.ACTIONS, "tau <= a/(n-1)", _BELOW, Piece(n, n, 1, _ON_EDGE)),
    PrintedClaim("karmakar/theorem-11", Subject.EXTINCTION, And(Eq(a, 0), _RECOVERING), _CERTAIN),
    PrintedClaim("karmakar/theorem-12", Subject.EXTINCTION, And(Eq(a, 1), _RECOVERING), _CERTAIN),
    PrintedClaim(
        "karmakar/theorem-13",
        Subject.NASH,
        _LASTING,
        _healthy_action(tau * m / (m - (n - m - 1) * tau)),
        setting=Setting.COMPLETE,
    ),
    PrintedClaim("karmakar/lemma-3", Subject.FIRST_MOVES, _LASTING, (Piece(0, n - 1, 1 / n),)),
    PrintedClaim("karmakar/lemma-11", Subject.LIMIT_ACTION, _LASTING, _healthy_action(GAMMA)),
    # Not in the paper, which leaves 0 < a < 1 open. The proof is in docs/model-process.md.
    PrintedClaim("exactepi/certain-extinction", Subject.EXTINCTION, _RECOVERING, _CERTAIN, setting=Setting.ANY),
)


def applicable(
    setting: Setting, point: Mapping[Expr, Expr], claims: tuple[PrintedClaim, ...] = CLAIMS
) -> list[PrintedClaim]:
    """The claims that speak of this kind of population, and whose hypotheses the point meets."""
    return [c for c in claims if setting.value <= c.setting.value and true_at(c.hypotheses, point)]


def healthy_action(point: Mapping[Expr, Expr], size: int) -> Fraction:
    """The healthy agents' limit action by Lemma 11, with `size` agents infected."""
    below_one = size > (value_at(n, point) - 1) * value_at(tau, point)
    return value_at(GAMMA, {**point, m: rational(size)}) if below_one else Fraction(1)
