"""Write the proof of an exact limit, in the format of docs/certificates.md, once the checker has accepted it."""

import json
import math
import os
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from enumeration.budget import OutOfBudget
from enumeration.process.certificates.search import find_proof
from enumeration.process.certificates.steps import IDLE, Proof, Settled
from enumeration.process.states.lumping import Census
from enumeration.rationals import fraction
from exactepi import checker
from exactepi.networks import graphs
from exactepi.output.atomic import write_text
from exactepi.process.inputs import Setup
from exactepi.results.distribution import Distribution
from exactepi.running.work import budgeted
from exactepi.values.numbers import fraction_text

# Where the reduction gave the law, a proof without it is often out of reach, so the search for one is kept short.
EFFORT_BESIDE_REDUCTION = 500_000
_REDUCTION = "the law rests on the reduction of the gap, which the checker does not know"


class _NoProof(Exception):
    """The message says why."""


def certified(result: Distribution, setup: Setup, path: str | os.PathLike[str]) -> Distribution:
    """The result of `limit`, with a note that its certificate was written, or why none was."""
    try:
        write_text(path, _certificate(result, setup))
        note = "The certificate is written. It proves the law of the infected set from the rules alone."
    except _NoProof as reason:
        note = f"No certificate is written: {reason}."
    return replace(result, notes=(*result.notes, note))


def _certificate(result: Distribution, setup: Setup) -> str:
    reduced = result.method == "reduction"
    if setup.recovery:
        raise _NoProof("certificates are for the process without recovery")
    if not result.law.exact:
        raise _NoProof(f"{_REDUCTION}, and is not exact" if reduced else "the law found is not exact")
    with budgeted(result.input["timeout"], "a larger --timeout") as budget:
        try:
            proof = find_proof(setup.classes, EFFORT_BESIDE_REDUCTION if reduced else math.inf, budget)
        except OutOfBudget as reason:
            ending = f"the search for a proof from the rules alone ended: {reason}"
            raise _NoProof(f"{_REDUCTION}, and {ending}" if reduced else ending) from None
    if proof is None:
        raise _NoProof(f"{_REDUCTION}; --method enumeration looks longer for a proof without it")
    law = {census: fraction(p) for census, p in proof.law().items()}
    if not _agrees(result, setup, law):
        raise _NoProof("the proof that was found gives another law, which is a fault in exactepi; please report it")
    text = _text(setup, proof, law)
    if len(text) > checker.MAX_BYTES:
        raise _NoProof(f"the proof is longer than the checker's limit of {checker.MAX_BYTES // 2**20} MiB")
    try:
        checker.check_text(text)
    except checker.Refused as reason:
        raise _NoProof(f"the checker refuses the proof that was found ({reason})") from None
    return text


def _agrees(result: Distribution, setup: Setup, law: Mapping[Census, Fraction]) -> bool:
    """In each agent's risk, which every result has, and in the law itself if that is of the size."""
    for c, group in enumerate(setup.classes.members):
        expected = sum(p * census[c] for census, p in law.items() if census[c])
        if result.infection[setup.network.labels[group[0]]] != Fraction(expected, len(group)):
            return False
    return result.law.of != "size" or result.law == _by_size(law)


def _by_size(law: Mapping[Census, Fraction]) -> dict[int, Fraction]:
    sizes: dict[int, Fraction] = defaultdict(Fraction)
    for census, p in law.items():
        sizes[sum(census)] += p
    return dict(sorted(sizes.items()))


def _text(setup: Setup, proof: Proof, law: Mapping[Census, Fraction]) -> str:
    """JSON in ASCII, with a line for each agent, edge, set, class and step."""
    labels, people = [str(label) for label in setup.network.labels], setup.population
    classes = [[labels[i] for i in group] for group in setup.classes.members]
    names = [group[0] for group in classes]
    places: dict[Hashable, int | str | None] = {key: k for k, key in enumerate(proof.steps)} | {IDLE: IDLE, None: None}

    def place(target: Hashable) -> int | str | None:
        return "settled" if isinstance(target, Settled) else places[target]

    agents = [
        f"{json.dumps(label)}: "
        + json.dumps({"a": fraction_text(a), "tau": fraction_text(tau), "infected": i in setup.infected})
        for i, (label, a, tau) in enumerate(zip(labels, people.a, people.tau, strict=True))
    ]
    edges = '"complete"'
    if people.weights is not None:
        edges = _list([[labels[i], labels[j], fraction_text(w)] for i, j, w in graphs.weighted_pairs(setup.network)])
    sets = [
        {"infected": {name: k for name, k in zip(names, census, strict=True) if k}, "probability": fraction_text(p)}
        for census, p in sorted(law.items(), key=lambda item: (sum(item[0]), item[0]))
    ]
    steps = [
        {
            "cells": [
                [names[line.home], line.status, str(line.low), str(line.high), line.size, place(line.target)]
                for line in step.lines
            ],
            "after idle": place(step.after_idle),
        }
        for step in proof.steps.values()
    ]
    parts = {
        "certificate": "1",
        "law": json.dumps({size: fraction_text(p) for size, p in _by_size(law).items()}),
        "model": '{"agents": {\n  ' + ",\n  ".join(agents) + '\n}, "edges": ' + edges + "}",
        "classes": _list(classes),
        "sets": _list(sets),
        "start": json.dumps(place(proof.start)),
        "steps": _list(steps),
    }
    return "{" + ",\n".join(f'"{key}": {value}' for key, value in parts.items()) + "}\n"


def _list(items: Sequence[object]) -> str:
    return "[\n  " + ",\n  ".join(map(json.dumps, items)) + "\n]" if items else "[]"
