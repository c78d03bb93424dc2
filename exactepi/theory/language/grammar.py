"""Text to a tree. The text is matched against this grammar, and nothing in it is ever run.

    condition  = all ("or" all)*                  sum     = product (("+" | "-") product)*
    all        = negation ("and" negation)*       product = signed (("*" | "/") signed)*
    negation   = "not" negation | chain           signed  = ("+" | "-") signed | atom ["^" signed]
    chain      = sum (relation sum)*              atom    = number | name | name "(" sums ")" | "(" condition ")"

A tree holds no "not" and no chain: `not 0 < a <= tau` becomes `0 >= a or a > tau`.
"""

import difflib
import functools
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, NoReturn

from exactepi.values.errors import InputError, quote

MAX_LENGTH, MAX_DEPTH = 2_000, 30
# The least and the greatest number of arguments.
FUNCTIONS = dict.fromkeys(("floor", "ceil", "factorial", "sqrt", "log", "exp"), (1, 1)) | {
    "binomial": (2, 2),
    "min": (2, MAX_LENGTH),
    "max": (2, MAX_LENGTH),
    "P": (1, 1),
}
OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
MIRRORED = {"=": "=", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}  # With the sides exchanged.

_SPELLINGS = {"**": "^", "==": "=", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "×": "*", "ceiling": "ceil"}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>[^\W\d]\w*)|\*\*|[<>=!]=|\S"
)


@dataclass(frozen=True)
class Node:
    """`kind` is "number" or "name", whose `text` is all there is to it, or else what is done with the `parts`.

    That is "+", "*", "^", "negative", "reciprocal", a function, a relation, "and" or "or".
    """

    kind: str
    text: str
    parts: tuple["Node", ...] = ()

    @property
    def is_condition(self) -> bool:
        return self.kind in ("and", "or", *OPPOSITE)

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    @functools.cached_property
    def names(self) -> set[str]:
        """What must be known to evaluate it."""
        return {node.text if node.kind == "name" else "P" for node in self.walk() if node.kind in ("name", "P")}


def parse(text: str, names: Collection[str], *, condition: bool = False) -> Node:
    """A formula, or a condition, in these names. The function P is allowed only if it is among them."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula may have {MAX_LENGTH:,} characters, and {quote(text)} has {len(text):,}")
    parser = _Parser(text, names)
    tree = parser.condition()
    if parser.next.word:
        parser.fail(f"an operator such as * is expected, not {quote(parser.next.word)}")
    return parser.require(tree, condition, 0)


class _Token(NamedTuple):
    word: str  # Empty at the end of the text.
    kind: str | None
    start: int
    end: int


class _Parser:
    def __init__(self, text: str, names: Collection[str]) -> None:
        self.text, self.names, self.depth, self.position = text, names, 0, 0
        self.tokens = [_Token(_SPELLINGS.get(t[0], t[0]), t.lastgroup, *t.span()) for t in _TOKEN.finditer(text)]
        self.tokens.append(_Token("", None, len(text), len(text)))

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self, *words: str) -> str | None:
        """Step over the next word, if it is one of these."""
        word = self.next.word
        if word not in words:
            return None
        self.position += 1
        return word

    def fail(self, problem: str, start: int | None = None) -> NoReturn:
        start = self.next.start if start is None else start
        where = "the end" if start == len(self.text) else f"character {start + 1}"
        raise InputError(f"at {where} of {quote(self.text)}, {problem}")

    def require(self, node: Node, condition: bool, start: int) -> Node:
        if node.is_condition != condition:
            self.fail(f"{quote(node.text)} is no {'comparison' if condition else 'number'}", start)
        return node

    def node(self, kind: str, start: int, *parts: Node) -> Node:
        """What was read since `start`."""
        for part in parts:
            self.require(part, kind in ("and", "or"), start)
        return Node(kind, " ".join(self.text[start : self.tokens[self.position - 1].end].split()), parts)

    def nested(self, rule: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.fail(f"the nesting is more than {MAX_DEPTH} deep")
        node = rule()
        self.depth -= 1
        return node

    def series(self, kind: str, rule: Callable[[], Node], inverse: tuple[str, str] | None = None) -> Node:
        """Operands joined by `kind`, or by the sign of its inverse, which is given with the kind that it makes."""
        start, parts = self.next.start, [rule()]
        while sign := self.take(kind, inverse[0] if inverse else kind):
            begin, part = self.next.start, rule()
            parts.append(self.node(inverse[1], begin, part) if inverse and sign != kind else part)
        return self.node(kind, start, *parts) if len(parts) > 1 else parts[0]

    def condition(self) -> Node:
        return self.series("or", lambda: self.series("and", self.negation))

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
        return self.node("and", start, *links) if len(links) > 1 else links[0]

    def sum(self) -> Node:
        return self.series("+", lambda: self.series("*", self.signed, ("/", "reciprocal")), ("-", "negative"))

    def signed(self) -> Node:
        start = self.next.start
        if sign := self.take("+", "-"):
            return self.node("negative" if sign == "-" else "+", start, self.nested(self.signed))
        base = self.atom()
        return self.node("^", start, base, self.nested(self.signed)) if self.take("^") else base

    def atom(self) -> Node:
        word, kind, start, _ = self.next
        if self.take("("):
            inner = self.nested(self.condition)
            self.close()
            return inner
        if kind is None or word in ("and", "or", "not"):
            self.fail("a number, a name or ( is expected" + (f", not {quote(word)}" if word else ""))
        self.position += 1
        if kind == "number":
            return Node(kind, word)
        known = {*self.names, *FUNCTIONS.keys() - {"P"}}
        if word not in known:
            close = difflib.get_close_matches(word, known, 1, 0.7)
            hint = f"did you mean {close[0]}?" if close else f"the names here are {', '.join(self.names)}"
            self.fail(f"the name {quote(word)} is unknown; {hint}", start)
        return self.call(word, start) if word in FUNCTIONS else Node(kind, word)

    def call(self, function: str, start: int) -> Node:
        if not self.take("("):
            self.fail(f"{function} needs its argument in brackets")
        arguments = [self.nested(self.sum)]
        while self.take(","):
            arguments.append(self.nested(self.sum))
        self.close()
        least, most = FUNCTIONS[function]
        if not least <= len(arguments) <= most:
            wanted = "one argument" if most == 1 else "two arguments" if most == 2 else "two arguments or more"
            self.fail(f"{function} takes {wanted}, not {len(arguments)}", start)
        return self.node(function, start, *arguments)

    def close(self) -> None:
        if not self.take(")"):
            self.fail("an operator or ) is expected")


def _related(relation: str, left: Node, right: Node) -> Node:
    return Node(relation, f"{left.text} {relation} {right.text}", (left, right))


def _negated(node: Node) -> Node:
    if node.kind in OPPOSITE:
        return _related(OPPOSITE[node.kind], *node.parts)
    return replace(node, kind="or" if node.kind == "and" else "and", parts=tuple(map(_negated, node.parts)))
