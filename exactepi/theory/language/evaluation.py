"""The value of a tree at a point."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator

from exactepi.theory.language import reals
from exactepi.theory.language.grammar import Node
from exactepi.theory.language.reals import Real, Undecided, Undefined
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import exact

# Gives the value of a name, or with an outcome that of P.
Lookup = Callable[..., Real]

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


def value(node: Node, lookup: Lookup) -> Real:
    if node.kind == "number":
        return reals.real(exact(node.text, "a number"))
    if node.kind == "name":
        return lookup(node.text)
    if node.kind == "P":
        return lookup("P", whole_value(node.parts[0], lookup))
    return apply(node, [value(part, lookup) for part in node.parts])


def whole_value(node: Node, lookup: Lookup) -> int:
    result = value(node, lookup)
    with blaming(node):
        return reals.whole(result)


def apply(node: Node, arguments: list[Real]) -> Real:
    with blaming(node):
        if node.kind in _FOLDED:
            return functools.reduce(_FOLDED[node.kind], arguments)
        return _APPLIED[node.kind](*arguments)


@contextlib.contextmanager
def blaming(node: Node) -> Iterator[None]:
    """Name the part of the formula in which the arithmetic stopped."""
    text = f"1/{node.text}" if node.kind == "reciprocal" else node.text
    try:
        yield
    except Undefined as problem:
        raise InputError(f"{quote(text)} {problem}") from None
    except Undecided:
        raise Undecided(f"the bounds are too wide to evaluate {quote(text)}") from None


def holds(node: Node, lookup: Lookup) -> bool | None:
    """Whether a condition is true, or None if that is not proved either way."""

    def decide(link: Node) -> bool | None:
        left, right = (value(side, lookup) for side in link.parts)
        with blaming(link):
            return reals.stands(link.kind, reals.subtract(left, right))

    return combined(node, decide)


def combined(node: Node, decide: Callable[[Node], bool | None]) -> bool | None:
    """A condition from its comparisons, which are taken from the left and only as far as needed."""
    if node.kind not in ("and", "or"):
        return decide(node)
    return _settled((combined(part, decide) for part in node.parts), by=node.kind == "or")


def every(answers: Iterable[bool | None]) -> bool | None:
    """False if one is, and otherwise None if one is."""
    return _settled(answers, by=False)


def _settled(answers: Iterable[bool | None], by: bool) -> bool | None:
    result: bool | None = not by
    for answer in answers:
        if answer is by:
            return by
        if answer is None:
            result = None
    return result


def constant(node: Node) -> "Real | None":
    """Its value if it needs no name. Every such part is evaluated, so that 9^9^9 is refused wherever it stands."""
    arguments = [constant(part) for part in node.parts]
    if node.kind == "number":
        return reals.real(exact(node.text, "a number"))
    if node.kind in ("name", "P") or node.is_condition or None in arguments:
        return None
    with contextlib.suppress(Undecided):
        return apply(node, arguments)
    return None
