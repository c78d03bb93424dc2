"""Certificates for the tests of the engines and of the checker."""

import json
import tempfile
from fractions import Fraction
from pathlib import Path

from exactepi import checker
from exactepi.process.certificates import certified


def certificate(process, limit):
    """The certificate of an exact limit, as parsed JSON."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        notes = certified(limit, process._setup, path).notes
        assert path.exists(), notes
        checker.check_file(path)
        return json.loads(path.read_text())


def assert_certified(process, limit):
    """If the result of `process.limit` is exact, the checker accepts a proof of that same law."""
    if limit.law.exact and not process.recovery:
        law = {int(size): Fraction(p) for size, p in certificate(process, limit)["law"].items()}
        assert sum(size * p for size, p in law.items()) == sum(limit.infection.values())
        assert limit.law.of != "size" or limit.law == law
