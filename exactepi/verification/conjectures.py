"""Users' own claims, at one point of either model."""

import contextlib
import itertools
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from enumeration.budget import Budget
from exactepi.catalogue.models import MODELS
from exactepi.networks import graphs
from exactepi.networks.graphs import Network
from exactepi.output.cells import text
from exactepi.results.report import Check, Comparison
from exactepi.theory.claims import Claim
from exactepi.theory.language import evaluation, reals
from exactepi.theory.language.evaluation import Scope
from exactepi.theory.language.fields import place
from exactepi.theory.language.grammar import MIRRORED, Node
from exactepi.theory.language.names import scope_of, thresholds_in
from exactepi.theory.language.reals import Bounded, Real, Undecided
from exactepi.theory.pieces import Piece
from exactepi.values.errors import InputError, quote
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity, span
from exactepi.verification.verdicts import compare, conclude, equality, is_informative, judge, not_computed

DEGREES = ("max_degree", "mean_degree")
_NO_TOLERANCE = Fraction(0)
_MOST_CORNERS = 64  # Every choice of ends for six enclosures. Fewer tries can only confirm less.


@dataclass(frozen=True)
class Meanings:
    """What the names in a claim stand for.

    `parameter` gives None for a value that differs between agents. `measure` takes the name of something that only
    enumeration can find, and for P the first and the last outcome.
    """

    n: int
    parameter: Callable[[str], Fraction | int | None]
    measure: Callable[..., Quantity | Formula]
    tolerance: Fraction
    budget: Budget


def check_conjectures(claims: Sequence[Claim], meanings: Meanings) -> tuple[list[Check], list[str]]:
    """Return a check of each claim that applies, and a note on each that does not."""
    # A mistake in a formula is reported at once: each claim is first taken as far as it goes without enumeration.
    for claim in claims:
        with contextlib.suppress(_NotYet):
            check_conjecture(claim, replace(meanings, measure=_not_yet))
    outcomes = [check_conjecture(claim, meanings) for claim in claims]
    return [x for x in outcomes if isinstance(x, Check)], [x for x in outcomes if isinstance(x, str)]


def check_conjecture(claim: Claim, meanings: Meanings) -> Check | str:
    """Return the check of one claim, or a note that says why it does not apply."""
    when, law, condition = claim._trees
    reading = _Reading(meanings, _scope(claim, meanings), MODELS[claim.model].claim_quantities)
    about = claim.about or " ".join((claim.claim or "limiting law of the number infected").split())
    try:
        with place(f"the claim {quote(claim.name)}"):
            with place("when"):
                applies = evaluation.holds(when, reading.scope)
            if applies is None:
                raise Undecided("the bounds are too wide to tell whether its hypotheses hold")
            if not applies:
                return f"The claim {quote(claim.name)} does not apply: {quote(when.text)} is false here."
            if condition is None:
                return judge(claim.name, about, _law_rows(law, reading), meanings.tolerance)
            with place("claim"):
                return conclude(claim.name, about, *_condition_rows(condition, reading))
    except _Differs as name:
        return f"The claim {quote(claim.name)} does not apply: it needs one {name} for everyone."
    except Undecided as reason:
        return not_computed(claim.name, about, reason)


def degree(name: str, network: Network) -> Fraction | int:
    """Return the network's greatest or mean degree, for a name in `DEGREES`."""
    return max(graphs.degrees(network)) if name == "max_degree" else Fraction(2 * network.edges, network.nodes)


class _NotYet(Exception):
    """The claim needs something that only enumeration can find."""


class _Differs(Exception):
    """The agents have no common value of this parameter."""


def _not_yet(*_: object) -> Quantity:
    raise _NotYet


@dataclass(frozen=True)
class _Reading:
    """One claim at one point. `measured` are the names that enumeration gives."""

    meanings: Meanings
    scope: Scope
    measured: Collection[str]

    def is_measured(self, node: Node) -> bool:
        return not node.names.isdisjoint(self.measured)


def _scope(claim: Claim, meanings: Meanings) -> Scope:
    own_start = "a1" in claim._trees.names  # Such a claim means by a the action of the others.
    model = MODELS[claim.model]

    def find(name: str, *outcomes: int) -> Real:
        if name in model.claim_quantities:
            found = meanings.measure(name, *outcomes)
            if isinstance(found, Formula):
                raise Undecided(f"{name} is infinite")
            return reals.real(found)
        given = meanings.parameter("a_others" if name == "a" and own_start else name)
        if given is None:
            raise _Differs(name)
        return reals.real(given)

    return scope_of(find, thresholds_in(model.claim_parameters), meanings.budget.check)


def _law_rows(law: Mapping[str, Piece[Node]], reading: _Reading) -> Iterator[Comparison]:
    stated, meanings = _stated_law(law, reading), reading.meanings
    for m in range(meanings.n + 1):
        found = meanings.measure("P", m, m)
        if m in stated or found != 0:
            meanings.budget.check()
            assert not isinstance(found, Formula)
            claimed = reals.quantity(stated.get(m, reals.ZERO))
            (least, most), (low, high) = span(found), span(claimed)
            is_within = least <= low and high <= most
            yield equality(f"P({m} infected)", claimed, found, meanings.tolerance if is_within else _NO_TOLERANCE)


