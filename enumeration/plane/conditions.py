"""Polynomial inequalities in a and τ."""

from typing import NamedTuple, TypeAlias

# An integer polynomial, as (power of τ, power of a, coefficient), from the highest term down.
Terms: TypeAlias = tuple[tuple[int, int, int], ...]

# The signs of the polynomial that each relation allows.
_SIGNS = {"<": (-1,), "<=": (-1, 0), "=": (0,), ">=": (0, 1), ">": (1,)}
_OPPOSITES = {"<": [">="], "<=": [">"], "=": ["<", ">"], ">=": ["<"], ">": ["<="]}


class Condition(NamedTuple):
    """The statement that a polynomial stands in this relation to 0."""

    terms: Terms
    relation: str

    def allows(self, sign: int) -> bool:
        """Whether the condition holds where its polynomial has this sign."""
        return sign in _SIGNS[self.relation]

    @property
    def weaker(self) -> list["Condition"]:
        """The conditions on this polynomial that it implies, itself included."""
        own = set(_SIGNS[self.relation])
        return [Condition(self.terms, relation) for relation, signs in _SIGNS.items() if own.issubset(signs)]

    @property
    def opposites(self) -> list["Condition"]:
        """The conditions of which just one holds wherever this one fails."""
        return [Condition(self.terms, relation) for relation in _OPPOSITES[self.relation]]

    @property
    def degree(self) -> int:
        """The polynomial's total degree."""
        return max(i + j for i, j, _ in self.terms)


# The points of the square that meet all of these.
Part: TypeAlias = tuple[Condition, ...]
