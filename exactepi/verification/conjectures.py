"""Users' own claims, at one point of either model."""

import contextlib
import functools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from enumeration.budget import Budget
from exactepi.networks import graphs
from exactepi.networks.graphs import Network
from exactepi.output.cells import text
from exactepi.results.report import Check, Comparison
from exactepi.theory.claims import Claim, Model
from exactepi.theory.karmakar.thresholds import SYMBOLS
from exactepi.theory.language import evaluation, reals
from exactepi.theory.language.fields import MEASURED, Line, definition, place
from exactepi.theory.language.grammar import MIRRORED, Node
from exactepi.theory.language.reals import Real, Undecided
from exactepi.values.errors import InputError, quote
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity
from exactepi.verification.verdicts import compare, conclude, equality, judge, not_computed

_ZERO = reals.real(0)

DEGREES = ("max_degree", "mean_degree")


@dataclass(frozen=True)
class Meanings:
    """What the names in a claim stand for.

    `parameter` gives None for a value that differs between agents. `measure` takes the name of something that only
    enumeration can find, and for P the outcome.
    """

    model: Model
    n: int
    parameter: Callable[[str], Fraction | int | None]
    measure: Callable[..., Quantity | Formula]
    tolerance: Fraction
    budget: Budget


def check_conjectures(claims: Sequence[Claim], facts: Meanings) -> tuple[list[Check], list[str]]:
    """A check of each claim that applies, and a note on each that does not."""
    # A mistake in a formula is reported at once: each claim is first taken as far as it goes without enumeration.
    for claim in claims:
        with contextlib.suppress(_NotYet):
            _outcome(claim, replace(facts, measure=_not_yet))
    outcomes = [_outcome(claim, facts) for claim in claims]
    return [x for x in outcomes if isinstance(x, Check)], [x for x in outcomes if isinstance(x, str)]


class _NotYet(Exception):
    pass


def _not_yet(*_: object) -> Quantity:
    raise _NotYet


class _Names:
    """The values of the names, each found once, so that even an enclosure equals itself."""

    def __init__(self, claim: Claim, facts: Meanings) -> None:
        self.facts = facts
        # A claim that speaks of agent 1's own action means by a that of the others.
        self._meant = {"a": "a_others"} if "a1" in claim._trees.names else {}
        self._known = functools.cache(self._find)

    def at(self, m: int | None = None) -> evaluation.Lookup:
        def lookup(name: str, *outcome: int) -> Real:
            self.facts.budget.check()
            return reals.real(m) if name == "m" and m is not None else self._known(name, *outcome)

        return lookup

    def _find(self, name: str, *outcome: int) -> Real:
        if name in SYMBOLS and self.facts.model == "process":
            with place(f"{name} is not defined"):
                return evaluation.value(definition(name), self.at())
        if name in MEASURED[self.facts.model]:
            found = self.facts.measure(name, *outcome)
            if isinstance(found, Formula):
                raise Undecided(f"{name} is infinite")
            return reals.real(found)
        if (given := self.facts.parameter(self._meant.get(name, name))) is None:
            raise _Differs(name)
        return reals.real(given)


class _Differs(Exception):
    """The agents have no common value of this parameter."""


def _outcome(claim: Claim, facts: Meanings) -> Check | str:
    (when, law, condition), names = claim._trees, _Names(claim, facts)
    about = claim.about or " ".join((claim.claim or "limiting law of the number infected").split())
    try:
        with place(f"the claim {quote(claim.name)}"):
            with place("when"):
                applies = when is None or evaluation.holds(when, names.at())
            if applies is None:
                raise Undecided("the bounds are too wide to tell whether its hypotheses hold")
            if when and not applies:
                return f"The claim {quote(claim.name)} does not apply: {quote(when.text)} is false here."
            if condition is None:
                return judge(claim.name, about, _law_rows(law, names), facts.tolerance)
            with place("claim"):
                return conclude(claim.name, about, *_condition_rows(condition, names))
    except _Differs as name:
        return f"The claim {quote(claim.name)} does not apply: it needs one {name} for everyone."
    except Undecided as reason:
        return not_computed(claim.name, about, reason)


