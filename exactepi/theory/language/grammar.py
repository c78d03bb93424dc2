"""Text to a tree. The text is matched against this grammar, and nothing in it is ever run.

    condition = all ("or" all)*                   sum     = product (("+" | "-") product)*
    all       = negation ("and" negation)*        product = signed (("*" | "/") signed)*
    negation  = "not" negation | chain            signed  = ("+" | "-") signed | atom ["^" signed | superscript]
    chain     = sum (relation sum)*               atom    = number | name | call | "(" condition ")" | ⌊sum⌋ | ⌈sum⌉

    call      = function "(" sum ("," sum)* ")" | "P(" sum [".." sum] ")" | "sum(" sum "," name "=" sum ".." sum ")"

So that printed results can be pasted in, a comma may stand for "and", and a term such as 2aτ² needs no "*".
A tree holds no "not" and no chain: `not 0 < a <= tau` becomes `0 >= a or a > tau`.
"""

import difflib
import functools
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from exactepi.theory.language.tokens import Token, tokens
from exactepi.values.errors import InputError, quote

MAX_LENGTH, MAX_DEPTH = 2_000, 30
OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
MIRRORED = {"=": "=", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}  # With the sides exchanged.

_ONE, _TWO, _MANY = "one argument", "two arguments", "two arguments or more"
_COUNTS = {_ONE: range(1, 2), _TWO: range(2, 3), _MANY: range(2, MAX_LENGTH)}
_FUNCTIONS = {
    **dict.fromkeys(("floor", "ceil", "factorial", "sqrt", "log", "exp"), _ONE),
    "binomial": _TWO,
    "min": _MANY,
    "max": _MANY,
}
_ROUNDING_BRACKETS = {"⌊": ("floor", "⌋"), "⌈": ("ceil", "⌉")}
_INVERSES = {"-": "negative", "/": "reciprocal"}
_SIMILAR_ENOUGH = 0.7  # For difflib: "flor" suggests floor, and "open" suggests nothing.


@dataclass(frozen=True)
class Node:
    """A formula or a condition, as it was written.

    `kind` is "number" or "name", whose `text` is all there is to it, or else what is done with the `parts`: "+", "*",
    "^", "negative", "reciprocal", a function, a relation, "and" or "or". The parts of "P" are an outcome or the two
    ends of a range. Those of "sum" are the term, the index, and the index's first and last values.
    """

    kind: str
    text: str
    parts: tuple["Node", ...] = ()

    @property
    def is_condition(self) -> bool:
        """Whether it is true or false, and not a number."""
        return self.kind in ("and", "or", *OPPOSITE)

    @functools.cached_property
    def names(self) -> frozenset[str]:
        """What must be known to evaluate it."""
        if self.kind == "name":
            return frozenset([self.text])
        if self.kind == "sum":
            term, index, first, last = self.parts
            return (term.names - index.names) | first.names | last.names
        own = frozenset(["P"] if self.kind == "P" else [])
        return own.union(*(part.names for part in self.parts))

    def walk(self) -> Iterator["Node"]:
        """Yield this node and all that are inside it."""
        yield self
        for part in self.parts:
            yield from part.walk()


ALWAYS = Node("and", "")  # The condition that asks for nothing.


