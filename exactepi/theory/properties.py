"""Statements that are true or false of single cases, such as one epoch or one person's choice."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from sympy import true

from exactepi.theory.exactness import Expr

Case = TypeVar("Case")


@dataclass(frozen=True)
class PrintedStatement:
    """A statement of a paper, claimed wherever the parameters meet `hypotheses`. `says` puts it in words."""

    name: str
    about: str
    says: str
    hypotheses: Expr = field(default=true, kw_only=True)
    erratum: str | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Property(PrintedStatement, Generic[Case]):
    """The statement that each case that meets `premise` meets `conclusion`, or if there is an erratum, `corrected`."""

    conclusion: Callable[[Case], bool]
    premise: Callable[[Case], bool] = lambda _: True
    corrected: Callable[[Case], bool] | None = None
