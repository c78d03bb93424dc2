"""`rank`: read what is asked, and put the sets in order."""

import math
import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations

from exactepi.batch import cells, commands
from exactepi.batch.answers import Batch, shared_notes
from exactepi.batch.commands import Arguments
from exactepi.batch.journal import open_journal
from exactepi.batch.quantities import read_quantities
from exactepi.batch.ranking import methods, proved, sampled
from exactepi.batch.ranking.interventions import NOBODY, Intervention, People, read_intervention
from exactepi.batch.ranking.symmetry import representatives
from exactepi.batch.ranking.trials import Experiment, Standings
from exactepi.catalogue.commands import repeated_by
from exactepi.catalogue.descriptions import Command
from exactepi.networks import graphs
from exactepi.output.tables import label_set
from exactepi.results.ranking import Choice, Ranking
from exactepi.running import work
from exactepi.running.workers import read_workers
from exactepi.values.errors import BudgetError, InputError, quote
from exactepi.values.labels import named
from exactepi.values.numbers import Numeric, fraction_text, whole
from exactepi.values.quantities import Estimate

MAX_SETS = 20_000
COUNTED_DIGITS = 18  # A refusal gives the number of sets in full up to this length.
RUNS = 2_000  # Fewer than elsewhere, since common random numbers make the differences sharp.


def rank(
    command: str = "limit",
    *,
    set: str | Mapping[str, Numeric] | None = None,
    first_case: bool = False,
    people: Numeric = 1,
    by: str | None = None,
    samples: Numeric = RUNS,
    seed: Numeric = 0,
    jobs: Numeric = 1,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    **arguments: object,
) -> Ranking:
    """Give the same change to each person, or each set of people, and order the results, least first.

    Parameters
    ----------
    command
        What to compute for each set, by its name on the command line, such as "limit" or "sis burden".
    set
        The values that the chosen get, as in ``{"beta": 0}`` or "beta=0,c1=0".
    first_case
        In place of `set`: the chosen are those infected at the start.
    people
        How many are chosen.
    by
        The quantity, by name or as a formula such as "P(n)" or "-welfare". By default "mean" or "expected_time".
    samples
        The random runs for each set, if it comes to estimates. ``method="sample"`` asks for those at once.
    seed
        Of those runs.
    jobs
        Processes to use on this machine.
    scheduler
        The address of a Dask cluster to use instead.
    journal
        A file to which finished calls are appended. Those found there are not made again.
    **arguments
        The other arguments of the model and the call. A ``timeout`` is for each call.

    Returns
    -------
    Ranking
        A row for each set. Its ``best`` lists every set that is not proved worse than another.

    Examples
    --------
    >>> import exactepi
    >>> game = {"network": "path:4", "beta": "0.4", "delta": "0.2", "c1": 0, "c2": 0}
    >>> ranking = exactepi.rank("sis eradication", set={"beta": 0}, **game)
    >>> ranking.best, ranking.rows[0].value
    (((2,),), Fraction(5, 1))
    """
    ranked = commands.read_command(command, repeated_by("rank"), "the command to rank")
    assert ranked.ranked is not None
    fixed = cells.portable(ranked, arguments)
    methods.check_arguments(ranked, fixed)
    if fixed.get("of") in ("set", "actions"):
        raise InputError(f"a ranking needs numbers that do not depend on labels, and --of {fixed['of']} gives none")
    intervention = read_intervention(ranked, fixed, set, first_case)
    quantity = _read_quantity(ranked, by or ranked.ranked.by)
    size = whole(people, "people", 1, intervention.network.nodes)
    runs = work.read_sampling(_whole_batches(samples), seed)
    workers = read_workers(jobs, scheduler)

    sets = _all_sets(intervention.network.nodes, size)
    stand_in = representatives(sets, intervention.network, intervention.traits, ranked.own_model.uses_weights)
    with open_journal(journal) as log:
        experiment = Experiment(ranked, fixed, intervention, quantity, Batch(workers, log, keeps_laws=True))
        standings, method = methods.standings(experiment, list(dict.fromkeys(stand_in.values())), runs)

    values = {name: fraction_text(value) for name, value in intervention.values.items()}
    change = {"set": values} if values else {"first_case": True}
    start = {"infected": [str(label) for label in intervention.infected]} if "initial" not in fixed else {}
    given = {"command": ranked.name, **change, "people": size, "by": quantity, **fixed, **start, **method}
    return _ranking(ranked, given, intervention, stand_in, standings)


def _read_quantity(command: Command, by: str) -> str:
    quantities = read_quantities(command, str(by))
    if len(quantities) != 1:
        raise InputError(f"--by takes one quantity, not {quote(by)}")
    return quantities[0]


def _whole_batches(samples: Numeric) -> int:
    """The number of runs, raised to fill the last batch."""
    runs = whole(samples, "samples", sampled.BATCHES, work.MAX_SAMPLES)
    return math.ceil(Fraction(runs, sampled.BATCHES)) * sampled.BATCHES


def _all_sets(n: int, size: int) -> list[People]:
    count = 1
    for k in range(min(size, n - size)):  # The whole binomial coefficient of a large network would take long.
        count = count * (n - k) // (k + 1)
        if count > 10**COUNTED_DIGITS:
            raise InputError(
                f"there are over 10^{COUNTED_DIGITS} sets of {size:,} among {n:,}, and the limit is {MAX_SETS:,}"
            )
    if count > MAX_SETS:
        raise InputError(f"there are {count:,} sets of {size:,} among {n:,}, and the limit is {MAX_SETS:,}")
    return list(combinations(range(n), size))


def _ranking(
    command: Command, given: Arguments, intervention: Intervention, stand_in: Mapping[People, People], found: Standings
) -> Ranking:
    if all(trial.value is None for trial in found.trials.values()):
        first = found.trials[NOBODY]
        raise (InputError if first.too_rough else BudgetError)(first.error)
    best = frozenset(found.best)
    ordered = sorted(stand_in, key=lambda people: (stand_in[people] not in best, _middle(found, stand_in[people])))
    labels, degrees = intervention.network.labels, graphs.degrees(intervention.network)
    rows = [
        Choice(
            people=named(labels, people),
            value=found.trials[stand_in[people]].value,
            change=found.changes[stand_in[people]],
            contacts=sum(degrees[i] for i in people),
        )
        for people in ordered
    ]
    notes = [trial.notes for trial in found.trials.values() if trial.value is not None]
    return Ranking(
        command=command.own_model.command_name("rank"),
        input=given,
        rows=tuple(rows),
        baseline=found.trials[NOBODY].value,
        best=tuple(row.people for people, row in zip(ordered, rows, strict=True) if stand_in[people] in best),
        tied=found.tied,
        notes=(*shared_notes(notes), *found.notes),
        shortfall=_shortfall(found, labels),
    )


def _middle(found: Standings, people: People) -> Fraction | float:
    """A key that orders the rows. It decides nothing."""
    value = found.trials[people].value
    lower, upper = proved.ends(value)
    if upper == math.inf:
        return upper
    return value.value if isinstance(value, Estimate) else (lower + upper) / 2


def _shortfall(found: Standings, labels: Sequence[object]) -> str | None:
    """Why the best could not be told apart, if a budget is to blame. A set that lost needs no narrower bounds."""
    undecided = [people for people in found.best if len(found.best) > 1 and found.trials[people].error]
    missing = [people for people, trial in found.trials.items() if trial.value is None]
    for people in undecided + missing:
        who = label_set(labels[i] for i in people) if people else "doing nothing"
        return f"for {who}: {found.trials[people].error}"
    return None
