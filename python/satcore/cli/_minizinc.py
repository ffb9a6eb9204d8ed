"""`satcore minizinc`.

A solver configuration must name this Python by its path, which no wheel can know. So it is written
when it is asked for, and not into the package, which may be read-only.
"""

import hashlib
import json
import os
import sys
import tempfile
from pathlib import Path

from satcore import _core
from satcore.cli._options import Options

_PACKAGE = Path(__file__).absolute().parents[1]


def main(_options: Options) -> int:
    content = json.dumps(_configuration(), indent=2, ensure_ascii=False).encode()
    name = f"satcore-{hashlib.sha256(content).hexdigest()[:16]}.msc"
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "satcore")
        folder.mkdir(parents=True, exist_ok=True)
        _core.write_bytes(str(folder / name), content)
    except (OSError, RuntimeError):  # there is no home, or it is read-only
        folder = Path(tempfile.mkdtemp(prefix="satcore-"))
        _core.write_bytes(str(folder / name), content)
    print((folder / name).absolute())
    return 0


def _configuration() -> dict[str, object]:
    # Without `site` it starts sooner, and finds this very package whatever the environment says.
    program = (
        f"import sys; sys.path.insert(0, {str(_PACKAGE.parent)!a}); "
        "from satcore.cli import run; run(is_for_minizinc=True)"
    )
    return {
        "id": "org.satcore.satcore",
        "name": "satcore",
        "version": _core.__version__,
        "executable": [sys.executable, "-P", "-S", "-c", program, "solve"],
        "mznlib": str(_PACKAGE / "mznlib"),
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
    }
