import os
import subprocess
import sys

import pytest

PROGRAM = """
import os, resource
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
import satcore as sc
parity = sc.Xor(sc.Atom("x", i) for i in range(300))
print([bool(sc.solve(f, method="bdd")) for f in (parity, parity & ~parity) * 2])
print("OXIDD_STACK_SIZE" in os.environ)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the limit holds only on Linux")
def test_a_diagram_fits_a_gigabyte_of_address_space():
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    environment.pop("OXIDD_STACK_SIZE", None)
    output = subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment, text=True)
    assert output.splitlines() == ["[True, False, True, False]", "False"]
