"""How many samples `find_counterexample` needs to catch each usual mistake, and whether it blames a right simulator."""

from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.faulty_simulators import EPOCHS, STEPS, game_simulator, process_simulator
from benchmarks.measuring import Row
from exactepi import Process, SISGame
from exactepi.testing import Counterexample, find_counterexample, games, processes

EXAMPLES, SEEDS, RIGHT_SEEDS = 50, 10, 1000
SAMPLES = (1, 3, 10, 30, 100, 300, 1000, 3000)
PROCESS_MISTAKES = (
    "ties decided in floats",
    "≥ for >",
    "infections cascade within an epoch",
    "one epoch too few",
    "the last agent never moves",
)
GAME_MISTAKES = ("updating in place", "healing before transmission")
PLAIN_MISTAKES = ("returns 1 in a fifth of its runs", "returns 99 in a tenth of its runs")

_laws: dict[str, object] = {}


def _truth(model: Process | SISGame) -> object:
    """The exact law. Many searches meet the same small cases, so each is solved once."""
    if (key := repr(model)) not in _laws:
        _laws[key] = model.after(EPOCHS if isinstance(model, Process) else STEPS)
    return _laws[key]


def _search(simulator: Callable[..., int], cases: Any, samples: int, examples: int, seed: int) -> Counterexample | None:
    return find_counterexample(simulator, _truth, cases, samples=samples, examples=examples, seed=seed, report=len)


def _samples_needed(mistake: str, simulator: Callable[..., int], cases: Any) -> Row:
    """The fewest samples with which every seed catches the mistake, and the simplest case that any seed showed."""
    for samples in SAMPLES:
        shown = []
        while len(shown) < SEEDS and (found := _search(simulator, cases, samples, EXAMPLES, len(shown))):
            shown.append(repr(found.case))
        if len(shown) == SEEDS:
            return Row(mistake, "caught", f"samples={samples}; {max(shown, key=shown.count)}", True)
    return Row(mistake, "caught", f"missed at samples={SAMPLES[-1]}", False)


def mistakes() -> Iterator[Row]:
    for mistake in PROCESS_MISTAKES:
        yield _samples_needed(mistake, process_simulator(mistake), processes(max_n=6))
    for mistake in GAME_MISTAKES:
        yield _samples_needed(mistake, game_simulator(mistake), games(max_n=4))


def small_search() -> Iterator[Row]:
    """The settings of the example in docs/testing.md: ten cases of 200 runs."""
    for mistake in PLAIN_MISTAKES:
        caught = sum(bool(_search(process_simulator(mistake), processes(max_n=3), 200, 10, s)) for s in range(SEEDS))
        yield Row(mistake, f"caught on {SEEDS} seeds", f"caught on {caught}", caught == SEEDS)
    blamed = sum(bool(_search(process_simulator(), processes(max_n=3), 200, 10, s)) for s in range(RIGHT_SEEDS))
    yield Row("a right simulator", f"passes on {RIGHT_SEEDS:,} seeds", f"blamed on {blamed}", blamed == 0)


BENCHMARKS = (mistakes, small_search)
