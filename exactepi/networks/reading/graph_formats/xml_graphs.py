"""GraphML and GEXF."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from exactepi.networks.limits import poll
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.graph_formats.records import Attributes, Records, fill
from exactepi.networks.reading.refusals import EXPORT, Refusal

_CHUNK = 2**18
_SERIAL = re.compile(r"n\d+(::n\d+)*")  # The ids that igraph and yEd make up.
_DRAWN_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")


def read_xml(text: str, builder: Builder) -> str:
    """Fill the builder from GraphML or GEXF, and return how it was read."""
    start = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"(?s)<!--.*?-->", "", text[:_CHUNK]))
    root = start[1] if start else ""
    if root not in ("graphml", "gexf"):
        raise Refusal(f"is XML with the root <{root}>, not GraphML or GEXF", EXPORT)
    return _graphml(text, builder) if root == "graphml" else _gexf(text, builder)


def _elements(text: str) -> Iterator[Element]:
    """Each element as it closes, with no prefix on its tag. Nodes and edges are emptied after use, to save memory."""
    if "<!ENTITY" in text:
        raise Refusal("declares XML entities, which are not expanded", "write their values in their place")
    tree, parser = TreeBuilder(), expat.ParserCreate()
    closed: list[Element] = []
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, attributes: tree.start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: closed.append(tree.end(tag.rpartition(":")[2]))
    parser.CharacterDataHandler = tree.data
    text = text.lstrip()
    for start in range(0, len(text), _CHUNK):
        if start:
            poll()
        try:
            parser.Parse(text[start : start + _CHUNK], start + _CHUNK >= len(text))
        except expat.ExpatError as error:
            raise Refusal(f"is not well-formed XML ({error})", "mend it there", "export it again") from None
        for element in closed:
            yield element
            if element.tag in ("node", "edge"):
                element.clear()
        closed.clear()


def _graphml(text: str, builder: Builder) -> str:
    records = Records()
    keys: dict[str, str] = {}
    for element in _elements(text):
        if element.tag == "node":
            if element.find("graph") is not None:
                records.groups.add(element.get("id", ""))
            records.node(element.get("id"), _data(element, keys))
        elif element.tag == "edge":
            records.edge(element.get("source"), element.get("target"), _data(element, keys))
        elif element.tag == "key":
            name = keys[element.get("id", "")] = element.get("attr.name", element.get("id", "")).lower()
            if element.get("for", "all") in ("edge", "all") and (default := element.findtext("default")):
                records.defaults[name] = default.strip()
        elif element.tag == "hyperedge":
            raise Refusal("has hyperedges", "replace each by an edge for every pair of its nodes")
        elif element.tag == "graphml" and len(graphs := element.findall("graph")) > 1:
            raise Refusal(f"holds {len(graphs)} graphs", "save one by itself")
    serial = all(map(_SERIAL.fullmatch, records.nodes))
    return f"GraphML {fill(records, builder, ('name', 'label'), relabel=serial)}"


def _data(element: Element, keys: dict[str, str]) -> Attributes:
    """The attributes of a node or an edge, with the label that yEd keeps inside its drawing."""
    attributes = {}
    for data in element.iterfind("data"):
        key = data.get("key", "")
        attributes[keys.get(key, key.lower())] = (data.text or "").strip()
        for part in data.iter():
            if (drawn := _drawn_label(part)) and not attributes.get("label"):
                attributes["label"] = drawn
    return attributes


def _drawn_label(part: Element) -> str:
    if part.tag in _DRAWN_LABELS:
        return (part.text or "").strip()
    return part.get("Text", "").strip() if part.tag == "Label" else ""


def _gexf(text: str, builder: Builder) -> str:
    records = Records()
    titles: dict[str, str] = {}
    for element in _elements(text):
        if element.tag == "node":
            if element.find("nodes") is not None:
                records.groups.add(element.get("id", ""))
            records.node(element.get("id"), {"label": element.get("label", "")})
        elif element.tag == "edge":
            records.edge(element.get("source"), element.get("target"), _attvalues(element, titles))
        elif element.tag == "attributes" and element.get("class") == "edge":
            for attribute in element:
                title = titles[attribute.get("id", "")] = attribute.get("title", "").lower()
                if default := attribute.findtext("default"):
                    records.defaults[title] = default.strip()
        elif element.tag == "graph" and element.get("mode") == "dynamic":
            builder.remarks.append("ignored when the nodes and edges are present")
    return f"GEXF {fill(records, builder, ('label',))}"


def _attvalues(edge: Element, titles: dict[str, str]) -> Attributes:
    """The attributes of an edge. One that changes over time has all its values, and so is refused as a weight."""
    values: dict[str, dict[str, None]] = {}
    for value in edge.iter("attvalue"):
        key = value.get("for", value.get("id", ""))
        values.setdefault(titles.get(key, key.lower()), {})[value.get("value", "").strip()] = None
    fixed = {"weight": edge.attrib["weight"].strip()} if "weight" in edge.attrib else {}
    return fixed | {name: " then ".join(seen) for name, seen in values.items()}
