"""Writing, reading and saving a claim."""

import json
import pickle
import re

import pytest
import sympy

from exactepi import Claim, InputError, thresholds
from exactepi.theory.claims import read_claims, saved_claims
from exactepi.theory.karmakar import thresholds as paper

ISOLATION = Claim("mine/x", when="a = 0", law={"1": "1 - (alpha - 1)/n", "2..alpha": "1/n"})
TOML = 'name = "mine/x"\nwhen = "a = 0"\n[law]\n"1" = "1 - (alpha - 1)/n"\n"2..alpha" = "1/n"\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_a_claim_and_a_saved_mapping_are_one_claim(tmp_path, encoding):
    (path := tmp_path / "x.toml").write_text(TOML, encoding=encoding)
    saved = json.loads(json.dumps(saved_claims(path)))
    assert read_claims(str(path)) == read_claims(saved) == read_claims(saved[0]) == (ISOLATION,)
    assert {pickle.loads(pickle.dumps(ISOLATION))} == {ISOLATION}


def test_numbers_in_a_file_are_exact_and_the_file_gives_the_name(tmp_path):
    (path := tmp_path / "coin.toml").write_text("[law]\n0 = 0\n1 = 0.100_000_000_000_000_000_01\n")
    assert Claim.read(path) == Claim("coin", law={0: "0", 1: "0.10000000000000000001"})


def test_a_few_words_may_hold_any_kind_of_space():
    about = "Theorem\N{NO-BREAK SPACE}7, for n\N{THIN SPACE}≥ 3"
    assert Claim(claim="n > 1", about=about).about == about


def test_outcomes_may_be_written_as_they_are_printed():
    printed = Claim(when="a = 0", law={"m = 1": "1 − (α − 1)/n", "2 ≤ m ≤ α": "1/n"})
    assert printed.to_sympy() == ISOLATION.to_sympy()


def test_sympy_goes_in_and_comes_out():
    n, a, alpha = sympy.symbols("n a alpha", positive=True)
    claim = Claim(when=sympy.Eq(sympy.Symbol("a"), 0), law={1: 1 - (alpha - 1) / n, (2, alpha): 1 / n})
    assert claim.to_sympy() == ISOLATION.to_sympy()
    assert [piece.last for piece in claim.to_sympy().law] == [1, paper.alpha]
    assert Claim(claim=sympy.Function("P")(n) <= sympy.E * 0.35 * a).claim == "P(n) <= 0.35*exp(1)*a"
    for text in "P(2..n) < 1", "sum(k, k = 1..n) > 1":
        assert Claim(claim=Claim(claim=text).to_sympy().claim).claim == text
    assert Claim(when=paper.alpha_hat > 1, claim="n > 1").when == "alpha_hat > 1"
    assert Claim(law={1: thresholds(symbolic=True).alpha}).to_sympy().law[0].value == paper.DEFINITIONS[paper.alpha]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "either a law or a claim"),
        ({"law": {1: 1}, "claim": "n > 1"}, "not both"),
        ({"claim": "mean"}, "claim: at character 1 of 'mean', 'mean' is no comparison"),
        ({"claim": "n > 1 and 2"}, "'2' is no comparison"),
        ({"claim": "r0 < 1"}, "'r0' is unknown"),
        ({"claim": "m < 1", "model": "sis"}, "'m' is unknown"),
        ({"claim": "n > 1", "model": "sir"}, "'sir'"),
        ({"claim": "n > 1", "when": "mean > 1"}, "when: at character 1"),
        ({"claim": "n > 1", "when": False}, "Eq(x, y)"),
        ({"claim": "n > 1", "when": ""}, "when: at the end"),
        ({"claim": ["n > 1"]}, "must be a formula"),
        ({"claim": "n > 1 or mean < 9^9^9"}, "claim: '9^9^9' needs more"),
        ({"claim": sympy.sin(paper.n) > 0}, "'sin' is unknown"),
        ({"claim": "n > 1", "name": "a\nb"}, "one line"),
        ({"claim": "n > 1", "name": 3}, "one line"),
        ({"claim": "n > 1", "laws": 3}, "no key 'laws'"),
        ({"law": {1: 1}, "model": "sis"}, "no limiting law"),
        ({"law": {}}, "1 to 200"),
        ({"law": {1: 1, "1": 0}}, "twice"),
        ({"law": {1: 1, "when": "a = 0"}}, "when must come before [law]"),
        ({"law": {1: "1/0"}}, "law '1': '1/0' divides by zero"),
        ({"law": {1: "mean"}}, "'mean' is unknown"),
        ({"law": {"m": 1}}, "'m' is unknown"),
        *(({"law": {key: 1}}, f"law {key!r}: an outcome is written") for key in ("2..", "1..2..3", "1...3")),
        *(({"law": {key: 1}}, f"law {key!r}: outcomes are whole") for key in ("5..2", "-1..n", "1.5")),
    ],
)
def test_a_mistake_is_named(fields, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_claims(fields)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot be read"),
        (b"claim = ", "not valid TOML"),
        (b"[law]\n4..5 = '1/2'", "the key '4..5' on line 2 must be in straight quotes: write \"4..5\""),
        (b"[law]\n1 = 0\nn+1 = 1", "the key 'n.1' on line 3"),
        (b"[law]\nn = 1/n # rare", "the value '1/n' on line 2"),
        ("claim = “P(n) = 1”".encode(), 'write "P.n. = 1"'),
        (b"[law]\n2.n = 1", "starts with '2' has a dot"),
        (b"\x80", "not valid TOML"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
        (b"#" * 100_001, "100,000 bytes"),
        (b"claim = 'n > open(1)'", "'open'"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_is_named(tmp_path, monkeypatch, content, message):
    monkeypatch.chdir(tmp_path)
    if content:
        (tmp_path / "x.toml").write_bytes(content)
    with pytest.raises(InputError, match=f"^'x.toml': .*{message}"):
        read_claims("x.toml")


def test_a_list_of_claims_is_checked_as_a_whole():
    for claims, message in ([ISOLATION] * 2, "two claims are named"), (3, "not '3'"), (ISOLATION, 'needs "sis"'):
        with pytest.raises(InputError, match=message):
            read_claims(claims, "sis")
