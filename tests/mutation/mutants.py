"""Small faults, made one at a time in the functions of a source file."""

import ast
import copy
from collections.abc import Iterator
from dataclasses import dataclass


def _both_ways(*pairs: tuple) -> dict:
    return dict(pairs) | {second: first for first, second in pairs}


OPERATORS = _both_ways(
    *[(ast.Lt, ast.LtE), (ast.Gt, ast.GtE), (ast.Eq, ast.NotEq), (ast.In, ast.NotIn), (ast.Is, ast.IsNot)],
    *[(ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.And, ast.Or), (ast.BitAnd, ast.BitOr), (ast.LShift, ast.RShift)],
) | {ast.FloorDiv: ast.Mult, ast.Pow: ast.Mult, ast.Mod: ast.FloorDiv}
NAMES = _both_ways(
    *[("min", "max"), ("any", "all"), ("floor", "ceil"), ("ZERO", "ONE"), ("SAFE", "AT_RISK"), ("RISING", "FULL")],
    *[("low", "high"), ("lower", "upper"), ("least", "most"), ("down", "up")],
)
# Types, messages and the polling of budgets decide no number.
SKIPPED_FIELDS = {"annotation", "returns", "decorator_list", "exc"}
SKIPPED_TEXT = ("poll(", "budget.check(", "budget.status", "budget.reserve(", "strict=True")


@dataclass(frozen=True)
class Mutant:
    line: int
    text: str  # The line as mutated. It names the mutant, and unlike its number it outlasts edits elsewhere.
    source: str


def mutants(source: str) -> list[Mutant]:
    found = {}
    for function in ast.walk(ast.parse(source)):
        if isinstance(function, ast.FunctionDef | ast.Lambda):
            for node in _parts(function):
                for replacement in _faults(node):
                    mutant = _spliced(source, node, replacement)
                    found[mutant.source] = mutant
    return sorted(found.values(), key=lambda mutant: (mutant.line, mutant.text))


def _parts(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.JoinedStr):
        return
    if isinstance(node, ast.Expr | ast.Assign | ast.keyword) and _is_skipped(ast.unparse(node)):
        return
    yield node
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in SKIPPED_FIELDS:
                yield from _parts(child)


def _is_skipped(text: str) -> bool:
    return text.removeprefix("self.").removeprefix("rules.").removeprefix("graph.").startswith(SKIPPED_TEXT)


def _faults(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Compare(ops=ops):
            for k, op in enumerate(ops):
                yield _with(node, ops=[*ops[:k], OPERATORS[type(op)](), *ops[k + 1 :]])
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in OPERATORS:
            yield _with(node, op=OPERATORS[type(op)]())
        case ast.BoolOp(op=op, values=values):
            yield _with(node, op=OPERATORS[type(op)]())
            for k in range(len(values)):
                yield _with(node, values=values[:k] + values[k + 1 :])
        case ast.UnaryOp(op=ast.Not() | ast.USub(), operand=operand):
            yield operand
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield ast.Constant(0 if value == 1 else value + 1)
        case ast.Name(id=name, ctx=ast.Load()) if name in NAMES:
            yield _with(node, id=NAMES[name])
        case ast.Attribute(attr=name, ctx=ast.Load()) if name in NAMES:
            yield _with(node, attr=NAMES[name])
        case ast.Expr(value=ast.Call()) | ast.Assign(targets=[ast.Subscript()]) | ast.Continue():
            yield ast.Pass()


def _with(node: ast.AST, **fields: object) -> ast.AST:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _spliced(source: str, node: ast.AST, replacement: ast.AST) -> Mutant:
    lines = source.encode().splitlines(keepends=True)  # Columns count bytes.
    text = ast.unparse(replacement)
    if isinstance(replacement, ast.Pass):
        text += f"  # {ast.unparse(node)}"
    elif isinstance(replacement, ast.BinOp | ast.BoolOp | ast.IfExp | ast.NamedExpr):
        text = f"({text})"
    line = lines[node.lineno - 1][: node.col_offset] + text.encode() + lines[node.end_lineno - 1][node.end_col_offset :]
    lines[node.lineno - 1 : node.end_lineno] = [line]
    return Mutant(node.lineno, line.decode().strip(), b"".join(lines).decode())