def _law_rows(law: Sequence[Line], names: _Names) -> Iterator[Comparison]:
    stated, facts = _stated_law(law, names), names.facts
    for m in range(facts.n + 1):
        found = facts.measure("P", m)
        if m in stated or found != 0:
            facts.budget.check()
            assert not isinstance(found, Formula)
            yield equality(f"P({m} infected)", reals.quantity(stated.get(m, _ZERO)), found, facts.tolerance)


def _stated_law(law: Sequence[Line], names: _Names) -> dict[int, Real]:
    stated: dict[int, Real] = defaultdict(lambda: _ZERO)
    for line in law:
        with place(f"law {quote(line.key)}"):
            first, last = (evaluation.whole_value(end, names.at()) for end in (line.first, line.last))
            if first <= last and not 0 <= first <= last <= names.facts.n:
                outside = first if first < 0 else last
                raise InputError(f"it reaches {quote(outside)}, and outcomes run from 0 to n = {names.facts.n}")
            varies, probability = "m" in line.value.names, None
            for m in range(first, last + 1):
                if varies or probability is None:
                    probability = evaluation.value(line.value, names.at(m))
                with evaluation.blaming(line.value):
                    stated[m] = reals.add(stated[m], probability)
    total = _ZERO
    for probability in stated.values():
        names.facts.budget.check()
        with evaluation.blaming(Node("+", "the sum of the law")):
            total = reals.add(total, probability)
    if reals.stands("!=", reals.subtract(total, reals.real(1))):
        raise InputError(f"the law sums to {text(reals.quantity(total))} here, not to 1")
    return stated


def _condition_rows(condition: Node, names: _Names) -> tuple[tuple[Comparison, ...], bool | None]:
    """Each comparison that was needed, and the truth of the whole. With m in it, it is claimed for every outcome."""
    rows: dict[str, Comparison] = {}
    truths = []

    def decide(m: int | None, met: list[tuple[Node, Comparison]], link: Node) -> bool | None:
        name = f"{link.text}, at m = {m}" if "m" in link.names else link.text
        met.append((link, _comparison(name, link, names.at(m), names.facts)))
        return met[-1][1].agrees

    for m in range(names.facts.n + 1) if "m" in condition.names else [None]:
        met: list[tuple[Node, Comparison]] = []
        truths.append(evaluation.combined(condition, functools.partial(decide, m, met)))
        # A guard, such as m < 2 in `m < 2 or P(m) <= 1/n`, is of interest only where the claim is in doubt.
        guarded = truths[-1] and _is_measured(condition, names.facts)
        rows |= {row.name: row for link, row in met if not guarded or _is_measured(link, names.facts)}
    return tuple(rows.values()), evaluation.every(truths)


def _comparison(name: str, link: Node, lookup: evaluation.Lookup, facts: Meanings) -> Comparison:
    """What enumeration finds goes on the left."""
    (left, right), relation = link.parts, link.kind
    if _is_measured(right, facts) and not _is_measured(left, facts):
        left, right, relation = right, left, MIRRORED[relation]
    claimed = evaluation.value(right, lookup)
    if left.text == "expected_time" and isinstance(endless := facts.measure(left.text), Formula):
        return Comparison(name, reals.quantity(claimed), endless, relation in (">", ">=", "!="), relation)
    found = evaluation.value(left, lookup)
    with evaluation.blaming(link):
        gap = reals.quantity(reals.subtract(found, claimed))
    # The tolerance is the enumeration's, and excuses nothing in a comparison of parameters.
    tolerance = facts.tolerance if _is_measured(link, facts) else Fraction(0)
    return compare(name, reals.quantity(found), relation, reals.quantity(claimed), tolerance, gap=gap)


def _is_measured(node: Node, facts: Meanings) -> bool:
    return not node.names.isdisjoint(MEASURED[facts.model])


def degree(name: str, network: Network) -> Fraction | int:
    """The network's greatest or mean degree, for a name in `DEGREES`."""
    return max(graphs.degrees(network)) if name == "max_degree" else Fraction(2 * network.edges, network.nodes)
