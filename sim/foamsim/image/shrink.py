"""Rewriting a module so that it takes less heap on the board, where every name and every import costs some.

MicroPython keeps one copy of each distinct name, so names that every module shares cost next to nothing.
Functions keep theirs and no line moves, so tracebacks read as they would have.
"""

import ast
import re
import string
from collections.abc import Collection, Iterable, Iterator
from importlib import import_module
from itertools import accumulate, product
from typing import NamedTuple

_FOR_THE_HOST = "foamfw.const"  # the compiler knows its names, and nothing needs them at run time
_RUNS_ON_THE_HOST = "foamfw.core"
_PUBLIC_MODULE = "foamfw.core.alarm_table"
_PUBLIC_NUMBERS = re.compile(r"OFF|WATER|SOLUTION|FOAM|AIR|FLUSH|TICK_MS|TIME_MASK|FULL_(DUTY|COUNTS.*)")
_LONGEST_INTERNED = 10


class _Edit(NamedTuple):
    node: ast.expr | ast.stmt | ast.arg
    text: str


def keywords(sources: Iterable[str]) -> frozenset[str]:
    """The parameters that some call gives by name."""
    nodes = (node for source in sources for node in ast.walk(ast.parse(source)))
    return frozenset(node.arg for node in nodes if isinstance(node, ast.keyword) and node.arg)


def shrink(source: str, keep: Collection[str], module: str = "") -> str:
    """`keep` are the parameters that must keep their names. `module` is its own, in full."""
    for step in (
        _without_type_imports,
        _with_constants_folded,
        lambda tree: _without_own_numbers(tree, module),
        _with_short_attributes,
        _with_short_globals,
        lambda tree: _with_short_parameters(tree, keep),
        _with_names_interned,
    ):
        source = _apply(source, step(ast.parse(source)))
    return source


def _apply(source: str, edits: Iterable[_Edit]) -> str:
    text = source.encode()
    starts = [0, 0, *accumulate(map(len, text.splitlines(keepends=True)))]
    for node, new in sorted(edits, key=lambda edit: (edit.node.lineno, edit.node.col_offset), reverse=True):
        last_line, last_column = node.end_lineno or 0, node.end_col_offset or 0
        padded = new.encode() + b"\n" * (last_line - node.lineno)
        text = (
            text[: starts[node.lineno] + node.col_offset] + padded + text[starts[last_line] + last_column :]
        )
    return text.decode()


def _without_type_imports(tree: ast.Module) -> Iterator[_Edit]:
    """The board never evaluates an annotation."""
    notes = (getattr(node, "annotation", None) or getattr(node, "returns", None) for node in ast.walk(tree))
    in_notes = {node for note in notes if note for node in ast.walk(note) if isinstance(node, ast.Name)}
    in_code = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in in_notes}
    idle = {node.id for node in in_notes} - in_code
    for node in tree.body:
        if isinstance(node, ast.ImportFrom):
            needed = [
                alias for alias in node.names if alias.name not in idle and node.module != _FOR_THE_HOST
            ]
            yield _import_only(node, needed)
        elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            yield _Edit(node.test, "False")


def _import_only(node: ast.ImportFrom, aliases: list[ast.alias]) -> _Edit:
    return _Edit(node, ast.unparse(ast.ImportFrom(node.module, aliases, 0)) if aliases else "pass")


def _with_constants_folded(tree: ast.Module) -> Iterator[_Edit]:
    """`const` folds only in its own module. This does the same for whole numbers imported from the core."""
    numbers: dict[str, int] = {}
    for node in tree.body:
        if not (
            isinstance(node, ast.ImportFrom) and node.module and node.module.startswith(_RUNS_ON_THE_HOST)
        ):
            continue
        kept = []
        for alias in node.names:
            name, source = alias.asname or alias.name, import_module(node.module)
            is_package = hasattr(source, "__path__")
            value = (
                import_module(f"{node.module}.{alias.name}") if is_package else getattr(source, alias.name)
            )
            if type(value) is int:
                numbers[name] = value
                continue
            kept.append(alias)
            if is_package:
                numbers |= {f"{name}.{key}": each for key, each in vars(value).items() if type(each) is int}
        yield _import_only(node, kept)
    for use in ast.walk(tree):
        if isinstance(use, ast.Name | ast.Attribute) and ast.unparse(use) in numbers:
            yield _Edit(use, f"({numbers[ast.unparse(use)]})")


