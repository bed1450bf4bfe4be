"""Putting private modules into the one module that uses them.

Each file takes a whole 4 kB block of flash, and a Pico W must hold two builds and a full log in 212.
Each module also costs heap, and time at every boot.
"""

import ast
import re
from collections import Counter
from collections.abc import Iterator, Mapping

# Each module, and those that go into it, in the order in which they must run.
_JOINED = {
    "core/cafs/unit": ("core/cafs/balance", "core/cafs/mixing", "core/cafs/wet_dry", "core/cafs/holdups"),
    "core/cafs/air_meter": ("core/second_word",),
    "core/dosing": ("core/window",),
    "core/generator/cavitation": ("core/generator/start", "core/generator/trend"),
    "core/generator/hold": ("core/generator/swing", "core/generator/engine", "core/generator/retreat"),
    "link/modbus": ("link/registers",),
    "panel/screen": ("panel/pen",),
    "storage/store": ("storage/settings_file",),
}


def join(sources: Mapping[str, str], joined: Mapping[str, tuple[str, ...]] = _JOINED) -> dict[str, str]:
    """Both are by path. Raises ValueError if a name would change its meaning, or an import would fail."""
    result = dict(sources)
    for host, guests in joined.items():
        inside = {"foamfw." + guest.replace("/", ".") for guest in guests}
        parts = [_without_imports(result.pop(name), inside) for name in (*guests, host)]
        meanings = Counter(name for name, _ in {each for part in parts for each in _bound(part)})
        for name in (name for name, count in meanings.items() if count > 1):
            if not re.fullmatch("_[A-Z0-9_]+", name):
                raise ValueError(f"{host} and what goes into it each have a {name}")
            parts = [re.sub(rf"\b{name}\b", f"{name}_{number}", part) for number, part in enumerate(parts)]
        result[host] = "\n".join(parts)
        for name, source in result.items():
            if lost := inside.intersection(map(_imported, _live(ast.parse(source)))):
                raise ValueError(f"{name} imports {lost.pop()}, which goes into {host}")
    return result


def _imported(node: ast.AST) -> str | None:
    return node.module if isinstance(node, ast.ImportFrom) else None


def _live(node: ast.AST) -> Iterator[ast.AST]:
    """All but the imports for annotations, which shrinking has put under `if False`."""
    if not (isinstance(node, ast.If) and ast.unparse(node.test) == "False"):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from _live(child)


def _without_imports(source: str, modules: set[str]) -> str:
    """By editing the text: `ast.unparse` would put brackets round `a, b = b, a`, which then allocates."""
    for statement in [
        ast.get_source_segment(source, node) for node in ast.parse(source).body if _imported(node) in modules
    ]:
        source = source.replace(statement or "", "")
    return source


def _bound(source: str) -> Iterator[tuple[str, object]]:
    """Each global name, and where it comes from."""
    for node in ast.parse(source).body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from ((alias.asname or alias.name, (_imported(node), alias.name)) for alias in node.names)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, source
        elif isinstance(node, ast.Assign):
            names = (each for target in node.targets for each in ast.walk(target))
            yield from ((each.id, source) for each in names if isinstance(each, ast.Name))
