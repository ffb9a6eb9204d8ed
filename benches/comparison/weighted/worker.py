"""One run, in a process of its own: `python -m comparison.weighted.worker SOLVER FOLDER LIMIT`.

FOLDER has the pickled job, and gets the answer with the CPU seconds of loading and of solving.
"""

import pickle
import signal
import sys
from pathlib import Path

from ..calls import cpu_seconds
from .problems import Problem
from .solvers import SOLVERS, Answer, Job


def warm_up(name: str, job: Job, folder: Path) -> None:
    """Solves a trifle, so that no import is timed."""
    path = folder / "trifle.wcnf"
    path.write_text("h 1 2 0\n1 -1 0\n2 -2 0\n")
    trifle = Problem(2, [[1, 2]], soft=[(1, [-1]), (2, [-2])])
    if not job.problem.has_objective:
        path.write_text("* #variable= 2\n+1 x1 +1 x2 >= 1 ;\n")
        trifle = Problem(2, constraints=[([(1, 1), (1, 2)], ">=", 1)], has_objective=False)
    SOLVERS[name](Job(trifle, [str(path), "--seed", "0"], job.limit))()


def main(name: str, folder: Path, limit: float) -> None:
    job = pickle.loads((folder / "job").read_bytes())
    if job.limit is None or name == "satcore":
        warm_up(name, job, folder)
    start = cpu_seconds()
    try:
        solve = SOLVERS[name](job)
    except NotImplementedError:
        outcome = Answer("UNSUPPORTED"), 0.0, 0.0
    else:
        if job.limit is None:  # the signal ends the process
            signal.setitimer(signal.ITIMER_PROF, limit)
        loaded = cpu_seconds()
        answer = solve()
        solved = cpu_seconds()
        signal.setitimer(signal.ITIMER_PROF, 0)
        outcome = answer(), loaded - start, solved - loaded
    (folder / "outcome").write_bytes(pickle.dumps(outcome))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), float(sys.argv[3]))
