"""Formulas in the numbers of a result, such as `P(2..n)` or `mean/n`, for sweeps and rankings."""

import functools
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from exactepi.theory.language import evaluation, reals
from exactepi.theory.language.grammar import Node, parse
from exactepi.theory.language.names import scope_of, thresholds_in
from exactepi.values.errors import InputError, UndecidedError, quote
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law, chance_within
from exactepi.values.numbers import float_above, float_below
from exactepi.values.quantities import Estimate, Quantity, span

Numbers: TypeAlias = Mapping[str, Quantity | Formula | int]

_OF_A_LAW = ("P", "mean", "variance")
_ONE_OUTCOME = re.compile(r"P\((?P<outcome>\{[^{}]*\}|\([^()]*\)|[0-9]+/[0-9]+|[0-9]*\.[0-9]+)\)")
_LEAST_CONFIDENCE = 0.5  # An interval that may miss more often than not says nothing.


def split_formulas(given: str | Iterable[str]) -> list[str]:
    """Return the formulas in a list, each once. A text is cut at the commas that stand outside all brackets."""
    if not isinstance(given, str):
        return list(dict.fromkeys(formula for text in given for formula in split_formulas(str(text))))
    formulas, depth = [""], 0
    for character in given:
        if character in "([{":
            depth += 1
        elif character in ")]}":
            depth -= 1
        if character == "," and depth <= 0:
            formulas.append("")
        else:
            formulas[-1] += character
    return list(dict.fromkeys(formula.strip() for formula in formulas if formula.strip()))


def check_formula(text: str, names: Collection[str]) -> set[str]:
    """Return the names that a formula uses, or raise `InputError` if it is no formula in these names."""
    if text in names:
        return {text}
    if "P" in names and _ONE_OUTCOME.fullmatch(text):
        return {"P"}
    return set(_tree(text, tuple(names)).names)


def formula_value(text: str, numbers: Numbers, law: Law | None = None) -> Quantity | Formula:
    """Return the value of a formula, which is exact, enclosed or estimated as the numbers in it are.

    `law` gives P, and also the mean and the variance unless `numbers` has them. The thresholds are known if n, a and
    tau are. A formula that has no value, or whose inputs are too rough to give it one, is an `InputError`.
    """
    if text in numbers:
        return _as_quantity(numbers[text])
    if law is not None and law.of not in ("size", "time") and (one := _ONE_OUTCOME.fullmatch(text)):
        return law[one["outcome"]]  # type: ignore[index]  # A law reads an outcome as it is printed.
    names = [name for name in numbers if name.isidentifier()]
    thresholds = [name for name in thresholds_in(numbers) if name not in numbers]
    tree = _tree(text, tuple(dict.fromkeys([*names, *(_OF_A_LAW if law is not None else ()), *thresholds])))
    inputs: dict[tuple[object, ...], Quantity] = {}

    def evaluate(read: Callable[[Quantity], Quantity]) -> Quantity:
        def find(name: str, *outcomes: int) -> reals.Real:
            found = inputs[name, *outcomes] = _input(name, outcomes, numbers, law)
            return reals.real(read(found))

        scope = scope_of(find, thresholds, lambda: None)
        return reals.quantity(evaluation.value(tree, scope))

    try:
        bounds = evaluate(lambda found: found)
        estimates = [found for found in inputs.values() if isinstance(found, Estimate)]
        if not estimates:
            return bounds
        if tree.kind in ("name", "P"):
            return estimates[-1]
        return _estimate(text, evaluate(_likeliest), bounds, estimates)
    except (reals.Undecided, UndecidedError) as reason:
        raise InputError(f"{quote(text)} cannot be found: {reason}") from None


@functools.lru_cache(maxsize=256)  # A sweep asks for the same formulas at every point.
def _tree(text: str, names: tuple[str, ...]) -> Node:
    tree = parse(text, names)
    evaluation.constant(tree)
    return tree


def _as_quantity(number: Quantity | Formula | int) -> Quantity | Formula:
    return Fraction(number) if isinstance(number, int) else number


def _input(name: str, outcomes: tuple[int, ...], numbers: Numbers, law: Law | None) -> Quantity:
    if name not in _OF_A_LAW or name in numbers:
        found = _as_quantity(numbers[name])
        if isinstance(found, Formula):
            raise InputError(f"{name} is {quote(found.text)} here, which cannot be used in a formula")
        return found
    assert law is not None
    if name == "P":
        return chance_of(law, *outcomes)
    return law.mean if name == "mean" else law.variance


def chance_of(law: Law, first: int, last: int) -> Quantity:
    """Return the probability that the outcome is from `first` to `last`."""
    if law.of in ("set", "actions"):
        raise InputError(f"P of a whole number needs a law of 'size', and this one is of {law.of!r}")
    return law[first] if first == last >= 0 else chance_within(law, first, last)


def _likeliest(found: Quantity) -> Quantity:
    return Fraction(found.value) if isinstance(found, Estimate) else found


def _estimate(text: str, likeliest: Quantity, bounds: Quantity, estimates: list[Estimate]) -> Estimate:
    """The bounds hold the true value whenever all the intervals hold theirs, so their chances of missing add up."""
    confidence = round(1 - sum(1 - estimate.confidence for estimate in estimates), 10)
    if confidence < _LEAST_CONFIDENCE:
        raise InputError(f"{quote(text)} combines {len(estimates)} estimates, too many for a confidence interval")
    lower, upper = span(bounds)
    try:
        return Estimate(float(sum(span(likeliest)) / 2), float_below(lower), float_above(upper), confidence)
    except OverflowError:
        raise InputError(f"{quote(text)} is too large for an estimate") from None
