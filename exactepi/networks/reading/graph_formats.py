"""GraphML and GML: nodes and edges with named attributes."""

import html
import re
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from exactepi.networks.graphs import check_size
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.options import Options
from exactepi.networks.reading.rows import is_number
from exactepi.networks.reading.weights import NumberReader
from exactepi.values.errors import InputError, quote

Record = dict[str, str]  # Attribute names in lower case. Structural ones start with "@".
_GML_TOKEN = re.compile(r'"[^"]*"|[\[\]]|#[^\n]*|[^\s\[\]"]+|"')


def read_graphml(text: str, options: Options, builder: Builder) -> str:
    nodes: list[Record] = []
    edges: list[Record] = []
    keys: dict[str, Record] = {}
    defaults: Record = {}
    open_elements: list[tuple[str, Record]] = []
    characters: list[str] = []
    graphs = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not open_elements and tag != "graphml":
            raise InputError(f"is XML with the root <{tag}>, not GraphML")
        if tag == "hyperedge":
            raise InputError("has hyperedges, which cannot be read")
        if tag in ("node", "edge"):
            attributes = {"@" + name: value for name, value in attributes.items()}
            (nodes if tag == "node" else edges).append(attributes)
            check_size(len(nodes), len(edges) // 2)
        elif tag == "key":
            keys[attributes.get("id", "")] = attributes
        elif tag == "graph" and len(open_elements) == 1:
            graphs.append(tag)
        open_elements.append((tag, attributes))
        characters.clear()

    def end(_: str) -> None:
        tag, attributes = open_elements.pop()
        if tag == "data" and open_elements:
            key = attributes.get("key", "")
            open_elements[-1][1][keys.get(key, {}).get("attr.name", key).lower()] = "".join(characters).strip()
        elif tag == "default" and open_elements and open_elements[-1][1].get("for") in ("edge", "all"):
            defaults[open_elements[-1][1].get("attr.name", "").lower()] = "".join(characters).strip()

    def refuse_entity(*_: Any) -> None:
        raise InputError("declares XML entities, which are not expanded")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = characters.append, refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"is not well-formed XML: {error}") from None
    if len(graphs) > 1:
        raise InputError(f"holds {len(graphs)} graphs; save one by itself")
    # Ids are the labels, unless they are the serial numbers that igraph and yEd write.
    serial = all(re.fullmatch(r"n\d+", node.get("@id", "")) for node in nodes)
    return "GraphML" + _fill(nodes, edges, ("name", "label") if serial else (), defaults, options, builder)


def read_gml(text: str, options: Options, builder: Builder) -> str:
    records: dict[str, list[Record]] = {"node": [], "edge": [], "graph": []}
    path: list[tuple[str, Record]] = [("", {})]
    tokens: Iterator[str] = (token for match in _GML_TOKEN.finditer(text) if (token := match[0])[0] != "#")
    for key in tokens:
        if key == "]" and len(path) > 1:
            path.pop()
            continue
        key, value = key.lower(), next(tokens, "]")
        if value in ("]", '"') or key in ("[", "]") or key[0] == '"':
            raise InputError(f"is not well-formed GML near {quote(key)}")
        if value == "[":
            path.append((key, {}))
            if (key, len(path)) in (("graph", 2), ("node", 3), ("edge", 3)):
                records[key].append(path[-1][1])
                check_size(len(records["node"]), len(records["edge"]) // 2)
        else:
            name = "@" + key if key in ("id", "source", "target") else key
            path[-1][1][name] = html.unescape(value[1:-1]) if value[0] == '"' else value
    if len(path) > 1 or len(records["graph"]) != 1:
        raise InputError("is not well-formed GML: it must hold one graph, with every bracket closed")
    return "GML" + _fill(records["node"], records["edge"], ("label", "name"), {}, options, builder)


def _fill(
    nodes: list[Record],
    edges: list[Record],
    naming: tuple[str, ...],
    defaults: Record,
    options: Options,
    builder: Builder,
) -> str:
    if any("@id" not in node for node in nodes) or any("@source" not in e or "@target" not in e for e in edges):
        raise InputError("has a node with no id, or an edge with no source or target")
    named = next((key for key in naming if len({node.get(key, "") for node in nodes} - {""}) == len(nodes)), "@id")
    labels = {node["@id"]: node[named].strip() for node in nodes}
    for label in labels.values():
        builder.node(label)
    weight = _weight_attribute({key for edge in edges for key in edge} | defaults.keys(), options)
    if weight is None and edges and (unused := [k for k, v in edges[0].items() if k[0] != "@" and is_number(v)]):
        builder.remarks.append(
            f"ignored the attribute {quote(unused[0])} (else use --columns source,target,{unused[0]})"
        )
    numbers = NumberReader()
    for edge in edges:
        ends = [labels.get(edge[end]) for end in ("@source", "@target")]
        if ends[0] is None or ends[1] is None:
            if nodes and named != "@id":
                raise InputError(
                    f"the edge {quote(edge['@source'])} – {quote(edge['@target'])} names an undeclared node"
                )
            ends = [edge["@source"], edge["@target"]]
        cell = weight and edge.get(weight, defaults.get(weight))
        builder.edge(str(ends[0]), str(ends[1]), numbers.read(cell) if cell else None)
    return f" (labels from {named.lstrip('@')}, {f'weights from {quote(weight)}' if weight else 'unweighted'})"


def _weight_attribute(names: set[str], options: Options) -> str | None:
    if not options.columns:
        return next((name for name in ("weight", "value") if name in names), None)
    wanted = next((name.lower() for name in options.columns if name.lower() not in ("source", "target")), None)
    if wanted and wanted not in names:
        raise InputError(f"no edge has the attribute {quote(wanted)}")
    return wanted
