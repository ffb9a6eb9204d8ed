"""Each constraint, on random operands, against its definition."""

import math
import random
import re
from itertools import combinations, product

import pytest


def quotient(a, b):
    return abs(a) // abs(b) * (1 if a * b >= 0 else -1)


def power(a, b):
    return a**b if b >= 0 else quotient(1, a**-b) if a else None


def element(index, items, result):
    return 1 <= index <= len(items) and items[index - 1] == result


def dot(weights, items):
    return sum(weight * item for weight, item in zip(weights, items, strict=True))


def is_subcircuit(successors, first):
    moves = {node: to for node, to in enumerate(successors, first) if to != node}
    tour = list(moves)[:1]
    while tour and tour[-1] in moves and moves[tour[-1]] not in tour:
        tour.append(moves[tour[-1]])
    return not moves or (sorted(tour) == sorted(moves) and moves[tour[-1]] == tour[0])


def is_circuit(successors, first):
    has_loop = any(node == to for node, to in enumerate(successors, first))
    return not has_loop and is_subcircuit(successors, first)


def fits(starts, durations, demands, capacity, present=(True,) * 3):
    tasks = [
        task for *task, is_on in zip(starts, durations, demands, present, strict=False) if is_on
    ]
    loads = [sum(r for s, d, r in tasks if s <= time < s + d) for time in range(-5, 10)]
    return all(d >= 0 and r >= 0 for _, d, r in tasks) and max(loads) <= capacity


def are_apart(xs, ys, widths, heights, is_strict=True):
    boxes = [box for box in zip(xs, ys, widths, heights, strict=True) if is_strict or all(box[2:])]
    return all(
        any(p[axis] + p[axis + 2] <= q[axis] for p, q in [(a, b), (b, a)] for axis in (0, 1))
        for a, b in combinations(boxes, 2)
    )


def rows(cells, width):
    return [cells[start : start + width] for start in range(0, len(cells), width)]


def accepts(word, transitions, start, accepting):
    states = {start}
    for symbol in word:
        states = {to for state, s, to in rows(transitions, 3) if state in states and s == symbol}
    return bool(states & accepting)


def are_inverse(f, f_first, g, g_first):
    return set(enumerate(f, f_first)) == {(i, j) for j, i in enumerate(g, g_first)}


def element2d(i, j, row_set, column_set, cells, result):
    return (
        dict(zip(product(sorted(row_set), sorted(column_set)), cells, strict=True)).get((i, j))
        == result
    )


# A letter for each operand: an integer, a small one, a Boolean, a constant, a first index, a set.
# Capitals are arrays of those, all of one length; T is a table and M a matrix, with its ranges r.
COMPARISONS = {"eq": int.__eq__, "ne": int.__ne__, "le": int.__le__, "lt": int.__lt__}
REIFIABLE = [
    *((f"int_{name}", "ii", test) for name, test in COMPARISONS.items()),
    *((f"bool_{name}", "bb", COMPARISONS[name]) for name in ("eq", "le", "lt")),
    ("int_lin_eq", "CIc", lambda w, x, c: dot(w, x) == c),
    ("int_lin_ne", "CIc", lambda w, x, c: dot(w, x) != c),
    ("int_lin_le", "CIc", lambda w, x, c: dot(w, x) <= c),
    ("bool_lin_eq", "CBi", lambda w, x, c: dot(w, x) == c),
    ("bool_lin_le", "CBc", lambda w, x, c: dot(w, x) <= c),
    ("set_in", "is", lambda x, values: x in values),
    ("bool_not", "bb", lambda a, b: a != b),
    ("bool_xor", "bb", lambda a, b: a != b),
    ("bool_and", "bb", lambda a, b: a and b),
    ("bool_or", "bb", lambda a, b: a or b),
    ("bool_clause", "BB", lambda a, b: any(a) or not all(b)),
    ("array_bool_and", "B", all),
    ("array_bool_or", "B", any),
    ("array_bool_xor", "B", lambda x: sum(x) % 2),
    ("bool2int", "bn", lambda a, b: a == b),
    ("int_abs", "ii", lambda a, b: abs(a) == b),
    ("int_plus", "iii", lambda a, b, c: a + b == c),
    ("int_times", "iii", lambda a, b, c: a * b == c),
    ("int_div", "iii", lambda a, b, c: b and quotient(a, b) == c),
    ("int_mod", "iii", lambda a, b, c: b and math.fmod(a, b) == c),
    ("int_pow", "iii", lambda a, b, c: power(a, b) == c),
    ("int_pow_fixed", "ici", lambda a, b, c: power(a, b) == c),
    ("int_max", "iii", lambda a, b, c: max(a, b) == c),
    ("int_min", "iii", lambda a, b, c: min(a, b) == c),
    ("array_int_maximum", "iI", lambda m, x: max(x, default=None) == m),
    ("array_int_minimum", "iI", lambda m, x: min(x, default=None) == m),
    ("array_int_element", "nCi", element),
    ("array_var_int_element", "nIi", element),
    ("array_bool_element", "nBb", element),
    ("array_var_bool_element", "nBb", element),
    ("satcore_all_different", "I", lambda x: len(set(x)) == len(x)),
    ("satcore_table", "NT", lambda x, cells: x in rows(cells, len(x))),
    ("satcore_circuit", "Nf", is_circuit),
    ("satcore_subcircuit", "Nf", is_subcircuit),
    ("satcore_cumulative", "INNn", fits),
    ("satcore_cumulative_opt", "INNnB", fits),
]
PLAIN = [
    *REIFIABLE,
    ("bool_and", "bbb", lambda a, b, c: (a and b) == c),
    ("bool_or", "bbb", lambda a, b, c: (a or b) == c),
    ("bool_xor", "bbb", lambda a, b, c: (a != b) == c),
    ("array_bool_and", "Bb", lambda x, c: all(x) == c),
    ("array_bool_or", "Bb", lambda x, c: any(x) == c),
    ("satcore_regular", "NTfs", accepts),
    ("satcore_inverse", "NfNf", are_inverse),
    ("satcore_diffn", "NINN", are_apart),
    ("satcore_diffn_nonstrict", "NINN", lambda *boxes: are_apart(*boxes, is_strict=False)),
    ("satcore_element2d", "nnrrMn", element2d),
]
CASES = [
    *PLAIN,
    *((f"{n}_reif", f"{s}b", lambda *a, t=t: bool(t(*a[:-1])) == a[-1]) for n, s, t in REIFIABLE),
    *((f"{n}_imp", f"{s}b", lambda *a, t=t: t(*a[:-1]) or not a[-1]) for n, s, t in REIFIABLE),
]


