"""Writing a record as JSON. docs/format.md describes the format."""

import json
from collections.abc import Iterator, Mapping

from exactepi.output import codec

FORMAT = 1


def dumps(command: str, arguments: Mapping[str, object], record: object) -> str:
    document = {
        "format": FORMAT,
        "command": command,
        "input": codec.encode_input(arguments),
        "result": codec.encode_fields(record, skip=("command", "input")),
    }
    return "".join(_lines(document, 0)) + "\n"


def _lines(value: object, depth: int) -> Iterator[str]:
    """Indented, but with each row of a table on one line."""
    items = list(value.values() if isinstance(value, dict) else value) if isinstance(value, dict | list) else []
    if not items or depth >= 3 or (depth == 2 and not any(isinstance(item, dict) for item in items)):
        yield json.dumps(value, allow_nan=False)
        return
    keys = [json.dumps(key) + ": " for key in value] if isinstance(value, dict) else [""] * len(items)
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    for k, (key, item) in enumerate(zip(keys, items, strict=True)):
        yield f"{',' if k else opening}\n{'  ' * (depth + 1)}{key}"
        yield from _lines(item, depth + 1)
    yield f"\n{'  ' * depth}{closing}"
