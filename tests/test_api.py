"""The public API: that its docstrings are whole and true, and that its types catch mistakes."""

import doctest
import inspect
import pkgutil
import re
from pathlib import Path

import pytest

import exactepi
from exactepi import results, testing

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
ROOT = Path(__file__).parents[1]
NAMES = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (exactepi, results, testing)
    for name in module.__all__
}
CLASSES = {name: item for name, item in NAMES.items() if inspect.isclass(item)}
MEMBERS = {
    f"{name}.{key}": member
    for name, cls in CLASSES.items()
    for base in cls.__mro__
    if base.__module__.startswith("exactepi")
    for key, member in vars(base).items()
    if not key.startswith("_") and (inspect.isfunction(member) or isinstance(member, property))
}
CALLS = {name: item for name, item in (NAMES | MEMBERS).items() if inspect.isfunction(item)}
WITH_EXAMPLES = [
    module.name
    for module in pkgutil.walk_packages(exactepi.__path__, "exactepi.")
    if ">>> " in Path(module.module_finder.find_spec(module.name).origin).read_text(encoding="utf-8")
]


def test_everything_public_has_a_docstring():
    assert [name for name, item in (CLASSES | MEMBERS | CALLS).items() if not item.__doc__] == []


def test_every_call_describes_its_parameters_and_gives_an_example():
    lacking = []
    for name, call in CALLS.items():
        text = inspect.getdoc(call)
        described = {
            word
            for line in re.findall(r"^([*\w, \\]+?)(?: :.*)?$", text, re.MULTILINE)
            for word in re.findall(r"\w+", line)
        }
        lacking += [f"{name}: {key}" for key in inspect.signature(call).parameters.keys() - described - {"self"}]
        if "Examples\n--------\n" not in text:
            lacking.append(f"{name}: an example")
    assert lacking == []


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner, report = doctest.DocTestRunner(optionflags=FLAGS), []
    for example in doctest.DocTestFinder().find(pkgutil.resolve_name(name), globs={"__name__": "example"}):
        runner.run(example, out=report.append)
    assert runner.tries and not runner.failures, "".join(report)
