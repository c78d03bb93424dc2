"""`check` notices every edit: each leaf of each kind of result is changed, and dropped.

A result is recomputed once, and all its edits are compared with that. Leaves in a long list are alike, so the last
stands for the rest, except under the thorough profile.
"""

import copy
import functools
import json
import os
import re
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

from exactepi import InputError, Process, SISGame, checker, derive, load, sweep, table
from exactepi.batch import commands
from exactepi.batch.loading import from_document
from exactepi.batch.regression import check_documents
from exactepi.results.distribution import Sampled
from exactepi.theory.claims import Claim
from exactepi.theory.karmakar.ranges import cells
from exactepi.verification.process import ranges

THOROUGH = os.environ.get("HYPOTHESIS_PROFILE") == "thorough"
FILES = {path.stem: path for path in sorted((Path(__file__).parents[1] / "saved").glob("*/*.json"))}
WRONG = [Claim("mine/small", claim="mean <= 2"), Claim("mine/first", claim="P(1) >= 1/n")]
STAR = {"network": "star:3", "beta": "0.4", "delta": "0.2", "c1": "0.4", "c2": "0.25"}


def cut_short():
    """An enclosure with an estimate beside it, as when the time runs out."""
    process = Process("path:4", a="0.2", tau="0.1")
    runs = process.limit(method="sample", samples=300)
    estimate = Sampled(law=runs.law, mean=runs.mean, infection=runs.infection, runs=300)
    return replace(process.limit(tolerance="0.01"), estimate=estimate, shortfall="out of time")


# Shapes that no saved file has.
MORE = {
    "table-bounds": lambda: table(n=5, a="0.2"),
    "table-with-unknown": lambda: table(n=4, a="1/2", prove=True, tolerance="0.05"),
    "times-in-boxes": lambda: Process(n=3, a=1, tau="0.2", recovery=4).extinction(tolerance="0.001"),
    "times-enclosed": lambda: SISGame(**STAR).eradication(steps=3, method="enclosure"),
    "limit-on-network": lambda: Process("path:4", a="0.2", tau="0.1").limit(tolerance="0.01"),
    "limit-cut-short": cut_short,
    "verify-claims": lambda: commands.run("verify", {"n": 3, "a": 0, "tau": "0.3", "claims": WRONG}),
    "derive-claims": lambda: derive(a=0, claims=WRONG),
    "sweep-refused": lambda: sweep("limit", {"n": "1,2"}, a=0, tau="0.3"),
}

# These have the shapes of quicker ones.
SLOW = {"table", "table-with-unknown", "times-in-boxes", "derive-for-every-n"}
KINDS = [pytest.param(name, marks=[pytest.mark.thorough] * (name in SLOW)) for name in (*FILES, *MORE)]

# Sentences that nothing reads.
PROSE = r"(notes/#|shortfall|refused|rows/#/error|checks/#/(about|note)|findings/#/evidence)"
# What a file of an earlier release lacks, so that its absence says nothing.
LATER = {
    "sis simulate": {"law", "infection", "ever_infected", "prevalence_over_time"},
    "limit": {"cumulative", "estimate", "estimate/mean"},
    "table": {"rows/#/bounds"},
    "derive": {"regimes/#/theorems", "reduction"},
}
DROP = object()
WORDS = (
    ["holds", "fails", "erratum", "undecided"],
    ["exact", "enclosure", "estimate", "formula"],
    ["=", "<=", ">="],
    ["size", "set", "actions", "action-sum", "time"],
)


def nodes(value, path=()):
    """Every path in a JSON value, with what is there."""
    if isinstance(value, dict | list):
        items = list(value.items() if isinstance(value, dict) else enumerate(value))
        for key, item in items:
            yield (*path, key), item
            yield from nodes(item, (*path, key))


def shape(path):
    return "/".join("#" if isinstance(key, int) else key for key in path)


def chosen(result):
    by_shape = {}
    for path, value in nodes(result):
        # Deep in a formula's tree, one level is like the next.
        kind = re.sub(r"tree(/#){3,}", "tree/#/#/#", shape(path)), type(value)
        by_shape.setdefault(kind, []).append((path, value))
    return [node for alike in by_shape.values() for node in (alike if THOROUGH else alike[-1:])]


