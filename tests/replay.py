"""Checks of explanations, step by step, that share no code with the procedures."""

from itertools import pairwise, product

import satcore as sc
from satcore.formula import simplify, substitute


def assignments(variables):
    return (set(signs) for signs in product(*((v, -v) for v in variables)))


def variables_of(clauses):
    return sorted({abs(literal) for clause in clauses for literal in clause})


def models_of(clauses, variables=None):
    candidates = assignments(variables_of(clauses) if variables is None else variables)
    return [true for true in candidates if all(true.intersection(clause) for clause in clauses)]


def sets(clauses):
    return {frozenset(clause) for clause in clauses}


def tautology(clause):
    return any(-literal in clause for literal in clause)


def reduced(clauses, true):
    return {frozenset(x for x in c if -x not in true) for c in clauses if not set(c) & set(true)}


def propagates_to_conflict(clauses, true):
    clauses = reduced(clauses, true)
    while unit := next((clause for clause in clauses if len(clause) == 1), None):
        clauses = reduced(clauses, unit)
    return frozenset() in clauses


def value(f, true):
    """The truth value of a formula when exactly the atoms of these names are true."""
    if isinstance(f, sc.Atom):
        return f.name in true
    v = [value(argument, true) for argument in f.args]
    if isinstance(f, sc.AtMost | sc.AtLeast | sc.Exactly):
        excess = sum(w * x for w, x in zip(f.weights, v, strict=True)) - f.k
        return {sc.AtMost: excess <= 0, sc.AtLeast: excess >= 0, sc.Exactly: excess == 0}[type(f)]
    rules = {
        sc.Not: lambda: not v[0],
        sc.And: lambda: all(v),
        sc.Or: lambda: any(v),
        sc.Xor: lambda: v[0] != v[1],
        sc.Iff: lambda: v[0] == v[1],
        sc.Implies: lambda: v[0] <= v[1],
        sc.Ite: lambda: v[1] if v[0] else v[2],
    }
    return rules[type(f)]() if v else f is sc.TRUE


def rows(names):
    """The names that are true in each row of a truth table."""
    for bits in product((0, 1), repeat=len(names)):
        yield {name for name, bit in zip(names, bits, strict=True) if bit}


def splitting(tree, f, satisfiable):
    assert tree.nodes[0].formula == f
    path, children = [], [[] for _ in tree.nodes]
    for index, node in enumerate(tree.nodes):
        path[node.depth :] = [index]
        if index:
            children[path[-2]].append(node)
            parent = tree.nodes[path[-2]].formula
            assert node.formula == simplify(substitute(parent, node.assignment))
            if node.rule == "pure":
                for true in rows([atom.name for atom in parent.atoms()]):
                    assert value(parent, true) <= value(node.formula, true)
    assert (tree.nodes[-1].formula is sc.TRUE) == satisfiable
    for index, (node, below) in enumerate(zip(tree.nodes, children, strict=True)):
        if satisfiable and index in path:
            continue
        if not below:
            assert node.formula is sc.FALSE
        elif below[0].rule == "split":
            [(name, first)], [(same, second)] = (child.assignment.items() for child in below)
            assert name == same and first != second


def derivation(explanation, satisfiable, strategy="saturation"):
    steps, inputs = explanation.steps, sets(explanation.cnf)
    for number, (clause, parents, variable) in enumerate(steps, 1):
        if not parents:
            assert frozenset(clause) in inputs
            continue
        assert all(1 <= parent < number for parent in parents)
        a, b = (set(steps[parent - 1].clause) for parent in parents)
        pivots = [x for x in (variable, -variable) if x in a and -x in b]
        assert set(clause) in [(a - {x}) | (b - {-x}) for x in pivots]
        if strategy != "saturation" and steps[number - 2].parents:
            assert parents[0] == number - 1
        if strategy == "linear-input":
            assert not steps[parents[1] - 1].parents
    if satisfiable is False:
        assert steps[-1].clause == ()
        assert {parent for step in steps for parent in step.parents} == set(range(1, len(steps)))
    elif strategy == "saturation":
        final = sets(explanation.saturated)
        assert final <= sets(step.clause for step in steps) and frozenset() not in final
        new = {(a - {x}) | (b - {-x}) for a in final for b in final for x in a if -x in b}
        for clause in (inputs | new) - final:
            assert tautology(clause) or any(other <= clause for other in final)


def davis_putnam(explanation, satisfiable):
    clauses = {clause for clause in sets(explanation.cnf) if not tautology(clause)}
    assert sets(explanation.start) == clauses
    for rule, x, after in explanation.steps:
        present = set().union(*clauses)
        if rule == "eliminate":
            assert all(len(c) > 1 for c in clauses) and all(-y in present for y in present)
            new = {(a | b) - {x, -x} for a in clauses for b in clauses if x in a and -x in b}
            clauses = {c for c in clauses | new if not tautology(c) and not c & {x, -x}}
        else:
            assert {x} in clauses if rule == "unit" else x in present and -x not in present
            clauses = reduced(clauses, {x})
        assert sets(after) == clauses
    assert not clauses if satisfiable else frozenset() in clauses


