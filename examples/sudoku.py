"""Solves a Sudoku, and checks that it has no second solution.

python examples/sudoku.py [81 cells, with . or 0 for an empty one]
"""

import sys
from itertools import product

import satcore as sc

PUZZLE = """
    8.. ... ...
    ..3 6.. ...
    .7. .9. 2..
    .5. ..7 ...
    ... .45 7..
    ... 1.. .3.
    ..1 ... .68
    ..8 5.. .1.
    .9. ... 4..
"""
DIGITS = range(1, 10)
CELLS = [(row, column) for row in range(9) for column in range(9)]


def has(cell: tuple[int, int], digit: int) -> sc.Atom:
    return sc.Atom("has", *cell, digit)


def rules() -> sc.Formula:
    rows = [[(r, c) for r, c in CELLS if r == i] for i in range(9)]
    columns = [[(r, c) for r, c in CELLS if c == i] for i in range(9)]
    boxes = [[(r, c) for r, c in CELLS if r // 3 * 3 + c // 3 == i] for i in range(9)]
    one_digit_a_cell = [sc.Exactly(1, [has(cell, digit) for digit in DIGITS]) for cell in CELLS]
    each_digit_once = [
        sc.Exactly(1, [has(cell, digit) for cell in group])
        for group, digit in product(rows + columns + boxes, DIGITS)
    ]
    return sc.And(one_digit_a_cell + each_digit_once)


def main(puzzle: str) -> None:
    clues = "".join(puzzle.split())
    if len(clues) != 81 or not set(clues) <= set(".0123456789"):
        sys.exit("a puzzle has 81 cells, each a digit or a dot")
    solver = sc.Solver(rules())
    for cell, clue in zip(CELLS, clues, strict=True):
        if clue not in ".0":
            solver.add(has(cell, int(clue)))

    model = solver.solve().model
    if model is None:
        print("There is no solution.")
        return
    grid = {cell: digit for cell, digit in product(CELLS, DIGITS) if model[has(cell, digit)]}
    for row in range(9):
        print(*(grid[row, column] for column in range(9)))

    solver.add(~sc.And(has(cell, digit) for cell, digit in grid.items()))
    print("There are other solutions." if solver.solve() else "The solution is unique.")


if __name__ == "__main__":
    main("".join(sys.argv[1:]) or PUZZLE)
