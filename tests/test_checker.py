"""The checker: its inferences against the literal rules, and what it does with altered, forged and damaged files."""

import ast
import functools
import json
import math
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path
from random import Random

import networkx as nx
import pytest
from certifying import certificate
from hypothesis import given
from hypothesis import strategies as st
from reference import holds, played, population

from enumeration.process import rules
from exactepi import Process, checker
from exactepi.checker import HEALTHY, IMMUNE, INFECTED, SAFE, ProofBox, ProofCell, Refused
from exactepi.testing import network_processes, processes

KITE = nx.Graph([("hub", "x"), ("hub", "y"), ("x", "y"), ("hub", "tail", {"weight": 2})])
CASES = {
    "theorem": {"n": 4, "a": "0.35", "tau": "0.34"},
    "gap": {"n": 3, "a": "1/2", "tau": "0.32"},
    "network": {"network": KITE, "a": "0.4", "tau": "0.3", "infected": ["hub"]},
}


@functools.cache
def text_of(case):
    process = Process(**CASES[case])
    return json.dumps(certificate(process, process.limit(method="enumeration")))


def is_accepted(document):
    try:
        return bool(checker.check_text(json.dumps(document)))
    except Refused:
        return False


@functools.cache
def true_law(model_text):
    model = json.loads(model_text)
    agents = model["agents"]
    if model["edges"] == "complete":
        graph = nx.complete_graph(agents)
    else:
        graph = nx.empty_graph(agents)
        graph.add_weighted_edges_from((u, v, F(w)) for u, v, w in model["edges"])
    a, tau = ({label: agent[key] for label, agent in agents.items()} for key in ("a", "tau"))
    infected = [label for label, agent in agents.items() if agent["infected"]]
    if not infected:
        return {size: F(size == 0) for size in range(len(agents) + 1)}
    return Process(graph, a=a, tau=tau, infected=infected).limit(method="enumeration", tolerance="1e-6")


def assert_true(model, law):
    truth = true_law(json.dumps(model))
    assert sum(law.values()) == 1
    assert all(holds(truth[size], p) for size, p in law.items())


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*path, key))
    else:
        yield path, value


def altered(document, path, value):
    result = json.loads(json.dumps(document))  # Much faster than a deep copy.
    functools.reduce(lambda part, key: part[key], path[:-1], result)[path[-1]] = value
    return result


def alterations(document):
    """Each value in turn, changed in a few ways."""
    words = [["immune", "safe", "healthy", "infected"], ["idle", "settled", None]]
    for path, value in leaves(document):
        if isinstance(value, bool):
            others = [not value]
        elif isinstance(value, int):
            others = [value - 1, value + 1, "settled", "idle"]
        elif value is not None and checker.NUMBER.fullmatch(value):
            others = [str(x) for x in (F(value) * F(4, 5), F(value) + F(1, 10**9), F(value) + 1, F(0), F(1))]
        else:
            others = next((group for group in words if value in group), ["hub", "x"])
        yield from ((path, altered(document, path, other)) for other in others if other != value)


def law_of_steps(document):
    """What the steps prove, whatever law is stated. A forger would state that one."""
    model = checker.read_model(document["model"], document["classes"])
    steps = [checker.read_step(step, model) for step in document["steps"]]
    sizes = {}
    for census, p in checker.proved_law(model, document["start"], steps).items():
        size = sum(count for _, count in census)
        sizes[size] = sizes.get(size, 0) + p
    return sizes


@pytest.mark.parametrize("case", CASES)
def test_an_altered_value_is_refused_unless_the_law_is_still_true(case):
    document, refused = json.loads(text_of(case)), set()
    for path, changed in alterations(document):
        if is_accepted(changed):
            assert path[0] in ("model", "steps")
            assert_true(changed["model"], {int(size): F(p) for size, p in changed["law"].items()})
        else:
            refused.add(path[0])
    assert refused == document.keys()


@pytest.mark.parametrize("case", CASES)
def test_a_forger_who_restates_the_law_can_prove_only_the_truth(case):
    document, proved = json.loads(text_of(case)), 0
    for path, changed in alterations(document):
        if path[0] in ("model", "start", "steps") and not (len(path) == 5 and path[-1] == 4):  # Sizes are summed apart.
            try:
                law = law_of_steps(changed)
            except Refused:
                continue
            assert_true(changed["model"], law)
            proved += 1
    assert proved