def changes(path, value):
    """Other values for one leaf. An interval is moved inward, since a wider one would still be true."""
    if isinstance(value, dict) and value.get("kind") == "enclosure":
        return [value | {end: str(F(value[end]) + 2) for end in ("lower", "upper")}]
    if isinstance(value, dict | list):
        return []
    if value is None:
        return ["1"]
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [value + 1]
    if isinstance(value, float):
        return [value - 2] if path[-1] == "upper" else [value + 2]
    if checker.NUMBER.fullmatch(value.removeprefix("-")):
        return [str(F(value) - 2)] if path[-1] == "upper" else [str(F(value) + 2)]
    for group in WORDS:
        if value in group and path[-1] != "method":
            return [word for word in group if word != value]
    return [f"{value} + 1"]


def edited(document, path, value):
    document = dict(document)
    holder = document
    for key in path[:-1]:
        holder[key] = copy.copy(holder[key])
        holder = holder[key]
    if value is DROP:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return document


def verdict(document):
    try:
        return check_documents({"file": document}).checks[0].verdict
    except InputError:
        return "damaged"


def is_excused(document, path, change):
    """Whether an edit leaves nothing false or hidden in the file."""
    if re.fullmatch(rf"{PROSE}|notes", shape(path)):
        return True
    if shape(path) in ("estimate/runs", "estimate/share"):  # These depend on the time that was left.
        return True
    if change is not DROP:
        return False
    dropped = functools.reduce(lambda part, key: part[key], path, document["result"])
    if shape(path) == "checks/#":  # A later release may judge more claims.
        return dropped["verdict"] == "holds" and document["command"] != "check"
    if shape(path) == "checks":
        return all(check["verdict"] == "holds" for check in dropped)
    if shape(path) in LATER.get(document["command"], ()):
        return True
    if path[-1] == "method":  # A report names only a method other than enumeration.
        return dropped == "reduction"
    # A key that has its default, such as a count of 1, or a cell's probability of 0.
    same = from_document(edited(document, ("result", *path), DROP), "file") == from_document(document, "file")
    return same or (shape(path).startswith("rows/#/values/P(") and dropped == {"kind": "exact", "value": "0"})


def recomputed(name):
    if name in MORE:
        return MORE[name]()
    saved = load(FILES[name])
    return commands.run(saved.command, saved.input)


def unnoticed_edits(document, new, monkeypatch):
    run = commands.run
    monkeypatch.setattr(commands, "run", lambda name, given: new if name == new.command else run(name, given))
    # The theorems' own ranges do not depend on the file.
    theorems = functools.cache(lambda n, a, claims: list(cells(n, a, lambda: None, claims)))
    monkeypatch.setattr(ranges, "cells", lambda n, a, _, claims: theorems(n, a, claims))
    assert verdict(document) == "holds"
    edits = [(path, change) for path, value in chosen(document["result"]) for change in [DROP, *changes(path, value)]]
    return [
        (path, "dropped" if change is DROP else change)
        for path, change in edits
        if verdict(edited(document, ("result", *path), change)) == "holds" and not is_excused(document, path, change)
    ]


@pytest.mark.parametrize("name", KINDS)
def test_every_edit_of_a_result_is_noticed(name, monkeypatch):
    new = recomputed(name)
    assert unnoticed_edits(json.loads(new.render("json")), new, monkeypatch) == []


@pytest.mark.thorough
@pytest.mark.parametrize("name", FILES)
def test_every_edit_of_an_old_file_is_noticed(name, monkeypatch):
    assert unnoticed_edits(json.loads(FILES[name].read_text()), recomputed(name), monkeypatch) == []


@pytest.mark.thorough
@pytest.mark.parametrize("name", [name for name in FILES if name != "reproduce"])  # That would redo both papers.
def test_no_edit_of_an_input_gives_a_traceback(name):
    """Another input may well give the same result, so any verdict will do."""
    document = json.loads(FILES[name].read_text())
    if "timeout" in document["input"]:
        document["input"]["timeout"] = "1"
    verdicts = {
        verdict(edited(document, ("input", *path), change))
        for path, _ in nodes(document["input"])
        if len(path) <= 2 and path != ("timeout",) and not any(key for key in path if isinstance(key, int))
        for change in [DROP, None, [], {}, "x", -1]
    }
    assert "damaged" in verdicts
