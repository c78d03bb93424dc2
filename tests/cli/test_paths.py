"""No output replaces an input, by whatever path."""

import os
from pathlib import Path

import pytest

import exactepi

EDGES = "a,b\nb,c\n"
POINT = "-a 0 --tau 0.3"


@pytest.mark.parametrize(
    "line",
    [
        f"limit --network n.csv {POINT} -o n.csv",
        f"limit --network n.csv {POINT} -o folder/../n.csv",
        f"limit --network n.csv {POINT} -o soft.csv",
        f"limit --network soft.csv {POINT} -o hard.csv",
        f"limit --network n.csv {POINT} --plot soft.svg",
        f"limit --network n.csv {POINT} --certificate n.csv",
        f"limit -n 3 --agents n.csv {POINT} -o n.csv",
        f"verify -n 3 {POINT} --claim other.toml --claim n.csv -o n.csv",
        f"sweep limit --network grid.csv.partial {POINT},0.4 -o grid.csv",
        "sis export --network n.csv --c1 0 --c2 0 --format nfg -o n.csv",
        "network n.csv -o n.csv",
        "check n.csv -o n.csv",
    ],
)
def test_an_output_that_is_an_input_is_refused(cli, line):
    Path("n.csv").write_text(EDGES)
    os.mkdir("folder")
    os.link("n.csv", "hard.csv")
    for name in "soft.csv", "soft.svg", "grid.csv.partial":
        os.symlink("n.csv", name)
    run = cli(line)
    assert run.status == 2
    assert "would overwrite" in run.err
    assert Path("n.csv").read_text() == EDGES


def test_two_outputs_need_two_names(cli):
    run = cli(f"limit -n 3 {POINT} -o law.json --certificate ./law.json")
    assert run.status == 2
    assert "both write" in run.err
    assert not os.listdir()


def test_a_file_that_is_no_journal_is_not_written_to(tmp_path):
    (path := tmp_path / "n.csv").write_text(EDGES)
    with pytest.raises(exactepi.InputError, match="holds something else"):
        exactepi.sweep("limit", {"tau": [0.3]}, network=path, a=0, journal=path)
    assert path.read_text() == EDGES
