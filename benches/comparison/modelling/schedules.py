"""Job shops and projects with limited resources. The cost is the makespan."""

import random
from pathlib import Path
from typing import Any, NamedTuple

from .interfaces import Interface


class Schedule(NamedTuple):
    durations: list[int]
    precedences: list[tuple[int, int]]
    # The capacity of each, and its demand by task.
    resources: list[tuple[int, dict[int, int]]]

    def widened(self) -> "Schedule":
        """Each duration times 1,000, plus up to 999."""
        noise = random.Random(1)
        return self._replace(
            durations=[each and 1000 * each + noise.randrange(1000) for each in self.durations]
        )

    def build(self, model: Interface) -> Any:
        durations, horizon = self.durations, sum(self.durations)
        start = [model.integer(0, horizon) for _ in durations]
        for first, second in self.precedences:
            model.add(start[first] + durations[first] <= start[second])
        for capacity, demands in self.resources:
            tasks = [start[task] for task in demands], [durations[task] for task in demands]
            if capacity == 1:
                model.no_overlap(*tasks)
            else:
                model.cumulative(*tasks, [*demands.values()], capacity)
        last = {*range(len(start))} - {first for first, _ in self.precedences}
        return model.maximum([start[task] + durations[task] for task in sorted(last)], horizon)


def job_shop(path: Path) -> Schedule:
    """The numbers of jobs and machines, and then each operation's machine and duration."""
    _, width, *numbers = map(int, path.read_text().split())
    machines, durations = numbers[::2], numbers[1::2]
    precedences = [(task - 1, task) for task in range(len(durations)) if task % width]
    tasks = [{task: 1 for task, x in enumerate(machines) if x == each} for each in range(width)]
    return Schedule(durations, precedences, [(1, each) for each in tasks])


def project(path: Path) -> Schedule:
    """Patterson's format."""
    numbers = map(int, path.read_text().split())
    size, width = next(numbers), next(numbers)
    schedule = Schedule([], [], [(next(numbers), {}) for _ in range(width)])
    for task in range(size):
        schedule.durations.append(next(numbers))
        for _, demands in schedule.resources:
            if demand := next(numbers):
                demands[task] = demand
        schedule.precedences.extend((task, next(numbers) - 1) for _ in range(next(numbers)))
    return schedule
