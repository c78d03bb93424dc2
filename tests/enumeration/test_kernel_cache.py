"""Numba's cache, with a small package of kernels that is edited and damaged between imports."""

import importlib
import sys

import pytest

from enumeration import budget, kernel_cache
from exactepi.running import work

OUTER = """
from enumeration.compiled import kernel
from toy.inner import OFFSET, inner

@kernel
def outer(x):
    return inner(x) + OFFSET
"""
INNER = """
from enumeration.compiled import kernel

OFFSET = {offset}

@kernel
def inner(x):
    return {factor} * x
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Imports the package afresh, and gives outer(1), and whether that came from the cache."""
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy/outer.py").write_text(OUTER)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")

    def run(factor, offset):
        (tmp_path / "toy/inner.py").write_text(INNER.format(factor=factor, offset=offset))
        outer = importlib.import_module("toy.outer").outer
        answer = outer(1), bool(outer.stats.cache_hits)
        for name in "toy", "toy.inner", "toy.outer":
            del sys.modules[name]
        return answer

    return run


def test_a_kernel_is_compiled_again_when_what_it_uses_is_edited(run):
    assert [run(2, 10), run(2, 10), run(3, 10), run(3, 20)] == [(12, False), (12, True), (13, False), (23, False)]


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_an_empty_file_in_the_cache_is_replaced(run, tmp_path, pattern):
    run(2, 10)
    for path in tmp_path.rglob(pattern):
        path.write_bytes(b"")
    assert [run(2, 10), run(2, 10)] == [(12, False), (12, True)]


def test_only_the_cache_is_lost_if_numba_drops_its_class(run, monkeypatch):
    monkeypatch.delattr("numba.core.caching.FunctionCache")
    monkeypatch.setattr(kernel_cache, "_mended_cache", kernel_cache._mended_cache.__wrapped__)
    assert [run(2, 10), run(2, 10)] == [(12, False), (12, False)]


def test_nothing_stale_is_loaded_if_numba_no_longer_asks_for_our_key(run, monkeypatch):
    monkeypatch.delattr(kernel_cache._mended_cache(), "_index_key")
    assert [run(2, 10), run(3, 10)] == [(12, False), (13, False)]


def test_compiling_is_announced_once_and_stops_the_clock(run, monkeypatch):
    heard, steps = [], []
    monkeypatch.setattr(budget.clock, "pause", lambda: steps.append("pause"))
    monkeypatch.setattr(budget.clock, "resume", lambda: steps.append("resume"))
    for _ in "compiled", "loaded":
        with work.hear_of_compiling(heard.append):
            run(2, 10)
    assert heard == [budget.COMPILING]
    assert steps == ["pause", "pause", "resume", "resume"]
