"""Races `satcore solve --method dpll` against Kissat on uniform random k-SAT.

Run `python benches/dpll.py`. Both are timed as whole processes, in alternation. Every model is
checked, and so is a proof of each refutation, written in a run of its own. The target is at most
0.5x Kissat's time on unsatisfiable 3-SAT of 250 to 300 variables.
"""

import random
import tempfile
from pathlib import Path
from statistics import geometric_mean

from comparison.arguments import Parser
from comparison.contestants import Contestant, kissat, satcore_command
from comparison.instances import find_instances
from comparison.race import Race, cross_check

THRESHOLDS = {3: 4.27, 4: 9.93, 5: 21.12, 6: 43.37, 7: 87.79}
"""Clauses per variable at which about half of the formulas are satisfiable."""


def random_dimacs(width: int, variables: int, seed: int) -> str:
    # Slightly above the threshold, so that most are unsatisfiable.
    count = round(1.03 * THRESHOLDS[width] * variables)
    rng = random.Random(seed)
    clauses = (rng.sample(range(1, variables + 1), width) for _ in range(count))
    lines = (" ".join(str(rng.choice((-x, x))) for x in clause) + " 0\n" for clause in clauses)
    return f"p cnf {variables} {count}\n" + "".join(lines)


def main() -> None:
    parser = Parser(__doc__, "cpu_time", timeout=60.0)
    parser.add("--width", type=int, choices=THRESHOLDS, default=3, help="literals per clause")
    parser.add("--variables", type=int, nargs="+", default=[250, 250, 250, 275, 275, 300])
    arguments = parser.parse_args()

    ours = Contestant("satcore", [*satcore_command(), "solve", "-q", "--method", "dpll"])
    race = Race(arguments.timeout, None, [*satcore_command(), "check"], arguments.cpu_time)
    ratios: dict[str, list[float]] = {}
    print(f"{'formula':14}{'answer':>8}{'satcore':>10}{'kissat':>10}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for seed, variables in enumerate(arguments.variables):
            text = random_dimacs(arguments.width, variables, seed)
            Path(folder, f"n{variables}-seed{seed}.cnf").write_text(text)
        for instance in find_instances(Path(folder)):
            rows = race.run(instance, [ours, kissat()])
            cross_check(rows)
            for row in rows:
                if row.fault:
                    raise SystemExit(f"{row.solver} on {row.instance}: {row.fault}")
            mine, theirs = (row.cpu_seconds if arguments.cpu_time else row.seconds for row in rows)
            answer, ratio = rows[0].status, mine / max(theirs, 0.01)
            ratios.setdefault(answer, []).append(ratio)
            note = "" if rows[1].solved else "  (Kissat ran out of time)"
            print(f"{instance.name:14}{answer:>8}{mine:9.2f}s{theirs:9.2f}s{ratio:8.3f}{note}")
    for answer, group in ratios.items():
        print(f"{answer}: geometric mean {geometric_mean(group):.3f}x Kissat over {len(group)}")


if __name__ == "__main__":
    main()
