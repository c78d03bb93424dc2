"""JSON: nodes and links as D3, NetworkX, Cytoscape and others write them, or a list of rows."""

import json
from collections.abc import Iterator
from typing import TypeAlias

from exactepi.networks.limits import poll, watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.graph_formats.records import Attributes, Records, fill
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.tables.layouts import read_table
from exactepi.networks.reading.tables.rows import Rows, trimmed
from exactepi.networks.reading.weights import is_whole

Json: TypeAlias = "dict[str, Json] | list[Json] | str | bool | None"  # Numbers stay text, and so exact.

_WRAPPERS = ("graph", "elements", "input", "network")
_SHAPE = 'write it as {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}'


def read_json(text: str, builder: Builder) -> str:
    """Fill the builder from JSON, and return how it was read."""
    try:
        data = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_hook=_polled)
    except json.JSONDecodeError as error:
        raise Refusal(f"is not well-formed JSON ({error})", "mend it there", "export it again") from None
    if isinstance(data, list):
        return f"JSON with {read_table(_rows(data), builder)}"
    records = _records(data)
    serial = all(map(is_whole, records.nodes))
    return f"node-link JSON {fill(records, builder, ('name', 'label'), relabel=serial)}"


def _polled(item: dict[str, Json]) -> Json:
    poll()
    return item


def _text(value: Json) -> str:
    """A value as a label. NetworkX writes a tuple as a list, and D3 may put a whole node in place of its id."""
    if isinstance(value, list):
        return f"({', '.join(map(_text, value))})"
    if isinstance(value, dict):
        return _text(value.get("id", value.get("index")))
    return "" if value is None else str(value)


def _fields(item: Json) -> Attributes:
    """An object's own fields, and those that Cytoscape and Graphology put one level down."""
    if isinstance(item, list):
        return dict(zip(("source", "target", "weight"), map(_text, item), strict=False))
    if not isinstance(item, dict):
        return {"id": _text(item)}
    inner = [part for key in ("data", "attributes", "metadata") if isinstance(part := item.get(key), dict)]
    return {key.lower(): _text(value) for part in (*inner, item) for key, value in part.items() if value is not None}


def _rows(items: list[Json]) -> Rows:
    if all(isinstance(item, list) for item in items):
        return trimmed(enumerate(([*map(_text, item)] for item in items if isinstance(item, list)), 1), None)
    records = [_fields(item) for item in watched(items)]
    header = list({key: None for record in records for key in record})
    table = trimmed(enumerate(([record.get(key, "") for key in header] for record in records), 1), None)
    table.header = header
    return table


def _records(data: dict[str, Json]) -> Records:
    while not data.keys() & {"links", "edges", "adjacency"}:
        inner = next((part for key in _WRAPPERS if isinstance(part := data.get(key), dict)), None)
        if inner is None:
            return _neighbours(data)
        data = inner
    nodes, records = list(_items(data.get("nodes", data.get("vertices", data.get("labels"))))), Records()
    key = next((key for key in ("id", "key") if any(key in node for node in nodes)), None)
    links = [_fields(link) for link in watched(_list(data.get("links", data.get("edges"))))]
    for node, neighbours in zip(nodes, _list(data.get("adjacency")), strict=False):
        links += [{**link, "source": node.get("id", ""), "target": link.get("id", "")} for link in _items(neighbours)]
    ends = [(link.get("source", link.get("from")), link.get("target", link.get("to"))) for link in links]
    used = {end for pair in ends for end in pair}
    # Links name their ends by id, or by place in the list of nodes as in D3's older files, or by name.
    places = [str(k) for k in range(len(nodes))]
    ids: list[str | None] = [node.get(key) for node in nodes] if key else list(places)
    if not used <= set(ids):
        if used <= set(places):
            ends = [(ids[int(source or 0)], ids[int(target or 0)]) for source, target in ends]
        elif used <= {node.get("name") for node in nodes}:
            ids = [node.get("name") for node in nodes]
        elif nodes and None not in used:
            raise Refusal("has links to nodes that it does not list", "list every node, with the id that links use")
    for name, node in zip(ids, watched(nodes), strict=True):
        records.node(name, node)
    for (source, target), link in zip(ends, watched(links), strict=True):
        records.edge(source, target, {name: value for name, value in link.items() if name not in ("from", "to")})
    return records


def _neighbours(data: dict[str, Json]) -> Records:
    """The records in an object of each node's neighbours, as from NetworkX's `to_dict_of_lists` or `…_of_dicts`."""
    records = Records()
    for name, neighbours in watched(data.items()):
        records.node(name, {})
        if isinstance(neighbours, dict):
            for other, link in neighbours.items():
                records.edge(name, other, _fields(link) if isinstance(link, dict) else {"weight": _text(link)})
        else:
            for neighbour in _items(neighbours):
                records.edge(name, neighbour.get("id", ""), neighbour)
    if not records.edges or any(edge.target not in data for edge in records.edges):
        raise Refusal("is JSON with no links or edges", _SHAPE)
    return records


def _list(value: Json) -> list[Json]:
    if isinstance(value, dict):
        return list(value.values())
    return value if isinstance(value, list) else []


def _items(value: Json) -> Iterator[Attributes]:
    """The fields of each node, from a list of objects or ids, or from an object with one for each id."""
    if isinstance(value, dict):
        return (_fields(item) | {"id": name} for name, item in value.items())
    return ({"id": _text(item)} if isinstance(item, list) else _fields(item) for item in _list(value))
