"""Graphviz's DOT language."""

import itertools
import re

from exactepi.networks.limits import admit, watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.graph_formats.records import Attributes, Records, fill
from exactepi.networks.reading.refusals import Refusal
from exactepi.values.errors import quote

_NAME = r'"(?:\\.|[^"\\])*+"|<(?:[^<>]|<[^<>]*>)*+>|-[\d.]+|[\w.\x80-\U0010ffff]+'
_TOKEN = re.compile(rf"(/\*.*?\*/|(?://|#)[^\n]*)|{_NAME}|--|->|\S", re.DOTALL)
_IS_NAME = re.compile(_NAME, re.DOTALL)


def read_dot(text: str, builder: Builder) -> str:
    """Fill the builder from a DOT graph, and return how it was read."""
    parser = _DotParser(text)
    if parser.skip("strict"):
        builder.repeats = builder.repeats or "max"  # A strict graph has each edge once, however often it is named.
    parser.expect("graph", "digraph")
    parser.block({})
    parser.expect("")
    numbered = all(name.isdigit() for name in parser.records.nodes)
    return f"DOT {fill(parser.records, builder, ('name', 'label'), relabel=numbered)}"


class _DotParser:
    def __init__(self, text: str) -> None:
        self.records = Records()
        self._tokens = watched(match[0] for match in _TOKEN.finditer(text) if not match[1])
        self._next = next(self._tokens, "")

    def skip(self, *words: str) -> bool:
        """Pass over the next token if it is one of these, and return whether it was."""
        if found := self._next.lower() in words:
            self._next = next(self._tokens, "")
        return found

    def expect(self, *words: str) -> None:
        if not self.skip(*words):
            near = f"near {quote(self._next)}" if self._next else "at its end"
            raise Refusal(f"is not one well-formed DOT graph {near}", "mend it there; quote names with punctuation")

    def block(self, inherited: Attributes) -> list[str]:
        """Read a graph or a subgraph after its keyword, and return its nodes. `inherited` has the edges' defaults."""
        if self._next != "{":
            self._name()
        self.expect("{")
        defaults, members = dict(inherited), []
        while not self.skip("}"):
            if self.skip("edge"):
                defaults |= self._attributes()
            elif self.skip("graph", "node"):
                self._attributes()
            elif not self.skip(";"):
                members += self._statement(defaults)
        return list(dict.fromkeys(members))

    def _statement(self, defaults: Attributes) -> list[str]:
        """Read nodes, or a chain of edges such as `a -- b -- {c d}`, and return the nodes named."""
        chain = [self._operand(defaults)]
        while self.skip("--", "->"):
            chain.append(self._operand(defaults))
        attributes = self._attributes()
        if len(chain) == 1:
            for name in chain[0]:
                self.records.nodes[name] |= {key: value for key, value in attributes.items() if value != r"\N"}
        for sources, targets in itertools.pairwise(chain):
            admit(0, len(sources) * len(targets))
            for source, target in watched(itertools.product(sources, targets)):
                self.records.edge(source, target, defaults | attributes)
        return [name for names in chain for name in names]

    def _operand(self, defaults: Attributes) -> list[str]:
        if self.skip("subgraph") or self._next == "{":
            return self.block(defaults)
        names: list[str] = []
        while not names or self.skip(","):
            name = self._name()
            if self.skip("="):  # An attribute of the graph, and no node.
                self._name()
                break
            while self.skip(":"):  # A port.
                self._name()
            self.records.nodes.setdefault(name, {})
            names.append(name)
        return names

    def _attributes(self) -> Attributes:
        attributes = {}
        while self.skip("["):
            while not self.skip("]"):
                key = self._name().lower()
                attributes[key] = self._name() if self.skip("=") else ""
                self.skip(",", ";")
        return attributes

    def _name(self) -> str:
        token = self._next
        if not _IS_NAME.fullmatch(token):
            self.expect()
        self._next = next(self._tokens, "")
        if token[0] != '"':
            return token
        text = token[1:-1].replace('\\"', '"').replace("\\\n", "")
        return text + self._name() if self.skip("+") else text
