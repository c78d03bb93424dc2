"""Exit statuses when a stream is closed or full, and when Ctrl-C is pressed."""

import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from exactepi.batch import commands

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full, a terminal and POSIX signals")

PROGRAM = [sys.executable, "-m", "exactepi"]
QUICK = "trace -n 3 -a 0 --tau 0.3 --order 2"
PATIENCE = 120  # Seconds. It only keeps a broken program from blocking the tests for ever.


def shell(line):
    script = f'exec "$0" -m exactepi {line}'
    return subprocess.run(["sh", "-c", script, sys.executable], capture_output=True, text=True, timeout=PATIENCE)


def test_a_failed_claim_exits_with_1_although_nobody_reads_either_stream():
    reading, writing = os.pipe()
    os.close(reading)
    line = "verify -n 2 -a 1 --tau 0.3 --as-published"
    assert subprocess.run([*PROGRAM, *line.split()], stdout=writing, stderr=writing, timeout=PATIENCE).returncode == 1
    os.close(writing)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{QUICK} > /dev/full", "No space left"),
        (f"{QUICK} --format csv > /dev/full", "No space left"),
        (f"{QUICK} >&-", "standard output is closed"),
        ("limit --help > /dev/full", "No space left"),
        ("--version >&-", "standard output is closed"),
    ],
)
def test_output_that_cannot_be_written_is_one_line_and_status_2(line, cause):
    done = shell(line)
    assert done.returncode == 2
    assert cause in done.stderr
    assert done.stderr.count("\n") == 1


def test_closed_streams_do_not_matter_with_a_file_to_write(tmp_path):
    assert shell(f"{QUICK} -o {tmp_path / 'run.json'} >&- 2>&-").returncode == 0
    assert (tmp_path / "run.json").exists()


@pytest.mark.parametrize("line", ["trace -n 1 2> /dev/full", "trace --colour 2> /dev/full"])
def test_an_error_keeps_its_status_when_it_cannot_be_shown(line):
    assert shell(line).returncode == 2


def test_a_journal_on_a_full_disk_is_named(cli, monkeypatch):
    from exactepi.batch import journal

    monkeypatch.setattr(journal, "open", lambda *_, **__: Path("/dev/full").open("w"), raising=False)  # noqa: SIM115
    run = cli("sweep limit -n 3 -a 0 --tau 0.5,1 -o grid.csv")
    assert run.status == 2
    assert "cannot write the journal" in run.err


@pytest.mark.parametrize(
    ("error", "status", "said"),
    [
        (FileNotFoundError(2, "No usable temporary directory found"), 2, "error: No usable temporary directory"),
        (ZeroDivisionError(), 70, "a fault in exactepi"),
    ],
)
def test_no_other_failure_has_the_status_of_a_failed_claim(cli, monkeypatch, error, status, said):
    def fail(*_):
        raise error

    monkeypatch.setattr(commands, "run", fail)
    run = cli(QUICK)
    assert run.status == status
    assert said in run.err


# Ctrl-C arrives as a module is looked for, and like a compiled library the importer turns it into another error.
CTRL_C_AT_IMPORT = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
module = sys.argv.pop(1)
class Press:
    def find_spec(self, name, *_):
        if name == module:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError(name) from None
sys.meta_path.insert(0, Press())
from exactepi.cli.app import main
main()
"""


@pytest.mark.parametrize("module", ["click", "exactepi.cli.running", "exactepi.process.model"])
def test_ctrl_c_during_start_up_exits_with_130(module):
    line = [sys.executable, "-c", CTRL_C_AT_IMPORT, module, *QUICK.split()]
    done = subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 130
    assert "Traceback" not in done.stderr


def read_until(terminal, word):
    seen, deadline = b"", time.monotonic() + PATIENCE
    while word not in seen:
        assert select.select([terminal], [], [], max(0, deadline - time.monotonic()))[0], seen
        more = os.read(terminal, 4096)
        assert more, seen
        seen += more
    return seen


@pytest.mark.parametrize("line", ["limit --network karate", "extinction -n 5 --recovery 5"])
def test_a_terminal_shows_the_width_and_ctrl_c_prints_the_bounds_so_far(tmp_path, line):
    ours, theirs = os.openpty()
    words = [*PROGRAM, *line.split(), "-a", "0.2", "--tau", "0.1", "-o", "law.json"]
    environment = {**os.environ, "TERM": "xterm"}
    child = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=theirs, cwd=tmp_path, env=environment, text=True)
    os.close(theirs)
    try:
        seen = read_until(ours, b"undecided")
        child.send_signal(signal.SIGINT)
        seen += read_until(ours, b"interrupted")
        assert "(proved)" in child.communicate(timeout=PATIENCE)[0]
    finally:
        child.kill()
        os.close(ours)
    assert child.returncode == 130
    assert b"Traceback" not in seen
    assert not list(tmp_path.iterdir())
