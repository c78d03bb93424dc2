"""Samples, counts and printed tables, set beside a law."""

import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

import exactepi
from exactepi import Enclosure, InputError, Process, SISGame, compare
from exactepi.testing import assert_consistent

LAW = Process(n=5, a="0.35", tau="0.255").limit()  # 2/5, 2/25 and 13/25 at 1, 4 and 5.
RIGHT, PRINTED_THEOREM = Counter({1: 4000, 4: 800, 5: 5200}), Counter({1: 4000, 4: 480, 5: 5520})
SMALL = Process(n=3, a="1/2", tau="0.3")


def differing(result):
    return [row.outcome for row in (*result.rows, *result.events) if not row.agrees]


def drawn(law, runs=2000):
    return random.Random(1).choices(list(law), [float(p) for p in law.values()], k=runs)


@pytest.mark.parametrize(
    "form",
    [
        Counter,
        list,
        iter,
        lambda samples: np.array(samples, "float32"),
        lambda samples: np.array(samples)[:, None],
        pd.Series,
        lambda samples: pd.Series(samples).value_counts(),
        lambda samples: pd.DataFrame({"run": range(len(samples)), "final": samples}),
        lambda samples: pd.Series(samples, name="infected").value_counts().to_frame(),
    ],
)
def test_samples_may_come_in_any_form(form):
    result = compare(LAW, form([1] * 20 + [4] * 4 + [5] * 26))
    assert {row.outcome: row.count for row in result.rows} == {1: 20, 4: 4, 5: 26}
    assert (result.verdict, result.samples) == ("consistent", 50)


def test_a_failure_shows_where_and_a_pass_what_it_could_miss():
    wrong, right = compare(LAW, PRINTED_THEOREM), compare(LAW, RIGHT)
    assert (wrong.verdict, differing(wrong), wrong.unseen_error) == ("fails", [4, 5], None)
    assert "4 came in 480 of 10,000 runs, and chance allows 665 to 942" in wrong.render()
    assert right.unseen_error == F(24, 1000)  # 4.75 standard errors of 0.005.
    assert "holds" not in right.render()


def test_a_larger_false_alarm_sees_smaller_errors():
    slightly_off = Counter({1: 4200, 4: 800, 5: 5000})
    assert [compare(LAW, slightly_off, false_alarm=x).verdict for x in (1e-6, 0.01)] == ["consistent", "fails"]


@pytest.mark.parametrize("outcome", [99, 3, -1, "4.5"])
def test_one_impossible_outcome_fails(outcome):
    result = compare(LAW, RIGHT + Counter([outcome]))
    assert len(differing(result)) == 1
    assert "is impossible, and came in 1 of 10,001 runs" in result.render()


def test_a_drift_too_small_for_any_one_outcome_fails():
    uniform = dict.fromkeys(range(40), F(1, 40))
    result = compare(uniform, Counter({x: 120 if x < 20 else 80 for x in uniform}))
    assert all(row.agrees for row in result.rows)
    assert "at most 19" in differing(result)


def test_favouring_one_of_several_alike_agents_fails():
    law = Process(n=3, a=0, tau="1/4").limit("set")
    lopsided = [(1, 2) if len(outcome) == 2 else outcome for outcome in drawn(law)]
    result = compare(law, lopsided)
    assert all(row.agrees for row in result.rows)
    assert {"agent 2 infected", "{1, 3}"} <= set(differing(result))


@pytest.mark.parametrize("of", ["actions", "action-sum"])
@pytest.mark.parametrize("written", [float, "{:.5g}".format, "{:.4f}".format, "{:.2f}".format, "{:.7e}".format])
def test_actions_may_be_rounded(of, written):
    law = SMALL.after(4, of=of)
    samples = [tuple(written(float(a)) for a in x) if of == "actions" else written(float(x)) for x in drawn(law, 500)]
    assert compare(law, samples).verdict == "consistent"
    assert compare(SMALL.after(2, of=of), samples).verdict == "fails"


def test_an_enclosed_law_allows_all_that_its_bounds_do():
    law = {0: Enclosure("0.2", "0.4"), 1: Enclosure("0.6", "0.8")}
    verdicts = [compare(law, Counter({0: k, 1: 10**6 - k})).verdict for k in (190_000, 200_000, 400_000, 410_000)]
    assert verdicts == ["fails", "consistent", "consistent", "fails"]
    assert compare(law, Counter({0: 200_000, 1: 800_000})).unseen_error > F(1, 5)
    assert [compare(law, {0: p, 1: 0.7}).verdict for p in ("0.40", "0.41")] == ["consistent", "fails"]


def test_times_past_the_last_step_are_counted_together():
    law = SISGame("path:2", beta=0, delta="1/2", c1=0, c2=0).eradication(steps=2)
    result = compare(law, Counter({1: 500, 2: 250, 3: 150, 70: 99, float("inf"): 1}))
    assert [(row.outcome, row.count) for row in result.rows] == [(1, 500), (2, 250), ("any other", 250)]
    assert result.verdict == "consistent"
    assert differing(compare(law, [0])) == [0]
    assert compare(law, {1: 0.5}).verdict == "consistent"


