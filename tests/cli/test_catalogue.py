"""The catalogue agrees with the calls that it describes, and the command line and its help with the catalogue."""

import inspect
import json
import shlex
import subprocess
import sys
from pathlib import Path
from pkgutil import resolve_name

import pytest

import exactepi
from exactepi.batch import commands
from exactepi.catalogue.commands import COMMANDS
from exactepi.catalogue.descriptions import Section
from exactepi.catalogue.models import MODELS
from exactepi.catalogue.options import READING
from exactepi.cli.parser import app

RELEASED_FLAGS = json.loads(Path(__file__).with_name("flags-0.2.json").read_text())
SINGLE_CALLS = [name for name, command in COMMANDS.items() if not command.typed_call and not command.repeats]


def parsed(name):
    found = app
    for word in name.split():
        found = found.commands[word]
    return found


@pytest.mark.parametrize("name", RELEASED_FLAGS)
def test_every_released_flag_is_still_accepted(name):
    accepted = {flag for parameter in parsed(name).params for flag in (*parameter.opts, *parameter.secondary_opts)}
    assert set(RELEASED_FLAGS[name].split()) <= accepted


@pytest.mark.parametrize("name", SINGLE_CALLS)
def test_a_command_s_options_are_its_call_s_parameters(name):
    command = COMMANDS[name]
    of_the_line = {Section.OUTPUT, Section.READING}
    listed = {option.name for option in command.options if option.section not in of_the_line}
    ignored = {option.name for option in command.ignored}
    parameters = commands.parameters(command).keys()
    assert listed - parameters <= {"as_published", "seed", "timeout"}  # The last two also serve to build a network.
    assert parameters - listed - ignored <= {"power_law"}  # The game takes it, and most commands then refuse.
    assert issubclass(resolve_name(command.result), exactepi.Result)


def test_the_options_for_reading_are_those_of_network():
    parameters = inspect.signature(exactepi.network).parameters
    assert {option.name for option in READING} == parameters.keys() - {"source", "seed", "timeout"}


@pytest.mark.parametrize("model", MODELS.values(), ids=list(MODELS))
def test_a_model_s_description_leads_to_its_code(model):
    assert {option.name for option in model.options} <= inspect.signature(
        resolve_name(model.public_class)
    ).parameters.keys()
    assert "minor" in inspect.signature(resolve_name(model.judge_paper)).parameters
    assert "claims" in inspect.signature(resolve_name(model.judge_claims)).parameters


@pytest.mark.parametrize("name", COMMANDS)
def test_the_example_in_the_help_runs(cli, name):
    exactepi.Process(n=3, a=0, tau="1/2").limit().save("law.json")
    Path("runs.csv").write_text("1\n1\n2\n")
    example = cli(name, "--help").out.partition(f"Example: exactepi {name} ")[2].partition("\n")[0]
    assert example
    run = cli(name, *shlex.split(example))
    assert run.status == 0, run.err


@pytest.mark.parametrize(
    ("line", "unused"),
    [
        ("nash -n 3 --tau 0.5", {"-a": 1, "--recovery": 2}),
        ("sis equilibrium -n 3 --c1 0 --c2 0", {"--beta": 1, "--delta": 1}),
        ("sis empathy -n 2 --beta 0.5 --delta 0.5 --c1 0", {"--c2": 1, "--infected": 2}),
    ],
)
def test_an_option_that_is_not_used_is_accepted_but_not_listed(cli, line, unused):
    options = cli(line, "--help").out.partition("Model:")[2].split()
    assert not set(unused) & set(options)
    assert cli(line, *(word for pair in unused.items() for word in pair)).status == 0


def test_help_gives_a_command_s_own_meaning_and_default(cli):
    default = inspect.signature(exactepi.phases).parameters["tolerance"].default
    assert f"may stay unknown. Default: {default}" in " ".join(cli("phases --help").out.split())


def test_only_network_explains_each_option_for_reading(cli):
    assert "--nobody" in cli("network --help").out
    assert "--nobody" not in cli("limit --help").out


def test_help_keeps_the_options_for_reading_files_apart(cli):
    own, reading = cli("limit --help").out.split("Reading a network file")
    assert "--columns" in reading
    assert "--columns" not in own
    assert "--expand" in own
    assert "--tau" not in reading


def test_help_loads_no_heavy_library():
    heavy = {"sympy", "numpy", "networkx", "numba", "matplotlib"}
    script = f"import sys, exactepi.cli.parser; print(*{heavy} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.strip() == ""
    )
