"""The quantities that a sweep keeps or a ranking orders by: a result's numbers by name, or formulas in them.

Formulas need the language of claims, which loads SymPy, so it is imported only when one is met.
"""

import contextlib
import dataclasses
import functools
import re
from collections.abc import Iterable
from fractions import Fraction
from pkgutil import resolve_name
from typing import get_args, get_type_hints

from exactepi.batch.answers import Answer
from exactepi.batch.commands import Arguments
from exactepi.catalogue.commands import AXES
from exactepi.catalogue.descriptions import Command, ImportPath
from exactepi.networks import generators
from exactepi.networks.graphs import Network
from exactepi.values.errors import InputError, quote
from exactepi.values.formulas import Formula
from exactepi.values.numbers import exact
from exactepi.values.quantities import Quantity

_OF_A_LAW = ("P", "mean", "variance")
_NAMES_ALONE = re.compile(r"[\w\s,]*")


def read_quantities(command: Command, given: str | Iterable[str]) -> list[str]:
    """The names and formulas in a list, each once. One that this command cannot give is refused before any work."""
    listed = given if isinstance(given, str) else ",".join(map(str, given))
    names = [name.strip() for name in listed.split(",") if name.strip()]
    if _NAMES_ALONE.fullmatch(listed) and all(is_field(command, name) for name in names):
        return list(dict.fromkeys(names))
    from exactepi.theory.language.names import THRESHOLDS
    from exactepi.theory.language.quantity_formulas import check_formula, split_formulas

    of_law = _OF_A_LAW if is_field(command, "law") else ()
    parameters = [option.name for option in command.options if option.name in AXES]
    thresholds = THRESHOLDS if "tau" in parameters else ()
    known = [*_fields(command.result), *of_law, *parameters, *thresholds]
    formulas = split_formulas(listed)
    for formula in formulas:
        if formula.isidentifier() and formula not in known:
            raise unknown(
                formula, [*_numeric_fields(command.result), *(("P(k)", "mean", "variance") if of_law else ())]
            )
        check_formula(formula, known)
    return formulas


def unknown(name: str, known: Iterable[str]) -> InputError:
    """The error for a quantity that a command does not give."""
    return InputError(f"there is no quantity {quote(name)}; there are {', '.join(dict.fromkeys(known))}")


def is_field(command: Command, name: str) -> bool:
    """Whether the command's results have an attribute of this name, although some may leave it empty."""
    return name in _fields(command.result)


def names_in(command: Command, quantity: str) -> set[str]:
    """The names in a quantity that stand for numbers of the command's result, and not for its parameters."""
    return {word for word in re.findall(r"\w+", quantity) if word in _OF_A_LAW or is_field(command, word)}


def value_of(quantity: str, command: Command, arguments: Arguments, answer: Answer) -> Quantity | Formula | None:
    """A quantity's value in the answer to one call. None if it names a number that this answer leaves empty.

    A formula that has no value here raises `InputError`.
    """
    if quantity in answer.values:
        return answer.values[quantity]
    if is_field(command, quantity):
        return None
    from exactepi.theory.language.quantity_formulas import formula_value

    return formula_value(quantity, {**_common_parameters(arguments), **answer.values}, answer.law)


def _common_parameters(arguments: Arguments) -> dict[str, Fraction]:
    """The numbers among the arguments that are the same for all agents, with n however the network was given."""
    found = {"c0": Fraction(1)} if "c1" in arguments else {}
    for name in AXES.keys() & arguments.keys():
        found.pop(name, None)
        with contextlib.suppress(InputError):  # It is a word, or one value for each agent.
            found[name] = exact(arguments[name], name)
    network = arguments.get("network")
    if isinstance(network, Network):
        found["n"] = Fraction(network.nodes)
    elif sizes := generators.scale_free_sizes(network):
        found["n"] = Fraction(sizes[0])
    return {name: value for name, value in found.items() if name not in arguments.get("agents", ())}


@functools.cache
def _fields(result: ImportPath) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(resolve_name(result)))


def _numeric_fields(result: ImportPath) -> list[str]:
    hints = get_type_hints(resolve_name(result))
    return [name for name in _fields(result) if hints[name] is Fraction or Fraction in get_args(hints[name])]
