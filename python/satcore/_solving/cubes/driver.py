"""One call, from its preparation on the client to its answer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from time import monotonic
from typing import NamedTuple
from uuid import uuid4

from satcore import _core
from satcore._errors import SatcoreError
from satcore._limits import Progress, time_left
from satcore._solving.cubes.checkpoint import Checkpoint, State
from satcore._solving.cubes.dispatch import Dispatcher, submit
from satcore._solving.cubes.messages import Job, Payload
from satcore._solving.cubes.plan import Plan
from satcore._solving.cubes.proof import ProofParts
from satcore._solving.cubes.sharing import Board
from satcore._solving.cubes.worker import end_job

# The client first solves by itself, for about a second or twenty passes over the formula.
LOCAL_TICKS, LOCAL_TICKS_PER_LITERAL = 25_000_000, 20
_REPORT_SECONDS = 0.1


class Answer(NamedTuple):
    """Reads like the core's answer."""

    assignment: _core.Assignment | None
    core: list[int] | None
    num_vars: int
    stats: dict[str, int]


def conquer(
    workers: Executor | int,
    checkpoint: str | None,
    clauses: _core.Clauses,
    assumptions: Iterable[int],
    method: str,
    seed: int,
    proof: tuple[str, bool] | None,
    timeout: float | None,
    progress: Progress,
) -> Answer:
    """`workers` may be a number of threads."""
    call = _Call(*_core.with_assumptions(clauses, assumptions), method, seed, timeout, progress)
    with ExitStack() as stack:
        if isinstance(workers, int):
            workers = stack.enter_context(ThreadPoolExecutor(workers, "satcore"))
        # This lets a worker load satcore meanwhile. And a pool forks at its first task: if a pipe
        # were open by then, the workers would keep it open, and its reader would never see the end.
        submit(workers, end_job, uuid4().hex)
        if checkpoint is not None:
            call.checkpoint = Checkpoint(checkpoint, call.clauses, call.assumptions)
            stack.callback(call.checkpoint.close)
        if proof is not None:
            try:
                call.proof = ProofParts(proof, call.time_left)
            except TimeoutError:
                return call.answer()
            stack.callback(call.proof.close)
        return call.run(workers)


class _Call:
    def __init__(
        self,
        clauses: _core.Clauses,
        assumptions: list[int],
        method: str,
        seed: int,
        timeout: float | None,
        progress: Progress,
    ) -> None:
        self.clauses, self.assumptions = clauses, assumptions
        self._method, self._seed = method, _core.checked_seed(seed)
        self._timeout, self._start, self._progress = timeout, monotonic(), progress
        self._stats = Counter(cubes=0)
        self.checkpoint: Checkpoint | None = None
        self.proof: ProofParts | None = None

    @property
    def time_left(self) -> float | None:
        return time_left(self._timeout, self._start)

    def run(self, executor: Executor) -> Answer:
        if (state := self.checkpoint.load() if self.checkpoint else None) is None:
            ticks = max(LOCAL_TICKS, LOCAL_TICKS_PER_LITERAL * self.clauses.num_literals)
            local, rest = _core.prepare(
                (self.clauses, self.assumptions),
                self._method == "auto",
                self._seed,
                self.proof.file if self.proof else None,
                0 if self._method == "dpll" else ticks,
                (self.time_left, None if self._progress is None else self._report),
            )
            self._stats.update(local.stats())
            if rest is None:
                return self.answer(local.assignment, local.core)
            state = State(*rest)
        else:
            self._stats["resumed"] = 1
        plan = self._search(executor, state)
        self._stats.update(plan.stats)
        if plan.model is not None:
            found = _core.Assignment(plan.model, state.clauses.num_vars)
            return self.answer(found.completed(state.rules))
        return self.answer(None, plan.tree.root.core, plan.tree.lemmas or ())

    def answer(
        self,
        model: _core.Assignment | None = None,
        core: Iterable[int] | None = None,
        lemmas: Iterable[list[int]] = (),
    ) -> Answer:
        if model is not None and not (
            model.satisfies(self.clauses, len(self.clauses))
            and all(map(model.holds, self.assumptions))
        ):
            raise SatcoreError("a worker's model does not satisfy the problem")
        failed = None
        if core is not None:
            failed = [*filter(set(core).__contains__, dict.fromkeys(self.assumptions))]
            steps = [*lemmas, [-literal for literal in failed]]
            if self.proof and not self.proof.join(
                self.clauses, self.assumptions, steps, self.time_left
            ):
                failed = None
        return Answer(model, failed, self.clauses.num_visible, dict(self._stats))

    def _search(self, executor: Executor, state: State) -> Plan:
        has_proof, root = self.proof is not None, tuple(self.assumptions)
        job = Job(uuid4().hex, self._method, self._seed, has_proof, root, state.kind)
        board = Board(state.learned if self.checkpoint else None)
        plan = Plan(job, state.tree(self.assumptions, has_proof), state.effort, board, self.proof)
        if state.model is not None or plan.is_done:
            plan.model = state.model
            return plan
        payload = Payload(state.clauses.to_bytes(), state.clauses.num_vars, state.learned)
        dispatcher, next_report, is_out_of_time = Dispatcher(executor, plan, payload), 0.0, False
        try:
            dispatcher.deliver(self.time_left)
            while not plan.is_done and (left := self.time_left) != 0:
                dispatcher.advance(min(_REPORT_SECONDS, left or _REPORT_SECONDS), left)
                if self.checkpoint and self.checkpoint.is_due:
                    self._save(state, plan)
                if monotonic() >= next_report:
                    next_report, totals = monotonic() + _REPORT_SECONDS, self._stats.copy()
                    totals.update(plan.stats)
                    self._report(totals, min(plan.tree.root.done, 1.0))
            is_out_of_time = not plan.is_done
        finally:
            dispatcher.close()
            # A failure here must not replace an answer, or an exception that is on its way.
            self._save(state, plan, must_succeed=is_out_of_time)
        return plan

    def _report(self, counters: dict[str, int], fraction: float = 0.0) -> None:
        if self._progress is not None:
            self._progress({"cubes": 0, **counters, "fraction": fraction})

    def _save(self, state: State, plan: Plan, must_succeed: bool = False) -> None:
        if self.checkpoint is not None:
            state.leaves, state.model = plan.tree.leaves(), plan.model
            state.learned = b"" if plan.is_done else plan.board.best()
            self.checkpoint.save(state, must_succeed)