def _defined(tree: ast.Module) -> Iterator[tuple[ast.Assign, list[str]]]:
    for node in tree.body:
        if isinstance(node, ast.Assign):
            yield (
                node,
                [
                    each.id
                    for target in node.targets
                    for each in ast.walk(target)
                    if isinstance(each, ast.Name)
                ],
            )


def _without_own_numbers(tree: ast.Module, module: str) -> Iterator[_Edit]:
    """Every other module has folded these, so nothing will look them up."""
    if not module.startswith(_RUNS_ON_THE_HOST) or module == _PUBLIC_MODULE:
        return
    values, numbers = vars(import_module(module)), {}
    for node, names in list(_defined(tree)):
        if all(
            type(values[name]) is int and name[0] != "_" and not _PUBLIC_NUMBERS.fullmatch(name)
            for name in names
        ):
            numbers |= {name: values[name] for name in names}
            tree.body.remove(node)
            yield _Edit(node, "pass")
    for use in ast.walk(tree):
        if isinstance(use, ast.Name) and use.id in numbers:
            yield _Edit(use, f"({numbers[use.id]})")


def _with_short_globals(tree: ast.Module) -> Iterator[_Edit]:
    """The private ones, that is. Their names differ from any parameter's by their capital letter."""
    private = {name for _, names in _defined(tree) for name in names if re.match("_[A-Z]", name)}
    folded = {
        name
        for node, names in _defined(tree)
        for name in names
        if ast.unparse(node.value).startswith("const(")
    }
    short = {name: each.upper() for name, each in _short_names(private - folded).items()}
    return (
        _Edit(use, short[use.id]) for use in ast.walk(tree) if isinstance(use, ast.Name) and use.id in short
    )


def _with_names_interned(tree: ast.Module) -> Iterator[_Edit]:
    """A long string is an object of its own, at twice the cost, unless the compiler has met it as a name."""
    texts = (node.value for node in ast.walk(tree) if isinstance(node, ast.Constant))
    names = sorted(
        {
            each
            for each in texts
            if isinstance(each, str) and each.isidentifier() and len(each) > _LONGEST_INTERNED
        }
    )
    if names and ast.get_docstring(tree):
        yield _Edit(tree.body[0], f"if 0: {', '.join(names)}")


def _short_names(names: Iterable[str]) -> dict[str, str]:
    shorts = (f"_{digit}{letter}" for digit, letter in product(string.digits, string.ascii_lowercase))
    return dict(zip(sorted(names), shorts, strict=False))


def _with_short_attributes(tree: ast.Module) -> Iterator[_Edit]:
    """The linter sees to it that a private attribute is used only on `self`."""
    methods = {node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)}
    uses = [
        use for use in ast.walk(tree) if isinstance(use, ast.Attribute) and ast.unparse(use.value) == "self"
    ]
    stored = {use.attr for use in uses if isinstance(use.ctx, ast.Store) and use.attr.startswith("_")}
    short = _short_names(stored - methods)
    return (_Edit(use, f"self.{short[use.attr]}") for use in uses if use.attr in short)


def _with_short_parameters(tree: ast.Module, keep: Collection[str]) -> Iterator[_Edit]:
    """Functions that have others inside them are left alone, which spares working out the scopes."""
    for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
        inside = [node for statement in function.body for node in ast.walk(statement)]
        if any(isinstance(node, ast.FunctionDef | ast.Lambda) for node in inside):
            continue
        parameters = [each for each in function.args.args if each.arg not in keep and each.arg != "self"]
        short = _short_names(each.arg for each in parameters)
        for each in parameters:
            yield _Edit(each, ast.unparse(ast.arg(short[each.arg], each.annotation)))
        yield from (
            _Edit(use, short[use.id]) for use in inside if isinstance(use, ast.Name) and use.id in short
        )
