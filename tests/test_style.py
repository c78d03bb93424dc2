"""Three habits that keep the source readable, and that no linter holds us to."""

import ast
import functools
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = ("exactepi", "enumeration")
# A class's name may stand twice only for the same idea in each of the two models.
ONE_FOR_EACH_MODEL = {"Setup", "Subject", "PrintedClaim", "Observed", "Tally"}
OF_THE_GAME = {"sis", "eksin"}  # The packages that hold the SIS game's side.


@functools.cache
def modules():
    """Each module's syntax tree, by its dotted name."""
    paths = sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    names = (".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for path in paths)
    return {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in zip(names, paths, strict=True)}


@functools.cache
def nodes_of(module):
    return list(ast.walk(modules()[module]))


def names_used(nodes):
    """The (module, name) of all that some code takes from elsewhere: by `from m import f`, or as `m.f`."""
    imported = {
        alias.asname or alias.name: (node.module, alias.name)
        for node in nodes
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    through_modules = {
        ("{}.{}".format(*imported[node.value.id]), node.attr)
        for node in nodes
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in imported
    }
    return {*imported.values(), *through_modules}


def nested_conditionals(nodes):
    """The lines of the conditional expressions that hold another."""
    conditionals = [node for node in nodes if isinstance(node, ast.IfExp)]
    return [node.lineno for node in conditionals if sum(isinstance(inner, ast.IfExp) for inner in ast.walk(node)) > 1]


def test_the_searches_find_what_they_look_for():
    nodes = list(ast.walk(ast.parse("from p import f, m\nm.g(1 if f else [2 if f else 3])\n4 if f else 5")))
    assert names_used(nodes) == {("p", "f"), ("p", "m"), ("p.m", "g")}
    assert nested_conditionals(nodes) == [2]


def test_a_function_that_another_module_uses_has_a_docstring():
    used = {name for module in modules() for name in names_used(nodes_of(module))}
    bare = []
    for module, tree in modules().items():
        # Of a function with overloads, the last definition is the real one.
        functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
        bare += [
            f"{module}.{name}"
            for name, node in functions.items()
            if (module, name) in used and not ast.get_docstring(node)
        ]
    assert bare == []


def test_no_conditional_expression_is_nested():
    assert [f"{module}:{line}" for module in modules() for line in nested_conditionals(nodes_of(module))] == []


def test_no_class_name_is_defined_twice():
    homes = defaultdict(list)
    for module in modules():
        for node in nodes_of(module):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(module)
    repeated = {name: found for name, found in homes.items() if len(found) > 1}
    for name in ONE_FOR_EACH_MODEL:
        of_the_game = [not OF_THE_GAME.isdisjoint(module.split(".")) for module in repeated.pop(name)]
        assert sorted(of_the_game) == [False, True], name
    assert repeated == {}
