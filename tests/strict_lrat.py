"""An LRAT checker that takes the format at its narrowest, and shares nothing with satcore.

It follows Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT
Verification", and refuses whatever a checker may refuse that makes one pass over each list.
"""

from collections import defaultdict
from itertools import takewhile


class Refused(Exception):
    pass


def require(condition, reason):
    if not condition:
        raise Refused(reason)


def text_steps(proof):
    """Each step as (identifier, literals, hints); a deletion as (None, identifiers, None)."""
    require(proof.endswith(b"\n"), "the last line has no end")
    for line in proof.splitlines():
        first, *words = line.split(b" ")
        deletes = words[0] == b"d"
        *numbers, end = map(int, words[deletes:])
        require(end == 0 and numbers.count(0) == (not deletes), "a line is not one step")
        if deletes:
            yield None, numbers, None
        else:
            middle = numbers.index(0)
            yield int(first), numbers[:middle], numbers[middle + 1 :]


def binary_steps(proof):
    stream = iter(proof)

    def number():
        code = shift = 0
        for byte in stream:
            code |= (byte & 127) << shift
            if byte < 128:
                return -(code >> 1) if code & 1 else code >> 1
            shift += 7
        raise Refused("a step is cut off")

    for marker in stream:
        require(marker in b"ad", "a step has no marker")
        if marker == ord("d"):
            yield None, list(iter(number, 0)), None
        else:
            yield number(), list(iter(number, 0)), list(iter(number, 0))


class Checker:
    def __init__(self, clauses):
        self.clauses = {}
        self.containing = defaultdict(set)
        self.latest = 0
        for identifier, clause in enumerate(clauses, 1):
            self.add(identifier, list(clause))

    def add(self, identifier, clause):
        require(identifier > self.latest, "the identifiers do not ascend")
        self.latest, self.clauses[identifier] = identifier, clause
        for literal in clause:
            self.containing[literal].add(identifier)

    def delete(self, identifier):
        require(identifier in self.clauses, "a deletion names no clause")
        for literal in self.clauses.pop(identifier):
            self.containing[literal].discard(identifier)

    def reaches_conflict(self, false, hints):
        """Adds to `false` what the hints imply."""
        for position, hint in enumerate(hints, 1):
            require(hint in self.clauses, "a hint names no clause")
            left = [literal for literal in self.clauses[hint] if literal not in false]
            if not left:
                require(position == len(hints), "hints follow the conflict")
                return True
            require(len(left) == 1, "a hint is not unit")
            require(-left[0] not in false, "a hint is satisfied")
            false.add(-left[0])
        return False

    def justify(self, lemma, hints):
        """Returns the number of RAT candidates."""
        require(len(set(map(abs, lemma))) == len(lemma), "a lemma repeats a variable")
        false, shared = set(lemma), list(takewhile(lambda hint: hint > 0, hints))
        if self.reaches_conflict(false, shared):
            require(shared == hints, "hints follow the conflict")
            return 0
        require(lemma, "the empty clause has no conflict")
        groups = []
        for hint in hints[len(shared) :]:
            if hint < 0:
                groups.append((-hint, []))
            else:
                groups[-1][1].append(hint)
        named, candidates = [candidate for candidate, _ in groups], self.containing[-lemma[0]]
        require(set(named) >= candidates, "a candidate has no group")
        require(set(named) <= candidates, "a group names no candidate")
        require(named == sorted(candidates), "the groups do not ascend")
        for candidate, group in groups:
            others = set(self.clauses[candidate]) - {-lemma[0]}
            if group:
                require(self.reaches_conflict(false | others, group), "a group has no conflict")
            else:
                require(any(-literal in false for literal in others), "a group has no conflict")
        return len(groups)


def verify(clauses, proof, *, binary=False):
    """Raises `Refused`, or returns the largest number of groups in one step."""
    checker, most_groups, is_refuted = Checker(clauses), 0, False
    for identifier, items, hints in (binary_steps if binary else text_steps)(proof):
        require(not is_refuted, "steps follow the empty clause")
        if identifier is None:
            for deleted in items:
                checker.delete(deleted)
        else:
            most_groups = max(most_groups, checker.justify(items, hints))
            checker.add(identifier, items)
            is_refuted = not items
    require(is_refuted, "there is no empty clause")
    return most_groups
