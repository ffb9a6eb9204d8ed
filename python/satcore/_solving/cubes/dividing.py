"""A seat's work on cubes: look-ahead splits them until they are easy (Heule and others)."""

from __future__ import annotations

from time import monotonic

from satcore._solving.cubes.messages import Cube
from satcore._solving.cubes.seat import Turn
from satcore._solving.cubes.tree import Tree

# The cutoff falls with each cube that is refuted, and rises with each that was tried in vain. These
# balance where one try in ten is in vain.
_FALL, _RISE, _FIRST_RISE = 0.99, 1.1, 1.6
# A probe takes each side with at least this chance.
_LEAST_CHANCE = 0.2


def divide(turn: Turn) -> None:
    """Works through the cubes depth first, and reports what has become of each."""
    for cube in turn.task.cubes:
        tree = Tree(cube, turn.task.job.has_proof)
        while _step(turn, tree) and not turn.is_over:
            pass
        turn.reply.leaves.append(tree.leaves())
        turn.reply.conclusions += tree.lemmas or ()
        if turn.is_over:
            break


def _step(turn: Turn, tree: Tree) -> bool:
    if (node := tree.take()) is None:
        return False
    seat, (literal, assigned) = turn.seat, _examine(turn, node.cube)
    score = assigned * (len(node.cube) - len(turn.task.job.assumptions))
    if not literal or score >= seat.cutoff:
        core = turn.solve(node.cube, turn.task.cube_seconds if literal else seat.patience)
        if core is not None:
            tree.refute(node, core)
            if literal:
                seat.cutoff, seat.has_refuted = seat.cutoff * _FALL, True
            return True
        if literal:
            seat.cutoff = (score + 1) * (_RISE if seat.has_refuted else _FIRST_RISE)
        elif turn.looks_ahead:
            seat.patience *= 2
    tree.graft(node, [((x,), None) for x in (literal, -literal)] if literal else [((), None)])
    return True


def _examine(turn: Turn, cube: Cube) -> tuple[int, int]:
    """The literal is 0 if look-ahead settles the cube, or takes too long."""
    return turn.seat.conqueror.examine(cube, turn.timeouts(turn.seat.patience)) or (0, 0)


def probe(turn: Turn) -> None:
    """Estimates the seconds for all cubes from random paths (Knuth)."""
    while (path := _random_path(turn)) is not None:
        # Upwards to the largest cube that is easy; each has helped with those above it.
        start, estimate = monotonic(), None
        for cube, chance in reversed(path):
            if turn.is_stopped or turn.solve(cube, turn.task.cube_seconds) is None:
                break
            estimate = (monotonic() - start) / chance
            if monotonic() - start > turn.task.cube_seconds / 3:
                break
        if estimate is not None:
            turn.reply.estimates.append(estimate)
        if turn.is_over:
            break


def _random_path(turn: Turn) -> list[tuple[Cube, float]] | None:
    """Each cube with its chance. The side that assigns less is harder, and is taken more often."""
    cube, chance, path = turn.task.job.assumptions, 1.0, []
    literal, assigned = _examine(turn, cube)
    while literal:
        if turn.is_over or chance < 1e-30:
            return None
        path.append((cube, chance))
        sides = {x: _examine(turn, (*cube, x)) for x in (literal, -literal)}
        first, second = (max(count - assigned, 1) if x else 0 for x, count in sides.values())
        # A side that look-ahead settles costs nothing.
        share = 0.5 if first == second else float(first > 0)
        if first and second:
            share = min(max(second / (first + second), _LEAST_CHANCE), 1 - _LEAST_CHANCE)
        if turn.seat.random.random() >= share:
            literal, share = -literal, 1 - share
        cube, chance = (*cube, literal), chance * share
        literal, assigned = sides[literal]
    return [*path, (cube, chance)]