@pytest.mark.parametrize("case", CASES)
def test_dropping_any_one_item_is_refused(case):
    document = json.loads(text_of(case))
    for path in {leaf[:depth] for leaf, _ in leaves(document) for depth in range(1, len(leaf) + 1)}:
        changed = json.loads(text_of(case))
        del functools.reduce(lambda part, key: part[key], path[:-1], changed)[path[-1]]
        if is_accepted(changed):
            assert path[:2] == ("model", "edges")
            assert_true(changed["model"], {int(size): F(p) for size, p in changed["law"].items()})


def test_circular_reasoning_and_unused_steps_are_refused():
    document = json.loads(text_of("gap"))
    cells = [["1", "infected", "1/2", "1/2", 1, 0], ["2", "safe", "1/2", "1/2", 2, 0]]
    for steps, reason in (
        ([{"cells": cells, "after idle": None}], "later step"),
        ([*document["steps"], document["steps"][-1]], "no move leads to it"),
    ):
        with pytest.raises(Refused, match=reason):
            checker.check_text(json.dumps(document | {"steps": steps}))


def test_a_step_with_no_way_out_is_refused():
    process = Process(n=2, a=1, tau=1)
    cells = [["1", "infected", "1", "1", 1, "idle"], ["2", "safe", "1", "1", 1, "idle"]]
    document = certificate(process, process.limit()) | {"start": 0, "steps": [{"cells": cells, "after idle": None}]}
    with pytest.raises(Refused, match="no way out"):
        checker.check_text(json.dumps(document))


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        (("certificate",), True, "must be of type int"),
        (("certificate",), 2, "version 1"),
        (("model", "agents", "x", "a"), 0.4, "must be of type str"),
        (("model", "agents", "x", "a"), "3/2", "must lie in"),
        (("model", "agents", "x", "tau"), "0", "must lie in"),
        (("model", "agents", "x", "infected"), 0, "must be of type bool"),
        (("model", "agents", "x", "a"), "1/2", "its agents differ"),
        (("model", "edges", 0, 2), "3", "not linked alike"),
        (("model", "edges", 0), ["x", "x", "1"], "a loop"),
        (("model", "edges", 0), ["y", "x", "1"], "listed twice"),
        (("model", "edges", 2, 2), "0", "must be positive"),
        (("model", "recovery"), 3, "just the keys"),
        (("classes", 1), ["x", "y", "tail"], "just one class"),
        (("classes",), [["hub"], ["x", "y", "tail"]], "not linked alike"),
        (("start",), False, "later step"),
        (("start",), 0.0, "later step"),
        (("start",), "settled", "not settled"),
        (("steps", 0, "cells", 0, 4), True, "not well formed"),
        (("steps", 0, "cells", 0, 4), 10**100, "all 4 agents"),
        (("steps", 0, "cells"), [], "all 4 agents"),
        *((("law", "4"), text, "not a number") for text in ("1/0", "-1", "1e9", "0.5", " 1", "٣", "1\n", "9" * 10**6)),
    ],
    ids=lambda value: str(value)[:20],
)
def test_nothing_in_the_file_is_trusted(path, value, reason):
    with pytest.raises(Refused, match=reason):
        checker.check_text(json.dumps(altered(json.loads(text_of("network")), path, value)))


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: text.replace('"start"', '"start": "settled", "start"'),
        lambda text: text.replace('"start": 0', '"start": ' + "9" * 10**5),
        lambda text: text.encode().replace(b"law", b"\xff"),
        lambda _: "[" * 10**6,
        lambda _: "",
    ],
)
def test_a_damaged_file_is_refused(damage):
    with pytest.raises(Refused, match="damaged"):
        checker.check_text(damage(text_of("gap")))


