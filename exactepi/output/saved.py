"""Writing a record as JSON. docs/format.md describes the format."""

import json
from collections.abc import Iterator, Mapping

from exactepi.output import codec

FORMAT = 1
_FIELD_DEPTH = 2  # Of an argument, or of a field of the result.


def dumps(command: str, arguments: Mapping[str, object], record: object) -> str:
    """Return the JSON document of a result."""
    document = {
        "format": FORMAT,
        "command": command,
        "input": codec.encode_input(arguments),
        "result": codec.encode_fields(record, skip=("command", "input")),
    }
    return "".join(_lines(document, 0)) + "\n"


def _lines(value: object, depth: int) -> Iterator[str]:
    """The JSON of a value in pieces: indented, but with each row of a table on one line."""
    if isinstance(value, dict):
        entries, (opening, closing) = [(json.dumps(key) + ": ", item) for key, item in value.items()], ("{", "}")
    elif isinstance(value, list):
        entries, (opening, closing) = [("", item) for item in value], ("[", "]")
    else:
        entries = []
    is_table = any(isinstance(item, dict) for _, item in entries)
    is_spread = depth < _FIELD_DEPTH or (depth == _FIELD_DEPTH and is_table)
    if not entries or not is_spread:
        yield json.dumps(value, allow_nan=False)
        return
    for k, (key, item) in enumerate(entries):
        yield f"{',' if k else opening}\n{'  ' * (depth + 1)}{key}"
        yield from _lines(item, depth + 1)
    yield f"\n{'  ' * depth}{closing}"
