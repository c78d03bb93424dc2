"""The record in which the paper's statements and users' claims give a law."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from sympy import true

Written = TypeVar("Written")  # A SymPy expression, or a tree in the language of claims.


@dataclass(frozen=True)
class Piece(Generic[Written]):
    """`value` for each m from `first` to `last`, if `when` holds."""

    first: Written
    last: Written
    value: Written
    when: Written = true
