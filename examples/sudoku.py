"""Solves a Sudoku, and checks that it has no second solution.

python examples/sudoku.py [81 cells, with . or 0 for an empty one]
"""

import sys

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
CELLS = [sc.Int(f"cell[{row},{column}]", 1, 9) for row in range(9) for column in range(9)]
ROWS = [CELLS[first : first + 9] for first in range(0, 81, 9)]
COLUMNS = [CELLS[first::9] for first in range(9)]
BOXES = [
    [cell for row in ROWS[top : top + 3] for cell in row[left : left + 3]]
    for top in (0, 3, 6)
    for left in (0, 3, 6)
]


def main(puzzle: str) -> None:
    clues = "".join(puzzle.split())
    if len(clues) != 81 or not set(clues) <= set(".0123456789"):
        sys.exit("a puzzle has 81 cells, each a digit or a dot")
    solver = sc.Solver([sc.AllDifferent(group) for group in ROWS + COLUMNS + BOXES])
    for cell, clue in zip(CELLS, clues, strict=True):
        if clue not in ".0":
            solver.add(cell == int(clue))

    model = solver.solve().model
    if model is None:
        print("There is no solution.")
        return
    for row in ROWS:
        print(*model.value(row))

    solver.add(sc.Or(cell != model[cell] for cell in CELLS))
    print("There are other solutions." if solver.solve() else "The solution is unique.")


if __name__ == "__main__":
    main("".join(sys.argv[1:]) or PUZZLE)