class Operands:
    """Variables with holes, which may repeat, and constants in their place."""

    def __init__(self, chance, name):
        self.chance, self.domains = chance, {}
        self.length = chance.choice([1, 2, 3] if "table" in name else [0, 1, 2, 2, 3, 3, 3])
        self.width = 3 if "regular" in name else self.length
        self.has_constant_cells = chance.random() < 0.5

    def variable(self, values):
        chance, is_bool = self.chance, values == (False, True)
        known = [name for name in self.domains if name.startswith("b") == is_bool]
        is_full = math.prod(map(len, self.domains.values())) > 100
        if is_full or chance.random() < 0.3:
            return chance.choice([*known, chance.choice(values)])
        name = f"{'b' if is_bool else 'x'}{len(self.domains)}"
        self.domains[name] = values if is_bool else sorted({*chance.choices(values, k=6)})
        return name

    def draw(self, kind):
        chance = self.chance
        match kind:
            case "i" | "n" | "b":
                return self.variable({"i": range(-3, 5), "n": range(4), "b": (False, True)}[kind])
            case "c":
                return chance.randint(-3, 4)
            case "f":
                return chance.randint(0, 1)
            case "s":
                return {*chance.choices(range(-1, 4), k=chance.randint(0, 5))}
            case "r":
                return chance.choice([{0, 1}, {1, 2}])
            case "T":
                return chance.choices(range(3), k=self.width * chance.choice([0, 2, 6, 12]))
            case "M":
                return [self.draw("c" if self.has_constant_cells else "n") for _ in range(4)]
        return [self.draw(kind.lower()) for _ in range(self.length)]


def spelled(operand):
    return str(operand).replace("'", "").replace("set()", "{}").lower()


def value(operand, values):
    if isinstance(operand, list):
        return [value(item, values) for item in operand]
    return values[operand] if isinstance(operand, str) else operand


@pytest.mark.parametrize(("name", "kinds", "holds"), CASES, ids=[f"{c[0]}-{c[1]}" for c in CASES])
def test_the_solutions_are_those_of_the_definition(solve, name, kinds, holds):
    chance, verdicts = random.Random(name + kinds), set()
    for _ in range(25):
        operands = Operands(chance, name)
        arguments, domains = [operands.draw(kind) for kind in kinds], operands.domains
        types = {x: "bool" if x[0] == "b" else spelled(set(domains[x])) for x in domains}
        text = "".join(f"var {kind}: {x} :: output_var;\n" for x, kind in types.items())
        text += f"constraint {name}({', '.join(map(spelled, arguments))});\nsolve satisfy;\n"
        expected = []
        for row in product(*domains.values()):
            values = dict(zip(domains, row, strict=True))
            verdicts.add(is_solution := bool(holds(*value(arguments, values))))
            expected += ["".join(f"{x} = {spelled(values[x])};\n" for x in values)] * is_solution
        status, output, errors = solve(text, "-a")
        *found, ending = re.split("^-{10}\n", output, flags=re.MULTILINE)
        assert (sorted(found), errors) == (sorted(expected), ""), text
        assert ending == ("==========\n" if expected else "=====UNSATISFIABLE=====\n")
        # One solution comes from another search than a list does.
        status, output, _ = solve(text)
        assert status == (10 if expected else 20), text
        assert not expected or output.removesuffix("----------\n") in expected, text
    assert verdicts == {False, True}
