"""The papers' tables and figures, recomputed, with a report made from the computed values."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from exactepi.output import figures, latex
from exactepi.output.atomic import check_writable, write_text
from exactepi.output.plain_text import markdown_table
from exactepi.output.spreadsheet import comma_separated
from exactepi.papers import (
    eksin_maps,
    eksin_star,
    eksin_thresholds,
    karmakar_figures,
    karmakar_phases,
    karmakar_random,
    karmakar_tables,
)
from exactepi.papers.items import Context, Item
from exactepi.results.papers import Finding, Reproduced
from exactepi.running import work
from exactepi.running.workers import read_workers
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import Numeric, whole

ITEMS: dict[str, Callable[[Context], Item]] = {
    "karmakar/table-1": karmakar_tables.table_1,
    "karmakar/table-2": karmakar_tables.table_2,
    "karmakar/figure-1": karmakar_figures.figure_1,
    "karmakar/figure-2": karmakar_figures.figure_2,
    "karmakar/figure-3": karmakar_figures.figure_3,
    "karmakar/figure-4": karmakar_figures.figure_4,
    "karmakar/figure-5": karmakar_figures.figure_5,
    "karmakar/phase-diagram": karmakar_phases.phase_diagram,
    "karmakar/random-agents": karmakar_random.random_agents,
    "eksin/figure-2": eksin_star.figure_2,
    "eksin/figure-3": eksin_star.figure_3,
    "eksin/figure-4": eksin_thresholds.figure_4,
    "eksin/figure-5": eksin_thresholds.figure_5,
    "eksin/figure-6": eksin_maps.figure_6,
    "eksin/figure-s3": eksin_maps.figure_s3,
    "eksin/figure-s4": eksin_maps.figure_s4,
    "eksin/figure-s5": eksin_maps.figure_s5,
    "eksin/figure-s6": eksin_maps.figure_s6,
}
MOST_AGENTS = 50  # In the phase diagram, whose regions become too thin to see.


def reproduce(
    names: str | Iterable[str] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    n: Numeric = 5,
    samples: Numeric | None = None,
    seed: Numeric = 0,
    jobs: Numeric = 1,
    scheduler: str | None = None,
) -> Reproduced:
    """Recompute the papers' tables and figures, and say which of their claims reproduce.

    Parameters
    ----------
    names : str or iterable of str, optional
        A paper ("karmakar", "eksin"), or items such as "eksin/figure-6". By default everything.
    out : str or path, optional
        A folder for the tables, the figures, their data and ``report.md``. Without it nothing is written.
    n : int
        The number of agents in the phase diagram, up to 50. The gap is cut into proved regions for at most 4.
    samples : int, optional
        Replaces the papers' numbers of random runs.
    seed : int
        Of the random runs.
    jobs : int
        The number of processes. It does not change the result.
    scheduler : str, optional
        The address of a Dask scheduler to run on.

    Returns
    -------
    Reproduced

    References
    ----------
    Karmakar et al., for the best-response process, and Eksin, Shamma and Weitz, for the SIS game. ``CITATION.cff``
    cites both in full.

    Examples
    --------
    >>> import exactepi
    >>> finding, = exactepi.reproduce("karmakar/table-2").findings
    >>> finding.claim, finding.reproduces
    ('The action profiles and their sums', False)
    """
    chosen = _chosen([names] if isinstance(names, str) else list(names or ()))
    runs = None if samples is None else work.read_sampling(samples, seed)["samples"]
    context = Context(whole(n, "n", 2, MOST_AGENTS), work.read_seed(seed), runs, read_workers(jobs, scheduler))
    folder = None if out is None else _folder(out)
    given = {"names": chosen, "n": context.n, "seed": context.seed}
    if runs is not None:
        given["samples"] = runs
    result = Reproduced(command="reproduce", input=given, findings=(), files=())
    for k, name in enumerate(chosen, 1):
        with work.stage(f"{name} ({k} of {len(chosen)})"):
            item = ITEMS[name](context)
        findings = (*result.findings, *(Finding(name, *claim) for claim in item.claims))
        result = replace(result, findings=findings, files=(*result.files, *_write(name, item, folder)))
    if folder:
        write_text(
            folder / "report.md",
            "\n\n".join(["# Which claims reproduce", *map(markdown_table, result._tables())]) + "\n",
        )
        result = replace(result, notes=(f"Wrote {len(result.files)} files and report.md.",))
    return result


def _chosen(names: list[str]) -> list[str]:
    """The items that these names ask for, each once. A name is a paper, an item, or an item without its paper."""
    chosen: list[str] = []
    for given in names or ["karmakar", "eksin"]:
        name = given.lower().replace("karmakar-", "karmakar/").replace("eksin-", "eksin/")
        found = [item for item in ITEMS if name == item or name in item.split("/")]
        if not found:
            raise InputError(f"there is no item {quote(given)}; there are karmakar, eksin, {', '.join(ITEMS)}")
        chosen += found
    return list(dict.fromkeys(chosen))


def _folder(out: str | os.PathLike[str]) -> Path:
    try:
        Path(out).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {quote(out)}: {error.strerror}") from None
    check_writable(Path(out, "report.md"))
    return Path(out)


def _write(name: str, item: Item, folder: Path | None) -> list[str]:
    """Write an item's files if there is a folder, and return their names."""
    stem = name.replace("/", "-")
    files = [stem + extension for extension in ((".csv", ".png", ".pdf") if item.figure else (".csv", ".md", ".tex"))]
    if folder:
        write_text(folder / files[0], comma_separated(item.data))
        if item.figure:
            for file in files[1:]:
                figures.save_figure(item.figure, folder / file)
        else:
            write_text(folder / files[1], "\n\n".join(map(markdown_table, item.data)) + "\n")
            write_text(folder / files[2], latex.document(name, item.data))
    return files
