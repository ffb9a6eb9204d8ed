"""Optima of problems that are too large for brute force, against CP-SAT's."""

import random
from itertools import pairwise, permutations

import pytest
from ortools.sat.python import cp_model

import satcore as sc


def job_shop(rng, peer):
    scale, rules, ends = rng.choice([1, 1000]), [], []
    machines = [[] for _ in range(5)]
    for job in range(7):
        tasks = []
        for machine in rng.sample(range(5), 5):
            ours, theirs = both(peer, f"start[{job},{machine}]", 0, 700 * scale)
            tasks.append((ours, theirs, rng.randint(scale, 20 * scale)))
            machines[machine].append(tasks[-1])
        for (a, theirs, duration), (b, later, _) in pairwise(tasks):
            rules.append(a + duration <= b)
            peer.add(theirs + duration <= later)
        ends.append(tasks[-1])
    for tasks in machines:
        rules.append(sc.NoOverlap([task[0] for task in tasks], [task[2] for task in tasks]))
        peer.add_no_overlap(peer.new_fixed_size_interval_var(*task[1:], "") for task in tasks)
    peer.add_max_equality(span := peer.new_int_var(0, 10**9, ""), [x + d for _, x, d in ends])
    return rules, sc.Max(x + d for x, _, d in ends), span


def optional_tasks(rng, peer):
    starts, theirs = zip(*(both(peer, f"start{task}", 0, 9) for task in range(12)), strict=True)
    durations, demands, fines = ([rng.randint(1, 7) for _ in starts] for _ in range(3))
    present, chosen = [sc.Atom("on", n) for n in range(12)], [peer.new_bool_var("") for _ in starts]
    tasks = map(peer.new_optional_fixed_size_interval_var, theirs, durations, chosen, [""] * 12)
    peer.add_cumulative([*tasks], demands, 8)
    costs = (sum(f * (1 - x) for f, x in zip(fines, xs, strict=True)) for xs in (present, chosen))
    return [sc.Cumulative(starts, durations, demands, 8, present)], *costs


def tour(rng, peer):
    lengths = [[rng.randint(1, 50) for _ in range(11)] for _ in range(11)]
    arcs = {arc: peer.new_bool_var("") for arc in permutations(range(11), 2)}
    peer.add_circuit([(*arc, chosen) for arc, chosen in arcs.items()])
    successors = [sc.Int(f"next{node}", 0, 10) for node in range(11)]
    theirs = sum(lengths[a][b] * chosen for (a, b), chosen in arcs.items())
    return [sc.Circuit(successors)], sum(map(sc.Element, lengths, successors)), theirs


def products(rng, peer):
    ours, theirs = zip(*(both(peer, f"x{n}", -12, 12) for n in range(6)), strict=True)
    rules, cost, total = [sc.AllDifferent(ours)], 0, 0
    peer.add_all_different(theirs)
    for _ in range(5):
        (a, b), weight = rng.sample(range(6), 2), rng.randint(-5, 5)
        peer.add_multiplication_equality(
            result := peer.new_int_var(-144, 144, ""), theirs[a], theirs[b]
        )
        cost, total = cost + weight * ours[a] * ours[b], total + weight * result
    weights = [rng.randint(1, 9) for _ in ours]
    rules.append(sc.Sum(ours, weights) == 17)
    peer.add(cp_model.LinearExpr.weighted_sum(theirs, weights) == 17)
    return rules, cost, total


def both(peer, name, low, high):
    return sc.Int(name, low, high), peer.new_int_var(low, high, name)


@pytest.mark.parametrize("family", [job_shop, optional_tasks, tour, products])
def test_optima_agree(family):
    for seed in range(3):
        peer, solver = cp_model.CpModel(), cp_model.CpSolver()
        rules, cost, theirs = family(random.Random(seed), peer)
        peer.minimize(theirs)
        solver.parameters.num_workers = 1
        assert solver.solve(peer) == cp_model.OPTIMAL
        best = sc.minimize(rules, cost)
        assert best.is_optimal and best.value == solver.value(theirs) == best.model.value(cost)
        assert all(best.model.value(rules))
