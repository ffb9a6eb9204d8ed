"""One run, which prints its answer and times as JSON. Imports and reading files are not timed."""

import json
import sys
from pathlib import Path
from time import monotonic, process_time

from .cases import cases
from .interfaces import INTERFACES

folder, name, solver, limit, threads, seed = sys.argv[1:]
build, model = cases(Path(folder))[name](), INTERFACES[solver]()
start, cpu_start, found = monotonic(), process_time(), {}
answer = model.minimize(
    build(model),
    max(0, float(limit) - (monotonic() - start)),
    int(threads),
    int(seed),
    lambda value: found.setdefault(value, monotonic() - start),
)
seconds = process_time() - cpu_start if threads == "1" else monotonic() - start
early = [value for value, time in found.items() if time <= float(limit) / 10]
print(json.dumps([*answer, min(early, default=None), seconds]))
