"""The instances. Each is named FAMILY/NAME."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import schedules
from .interfaces import Build


def _schedule(read: Callable[[Path], schedules.Schedule], is_wide: bool, path: Path) -> Build:
    return (read(path).widened() if is_wide else read(path)).build


# The files of each family, and what reads one.
FILES: dict[str, tuple[str, Callable[[Path], Build]]] = {
    "jobshop": ("jobshop/*.txt", partial(_schedule, schedules.job_shop, False)),
    "jobshop-wide": ("jobshop/*.txt", partial(_schedule, schedules.job_shop, True)),
    "rcpsp": ("rcpsp/*.rcp", partial(_schedule, schedules.project, False)),
    "rcpsp-wide": ("rcpsp/*.rcp", partial(_schedule, schedules.project, True)),
}


def cases(folder: Path) -> dict[str, Callable[[], Build]]:
    return {
        f"{family}/{path.stem}": partial(read, path)
        for family, (pattern, read) in FILES.items()
        for path in sorted(folder.glob(pattern))
    }