def parse(text: str, names: Collection[str], *, condition: bool = False) -> Node:
    """Return the tree of a formula, or of a condition, in these names. P is allowed only if it is among them."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula may have {MAX_LENGTH:,} characters, and {quote(text)} has {len(text):,}")
    parser = _Parser(text, names)
    tree = parser.condition()
    if parser.next.word:
        raise parser.error(f"an operator such as * is expected, not {quote(parser.next.word)}")
    return parser.require(tree, condition, 0)


class _Parser:
    """One method for each rule of the grammar, after a few that they share."""

    def __init__(self, text: str, names: Collection[str]) -> None:
        self.text, self.names, self.tokens = text, names, tokens(text)
        self.depth, self.position = 0, 0
        self.index: str | None = None  # Of the sum whose term is being read.

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self, *words: str) -> str | None:
        """Step over the next word, if it is one of these."""
        word = self.next.word
        if word not in words:
            return None
        self.position += 1
        return word

    def expect(self, word: str) -> None:
        if not self.take(word):
            raise self.error(f"an operator or {word} is expected")

    def error(self, problem: str, start: int | None = None) -> InputError:
        start = self.next.start if start is None else start
        where = "the end" if start == len(self.text) else f"character {start + 1}"
        return InputError(f"at {where} of {quote(self.text)}, {problem}")

    def require(self, node: Node, condition: bool, start: int) -> Node:
        if node.is_condition != condition:
            raise self.error(f"{quote(node.text)} is no {'comparison' if condition else 'number'}", start)
        return node

    def node(self, kind: str, start: int, *parts: Node) -> Node:
        """Return the node for what was read since `start`."""
        for part in parts:
            self.require(part, kind in ("and", "or"), start)
        written = self.text[start : self.tokens[self.position - 1].end]
        return Node(kind, " ".join(written.split()), parts)

    def joined(self, kind: str, start: int, parts: list[Node]) -> Node:
        return parts[0] if len(parts) == 1 else self.node(kind, start, *parts)

    def nested(self, rule: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.error(f"the nesting is more than {MAX_DEPTH} deep")
        node = rule()
        self.depth -= 1
        return node

    def operand(self, sign: str, rule: Callable[[], Node]) -> Node:
        """Read what follows a sign. To subtract is to add the negative, and to divide is to multiply likewise."""
        start = self.next.start
        part = rule()
        return self.node(_INVERSES[sign], start, part) if sign in _INVERSES else part

    def condition(self) -> Node:
        start, ends_with_comma = self.next.start, False
        alternatives: list[Node] = []
        while not alternatives or self.take("or"):
            begin, parts, joints = self.next.start, [self.negation()], []
            while joint := self.joint():
                joints.append(joint)
                parts.append(self.negation())
            alternatives.append(self.joined("and", begin, parts))
            ends_with_comma |= joints[-1:] == [","]
        # "x, y and z, or w" is clear. But in English, "x, y or z" means x or y or z.
        if ends_with_comma and len(alternatives) > 1:
            raise self.error("a comma beside or could mean either; write and or or in its place", start)
        return self.joined("or", start, alternatives)

    def joint(self) -> str | None:
        """Step over an "and" or a comma that stands for one. A comma before "and" or "or" means nothing."""
        if self.next.word == "," and self.tokens[self.position + 1].word in ("and", "or"):
            self.position += 1
        return self.take("and", ",")

    def negation(self) -> Node:
        start = self.next.start
        if self.take("not"):
            return _negated(self.require(self.nested(self.negation), True, start))
        sides, relations = [self.sum()], []
        while relation := self.take(*OPPOSITE):
            relations.append(relation)
            sides.append(self.sum())
        if not relations:
            return sides[0]
        pairs = pairwise(self.require(side, False, start) for side in sides)
        links = [_related(relation, *pair) for relation, pair in zip(relations, pairs, strict=True)]
        return self.joined("and", start, links)

    def sum(self) -> Node:
        start, terms = self.next.start, [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.operand(sign, self.product))
        return self.joined("+", start, terms)

    def product(self) -> Node:
        start, factors = self.next.start, [self.signed()]
        while sign := self.take("*", "/") or self.unwritten_times(factors[-1]):
            factors.append(self.operand(sign, self.signed))
        return self.joined("*", start, factors)

    def unwritten_times(self, factor: Node) -> str | None:
        """Return "*" before the a and the τ of 2aτ, but not in 1/2a or n^2a, which could be read in two ways."""
        touches = self.tokens[self.position - 1].end == self.next.start
        is_clear = factor.kind != "reciprocal" and "^" not in factor.text and "**" not in factor.text
        return "*" if self.next.word in ("a", "tau") and touches and is_clear else None

    def signed(self) -> Node:
        start = self.next.start
        if sign := self.take("+", "-"):
            return self.node(_INVERSES.get(sign, sign), start, self.nested(self.signed))
        base = self.atom()
        if self.take("^"):
            return self.node("^", start, base, self.nested(self.signed))
        if self.next.kind == "superscript":
            exponent = Node("number", self.next.word)
            self.position += 1
            return self.node("^", start, base, exponent)
        return base

    def atom(self) -> Node:
        word, kind, start, _ = self.next
        if self.take("("):
            inner = self.nested(self.condition)
            self.expect(")")
            return inner
        if self.take(*_ROUNDING_BRACKETS):
            function, closing = _ROUNDING_BRACKETS[word]
            inner = self.nested(self.sum)
            self.expect(closing)
            return self.node(function, start, inner)
        if word in _FUNCTIONS or word == "sum" or (word == "P" and word in self.names):
            return self.call()
        if kind not in ("number", "name") or word in ("and", "or", "not"):
            raise self.error("a number, a name or ( is expected" + (f", not {quote(word)}" if word else ""))
        self.position += 1
        if kind == "number" or word in self.names or word == self.index:
            return Node(kind, word)
        if word == "E":  # As SymPy prints it.
            return self.node("exp", start, Node("number", "1"))
        close = difflib.get_close_matches(word, [*self.names, *_FUNCTIONS], 1, _SIMILAR_ENOUGH)
        hint = f"did you mean {close[0]}?" if close else f"the names here are {', '.join(self.names)}"
        raise self.error(f"the name {quote(word)} is unknown; {hint}", start)

    def call(self) -> Node:
        function, _, start, _ = self.next
        self.position += 1
        if not self.take("("):
            raise self.error(f"{function} needs its argument in brackets")
        rule = {"P": self.outcomes, "sum": self.series}.get(function, self.arguments)
        parts = rule()
        self.expect(")")
        if function in _FUNCTIONS and len(parts) not in _COUNTS[_FUNCTIONS[function]]:
            raise self.error(f"{function} takes {_FUNCTIONS[function]}, not {len(parts)}", start)
        return self.node(function, start, *parts)

    def arguments(self) -> list[Node]:
        found = [self.nested(self.sum)]
        while self.take(","):
            found.append(self.nested(self.sum))
        return found

    def outcomes(self) -> list[Node]:
        ends = [self.nested(self.sum)]
        if self.take(".."):
            ends.append(self.nested(self.sum))
        if self.next.word == ",":
            raise self.error("P takes one outcome, or a range such as 2..n")
        self.take("infected")
        return ends

    def series(self) -> list[Node]:
        if self.index:
            raise self.error("a sum cannot stand in the term of another")
        self.index = index = self.coming_index()
        term = self.nested(self.sum)
        self.index = None
        for word in ",", index, "=":
            self.expect(word)
        first = self.nested(self.sum)
        self.expect("..")
        return [term, Node("name", index), first, self.nested(self.sum)]

    def coming_index(self) -> str:
        """Look past the term of a sum, to the name that stands between a comma and "="."""
        rest = self.tokens[self.position :]
        for comma, name, sign in zip(rest, rest[1:], rest[2:], strict=False):
            if (comma.word, name.kind, sign.word) == (",", "name", "="):
                if name.word in self.names and name.word != "m":
                    raise self.error(f"{name.word} has a meaning already, so a sum needs another index", name.start)
                return name.word
        raise self.error("a sum is written like sum(1/k, k = 1..n)")


def _related(relation: str, left: Node, right: Node) -> Node:
    return Node(relation, f"{left.text} {relation} {right.text}", (left, right))


def _negated(node: Node) -> Node:
    if node.kind in OPPOSITE:
        return _related(OPPOSITE[node.kind], *node.parts)
    return replace(node, kind="or" if node.kind == "and" else "and", parts=tuple(map(_negated, node.parts)))
