"""The command line as a user meets it: numbers, errors, budgets and exit statuses."""

import os
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
import sympy

import exactepi
from exactepi import Process

POINT = "-n 5 -a 0.35 --tau 0.255"
GAME = "--network star:4 --c1 0.4 --c2 0.25"


@pytest.mark.parametrize(
    "a",
    [
        "0.35",
        "7/20",
        "35%",
        "3.5e-1",
        " .35 ",
        0.35,
        F(7, 20),
        Decimal("0.35"),
        sympy.Rational(7, 20),
        sympy.Float(0.35),
        np.float32(0.35),
        np.float64(0.35),
    ],
)
def test_numbers_are_read_exactly(a):
    assert Process(n=np.int64(5), a=a, tau=1).a == F(7, 20)


def test_the_main_job(cli):
    run = cli(f"verify {POINT}")
    (line,) = (line for line in run.out.splitlines() if "theorem-7" in line and "P(4 infected)" in line)
    assert run.status == 0
    assert " ".join(line.split()).endswith("6/125 = 0.048 2/25 = 0.08 2/25 = 0.08 NO")
    assert cli(f"verify {POINT} --as-published").status == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("verify -n 5 -a 1.5 --tau 0.3", "a must be in [0, 1], not '1.5'"),
        ("verify -n 5 -a -0.1 --tau 0.3", "'-0.1'"),
        ("verify -n 5 -a 0.5 --tau 0", "tau must be in (0, 1]"),
        ("verify -n 5 -a 1/0 --tau 0.3", "'1/0'"),
        ("verify -n 5 -a nan --tau 0.3", "'nan'"),
        ("verify -n 5 -a 0.5 --tau 1e-999999999", "tau needs more than"),
        ("verify -n 5 -a __import__('os') --tau 1", "must be a number"),
        ("verify -n 1 -a 0 --tau 1", "n must be a whole number from 2"),
        ("verify -n 2.5 -a 0 --tau 1", "'2.5'"),
        ("verify -n 1e12 -a 0 --tau 1", "'1e12'"),
        ("verify -n 5 --tau 1", "-a"),
        ("verify -n 5 -a 1", "--tau"),
        ("verify -a 1 --tau 1", "-n"),
        (f"verify {POINT} --network star:5", "not both"),
        (f"verify {POINT} --infected 9", "unknown agent '9'"),
        (f"verify {POINT} --recovery 0", "recovery"),
        (f"verify {POINT} --timeout 0", "timeout"),
        (f"verify {POINT} --digits 0", "digits"),
        (f"verify {POINT} --format yaml", "'yaml'"),
        (f"verify {POINT} -o none/x.json", "no folder"),
        (f"verify {POINT} -o x.xlsx", "'.xlsx'"),
        (f"verify {POINT} --plot x.gif", "'x.gif'"),
        (f"verify {POINT} --columns a,b", "no --network"),
        (f"limit {POINT} --of colour", "'colour'"),
        ("limit -n 3 -a 1/2 --tau 0.3 --method theorem", "no theorem"),
        (f"after {POINT}", "--epochs"),
        (f"after {POINT} --epochs -1", "'-1'"),
        (f"trace {POINT} --order 2,7", "unknown agent '7'"),
        ("nash --network florentine --tau 1 --infected medici", "did you mean 'Medici'"),
        ("thresholds -n 5", "a is missing"),
        ("table -n 100000 -a 0", "'100000'"),
        ("network missing.csv", "neither a file nor"),
        ("limit --network scale-free:2000000 -a 0 --tau 1", "100,000"),
        ("network star:x", "'x'"),
        ("network bipartite:9999,9999", "limit"),
        (f"sis eradication {GAME} --delta 0.2", "--beta"),
        (f"sis eradication {GAME} --beta 0.2 --delta 0", "delta must be in (0, 1]"),
        (f"sis equilibrium {GAME} --c0 0", "c0 must be greater than 0"),
        (f"sis equilibrium {GAME} --undecided coin", "'coin'"),
        ("sis bounds --power-law 2 --beta 1 --delta 1", "-n"),
        (f"sis simulate {GAME} --beta 1 --delta 1 --steps 5 --initial 2", "'2'"),
        (f"simulate {POINT} --epochs 3 --samples 0", "samples"),
        (f"simulate {POINT} --epochs 3 --jobs 0", "jobs"),
        ("sweep -n 3 -a 0 --tau 0:1:1e-9", "limit"),
        ("sweep -n 3 -a 0 --tau 1:0:0.1", "never gets"),
        ("sweep -n 3 -a 0 --tau 0.1:0.5", "needs a step, as in 0.1:0.5:0.1"),
        ("sweep -n 3 -a 0 --tau 0.1:1.5", "needs a step"),
        ("sweep trace -n 3 -a 0 --tau 1", "'trace'"),
        ("sweep -n 3 -a 2 --tau 0.5,1", "a must be"),
        ("reproduce figure-99 --out out", "'figure-99'"),
        ("reproduce", "--out"),
        ("limit -n 3:8 -a 1/2 --tau 0.3", "`exactepi sweep limit -n 3:8"),
        (f"sis eradication {GAME} --delta 0.2 --beta 0.1,0.2,0.3", "`exactepi sis sweep eradication --beta 0.1,0.2"),
        (f"verify {POINT} --table law --format json", "JSON holds the whole result"),
        (f"verify {POINT} --table lore", "it has verdicts"),
        ("sweep limit -n 3,4 -a 0,1 --tau 1 --curves a", "no --plot"),
    ],
)
def test_bad_input_exits_2_naming_the_cause(cli, tmp_path, line, cause):
    run = cli(line)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
    assert run.err.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_out_of_time_exits_3_with_valid_bounds(cli):
    run = cli("after -n 300 -a 0 --tau 1e-3 --epochs 1000000 --timeout 0.3 --format json")
    assert run.status == 3
    assert "out of time" in run.err
    assert "try" in run.err
    assert len(run.result["law"]) > 1
    assert all(
        F(row["probability"]["lower"]) <= F(1, 300) <= F(row["probability"]["upper"]) for row in run.result["law"]
    )