def horn(chain, satisfiable):
    facts = set()
    for variable, index in chain.facts:
        assert variable > 0 and reduced([chain.cnf[index]], facts) == {frozenset([variable])}
        facts.add(variable)
    if satisfiable:
        assert all(any((abs(x) in facts) == (x > 0) for x in clause) for clause in chain.cnf)
    else:
        assert all(-literal in facts for literal in chain.cnf[chain.goal])


def two_sat(graph, satisfiable):
    pairs = [(min(clause), max(clause)) for clause in graph.cnf if clause]
    arcs = {(-a, b) for a, b in pairs} | {(-b, a) for a, b in pairs}
    assert set(graph.arcs) == arcs
    place = {x: index for index, component in enumerate(graph.components) for x in component}
    reach = arcs | {(x, x) for x in place}
    for via in place:
        reach |= {(a, b) for a in place for b in place if (a, via) in reach and (via, b) in reach}
    assert all(place[a] <= place[b] for a, b in arcs)
    for a, b in product(place, place):
        assert (place[a] == place[b]) == ((a, b) in reach and (b, a) in reach)
    assert satisfiable == (graph.paths is None and all(graph.cnf))
    if graph.paths:
        there, back = graph.paths
        assert there[0] == -there[-1] == -back[0] == back[-1]
        assert {*pairwise(there), *pairwise(back)} <= arcs


def dpll(tree, satisfiable, assumptions=()):
    true, branchings, closed = [], [], False
    for kind, literal, index, depth in tree.steps:
        assert closed == (kind == "flip")
        closed = kind == "conflict"
        if kind == "flip":
            while branchings[-1][1] == "flip":
                branchings.pop()
            start, _ = branchings.pop()
            assert literal == -true[start]
            del true[start:]
        if kind in ("decision", "probe", "flip"):
            branchings.append((len(true), kind))
        elif kind == "propagation":
            assert reduced([tree.cnf[index]], true) == {frozenset([literal])}
        elif kind == "pure":
            assert all(-literal not in c for c in reduced(tree.cnf, true) if not tautology(c))
        elif kind == "assumption":
            assert literal in assumptions
        elif index is None:
            assert literal in assumptions and -literal in true
        else:
            assert all(-x in true for x in tree.cnf[index])
        assert depth == len(branchings)
        if not closed:
            assert literal not in true and -literal not in true
            true.append(literal)
    if satisfiable:
        assert tree.assignment == tuple(true) and set(assumptions) <= set(true)
        assert all(map(tautology, reduced(tree.cnf, true)))
    else:
        assert closed and all(kind == "flip" for _, kind in branchings)


def cdcl(run, satisfiable, assumptions=()):
    known, levels, conflicts = sets(run.cnf), {}, iter(run.conflicts)

    def implied(clause):
        return frozenset(clause) in known or propagates_to_conflict(known, {-x for x in clause})

    for step in run.steps:
        if step.literal:
            assert step.literal not in levels and -step.literal not in levels
            if step.kind == "propagation":
                assert implied(step.clause)
                assert reduced([step.clause], levels) == {frozenset([step.literal])}
                assert all(levels[-x] <= step.level for x in step.clause if x != step.literal)
            else:
                assert step.level > max(levels.values(), default=0)
                assert (step.kind == "assumption") == (step.literal in assumptions)
            levels[step.literal] = step.level
            continue
        if step.kind == "conflict":
            assert implied(step.clause) and implied(step.learned)
            assert all(-x in levels for x in step.clause + step.learned)
            assert sum(levels[-x] > step.backjump for x in step.learned) == bool(step.learned)
            known.add(frozenset(step.learned))
            *causes, last = next(conflicts).steps
            assert last == step and all(levels[cause.literal] == cause.level for cause in causes)
            chosen = {cause.literal for cause in causes if not cause.clause}
            assert propagates_to_conflict(
                [each.clause for each in (*causes, last) if each.clause or each is last], chosen
            )
        levels = {x: level for x, level in levels.items() if level <= step.backjump}
    if satisfiable:
        assert all(map(tautology, reduced(run.cnf, levels)))
    else:
        assert any(-x in assumptions for x in assumptions) or propagates_to_conflict(
            known, assumptions
        )


def bdd(diagram, f):
    level = {name: index for index, name in enumerate(diagram.order)}
    assert len(set(diagram.nodes.values())) == len(diagram.nodes)
    for atom, low, high in diagram.nodes.values():
        assert low != high
        assert all(level[diagram.nodes[x].atom] > level[atom] for x in (low, high) if x > 1)
    count = 0
    for true in rows(diagram.order):
        node = diagram.root
        while node > 1:
            atom, low, high = diagram.nodes[node]
            node = high if atom in true else low
        assert node == value(f, true)
        count += node
    assert diagram.num_models == count
