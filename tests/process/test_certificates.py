"""Which limits get a certificate, and what is said of the others."""

import json
from dataclasses import replace
from fractions import Fraction as F

import networkx as nx
import pytest
from certifying import assert_certified, certificate
from hypothesis import given
from hypothesis import strategies as st

from enumeration.budget import Budget
from enumeration.process.certificates.steps import PlainWalk
from exactepi import InputError, Law, Process, checker
from exactepi.batch.saved_files import is_certificate
from exactepi.process import certificates
from exactepi.process.certificates import certified
from exactepi.testing import network_processes, processes


@given(st.one_of(processes(max_n=5), network_processes(max_n=6)), st.sampled_from(["size", "set", "actions"]))
def test_every_exact_limit_passes_the_checker(process, of):
    assert_certified(process, process.limit(of, method="enumeration", tolerance="0.1"))


@given(st.one_of(processes(max_n=7), network_processes(max_n=5)))
def test_every_proof_by_plain_exploration_passes_the_checker(process):
    if proof := PlainWalk(process._setup.classes, Budget()).proof(100):
        law = {census: F(int(p.numerator), int(p.denominator)) for census, p in proof.law().items()}
        assert checker.check_text(certificates._text(process._setup, proof, law))


@pytest.mark.parametrize(
    "given",
    [
        {"n": 1000, "a": "0.001", "tau": "1/999"},
        {"n": 1000, "a": 0, "tau": "0.01"},
        {"network": "star:1000", "a": "0.5", "tau": "0.3"},
        {"n": 7, "a": "0.6", "tau": "0.13"},
        {"n": 4, "a": F(1, 3) + F(1, 7**1100), "tau": F(3, 10) + F(1, 3**2000)},
    ],
    ids=["large", "large-uniform", "large-star", "gap", "long-numbers"],
)
def test_large_symmetric_and_hard_populations_are_covered(given):
    process = Process(**given)
    limit = process.limit()
    assert limit.law.exact
    assert_certified(process, limit)


def test_the_certificate_states_the_model_with_the_users_labels():
    graph = nx.Graph([('Zoë "Z"', "idle", {"weight": 0.5}), ("idle", 7)])
    process = Process(graph, a={'Zoë "Z"': 1, "idle": "1/2", 7: 0}, tau="0.3", infected=['Zoë "Z"'])
    document = certificate(process, process.limit())
    assert document["model"]["edges"] == [['Zoë "Z"', "idle", "1/2"], ["idle", "7", "1"]]
    assert document["model"]["agents"]["idle"] == {"a": "1/2", "tau": "3/10", "infected": False}
    assert {tuple(entry["infected"]): F(entry["probability"]) for entry in document["sets"]} == {
        tuple(map(str, outcome)): p for outcome, p in process.limit("set").items()
    }


def refusal(process, limit, folder):
    (path := folder / "proof.json").write_text("earlier")
    note = certified(limit, process._setup, path).notes[-1]
    assert path.read_text() == "earlier"
    assert note.startswith("No certificate is written")
    return note


def test_where_no_proof_can_be_written_that_is_said_and_the_file_is_left(tmp_path):
    process = Process(n=3, a=1, tau="0.3", recovery=1)
    assert "without recovery" in refusal(process, process.limit(), tmp_path)
    process = Process(n=5, a="0.2", tau="0.08")
    assert "not exact" in refusal(process, process.limit(method="enumeration", tolerance="0.5"), tmp_path)
    process = Process(n=2000, a="0.001", tau="1/1999")
    limit = process.limit(method="theorem")
    hurried = replace(limit, input={**limit.input, "timeout": F(1, 1000)})
    assert "out of time" in refusal(process, hurried, tmp_path)


def test_a_proof_of_another_law_or_one_that_the_checker_refuses_is_never_written(tmp_path, monkeypatch):
    process = Process(n=3, a="1/2", tau="0.32")
    limit = process.limit(method="enumeration")
    assert "another law" in refusal(process, replace(limit, law=Law.from_mapping({3: F(1)})), tmp_path)
    monkeypatch.setattr(checker, "MAX_LENGTH", 1)
    checker.ratio.cache_clear()
    assert "the checker refuses" in refusal(process, limit, tmp_path)
    monkeypatch.setattr(checker, "MAX_BYTES", 100)
    assert "longer than" in refusal(process, limit, tmp_path)


def test_a_path_that_cannot_be_written_is_an_error(tmp_path):
    process = Process(n=3, a=0, tau="0.3")
    with pytest.raises(InputError, match="no folder"):
        certified(process.limit(), process._setup, tmp_path / "absent" / "proof.json")


def test_certificates_are_told_from_saved_results():
    process = Process(nx.path_graph(["certificate", "b"]), a=1, tau="0.3")
    document = certificate(process, process.limit())
    reordered, cut = json.dumps(dict(reversed(document.items()))), json.dumps(document, indent=1)[:40]
    for text, expected in (reordered, True), (cut, True), (process.limit().render("json"), False), ("[[]]", False):
        assert is_certificate(text.encode()) == expected


def test_the_command_writes_a_proof_even_where_a_theorem_or_the_reduction_gave_the_law(cli):
    for point in "-n 5 -a 0.35 --tau 0.255", "-n 5 -a 0.2 --tau 0.1":
        run = cli(f"limit {point} --certificate proof.json --format json")
        assert run.status == 0
        assert run.result["method"] in ("theorem", "reduction")
        assert "proof.json" not in run.out
        assert all(row["probability"]["value"] in checker.check_file("proof.json") for row in run.result["law"])


def test_a_law_that_rests_on_the_reduction_is_said_to(tmp_path, monkeypatch):
    monkeypatch.setattr(certificates, "EFFORT_BESIDE_REDUCTION", 0)
    process = Process(n=5, a="0.2", tau="0.1")
    assert "rests on the reduction" in refusal(process, process.limit(method="reduction"), tmp_path)
