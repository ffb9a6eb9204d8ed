"""Solve random formulas with random techniques, threads and proofs, beside MiniSat.

    python fuzz/differential.py --count 100000

Every answer is compared, and every model and proof is checked. Each proof is also tried, as it is
and mutated, on a satisfiable part of its formula, where the checker must refuse it.
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product
from math import prod
from pathlib import Path

import satcore as sc
from satcore import _core

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from clause_samples import peer_solves

Clauses = list[list[int]]


def literals(rng: random.Random, num_vars: int, count: int) -> list[int]:
    chosen: dict[int, int] = {}
    while len(chosen) < min(count, num_vars):
        variable, sign = divmod(int(rng.random() * 2 * num_vars), 2)
        chosen[variable] = (variable + 1) * (1 - 2 * sign)
    return list(chosen.values())


def uniform(rng: random.Random, num_vars: int) -> Clauses:
    return [literals(rng, num_vars, 3) for _ in range(int(num_vars * rng.uniform(4, 4.8)))]


def mixed(rng: random.Random, num_vars: int) -> Clauses:
    sizes = rng.choices([1, 2, 3, 5], weights=[0.3, 12, 80, 7], k=int(num_vars * rng.uniform(3, 5)))
    return [literals(rng, num_vars, size) for size in sizes]


def xor(variables: list[int]) -> Iterator[list[int]]:
    for signs in product((1, -1), repeat=len(variables)):
        if prod(signs) == 1:
            yield [sign * x for sign, x in zip(signs, variables, strict=True)]


def parities(rng: random.Random, num_vars: int) -> Clauses:
    num_vars = num_vars // 3 + 4
    rows = [literals(rng, num_vars, rng.randint(2, 4)) for _ in range(num_vars - rng.randint(0, 3))]
    return [clause for row in rows for clause in xor(row)] + mixed(rng, num_vars)[:3]


def colouring(rng: random.Random, num_vars: int) -> Clauses:
    colours, nodes = rng.randint(3, 5), num_vars // 6 + 4
    options = [[node * colours + c + 1 for c in range(colours)] for node in range(nodes)]
    edges = [pair for pair in combinations(options, 2) if rng.random() < colours**2 / 2 / nodes]
    return options + [[-a, -b] for pair in edges for a, b in zip(*pair, strict=True)]


def circuit(rng: random.Random, num_vars: int) -> Clauses:
    clauses = [literals(rng, num_vars, 3) for _ in range(num_vars * 3 // 2)]
    for output in range(max(4, num_vars // 3), num_vars + 1):
        a, b = literals(rng, output - 1, 2)
        is_and = rng.random() < 0.6
        clauses += [[-output, a], [-output, b], [output, -a, -b]] if is_and else xor([output, a, b])
    return clauses


def mutate(rng: random.Random, proof: str) -> str:
    lines = [line.split() for line in proof.splitlines()] or [["0"]]
    for _ in range(rng.randint(1, 4)):
        line = rng.choice(lines)
        place = rng.randrange(len(line))
        match rng.randrange(4):
            case 0 if len(line) > 1:
                del line[place]
            case 1 if line[place] != "d":
                line[place] = str(-int(line[place]))
            case 2:
                lines.insert(rng.randrange(len(lines)), list(line))
            case _:
                line.insert(place, str(rng.randint(-20, 20)))
    return "".join(" ".join(line) + "\n" for line in lines)


def try_forgeries(rng: random.Random, clauses: Clauses, path: Path, tally: Counter[str]) -> None:
    weaker, proof = list(clauses), path.read_text()
    while not peer_solves(weaker, []):
        # In place, so that LRAT's numbers still fit.
        for index in rng.sample(range(len(weaker)), 1 + len(weaker) // 20):
            weaker[index] = [*weaker[index], 999] if rng.random() < 0.5 else [1, -1]
    cnf = sc.CNF(weaker)
    for text in (proof, mutate(rng, proof)):
        path.write_text(text)
        assert not sc.check_proof(cnf, path), "a forged proof was accepted"
        tally["forgeries refused"] += 1


def run_case(seed: int, folder: Path, tally: Counter[str]) -> None:
    rng = random.Random(seed)
    num_vars = rng.randint(4, 20) if rng.random() < 0.3 else rng.randint(20, 110)
    clauses = rng.choice([uniform, mixed, parities, colouring, circuit])(rng, num_vars)
    assumptions = literals(rng, num_vars, rng.choice([0, 0, 0, 1, 4]))
    method = rng.choice(["auto", "auto", "cdcl", "cdcl", "dpll"])
    threads = 1 if method == "dpll" else rng.choice([1, 1, 1, 2, 3, 4, 8])
    share_on = rng.choice([1, 0.8, 0.5, 0.1])
    _core.tune({})  # which makes it list the techniques
    switches = {name: int(rng.random() < share_on) for name in _core.successes()}
    _core.tune(switches | {"scale_down": rng.choice([1, 50, 500, 5000, 1_000_000])})
    path = rng.choice([None, folder / "proof.drat", folder / "proof.lrat"])
    answer = _core.solve(
        _core.Clauses(clauses),
        assumptions,
        method,
        0 if method == "dpll" else seed,
        path and (str(path), False),
        None,
        None,
        threads=threads,
    )
    assert (answer.assignment is not None) == peer_solves(clauses, assumptions), "the peer differs"
    tally["with threads"] += threads > 1
    if answer.assignment is not None:
        true = set(answer.assignment.literals(answer.num_vars))
        assert true.issuperset(assumptions) and not any(map(true.isdisjoint, clauses))
        tally["models"] += 1
        return
    assert answer.core is not None and set(answer.core) <= set(assumptions)
    assert not assumptions or not peer_solves(clauses, answer.core), "the core has a model"
    tally["refutations"] += 1
    if path is not None:
        verdict = sc.check_proof(clauses, path, assumptions=assumptions)
        assert verdict, verdict.explanation
        tally["proofs verified"] += 1
        try_forgeries(rng, clauses + [[x] for x in assumptions], path, tally)
        path.unlink()


def run(seeds: range) -> Counter[str]:
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            try:
                run_case(seed, Path(folder), tally)
            except BaseException as error:
                error.add_note(f"Repeat it with --first {seed} --count 1")
                raise
            finally:
                _core.tune(None)
    return tally


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100_000)
    arguments = parser.parse_args()
    print(dict(run(range(arguments.first, arguments.first + arguments.count))))
