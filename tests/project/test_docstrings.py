"""Doctest skips a class whose `__module__` is not the module that defines it, so those run here."""

import doctest
from importlib import import_module

import pytest

import satcore as sc


def examples():
    for module_name, names in sc._NAMES_BY_MODULE.items():
        module = import_module(f"satcore.{module_name}")
        for name in names.split():
            value = getattr(module, name)
            if isinstance(value, type) and value.__module__ == "satcore":
                found = doctest.DocTestFinder().find(value, module=False, globs=vars(module))
                yield from (test for test in found if test.examples and "._" not in test.name)


EXAMPLES = {test.name: test for test in examples()}


def test_classes_and_methods_are_found():
    assert {"CNF.write", "Model", "ParseError", "Result.stats", "Solver.push"} <= EXAMPLES.keys()


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(EXAMPLES[name]).failed
