"""Results to JSON values and back, led by the fields' type annotations. docs/format.md describes the outcome."""

import dataclasses
import functools
import typing
from collections.abc import Hashable, Mapping
from fractions import Fraction
from types import NoneType, UnionType
from typing import Any, TypeAlias

from exactepi.networks import graphs
from exactepi.output.latex_text import safe_math
from exactepi.values.formulas import Algebraic, Formula
from exactepi.values.labels import ByLabel
from exactepi.values.laws import OUTCOMES, Entry, Law
from exactepi.values.numbers import digits, fraction_text, read_fraction
from exactepi.values.quantities import Enclosure, Estimate, Quantity

# This module is the edge between JSON and the annotations of records, where types are known only at run time.
Json: TypeAlias = Any
Hint: TypeAlias = Any
Decoded: TypeAlias = Any  # Of the type that a hint names.

LONGEST_INTEGER = 10**4000  # Python's JSON reader refuses much longer ones, so they are written as strings.


def encode_input(value: object) -> Json:
    """The JSON form of arguments, which the public calls accept again."""
    if isinstance(value, graphs.Network):
        return graphs.to_json(value)
    if isinstance(value, Mapping):
        return {str(key): encode_input(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [encode_input(item) for item in value]
    return fraction_text(value) if isinstance(value, Fraction) else value


def encode_fields(value: Decoded, skip: tuple[str, ...] = ()) -> dict[str, Json]:
    """A record's fields as a JSON object, without those that are empty by default and still are."""
    data = {}
    for field, hint in _fields(value.__class__):
        item = getattr(value, field.name)
        if field.name not in skip and not (field.default in (None, ()) and item == field.default):
            data[field.name] = encode(item, hint)
            if isinstance(item, Law):
                data |= _beside_law(item)
    return data


def decode_fields(cls: Hint, data: Mapping[str, Json], **known: object) -> Decoded:
    """The record of class `cls` that a JSON object holds. The `known` fields are not looked for in it."""
    for field, hint in _fields(cls):
        if field.name in known or (field.name not in data and field.default is not dataclasses.MISSING):
            continue
        item = data[field.name]
        known[field.name] = _law(item, data) if Law in _options(hint) and item is not None else decode(item, hint)
    return cls(**known)


def encode(value: Decoded, hint: Hint) -> Json:
    """The JSON form of a value that has the annotation `hint`."""
    if value is None:
        return None
    options = _options(hint)
    if Enclosure in options or isinstance(value, Formula):
        return _encode_quantity(value)
    origin, inner = _origin(options[0]), typing.get_args(options[0])
    if origin is tuple:
        return [encode(item, inner[0]) for item in value]
    if origin in (dict, ByLabel):
        return {str(key): encode(item, inner[-1]) for key, item in value.items()}
    if options[0] is Hashable:
        return str(value)
    if isinstance(value, Law):
        return [_encode_entry(entry, value) for entry in value.entries]
    if dataclasses.is_dataclass(value):
        return encode_fields(value)
    if isinstance(value, int) and abs(value) >= LONGEST_INTEGER:
        return digits(value)
    return encode_input(value)


def decode(data: Json, hint: Hint) -> Decoded:
    """The value of the type `hint` that JSON holds. Any other shape raises."""
    options = _options(hint)
    if data is None and NoneType in options:
        return None
    if Enclosure in options or Formula in options:
        return _quantity(data)
    kind = Algebraic if Algebraic in options and isinstance(data, dict) else options[0]
    origin, inner = _origin(kind), typing.get_args(kind)
    if origin is tuple:
        return tuple(decode(item, inner[0]) for item in _expect(data, list))
    if origin in (dict, ByLabel):
        items = {key: decode(item, inner[-1]) for key, item in _expect(data, dict).items()}
        return items if origin is dict else ByLabel(items, items.values())
    if dataclasses.is_dataclass(kind):
        return decode_fields(kind, _expect(data, dict))
    if kind is Fraction:
        return read_fraction(data)
    if kind is int and isinstance(data, str):
        return int(read_fraction(data))
    if kind in (Any, object):
        return data
    return _expect(data, str if kind is Hashable else kind)


@functools.cache
def _fields(cls: Hint) -> list[tuple[dataclasses.Field[object], Hint]]:
    hints = typing.get_type_hints(cls)
    # What every result has goes last, after what this one is about.
    return [(f, hints[f.name]) for f in sorted(dataclasses.fields(cls), key=lambda f: f.name in ("notes", "shortfall"))]


def _origin(hint: Hint) -> Hint:
    """As `typing.get_origin`, whose own annotation does not fit hints that are known only at run time."""
    return typing.get_origin(hint)


def _options(hint: Hint) -> tuple[Hint, ...]:
    return typing.get_args(hint) if _origin(hint) in (UnionType, typing.Union) else (hint,)


def _expect(data: Json, kind: Hint) -> Decoded:
    if not isinstance(data, kind) or (isinstance(data, bool) and kind is not bool):  # Python takes true for 1.
        raise TypeError(f"a value of type {type(data).__name__} stands where {getattr(kind, '__name__', kind)} should")
    return data


def _encode_quantity(value: Quantity | Formula) -> dict[str, Json]:
    if isinstance(value, Enclosure):
        return {"kind": "enclosure", "lower": fraction_text(value.lower), "upper": fraction_text(value.upper)}
    if isinstance(value, Estimate):
        return {"kind": "estimate", **vars(value)}
    if isinstance(value, Formula):
        return {"kind": "formula", "value": value.text, "latex": value.latex, "tree": value.tree}
    return {"kind": "exact", "value": fraction_text(value)}


def _quantity(data: Mapping[str, Json]) -> Decoded:
    match data["kind"]:
        case "exact":
            return read_fraction(data["value"])
        case "enclosure":
            enclosure = Enclosure(read_fraction(data["lower"]), read_fraction(data["upper"]))
            if enclosure.width < 0:
                raise ValueError("an enclosure's lower end is above its upper end")
            return enclosure
        case "estimate":
            return Estimate(*(_expect(data[key], int | float) for key in ("value", "lower", "upper", "confidence")))
        case "formula":
            text = _expect(data["value"], str)
            return Formula(text, safe_math(_expect(data["latex"], str), text), data["tree"])
    raise ValueError(f"{data['kind']!r} is no kind of quantity")


_OUTCOME = {"set": tuple[Hashable, ...], "actions": tuple[Fraction, ...], "action-sum": Fraction}


def _encode_entry(entry: Entry, law: Law) -> dict[str, Json]:
    outcome = encode(entry.outcome, _OUTCOME.get(law.of, int))
    count = {"count": encode(entry.count, int)} if law.of in ("set", "actions") else {}
    return {"outcome": outcome, **count, "probability": _encode_quantity(entry.probability)}


def _beside_law(law: Law) -> dict[str, Json]:
    """A law is a plain list, so what else it knows stands in keys beside it."""
    extras = {
        "of": law.of != "size" and law.of,
        "unlisted": law.unlisted != 0 and _encode_quantity(law.unlisted),
        "agents": encode(law.agents, tuple[Hashable, ...]),
        "interchangeable": encode(law.interchangeable, tuple[tuple[Hashable, ...], ...]),
    }
    return {key: value for key, value in extras.items() if value}


def _law(rows: Json, beside: Mapping[str, Json]) -> Law:
    of = beside.get("of", "size")
    if of not in (*OUTCOMES, "time"):
        raise ValueError(f"{of!r} is no kind of outcome")
    entries = tuple(
        Entry(decode(r["outcome"], _OUTCOME.get(of, int)), _quantity(r["probability"]), decode(r.get("count", 1), int))
        for r in _expect(rows, list)
    )
    return Law(
        entries,
        of,
        _quantity(beside["unlisted"]) if "unlisted" in beside else Fraction(0),
        decode(beside.get("agents", []), tuple[Hashable, ...]),
        decode(beside.get("interchangeable", []), tuple[tuple[Hashable, ...], ...]),
    )
