"""The lemmas, the remarks and the steps of proofs. Each is true of the rules, and false of rules that are bent."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactepi
from enumeration.budget import Budget, OutOfBudget
from enumeration.process import rules
from enumeration.sis import rules as game_rules
from exactepi import Process, SISGame, verify
from exactepi.testing import games, network_processes, processes
from exactepi.theory.eksin import steps
from exactepi.theory.karmakar import lemmas
from exactepi.verification.process import karmakar_lemmas, orderings

A_THIRD = settings(max_examples=settings().max_examples // 3)
FALSE_AS_PRINTED = {
    *(f"karmakar/{name}" for name in ("observation-1-ii", "lemma-6-first", "claim-4")),
    *(f"eksin/{name}" for name in ("s6", "s27", "s38", "s42", "s42-series", "example-1-real")),
}


@pytest.fixture(autouse=True, scope="module")
def short_walks():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(orderings, "MAX_EPOCHS", 100)
        yield


def minor(model):
    """The verdicts that `all` adds."""
    usual = verify(model, tolerance="0.01").verdicts
    return {k: v for k, v in verify(model, all=True, tolerance="0.01").verdicts.items() if k not in usual}


def assert_only_known_errata(verdicts):
    assert len(verdicts) > 5
    assert set(verdicts.values()) <= {"holds", "erratum"}
    assert {claim for claim, verdict in verdicts.items() if verdict == "erratum"} <= FALSE_AS_PRINTED


@A_THIRD
@given(processes(max_n=6))
def test_the_lemmas_in_the_papers_case(process):
    assert_only_known_errata(verdicts := minor(process))
    # The slip in the proof is exactly the erratum in the theorem.
    wrong = verify(process).verdicts.get("karmakar/theorem-7") == "erratum"
    assert (verdicts.get("karmakar/claim-4") == "erratum") == wrong


@A_THIRD
@given(processes(max_n=3), st.integers(1, 3))
def test_the_lemmas_with_recovery(process, kappa):
    verdicts = minor(Process(n=process.n, a=process.a, tau=process.tau, recovery=kappa))
    assert "karmakar/lemma-5" in verdicts
    assert set(verdicts.values()) == {"holds"}


@A_THIRD
@given(network_processes(max_n=4))
def test_the_lemmas_on_any_network(process):
    assert_only_known_errata(minor(process))


@A_THIRD
@given(games(max_n=4), st.booleans())
def test_the_steps_in_any_game(game, empathy):
    given = {name: getattr(game, name) for name in ("beta", "delta", "c1", "infected", "undecided")}
    assert_only_known_errata(minor(game if empathy else SISGame(game.network, c2=0, **given)))


@pytest.mark.parametrize(("a", "tau"), [("1/2", "0.3"), ([0, 1, 0, 1], [1, "0.2", "0.2", "0.3"])])
def test_the_walk_meets_every_epoch_of_every_ordering(a, tau):
    population = Process(n=4, a=a, tau=tau)._setup.population
    walk = orderings.walk(population, {}, Budget())

    def unlabelled(*states):
        return [sorted(zip(population.tau, state.actions, strict=True)) for state in states]

    met = [(epoch.choice, unlabelled(epoch.before, epoch.after)) for epoch, _ in walk.epochs]
    for order in product(range(4), repeat=min(walk.depth or 3, 3)):
        state = rules.initial_state(population)
        for mover in order:
            choice = orderings.choice_of(population, state, mover, rules.best_response(population, state, mover))
            before, state = state, rules.epoch(population, state, mover)
            assert (choice, unlabelled(before, state)) in met
    for epoch, order in walk.epochs[-5:]:
        state = rules.initial_state(population)
        for mover in order:
            state = rules.epoch(population, state, mover)
        assert orderings.snapshot(state) == epoch.after


def failures(models):
    return {claim for model in models for claim, verdict in minor(model).items() if verdict == "fails"}


def test_every_lemma_fails_if_the_rules_are_bent(monkeypatch):
    real = rules.epoch

    def epoch(population, state, mover):
        """An idle move infects everyone, and the agent after the mover then halves its action."""
        after = real(population, state, mover)
        if after.actions != state.actions or mover == 0:
            return after if after.clocks == state.clocks or mover else replace(after, clocks=state.clocks)
        return rules.State((1,) * population.n, (after.actions[0] / 2, *after.actions[1:]))

    def restless(population, state, mover):
        """Any idle move infects everyone."""
        after = real(population, state, mover)
        return replace(after, clocks=(1,) * population.n) if after == state else after

    def timid(population, state, i):
        return response(population, state, i) * F(i + 1, 8)

    def bold(population, state, i):
        return F(1)

    response, failed = rules.best_response, set()
    models = [Process(n=4, a=a, tau=tau) for a, tau in (("0.4", "1/3"), ("0.2", "0.4"), (0, "0.2"), ("0.5", "0.48"))]
    models += [Process(n=3, a=1, tau="0.6", recovery=4), Process(n=5, a="0.35", tau="0.3")]
    for name, bent in ("epoch", epoch), ("epoch", restless), ("best_response", timid), ("best_response", bold):
        with monkeypatch.context() as patch:
            patch.setattr(rules, name, bent)
            failed |= failures(models)
    claims = [*(claim for group in lemmas.OF_EPOCHS.values() for claim in group), lemmas.UNIQUE]
    assert failed >= {claim.name for claim in claims}


def test_a_profile_that_is_too_bold_or_too_timid_is_no_equilibrium(monkeypatch):
    process, real = Process(n=5, a=0, tau="0.1", infected=[1, 2]), karmakar_lemmas.values
    assert minor(process)["karmakar/theorem-13-deviations"] == "holds"
    for change in F(1, 10**9), -F(1, 10**9):
        monkeypatch.setattr(karmakar_lemmas, "values", lambda *given, d=change: {2: real(*given)[2] + d})
        assert minor(process)["karmakar/theorem-13-deviations"] == "fails"


def test_lemma_10_is_false_of_unequal_limits():
    limits = [(F(1), F(1, 2), F(1, 2)), (F(1), F(1, 2), F(1, 3)), (F(1, 2), F(1, 2), F(1, 2))]
    assert [lemmas.SAME_LIMIT.conclusion(lemmas.Snapshot(frozenset([0]), x)) for x in limits] == [True, False, False]


def test_every_step_fails_if_the_rules_are_bent(monkeypatch):
    gain, step_law, failed = game_rules.gain, game_rules.step_law, set()
    bends = {
        "gain": lambda game, sick, i, rivals: gain(game, sick, i, 3 * rivals),
        "step_law": lambda game, beta, delta, sick: step_law(game, 2 * beta, delta / 9, sick),
        "played": lambda game, sick: frozenset(range(len(sick) % 2, game.n)),
    }
    costs = ("0.3", 0), ("0.3", "0.3"), ("0.16", "0.3"), ("0.05", "0.3")
    for name, bent in bends.items():
        with monkeypatch.context() as patch:
            patch.setattr(game_rules, name, bent)
            failed |= failures(SISGame("path:3", beta="0.1", delta="0.5", c1=c1, c2=c2) for c1, c2 in costs)
    unmoved = {claim.name for claim in (*steps.OF_PLAYERS, *steps.OF_SWITCHES, *steps.OF_TRANSMISSIONS)} - failed
    assert unmoved == set()


def test_the_values_behind_the_errata_of_the_supplement():
    report = verify(SISGame("path:2", beta="1/2", delta=1, c1=0, c2=0), all=True)
    assert [(v.printed, v.enumerated) for name in ("s42", "s42-series") for v in report[f"eksin/{name}"].values] == [
        (0, F(1, 2)),
        (1, 0),
    ]
    star = verify(SISGame("star:4", beta=0, delta=1, c1=2, c2="0.6"), all=True)["eksin/example-1-real"]
    assert (star.verdict, star.values[0].printed, star.values[0].enumerated) == ("erratum", F(1, 3), 0)
    (row,) = verify(SISGame("star:11", beta=0, delta=1, c1="0.9", c2="0.09"), all=True)["eksin/example-2-limit"].values
    assert (row.enumerated, row.printed) == (F(1, 100), F(1, 10))


@A_THIRD
@given(st.integers(2, 200), st.fractions(0, 2, max_denominator=50), st.fractions(F(1, 50), 1, max_denominator=50))
def test_equations_2_3_and_6(n, c2, beta):
    verdicts = minor(SISGame(power_law=2, n=n, c2=c2, beta=beta, delta="0.2"))
    assert verdicts.pop("eksin/equation-6") == "holds"
    assert len(verdicts) == 2
    assert set(verdicts.values()) <= {"holds", "erratum"}


def test_extinction_takes_longer_with_slower_recovery():
    process = Process(n=4, a=1, tau="0.3", recovery=1)
    (row,) = verify(process, all=True)["karmakar/section-4.3"].values
    assert (row.enumerated, row.printed, row.agrees) == (F(167, 64), F(57, 16), True)


def test_what_is_left_out_is_said(monkeypatch):
    assert "no proof for longer ones" in verify(Process(n=4, a=0, tau="0.2"), all=True).notes[0]
    assert "at most 20 agents" in verify(Process(n=21, a=0, tau=1), all=True).notes[0]
    for n, most in (7, 6), (10, 9):
        assert f"at most {most} people" in verify(SISGame(f"star:{n}", beta=0, delta=1, c1=2, c2=2), all=True).notes[0]

    def late(*_):
        raise OutOfBudget("out of time")

    monkeypatch.setattr(karmakar_lemmas, "walk", late)
    report = verify(Process(n=3, a=0, tau=1), all=True)
    assert report.verdicts["karmakar/lemma-2"] == "undecided"
    assert report.shortfall


def test_a_saved_report_is_recomputed_with_them():
    report = verify(Process(n=3, a="2/3", tau="1/2"), all=True)
    assert report["karmakar/claim-4"].note.endswith("--order 2,1,3")
    assert exactepi.check(report).checks[0].verdict == "holds"
