"""GML."""

import html
import re

from exactepi.networks.limits import watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.graph_formats.records import Attributes, Records, fill
from exactepi.networks.reading.refusals import Refusal
from exactepi.values.errors import quote

_TOKEN = re.compile(r'"[^"]*"|[\[\]]|#[^\n]*|[^\s\[\]"]+|"')


def read_gml(text: str, builder: Builder) -> str:
    """Fill the builder from a GML graph, and return how it was read."""
    records, graphs = Records(), 0
    path: list[tuple[str, Attributes]] = [("", {})]
    tokens = watched(token for match in _TOKEN.finditer(text) if (token := match[0])[0] != "#")
    for key in tokens:
        if key == "]" and len(path) > 1:
            kind, attributes = path.pop()
            if len(path) == 2:
                _add(kind, attributes, records)
            elif len(path) == 1 and kind == "graph":
                graphs += 1
            continue
        key, value = key.lower(), next(tokens, "]")
        if value in ("]", '"') or key in ("[", "]") or key[0] == '"':
            raise Refusal(f"is not well-formed GML near {quote(key)}", "give each key one value, and close each quote")
        if value == "[":
            path.append((key, {}))
        else:
            path[-1][1][key] = html.unescape(value[1:-1]) if value[0] == '"' else value
    if len(path) > 1 or graphs != 1:
        raise Refusal("is not well-formed GML", "keep one graph in it, and close every bracket")
    return f"GML {fill(records, builder, ('label', 'name'))}"


def _add(kind: str, attributes: Attributes, records: Records) -> None:
    if kind == "node":
        if attributes.get("isgroup") == "1":
            records.groups.add(attributes.get("id", ""))
        records.node(attributes.get("id"), attributes)
    elif kind == "edge":
        records.edge(attributes.get("source"), attributes.get("target"), attributes)
