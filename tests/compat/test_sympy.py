import subprocess
import sys

import pytest
import sympy
from sympy.logic import boolalg

import satcore as sc
from formula_samples import assignments, holds, random_formulas
from satcore.compat.sympy import from_sympy, to_sympy

ATOMS = sc.atoms("p q r s")
SYMBOLS = sympy.symbols("p q r s")


def agree(formula, expression):
    return all(
        holds(formula, row)
        == bool(expression.xreplace(dict(zip(SYMBOLS, map(sympy.S, row.values()), strict=True))))
        for row in assignments(ATOMS)
    )


@pytest.mark.parametrize("seed", range(60))
def test_there_and_back(seed):
    formula = random_formulas(1, seed=seed)[0]
    assert agree(formula, expression := to_sympy(formula))
    assert agree(from_sympy(expression), expression)


@pytest.mark.parametrize("name", ["Nand", "Nor", "Xnor", "Xor", "Equivalent", "Exclusive"])
@pytest.mark.parametrize("evaluate", [True, False])
def test_sympys_own_connectives(name, evaluate):
    connective = getattr(boolalg, name)
    assert agree(from_sympy(connective(*SYMBOLS, evaluate=evaluate)), connective(*SYMBOLS))


def test_depth_and_sharing():
    formula = sc.Atom("p")
    for index in range(3000):
        formula = sc.Implies(formula, sc.Atom(f"x{index}"))
    assert from_sympy(to_sympy(formula)) is formula


def test_what_would_be_misread_is_refused():
    with pytest.raises(TypeError, match="StrictGreaterThan"):
        from_sympy(SYMBOLS[0] & (SYMBOLS[1] > 1))
    with pytest.raises(TypeError, match="str"):
        from_sympy("p & q")
    with pytest.raises(ValueError, match="named 'p'"):
        from_sympy(SYMBOLS[0] & ~sympy.Dummy("p"))
    assert from_sympy(True) is sc.TRUE and to_sympy(False) is sympy.false


def test_sympy_is_imported_only_when_needed():
    code = "import sys, satcore.compat.sympy; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
