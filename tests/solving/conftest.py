import os

import pytest

from satcore._solving.cubes import checkpoint, driver, plan

# Under an emulator the usual budgets would split a formula without end.
SLOWDOWN = float(os.environ.get("SATCORE_TEST_SLOWDOWN", 1))


@pytest.fixture
def small_budgets(monkeypatch):
    """The client leaves all to the workers, and their tasks are of every kind in turn."""
    for name in "LOCAL_TICKS", "LOCAL_TICKS_PER_LITERAL":
        monkeypatch.setattr(driver, name, 0)
    monkeypatch.setattr(plan, "TASK_SECONDS", 0.004 * SLOWDOWN)
    monkeypatch.setattr(plan, "CUBE_SECONDS", 0.001 * SLOWDOWN)
    monkeypatch.setattr(checkpoint, "SAVE_SECONDS", 0.02)
    modes = ["divide", "whole", "divide", "probe", "divide"]

    def mode(self):
        modes.append(modes.pop(0))
        return "divide" if self.job.method == "dpll" else modes[-1]

    usual = plan.Plan._mode
    monkeypatch.setattr(plan.Plan, "_mode", mode)
    return lambda only=None: monkeypatch.setattr(
        plan.Plan, "_mode", (lambda _: only) if only else usual
    )
