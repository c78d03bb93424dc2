"""Rankings, as whole commands."""

from collections.abc import Iterator

from benchmarks.measuring import Row, command, within

GAME = "--beta 0.2 --delta 0.2 --c1 0.24 --c2 0.3 --set beta=0"


def vaccination() -> Iterator[Row]:
    """The best two of 16 people, on a network with no symmetry to speak of."""
    command(f"sis rank --network scale-free:12,2 {GAME} --infected all")  # To compile.
    for start in "all", "16":
        run = command(f"sis rank --network scale-free:16,2 --seed 1 {GAME} --infected {start} --people 2")
        best = run.result["best"]
        verdict = f", {len(best)} best, {'proved' if run.result['tied'] else 'not told apart'}"
        yield within(f"The best two of 16 people to vaccinate, with {start} sick at first", run.seconds, 60, verdict)


BENCHMARKS = (vaccination,)
