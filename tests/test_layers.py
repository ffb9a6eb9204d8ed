import ast
from pathlib import Path

import pytest

import satcore

PACKAGE = Path(satcore.__file__).parent
ABOVE = {
    "show": "formula clauses encode procedures _solve _solver _cubes compat cli",
    "formula": "encode procedures _solve _solver _cubes compat cli",
    "clauses": "encode procedures _solve _solver _cubes compat cli",
    "encode": "procedures _solve _solver _cubes compat cli",
    "procedures": "compat cli",
    "_cubes": "compat cli",
    "compat": "cli",
}


@pytest.mark.parametrize("layer", ABOVE)
def test_imports_point_one_way(layer):
    trees = [ast.parse(path.read_text("utf-8")) for path in (PACKAGE / layer).glob("*.py")]
    imports = [
        node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)
    ]
    paths = {f"{node.module}.{alias.name}" for node in imports for alias in node.names}
    used = {path.split(".")[1] for path in paths if path.startswith("satcore.")}
    assert used and used.isdisjoint(ABOVE[layer].split())