def _stated_law(law: Mapping[str, Piece[Node]], reading: _Reading) -> dict[int, Real]:
    stated: dict[int, Real] = defaultdict(lambda: reals.ZERO)
    for key, piece in law.items():
        with place(f"law {quote(key)}"):
            for m, probability in _stated_piece(piece, reading):
                with evaluation.blaming(piece.value):
                    stated[m] = reals.add(stated[m], probability)
    total = evaluation.apply(Node("+", "the sum of the law"), [reals.ZERO, *stated.values()], reading.scope.poll)
    if reals.stands("!=", reals.subtract(total, reals.ONE)):
        raise InputError(f"the law sums to {text(reals.quantity(total))} here, not to 1")
    return stated


def _stated_piece(piece: Piece[Node], reading: _Reading) -> Iterator[tuple[int, Real]]:
    scope, n = reading.scope, reading.meanings.n
    first, last = (evaluation.whole_value(end, scope) for end in (piece.first, piece.last))
    if first <= last and (first < 0 or last > n):
        outside = first if first < 0 else last
        raise InputError(f"it reaches {quote(outside)}, and outcomes run from 0 to n = {n}")
    probability = None
    for m in range(first, last + 1):
        scope.poll()
        if probability is None or "m" in piece.value.names:
            probability = evaluation.value(piece.value, scope.binding("m", m))
        yield m, probability


def _condition_rows(condition: Node, reading: _Reading) -> tuple[tuple[Comparison, ...], bool | None]:
    """Each comparison that was needed, and the truth of the whole. With m in it, it is claimed for every outcome."""
    scopes = [reading.scope]
    if "m" in condition.names:
        scopes = [reading.scope.binding("m", m) for m in range(reading.meanings.n + 1)]
    rows: dict[str, Comparison] = {}
    truths = []
    for scope in scopes:
        truth, met = _truth(condition, replace(reading, scope=scope))
        truths.append(truth)
        # A guard, such as m < 2 in `m < 2 or P(m) <= 1/n`, is of interest only where the claim is in doubt.
        hides_guards = truth and reading.is_measured(condition)
        rows |= {row.name: row for link, row in met if not hides_guards or reading.is_measured(link)}
    return tuple(rows.values()), evaluation.every(truths)


def _truth(condition: Node, reading: _Reading) -> tuple[bool | None, list[tuple[Node, Comparison]]]:
    met = []

    def decide(link: Node) -> bool | None:
        row = _comparison(link, reading)
        met.append((link, row))
        return row.agrees

    return evaluation.combined(condition, decide), met


def _comparison(link: Node, reading: _Reading) -> Comparison:
    """What enumeration finds goes on the left."""
    scope = reading.scope
    name = f"{link.text}, at m = {scope.bound['m']}" if "m" in link.names else link.text
    (left, right), relation = link.parts, link.kind
    if reading.is_measured(right) and not reading.is_measured(left):
        left, right, relation = right, left, MIRRORED[relation]
    claimed = evaluation.value(right, scope)
    stands_alone = left.kind == "name" and reading.is_measured(left)
    if stands_alone and isinstance(infinite := reading.meanings.measure(left.text), Formula):
        return Comparison(name, reals.quantity(claimed), infinite, relation in (">", ">=", "!="), relation)
    found = evaluation.value(left, scope)
    with evaluation.blaming(link):
        gap = reals.subtract(found, claimed)
    is_excused = relation == "=" and reals.stands("=", gap) is None and _enumeration_allows_equality(link, reading)
    tolerance = reading.meanings.tolerance if is_excused else _NO_TOLERANCE
    return compare(name, reals.quantity(found), relation, reals.quantity(claimed), tolerance, gap=reals.quantity(gap))


def _enumeration_allows_equality(link: Node, reading: _Reading) -> bool:
    """Whether the doubt in an equation is the enumeration's, which alone the tolerance excuses.

    Each of its enclosures must be narrow. At some choice of their ends the left side must be proved at most the right,
    and at another at least the right. Bounds that come from the claim's own arithmetic cannot bring that about.
    """
    enclosed: dict[tuple[object, ...], Bounded] = {}

    def recording(*key: object) -> Real:
        found = reading.scope.lookup(*key)
        if key[0] in reading.measured and isinstance(found, Bounded):
            enclosed[key] = found
        return found

    def gap_at(corner: Sequence[int]) -> Real:
        ends = {key: reals.ends(x)[side] for (key, x), side in zip(enclosed.items(), corner, strict=True)}
        scope = replace(reading.scope, lookup=lambda *key: ends[key] if key in ends else reading.scope.lookup(*key))
        return evaluation.difference(link, scope)

    evaluation.difference(link, replace(reading.scope, lookup=recording))
    if not all(is_informative(reals.quantity(x), reading.meanings.tolerance) for x in enclosed.values()):
        return False
    corners = itertools.islice(itertools.product((0, 1), repeat=len(enclosed)), _MOST_CORNERS)
    gaps = [gap_at(corner) for corner in (*corners, [1] * len(enclosed))]
    return any(reals.stands("<=", gap) for gap in gaps) and any(reals.stands(">=", gap) for gap in gaps)
