"""Mutation testing of the trusted core: break a file in one small way, and see that its tests notice.

    python tests/mutation/run.py [FILE ...] [--count 20] [--seed 0] [--lines 12,40]

guards.toml lists the trusted files, the tests that guard each, and the mutants known to be harmless. The work is done
on a scratch copy, on POSIX systems only. The exit status is 1 if any other mutant survives.
"""

import argparse
import importlib
import json
import math
import os
import random
import resource
import shutil
import signal
import sys
import tempfile
import time
import tomllib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from mutants import mutants

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
# Loaded once, and inherited by the process of each mutant.
LIBRARIES = ("flint", "gmpy2", "networkx", "numba", "numpy", "scipy.sparse", "sympy", "z3")
MEMORY = 6 * 2**30
PATIENCE = 3  # A test that takes this many times its usual CPU time, and some more, is taken to loop.


@dataclass
class Trial:
    """A plugin for one run of pytest. It puts the tests that caught most first, and then the quickest."""

    seconds: dict[str, float]
    catches: Counter[str]
    log: Path

    def pytest_configure(self) -> None:
        settings.register_profile("mutation", settings(), max_examples=60, phases=[Phase.explicit, Phase.generate])
        settings.load_profile("mutation")

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items.sort(key=lambda item: (self.seconds.get(item.nodeid, 0) + 0.05) / (1 + 3 * self.catches[item.nodeid]))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item):
        start = time.process_time()
        self._record(item.nodeid, 0)
        if self.seconds:  # The signal's default action ends the process, even inside compiled code.
            spare = 1 + 1.5 * max(self.seconds.values())  # Whichever test comes first pays for compiling kernels.
            signal.setitimer(signal.ITIMER_PROF, PATIENCE * self.seconds.get(item.nodeid, 0) + spare)
        result = yield
        self._record(item.nodeid, time.process_time() - start)
        return result

    def _record(self, test: str, seconds: float) -> None:
        with self.log.open("a") as log:
            print(json.dumps([test, seconds]), file=log)

    def run(self, tests: list[str]) -> tuple[int, dict[str, float]]:
        """In a child process. Gives its exit code, and the CPU time of each test that it began, in order."""
        self.log.write_text("")
        if not (child := os.fork()):
            try:
                with self.log.with_suffix(".out").open("w") as output:
                    os.dup2(output.fileno(), 1)
                    os.dup2(output.fileno(), 2)
                resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
                sys.dont_write_bytecode = bool(self.seconds)  # Two mutants can have one size and one time stamp.
                if self.seconds:
                    signal.setitimer(signal.ITIMER_PROF, 10 * PATIENCE)
                status = pytest.main(
                    ["-x", "-n0", "--tb=no", "--disable-warnings", "-p", "no:cacheprovider", *tests], plugins=[self]
                )
                sys.stdout.flush()
                os._exit(status)
            finally:
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return status, dict(map(json.loads, self.log.read_text().splitlines()))


def examine(name: str, guard: dict, options: argparse.Namespace, trials: dict[tuple, Trial]) -> Counter[str]:
    """Try a sample of one file's mutants, in the current folder."""
    path, tests = Path(name), guard["tests"]
    if tuple(tests) not in trials:
        trial = trials[tuple(tests)] = Trial({}, Counter(), Path("trial.log").resolve())
        status, trial.seconds = trial.run(tests)
        if status:
            sys.exit(f"the tests of {name} fail with no mutant:\n{trial.log.with_suffix('.out').read_text()}")
    trial, source = trials[tuple(tests)], path.read_text(encoding="utf-8")
    chosen = [m for m in mutants(source) if not options.lines or str(m.line) in options.lines.split(",")]
    random.Random(f"{options.seed} {name}").shuffle(chosen)
    verdicts: Counter[str] = Counter()
    for mutant in chosen[: options.count]:
        if mutant.text in guard.get("harmless", {}):
            verdicts["harmless"] += 1
            continue
        path.write_text(mutant.source, encoding="utf-8")
        status, begun = trial.run(tests)
        if status:
            trial.catches.update(list(begun)[-1:])
            verdicts["timed out" if status == -signal.SIGPROF else "caught"] += 1
        else:
            verdicts["survived"] += 1
            print(f"{name}:{mutant.line}: survived: {mutant.text}", flush=True)
    path.write_text(source, encoding="utf-8")
    print(f"{name}: {summary(verdicts)}, of {len(chosen)} possible", flush=True)
    return verdicts


def summary(verdicts: Counter[str]) -> str:
    return f"{verdicts.total()} mutants ({', '.join(f'{count} {word}' for word, count in sorted(verdicts.items()))})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", help="any part of the path of a trusted file; by default all of them")
    parser.add_argument("--count", type=int, default=20, help="mutants of each file")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--lines", help="mutate only these lines, as to try a survivor again")
    options = parser.parse_args()
    guards = tomllib.loads((HERE / "guards.toml").read_text(encoding="utf-8"))
    names = [name for name in guards if any(part in name for part in options.files or [""])]
    if not names:
        parser.error(f"guards.toml has no file like {' or '.join(options.files)}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Threads do not survive a fork.
    for library in LIBRARIES:
        importlib.import_module(library)
    with tempfile.TemporaryDirectory() as scratch:
        for folder in "enumeration", "exactepi", "tests":
            shutil.copytree(ROOT / folder, Path(scratch, folder), ignore=shutil.ignore_patterns("*.nb[ic]"))
        shutil.copy(ROOT / "pyproject.toml", scratch)
        os.chdir(scratch)
        sys.path.insert(0, scratch)
        os.environ["PYTHONPATH"] = scratch
        trials: dict[tuple, Trial] = {}
        total = sum((examine(name, guards[name], options, trials) for name in names), Counter())
        os.chdir(ROOT)
    print(f"In all: {summary(total)}, in {math.ceil(sum(os.times()[:4]))} s of CPU time")
    return 1 if total["survived"] else 0


if __name__ == "__main__":
    sys.exit(main())
