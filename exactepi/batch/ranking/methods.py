"""Choose between proofs and estimates, and find the command that estimates what another proves."""

import re
from collections.abc import Sequence
from dataclasses import replace

from exactepi.batch import commands
from exactepi.batch.commands import Arguments
from exactepi.batch.quantities import names_in
from exactepi.batch.ranking import proved, sampled
from exactepi.batch.ranking.interventions import People
from exactepi.batch.ranking.trials import Experiment, Standings
from exactepi.catalogue.commands import COMMANDS
from exactepi.catalogue.descriptions import Command
from exactepi.running.work import Sampling
from exactepi.values.errors import InputError, quote


def check_arguments(command: Command, fixed: Arguments) -> None:
    """Refuse an argument that neither the command takes, nor the one that estimates in its place."""
    assert command.ranked is not None
    own = commands.parameters(command)
    spare = commands.parameters(COMMANDS[command.ranked.sampled_by or command.name])
    checked = {name: value for name, value in fixed.items() if name in own or name not in spare}
    if checked.get("method") == "sample":
        del checked["method"]
    commands.check_arguments(command, checked)


def standings(experiment: Experiment, sets: Sequence[People], runs: Sampling) -> tuple[Standings, Arguments]:
    """The standings, proved if that is within reach, and the arguments that ask for the method that was used."""
    if experiment.plan.is_sampled:
        return sampled.standings(experiment, sets, **runs), runs
    method = experiment.fixed.get("method", "auto")
    notes = []
    if method != "sample" and not _has_random_agents(experiment):
        exact = replace(experiment, fixed=_taken_by(experiment.command, experiment.fixed))
        may_estimate = method == "auto" and _estimated_quantity(experiment) is not None
        if not may_estimate or proved.within_reach(exact, sets[0]):
            return proved.standings(exact, sets), {}
        notes.append("Proved bounds did not come within a quarter of the timeout, so these are estimates.")
    estimating = _estimating(experiment)
    steps = {"steps": estimating.fixed["steps"]} if experiment.plan.sampling.get("steps") else {}
    found = sampled.standings(estimating, sets, **runs)
    return replace(found, notes=tuple(notes)), {"method": "sample", **steps, **runs}


def _has_random_agents(experiment: Experiment) -> bool:
    model = experiment.command.own_model
    return any(option.is_word(experiment.fixed.get(option.name)) for option in model.options)


def _estimated_quantity(experiment: Experiment) -> str | None:
    """The quantity in the names of the command that estimates it, or None if that has no estimate of it."""
    plan = experiment.plan
    if plan.sampled_by is None or not names_in(experiment.command, experiment.by) <= plan.estimates.keys():
        return None
    return re.sub(r"\w+", lambda word: plan.estimates.get(word[0], word[0]), experiment.by)


def _estimating(experiment: Experiment) -> Experiment:
    """The same experiment, by random runs."""
    plan, quantity = experiment.plan, _estimated_quantity(experiment)
    if quantity is None or plan.sampled_by is None:
        known = ", ".join(plan.estimates) or "nothing"
        raise InputError(f"random runs give no estimate of {quote(experiment.by)} here; they estimate {known}")
    sampler = COMMANDS[plan.sampled_by]
    own = {name: value for name, value in experiment.fixed.items() if name != "method"}
    return replace(experiment, command=sampler, fixed=_taken_by(sampler, {**plan.sampling, **own}), by=quantity)


def _taken_by(command: Command, arguments: Arguments) -> Arguments:
    known = commands.parameters(command)
    return {name: value for name, value in arguments.items() if name in known}