def test_a_sampled_result_may_be_the_law_or_the_data():
    sampled = SMALL.simulate(2, samples=5000)
    assert compare(SMALL.after(2), sampled).samples == 5000
    assert compare(sampled, drawn(SMALL.after(2))).verdict == "consistent"
    assert compare(sampled, [2] * 1000).verdict == "fails"
    assert "sampled" in compare(sampled, [1]).notes[0]


THIRDS = {1: F(1, 3), 2: F(5, 8), 3: F(1, 24)}


@pytest.mark.parametrize(
    ("table", "wrong"),
    [
        ({1: "0.33", 2: "0.62", 3: "0.04"}, []),
        ({1: "0.333", 2: "0.63", 3: "4.2%"}, []),
        ({1: 1 / 3, 2: 0.625, 3: 1 - 1 / 3 - 0.625, 4: 0}, []),
        ({1: "1/3", 2: F(5, 8), 3: "<0.05"}, []),
        ({1: 0.3, 2: 0.6}, []),
        ({1: "0.33", 2: None, 3: "4.17e-2"}, []),
        ({1: "0.34", 2: "0.630", 3: "0.041"}, [1, 2, 3]),
        ({1: "333/1000", 2: "5/8", 3: "<0.04"}, [1, 3]),
        ({1: 0.33, 2: 0.62}, [3]),
        ({1: 0.33, 2: 1, 3: 0, 4: 0.01}, [2, 3, 4]),
        ({1: "0." + "3" * 25 + "4", 2: "5/8", 3: "1/24"}, [1]),
    ],
)
def test_a_printed_value_agrees_if_the_true_one_rounds_to_it(table, wrong):
    assert differing(compare(THIRDS, table)) == wrong


def test_a_printed_table_of_sets_must_give_each_member_of_a_class():
    law = Process(n=3, a=0, tau="1/4").limit("set")
    assert compare(law, dict(law)).unseen_error == 0
    assert differing(compare(law, {x: p for x, p in law.items() if x != (1, 3)})) == ["{1, 3}"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((LAW, []), "no sample"),
        ((LAW, 5), "data must be a file"),
        ((LAW, [1, "many"]), "a number, not 'many'"),
        ((LAW, [1, float("nan")]), "an outcome is missing"),
        ((LAW, dict(RIGHT)), "pass a Counter"),
        ((LAW, Counter({1: 0.4})), "a count must be a whole number"),
        ((LAW, Counter({1: 10**18, 4: 1})), "more than the limit"),
        ((LAW, {1: 0.4, "1": 0.4}), "two probabilities"),
        ((SMALL.nash(), [1]), "`nash` holds no one law"),
        ((SMALL.after(1, of="set"), [(0, 1)]), "unknown agent '0'"),
        (({"heads": 0.5, "tails": 0.5}, ["heads"]), "use assert_consistent"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        compare(*arguments)


def test_the_assertion_takes_any_outcomes():
    coin = {"heads": 0.5, "tails": 0.5}
    assert assert_consistent(["heads", "tails"] * 50, coin).samples == 100
    with pytest.raises(AssertionError, match=r"(?s)heads came in 100 of 100 runs.*differs"):
        assert_consistent(["heads"] * 100, coin)


@pytest.mark.parametrize(
    ("law", "data"),
    [
        (LAW, PRINTED_THEOREM),
        (LAW, {1: 0.4, 4: "8%", 5: "13/25"}),
        (SMALL.after(1, of="set"), [{1}, {1, 2, 3}]),
        (SMALL.after(1, of="actions"), [(1, 0.5, 0.5)]),
        ({0.5: 0.25, 2: 0.75}, [0.5, 2]),
    ],
)
def test_a_saved_comparison_stands_alone(law, data, tmp_path):
    path, result = tmp_path / "compared.json", compare(law, data)
    result.save(path)
    assert exactepi.load(path) == result
    assert repr(exactepi.load(path)) == repr(result)
    assert exactepi.check(path).verdicts == {str(path): "holds"}


@pytest.mark.parametrize(("saved", "edited"), [('["4", 480]', '["4", 800]'), ('"fails"', '"consistent"')])
def test_check_notices_an_edit(saved, edited, tmp_path):
    path = tmp_path / "compared.json"
    path.write_text(compare(LAW, PRINTED_THEOREM).render("json").replace(saved, edited))
    assert exactepi.check(path).verdicts == {str(path): "fails"}


def test_the_plot_shows_both():
    axes = compare(LAW, PRINTED_THEOREM).plot().axes[0]
    assert [bar.get_height() for bar in axes.patches] == [0.4, 0.08, 0.52]
    points = {line.get_label(): list(line.get_ydata()) for line in axes.lines}
    assert (points["frequency"], points["frequency, differs"]) == ([0.4], [0.048, 0.552])


def test_comparing_needs_no_hypothesis():
    blocked = "import sys; sys.modules['hypothesis'] = None"
    program = f"{blocked}; import exactepi.testing; exactepi.testing.assert_consistent([1], {{1: 1}})"
    subprocess.run([sys.executable, "-c", program], check=True)
