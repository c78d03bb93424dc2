"""Differences between two numbers, two formulas or two laws."""

import math
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction

from exactepi.batch.checking.places import Difference, ResultPlace
from exactepi.output.cells import text
from exactepi.values.formulas import Formula
from exactepi.values.laws import Entry, Law
from exactepi.values.quantities import Enclosure, Estimate, Quantity, apart, between, span

# The ends of an interval are saved to ten figures, of which the last few depend on SciPy.
SAME_END = 1e-6
# Release 0.1 made the intervals of these means in another way. They may be wider, or up to so many times narrower.
OLD_MEANS, OLD_NARROWING = ("mean", "mean_time", "prevalence", "r0", "r_star"), 5
# Estimates from different runs must meet once their 95 % intervals are stretched so much: to six standard errors.
STRETCH = 3

_COMMUTATIVE = ("Add", "Mul", "Min", "Max")
_TOKEN = re.compile(r"[(\[{}\])]| [-+] |.", re.DOTALL)


def number_differences(saved: Quantity, new: Quantity, place: ResultPlace) -> Iterator[Difference]:
    """Yield a difference unless exact values are equal, enclosures overlap, or an estimate repeats."""
    if isinstance(saved, Estimate) or isinstance(new, Estimate):
        if not _estimates_agree(saved, new, place):
            yield place.differs(saved, new)
    elif apart(saved, new):
        yield place.differs(saved, new)
    elif place.partial and isinstance(saved, Fraction) and isinstance(new, Enclosure):
        yield place.unconfirmed(saved, new)


def _estimates_agree(saved: Quantity, new: Quantity, place: ResultPlace) -> bool:
    if isinstance(saved, Estimate) and not saved.lower <= saved.value <= saved.upper:
        return False
    if isinstance(saved, Estimate) and isinstance(new, Estimate) and saved.confidence != new.confidence:
        return False
    if place.partial:  # How many runs were made depended on the time.
        return not apart(_stretched(saved), _stretched(new))
    if not isinstance(saved, Estimate) or not isinstance(new, Estimate) or saved.value != new.value:
        return False
    ends = (saved.lower, new.lower), (saved.upper, new.upper)
    if place.name in OLD_MEANS:
        return all(OLD_NARROWING * abs(end - new.value) >= abs(new_end - new.value) for end, new_end in ends)
    return all(math.isclose(end, new_end, rel_tol=SAME_END) for end, new_end in ends)


def _stretched(number: Quantity) -> Quantity:
    if not isinstance(number, Estimate):
        return number
    value = Fraction(number.value)
    return between(*(value + STRETCH * (end - value) for end in span(number)))


def formula_differences(saved: Formula, new: Formula, place: ResultPlace) -> Iterator[Difference]:
    """Yield a difference unless the trees, the texts and the LaTeX each agree.

    Another release of SymPy may put the terms of a sum in another order, which is no difference.
    """
    if saved.text != new.text and _sorted_sums(saved.text) != _sorted_sums(new.text):
        yield place.differs(saved, new)
    elif saved.tree != new.tree and _sorted_tree(saved.tree) != _sorted_tree(new.tree):
        yield place.field("tree").differs(saved.tree, new.tree)
    elif saved.latex != new.latex and _sorted_sums(saved.latex) != _sorted_sums(new.latex):
        yield place.field("latex").differs(saved.latex, new.latex)


def _sorted_tree(tree: object) -> object:
    if not isinstance(tree, list) or not tree:
        return tree
    operation, arguments = tree[0], [_sorted_tree(argument) for argument in tree[1:]]
    if operation in _COMMUTATIVE:
        arguments.sort(key=repr)
    return [operation, *arguments]


def _sorted_sums(written: str) -> str:
    """The same text with the terms sorted in each pair of brackets, and outside them all."""
    open_sums = [[""]]  # For each bracket that is open, the terms so far. Each but the first starts with its sign.
    for token in _TOKEN.findall(re.sub(r"\\left|\\right", "", written)):
        if token in "([{":
            open_sums[-1][-1] += token
            open_sums.append([""])
        elif token in ")]}" and len(open_sums) > 1:
            inner = _sorted_terms(open_sums.pop())
            open_sums[-1][-1] += inner + token
        elif token in (" + ", " - "):
            open_sums[-1].append(token.strip())
        else:
            open_sums[-1][-1] += token.strip()
    return "".join(map(_sorted_terms, open_sums))


def _sorted_terms(terms: list[str]) -> str:
    return "".join(sorted(term if term.startswith(("+", "-")) else f"+{term}" for term in terms))


def law_differences(saved: Law, new: Law, place: ResultPlace) -> Iterator[Difference]:
    """Yield the differences between two laws, each of which may leave out outcomes that the other lists."""
    if _frame(saved) != _frame(new):
        yield place.item("what its outcomes are").differs(_frame(saved), _frame(new))
        return
    before, now = _by_outcome(saved), _by_outcome(new)
    if len(before) < len(saved.entries):
        yield place.item("its number of rows").differs(len(saved.entries), len(before))
    # The same search lists the same outcomes, however little they weigh beside what it leaves undecided.
    same_search = not place.partial and _from_one_search(saved, new, before, now)
    for outcome in before | now:
        at = place.item(text(outcome))
        if outcome in before and outcome in now:
            yield from number_differences(before[outcome].probability, now[outcome].probability, at)
            if before[outcome].count != now[outcome].count:
                yield at.field("count").differs(before[outcome].count, now[outcome].count)
            continue
        one = before[outcome].probability if outcome in before else saved.unseen
        other = now[outcome].probability if outcome in now else new.unseen
        if same_search:
            yield at.differs(one, other)
        else:
            yield from number_differences(one, other, at)
    rest = place.item("any other")
    if any(isinstance(entry.probability, Estimate) for entry in (*saved.entries, *new.entries)):
        yield from number_differences(saved.unlisted, new.unlisted, rest)  # Here it is the chance of any one.
    elif apart(saved.unlisted, left_out := _left_out(before, now, new.unlisted)):
        yield rest.differs(saved.unlisted, left_out)


def _frame(law: Law) -> tuple[object, ...]:
    """What the outcomes are, and which agents stand for each other in them. Saved labels are text."""
    return law.of, tuple(map(str, law.agents)), tuple(tuple(map(str, group)) for group in law.interchangeable)


def _by_outcome(law: Law) -> dict[object, Entry]:
    if law.of == "set":
        return {tuple(map(str, entry.outcome)): entry for entry in law.entries}  # type: ignore[arg-type]
    return {entry.outcome: entry for entry in law.entries}


def _from_one_search(saved: Law, new: Law, before: Mapping[object, Entry], now: Mapping[object, Entry]) -> bool:
    """Whether two laws agree to the last digit in what they leave unlisted, and in each outcome that both list."""
    pairs = [(before[outcome].probability, now[outcome].probability) for outcome in before.keys() & now.keys()]
    return all(span(one) == span(other) for one, other in [(saved.unlisted, new.unlisted), *pairs])


def _left_out(before: Mapping[object, Entry], now: Mapping[object, Entry], unlisted: Quantity) -> Quantity:
    """What the new law gives to all the outcomes that the saved one does not list."""
    gained = [now[outcome].probability for outcome in now.keys() - before.keys()]
    lost = [before[outcome].probability for outcome in before.keys() - now.keys()]
    lower = sum(span(p)[0] for p in (unlisted, *gained)) - sum(span(p)[1] for p in lost)
    upper = sum(span(p)[1] for p in (unlisted, *gained)) - sum(span(p)[0] for p in lost)
    return between(Fraction(lower), Fraction(upper))
