"""import-linter finds the cycles between siblings. Any other one runs through an `__init__.py`."""

import ast
from pathlib import Path

import satcore

ROOT = Path(satcore.__file__).parent


def imported_packages(path):
    """The folders whose `__init__.py` this file takes a name from, or imports as a whole."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        for alias in node.names if isinstance(node, ast.ImportFrom) else ():
            source = ROOT.parent.joinpath(*node.module.split("."))
            if not (source / f"{alias.name}.py").exists():
                yield source / alias.name if (source / alias.name).is_dir() else source


def test_no_module_imports_the_package_that_holds_it():
    """Only `satcore` itself is exempt, which loads its names on first use."""
    upward = [
        (path, package)
        for path in ROOT.rglob("*.py")
        for package in imported_packages(path)
        if package in path.parents and package != ROOT
    ]
    assert not upward
