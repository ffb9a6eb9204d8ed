"""Proves that two 32-bit adders are equivalent, and finds an input that exposes a faulty one.

python examples/circuits.py
"""

import satcore as sc

BITS = 32
Word = list[sc.Formula]  # lowest bit first


def ripple_carry(a: Word, b: Word) -> Word:
    total, carry = [], sc.FALSE
    for x, y in zip(a, b, strict=True):
        total.append(x ^ y ^ carry)
        carry = (x & y) | (carry & (x ^ y))
    return [*total, carry]


def kogge_stone(a: Word, b: Word, stages: int) -> Word:
    """Each stage doubles the distance that a carry can travel."""
    half_sum = [x ^ y for x, y in zip(a, b, strict=True)]
    generates, propagates = [x & y for x, y in zip(a, b, strict=True)], list(half_sum)
    for stage in range(stages):
        distance = 2**stage
        for i in reversed(range(distance, len(a))):
            generates[i] |= propagates[i] & generates[i - distance]
            propagates[i] &= propagates[i - distance]
    carries = [sc.FALSE, *generates]
    return [bit ^ carry for bit, carry in zip([*half_sum, sc.FALSE], carries, strict=True)]


def main() -> None:
    a: Word = [sc.Atom("a", i) for i in range(BITS)]
    b: Word = [sc.Atom("b", i) for i in range(BITS)]
    reference = ripple_carry(a, b)
    for stages in (5, 4):
        candidate = kogge_stone(a, b, stages)
        verdict = sc.valid(sc.And(x.iff(y) for x, y in zip(reference, candidate, strict=True)))
        if (inputs := verdict.counterexample) is None:
            print(f"{stages} stages: equivalent")
        else:
            x, y, wrong = (
                sum(sc.formula.evaluate(bit, inputs) << i for i, bit in enumerate(word))
                for word in (a, b, candidate)
            )
            print(f"{stages} stages: {x} + {y} gives {wrong}, not {x + y}")


if __name__ == "__main__":
    main()