def test_out_of_memory_exits_3_and_says_what_to_try():
    line = [
        sys.executable,
        "-m",
        "exactepi",
        *["after", "--network", "karate", "-a", "0.5", "--tau", "0.3", "--epochs", "30", "--of", "actions"],
    ]
    done = subprocess.run(line, capture_output=True, text=True, env={**os.environ, "EXACTEPI_MEMORY_GIB": "0.02"})
    assert done.returncode == 3
    assert "out of memory" in done.stderr
    assert "simulate" in done.stderr


def test_a_listing_too_long_is_refused(cli):
    run = cli("limit -n 60 -a 0 --tau 0.01 --of set --expand")
    assert run.status == 3
    assert "--of size" in run.err


def test_every_public_name_resolves():
    assert all(getattr(exactepi, name).__name__ == name for name in exactepi.__all__)


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
@pytest.mark.parametrize("line", [f"simulate {POINT} --epochs 5", f"sis bounds {GAME} --beta 0.2 --delta 0.2"])
def test_a_small_address_space_gives_a_message(line):
    script = f'ulimit -v 250000; exec "$0" -m exactepi {line}'
    done = subprocess.run(["sh", "-c", script, sys.executable], capture_output=True, text=True, timeout=60)
    assert done.returncode == 3
    assert done.stderr.startswith("stopped: ")
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize("line", ["network", "sis equilibrium --c1 0 --c2 0 --network"])
def test_the_timeout_is_heeded_while_a_network_is_built(cli, line):
    run = cli(line, "scale-free:2000000", "--timeout", "0.1")
    assert run.status == 3
    assert "out of time" in run.err


def test_under_windows_1252_redirected_csv_is_utf_8_and_text_is_spelt_out(cli, tmp_path):
    (tmp_path / "n.csv").write_text("Zoë,Łukasz\nŁukasz,中\n中,Zoë\n", encoding="utf-8")
    line = "after --network n.csv -a 0.5 --tau 0.1 --epochs 2 --of set"
    command = [sys.executable, "-m", "exactepi", *line.split(), "--format"]
    windows = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    table, text = (subprocess.check_output([*command, form], env=windows) for form in ("csv", "text"))
    assert cli(line, "-o", "law.csv").status == 0
    assert table == (tmp_path / "law.csv").read_bytes()
    assert "Zoë" in text.decode("cp1252")
    assert b"~ 0." in text
