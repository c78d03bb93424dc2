"""The value of a tree at a point."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from exactepi.theory.language import reals
from exactepi.theory.language.grammar import Node
from exactepi.theory.language.reals import Real, Undecided, Undefined
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import exact

MAX_TERMS = 100_000  # In a sum.

_FOLDED = {"+": reals.add, "*": reals.multiply, "min": reals.minimum, "max": reals.maximum}
_APPLIED: dict[str, Callable[..., Real]] = {
    "^": reals.power,
    "negative": reals.negative,
    "reciprocal": reals.reciprocal,
    "floor": reals.floor,
    "ceil": reals.ceil,
    "factorial": reals.factorial,
    "binomial": reals.binomial,
    "sqrt": reals.sqrt,
    "log": reals.log,
    "exp": reals.exp,
}


class TooLarge(InputError):
    """A formula has a value here, but finding it is past a limit on size."""


@dataclass(frozen=True)
class Scope:
    """What the names in a formula stand for.

    `lookup` gives the value of a name, or of "P" with the first and the last outcome of a range. `poll` raises when
    the work must stop. `bound` holds m, or the index of a sum.
    """

    lookup: Callable[..., Real]
    poll: Callable[[], object] = lambda: None
    bound: Mapping[str, int] = field(default_factory=dict)

    def binding(self, name: str, number: int) -> "Scope":
        """Return this scope, with a name standing for a whole number."""
        return replace(self, bound={**self.bound, name: number})


def value(node: Node, scope: Scope) -> Real:
    """Return the value of a formula. Raise `InputError` if it has none, and `Undecided` if bounds are too wide."""
    scope.poll()
    match node.kind:
        case "number":
            return reals.real(exact(node.text, "a number"))
        case "name" if node.text in scope.bound:
            return reals.real(scope.bound[node.text])
        case "name":
            return scope.lookup(node.text)
        case "P":
            ends = [whole_value(end, scope) for end in node.parts]
            return scope.lookup("P", ends[0], ends[-1])
        case "sum":
            return _summed(node, scope)
    return apply(node, [value(part, scope) for part in node.parts], scope.poll)


def whole_value(node: Node, scope: Scope) -> int:
    """Return the value of a formula that must be a whole number."""
    result = value(node, scope)
    with blaming(node):
        return reals.whole(result)


def _summed(node: Node, scope: Scope) -> Real:
    term, index, *ends = node.parts
    first, last = (whole_value(end, scope) for end in ends)
    if last - first >= MAX_TERMS:
        raise TooLarge(f"{quote(node.text)} has more than {MAX_TERMS:,} terms")
    total = reals.ZERO
    for number in range(first, last + 1):
        added = value(term, scope.binding(index.text, number))
        with blaming(node):
            total = reals.add(total, added)
    return total


def apply(node: Node, arguments: list[Real], poll: Callable[[], object] = lambda: None) -> Real:
    """Return what a node makes of the values of its parts."""
    with blaming(node):
        if node.kind not in _FOLDED:
            return _APPLIED[node.kind](*arguments)
        result, *rest = arguments
        for argument in rest:
            poll()
            result = _FOLDED[node.kind](result, argument)
        return result


@contextlib.contextmanager
def blaming(node: Node) -> Iterator[None]:
    """Name the part of the formula in which the arithmetic stopped."""
    text = f"1/{node.text}" if node.kind == "reciprocal" else node.text
    try:
        yield
    except Undefined as problem:
        error = TooLarge if isinstance(problem, reals.TooLong) else InputError
        raise error(f"{quote(text)} {problem}") from None
    except Undecided:
        raise Undecided(f"the bounds are too wide to evaluate {quote(text)}") from None


def difference(link: Node, scope: Scope) -> Real:
    """Return the left side of a comparison less its right side."""
    left, right = (value(side, scope) for side in link.parts)
    with blaming(link):
        return reals.subtract(left, right)


def holds(node: Node, scope: Scope) -> bool | None:
    """Return whether a condition is true, or None if that is not proved either way."""
    return combined(node, lambda link: reals.stands(link.kind, difference(link, scope)))


def combined(node: Node, decide: Callable[[Node], bool | None]) -> bool | None:
    """Return the truth of a condition from its comparisons, which are taken from the left and only as far as needed."""
    if node.kind not in ("and", "or"):
        return decide(node)
    decisive = node.kind == "or"
    result: bool | None = not decisive
    for part in node.parts:
        try:
            answer = combined(part, decide)
        except InputError:
            if result is None:  # The part that was left open may be the guard of this one.
                return None
            raise
        if answer is decisive:
            return decisive
        if answer is None:
            result = None
    return result


def every(answers: Iterable[bool | None]) -> bool | None:
    """Return False if one answer is, and otherwise None if one is, and otherwise True."""
    found = set(answers)
    if False in found:
        return False
    return None if None in found else True


def constant(node: Node) -> "Real | None":
    """Return the value of a formula that needs no name, and otherwise None.

    Every such part is evaluated, so that 9^9^9 is refused wherever it stands.
    """
    arguments = [constant(part) for part in node.parts]
    if node.kind == "number":
        return reals.real(exact(node.text, "a number"))
    if node.kind in ("name", "P") or node.is_condition or None in arguments:
        return None
    with contextlib.suppress(Undecided):
        return apply(node, arguments)
    return None
