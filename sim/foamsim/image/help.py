"""The parameters' help texts, which a board keeps in flash and not in its heap."""

import ast

from foamfw.core.params import HELP, PARAMS
from foamfw.link.parameters import HELP_BYTES


def help_records() -> bytes:
    texts = [row[HELP].encode("ascii") for row in PARAMS]
    if max(map(len, texts)) >= HELP_BYTES:
        raise ValueError(f"a parameter's help must be under {HELP_BYTES} characters")
    return b"".join(text.ljust(HELP_BYTES - 1) + bytes([len(text)]) for text in texts)


def without_help(params_source: str) -> str:
    """The source of core/params.py, with that column taken off its table."""
    tree = ast.parse(params_source)
    for node in ast.walk(tree):
        if isinstance(node, ast.AnnAssign) and ast.unparse(node.target) == "PARAMS":
            assert isinstance(node.value, ast.Tuple)
            for row in node.value.elts:
                assert isinstance(row, ast.Tuple)
                del row.elts[HELP]
    return ast.unparse(tree)
