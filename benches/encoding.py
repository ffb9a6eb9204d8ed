"""Builds and encodes array multipliers with satcore and with z3's `tseitin-cnf` tactic.

    python benches/encoding.py [--bits 128] [--rounds 3]

Each measurement runs in a process of its own. The second table shows how satcore scales.
"""

import json
import math
import operator
import resource
import subprocess
import sys
import time

from comparison.arguments import Parser


def multiplier(a, b, conjoin, disjoin, xor):
    """The digits of a × b, from rows of ripple-carry adders."""
    digits = [conjoin(a[0], y) for y in b]
    for row in range(1, len(a)):
        carry = None
        for place, y in enumerate(b, row):
            bits = [conjoin(a[row], y), *digits[place : place + 1]]
            if carry is not None:
                bits.append(carry)
            total, carry = xor(bits[0], bits[1]), conjoin(bits[0], bits[1])
            if len(bits) == 3:
                total, carry = xor(total, bits[2]), disjoin(carry, conjoin(total, bits[2]))
            digits[place : place + 1] = [total]
        digits.append(carry)
    return digits


def with_satcore():
    from satcore import And, Atom, tseitin

    def encode(bits):
        a, b = ([Atom(name, i) for i in range(bits)] for name in "ab")
        digits = multiplier(a, b, operator.and_, operator.or_, operator.xor)
        return len(tseitin(And(d.iff(Atom("c", i)) for i, d in enumerate(digits))).cnf)

    return encode


def with_z3():
    import z3

    def encode(bits):
        a, b = ([z3.Bool(f"{name}{i}") for i in range(bits)] for name in "ab")
        digits = multiplier(a, b, z3.And, z3.Or, z3.Xor)
        goal = z3.Goal()
        goal.add([d == z3.Bool(f"c{i}") for i, d in enumerate(digits)])
        return len(z3.Tactic("tseitin-cnf")(goal)[0])

    return encode


ENCODERS = {"satcore": with_satcore, "z3": with_z3}


def peak_megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def measure_here(name, bits):
    encode = ENCODERS[name]()
    memory, start = peak_megabytes(), time.process_time()
    clauses = encode(bits)
    print(json.dumps([time.process_time() - start, peak_megabytes() - memory, clauses]))


def measure(name, bits):
    command = [sys.executable, __file__, "--child", name, "--bits", str(bits)]
    return json.loads(subprocess.check_output(command))


def compare(cases, rounds):
    """Print the best round of each of two cases, and the ratios of the first to the second."""
    runs = [[measure(*case) for case in cases] for _ in range(rounds)]
    first, second = best = [min(samples) for samples in zip(*runs, strict=True)]
    print(f"{'':8}{'bits':>6}{'CPU s':>9}{'MB':>9}{'clauses':>11}")
    for (name, bits), (seconds, megabytes, clauses) in zip(cases, best, strict=True):
        print(f"{name:8}{bits:6}{seconds:9.2f}{megabytes:9.0f}{clauses:11,}")
    ratios = [x / y if y else math.nan for x, y in zip(first, second, strict=True)]
    print("{:14}{:9.2f}{:9.2f}{:11.2f}\n".format("ratio", *ratios), flush=True)


def main():
    parser = Parser(__doc__, rounds=3)
    parser.add("--bits", type=int, default=128)
    parser.add("--child", choices=ENCODERS, help="measure one encoder, once, as JSON")
    options = parser.parse_args()
    if options.child:
        measure_here(options.child, options.bits)
        return
    compare([("satcore", options.bits), ("z3", options.bits)], options.rounds)
    tenfold = round(options.bits * math.sqrt(10))
    compare([("satcore", tenfold), ("satcore", options.bits)], min(options.rounds, 2))


if __name__ == "__main__":
    main()
