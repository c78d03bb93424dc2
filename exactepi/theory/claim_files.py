"""Reading the TOML file of a claim, with advice on the mistakes that people make in one."""

import codecs
import os
import re
import tomllib

from exactepi.values.errors import InputError, quote

MAX_FILE_BYTES = 100_000
_LONGEST_MESSAGE = 100  # The parser's own may quote a key of any length.


def read_toml(path: str | os.PathLike[str]) -> dict[str, object]:
    """Return the keys of a file. A decimal is kept as text, so that it can be read exactly."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"it cannot be read: {error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"a claim's file may have {MAX_FILE_BYTES:,} bytes, and this has more")
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    text = ""
    try:
        text = data.decode(encoding)
        return tomllib.loads(text, parse_float=lambda digits: digits.replace("_", ""))
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {_missing_quotes(text) or str(error)[:_LONGEST_MESSAGE]}") from None


def _missing_quotes(text: str) -> str | None:
    """Say which key or value needs quotes, if that is the first fault in the text."""
    lines = text.splitlines()
    for number, line in enumerate(lines, 1):
        if _is_toml(line):
            continue
        # A key may hold an = of its own, as in m = 1 or 2 <= m <= n, but a law's value never does.
        key, sign, value = line.partition("=") if re.match(r"\s*[a-z]{3,}\s*=", line) else line.rpartition("=")
        key, value = key.strip(), value.partition("#")[0].strip()
        if not (sign and key and value):
            return None
        if not _is_toml(f"{key} = 0"):
            return _advice("key", key, number)
        return None if value[0] in "\"'[{" else _advice("value", value, number)
    return None


def _advice(what: str, written: str, number: int) -> str | None:
    if written[0] in "\"'":
        return None
    mended = quote(written.strip("“”‘’„"))[1:-1]
    return f'the {what} {quote(written)} on line {number} must be in straight quotes: write "{mended}"'


def _is_toml(line: str) -> bool:
    try:
        tomllib.loads(line)
    except (ValueError, RecursionError):
        return False
    return True
