"""Many cores, and a local cluster that these tests start and break."""

import logging
import os
import signal
import threading
import time

import dask
import pytest
from distributed import LocalCluster

import exactepi
from enumeration.budget import COMPILER_LOG, COMPILING, Budget
from enumeration.machine import total_memory
from exactepi import SISGame, sweep
from exactepi.batch.journal import Journal
from exactepi.running import work
from exactepi.running.workers import Workers

GRID = {"tau": "0.3,0.6"}
LOCAL = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "worker_dashboard_address": "127.0.0.1:0",
    "silence_logs": 50,
}


def test_a_task_that_kills_its_worker_loses_only_itself():
    def task(k):
        return os.kill(os.getpid(), signal.SIGKILL) if k == 2 else k * k

    values = dict(Workers(jobs=2).each(task, [(k,) for k in range(6)], Budget()))
    assert "died" in str(values.pop(2))
    assert values == {0: 0, 1: 1, 3: 9, 4: 16, 5: 25}


def test_workers_share_the_memory_and_say_once_that_they_compile(monkeypatch):
    def task():
        logging.getLogger(COMPILER_LOG).info("as a kernel would")
        return work.memory_limit()

    monkeypatch.delenv(work.MEMORY_VARIABLE, raising=False)
    heard = []
    with work.hear_of_compiling(heard.append):
        limits = Workers(jobs=2).all(task, [(), ()], Budget())
    assert limits == [work.default_memory(total_memory(), 2)] * 2
    assert heard == [COMPILING]


@pytest.mark.thorough  # It starts three processes that each load Dask.
def test_a_cluster_gives_the_same_bytes_although_a_worker_is_killed(tmp_path):
    arguments = {"command": "limit", "grid": {"a": "0.05:0.95:0.05", "tau": "0.1:0.9:0.1"}, "n": 4}
    game, journal, killed = SISGame("star:5", beta="0.3", delta="0.2", c1=0, c2="0.2"), tmp_path / "journal", []
    with LocalCluster(n_workers=2, threads_per_worker=1, local_directory=tmp_path, **LOCAL) as cluster:

        def kill_midway():
            while not journal.exists() or journal.read_text().count("\n") < 10:
                time.sleep(0.005)
            os.kill(cluster.workers[0].pid, signal.SIGKILL)
            killed.append(journal.read_text().count("\n"))

        threading.Thread(target=kill_midway, daemon=True).start()
        spread = sweep(**arguments, scheduler=cluster.scheduler_address, journal=journal)
        sampled = game.simulate(10, samples=200, scheduler=cluster.scheduler_address)
    assert killed[0] < len(spread.rows)
    assert spread == sweep(**arguments)
    assert sampled == game.simulate(10, samples=200)


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    import socket

    monkeypatch.setattr("exactepi.running.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved, pytest.raises(exactepi.InputError, match="no Dask scheduler"):
        reserved.bind(("127.0.0.1", 0))  # Ours, and not listening.
        sweep("limit", GRID, n=3, a=0, scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


@pytest.fixture
def cluster(tmp_path):
    """In this process, so that it starts at once."""
    impatient = dask.config.set({"distributed.comm.timeouts.connect": "0.5s"})
    with (
        impatient,
        LocalCluster(
            n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", local_directory=tmp_path, **LOCAL
        ) as cluster,
    ):
        yield cluster


def test_a_worker_with_another_version_is_not_believed(cli, cluster, monkeypatch):
    monkeypatch.setattr(exactepi, "__version__", "0.1.0")  # What the worker finds.
    for line in "sweep limit -n 3 -a 0 --tau 0.3,0.4", "simulate -n 3 -a 0 --tau 0.3 --epochs 2":
        run = cli(line, "--scheduler", cluster.scheduler_address)
        assert (run.status, run.out) == (2, "")
        assert "exactepi is 0.1.0 on a Dask worker" in run.err


@pytest.mark.parametrize(("part", "cause"), [("scheduler", "stopped answering"), ("worker", "lost all its workers")])
def test_a_sweep_on_a_cluster_that_dies_says_so_and_keeps_its_cells(cli, cluster, monkeypatch, part, cause):
    monkeypatch.setattr("exactepi.running.cluster.LOST_SECONDS", 1)
    victim, real, kept = cluster.scheduler if part == "scheduler" else cluster.workers[0], Journal.add, []

    def add(journal, key, record):
        real(journal, key, record)
        kept.append(key)
        if len(kept) == 3:
            cluster.sync(victim.close)

    line = "sweep thresholds -n 3:42 -a 0 --tau 0.3 -o grid.json"
    with monkeypatch.context() as patch:
        patch.setattr(Journal, "add", add)
        run = cli(line, "--scheduler", cluster.scheduler_address)
    assert run.status == 3
    assert cause in run.err
    assert "Traceback" not in run.err
    assert 3 <= len(kept) == sum(not cell.error for cell in exactepi.load("grid.json").rows) < 40
    assert "resuming" in cli(line).err
    assert not any(cell.error for cell in exactepi.load("grid.json").rows)


def test_a_sweep_is_the_same_on_a_cluster(cluster):
    assert sweep("limit", GRID, n=4, a=0, scheduler=cluster.scheduler_address) == sweep("limit", GRID, n=4, a=0)


def test_a_sampled_limit_is_the_same_on_a_cluster(cluster):
    process, options = exactepi.Process("path:4", a="0.2", tau="0.1"), {"method": "sample", "samples": 20}
    assert process.limit(**options, scheduler=cluster.scheduler_address) == process.limit(**options)


def test_the_default_memory_on_a_cluster_follows_the_workers_limit(cluster, monkeypatch):
    monkeypatch.delenv(work.MEMORY_VARIABLE, raising=False)
    monkeypatch.setattr(cluster.workers[0].memory_manager, "memory_limit", 1000 * work.GIB)
    assert Workers(scheduler=cluster.scheduler_address).all(work.memory_limit, [()], Budget()) == [500 * work.GIB]