def test_the_checker_runs_alone(tmp_path):
    source = Path(checker.__file__).read_text(encoding="utf-8")
    nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import | ast.ImportFrom)]
    modules = {getattr(node, "module", node.names[0].name).partition(".")[0] for node in nodes}
    assert modules <= sys.stdlib_module_names
    assert len(source.splitlines()) <= 550
    (tmp_path / "checker.py").write_text(source, encoding="utf-8")
    (tmp_path / "good").write_text(text_of("gap"))
    (tmp_path / "bad").write_text(text_of("gap").replace(': "1/9"', ': "2/9"').replace(': "8/9"', ': "7/9"'))
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(2**32)
    expected = {"good": "P(2) = 1/9", "bad": "a different law", "huge": "larger than", "absent": "cannot be read"}
    for name, words in expected.items():
        command = [sys.executable, "-I", "-S", "checker.py", name]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == (0 if name == "good" else 1)
        (line,) = (done.stdout + done.stderr).splitlines()
        assert words in line


def truthful_status(people, state, i):
    """The most that can be said of an agent."""
    if state.clocks[i]:
        return INFECTED
    exposure = rules.exposure(people, state, i)
    if state.actions[i] * exposure > people.tau[i]:
        return HEALTHY
    return IMMUNE if exposure and all(state.clocks[j] for j, _ in people.neighbours(i)) else SAFE


def box_around(people, state, random):
    """With each agent a class of its own. Intervals are widened, and statuses weakened, at random."""
    one, cells = 64 * math.lcm(*(action.denominator for action in state.actions)), []
    for i, action in enumerate(state.actions):
        status = truthful_status(people, state, i)
        low, high = (int(action * one) + sign * one // 64 * random.choice([0, 0, 0, 1, 64]) for sign in (-1, 1))
        if status != INFECTED and random.random() < 0.2:
            status = random.randint(status, HEALTHY)
        cells.append(ProofCell(i, status, max(0, low), min(one, high), 1))
    return ProofBox(one, cells)


def assert_inside(people, state, box):
    for i, status, low, high, _ in box.cells:
        truth = truthful_status(people, state, i)
        assert low <= state.actions[i] * box.one <= high
        assert truth == status or truth < status < INFECTED


@given(st.one_of(processes(max_n=5), network_processes(max_n=5)), st.integers(0, 10**6))
def test_each_inference_holds_of_the_literal_rules(process, seed):
    people, random = population(process), Random(seed)
    unit = math.lcm(*(F(g).denominator for i in range(people.n) for _, g in people.neighbours(i)))
    links = [{j: int(g * unit) for j, g in people.neighbours(i)} for i in range(people.n)]
    model = checker.ProofModel({}, [tau.as_integer_ratio() for tau in people.tau], links, ProofBox(1, []))
    state = rules.initial_state(people)
    for _ in range(8):
        box, mover = box_around(people, state, random), random.randrange(people.n)
        following = rules.epoch(people, state, mover)
        for targets in ["moves"] * people.n, ["idle" if i == mover else "moves" for i in range(people.n)]:
            for after_idle in None, "idle":
                try:
                    ways = checker.exits(model, checker.ProofStep(box, targets, after_idle))
                except Refused:
                    continue
                if "idle" not in targets:
                    assert_inside(people, following, ways[mover][0])
                else:
                    assert_inside(people, following, ways[-1][0] if len(ways) == people.n else box)
        try:
            checker.settled_census(model, box)
        except Refused:
            state = following
        else:
            assert played(people, random.choices(range(people.n), k=15), state).infected == state.infected


def test_the_inference_that_a_falling_mover_endangers_its_safe_neighbour():
    """Agent 1 is safe only while agent 2, who is over-exposed, plays 1."""
    links = [{1: 1}, {0: 1, 2: 1}, {1: 1, 3: 1}, {2: 1}]
    model = checker.ProofModel({}, [(1, 1), (1, 2), (1, 10), (1, 1)], links, ProofBox(1, []))
    box = ProofBox(1, [ProofCell(i, status, 1, 1, 1) for i, status in enumerate([INFECTED, SAFE, HEALTHY, INFECTED])])
    following, _, _ = checker.exits(model, checker.ProofStep(box, ["moves"] * 4, None))[2]
    assert sorted(following.cells)[1].status == INFECTED


def test_no_inference_deals_an_agent_to_another_class():
    inner = ProofBox(1, [ProofCell(0, SAFE, 1, 1, 1), ProofCell(1, INFECTED, 1, 1, 1)])
    checker.require_inside(inner, inner)
    with pytest.raises(Refused):
        checker.require_inside(inner, ProofBox(1, [ProofCell(1, SAFE, 1, 1, 1), ProofCell(0, INFECTED, 1, 1, 1)]))
