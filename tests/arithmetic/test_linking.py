"""python-flint never runs on a FLINT of another version, whatever was imported first."""

import subprocess
import sys

import pytest

REPORT = """
import flint
from sage_pisigma.arithmetic.linking import shared_version
libraries = {line.split()[-1] for line in open("/proc/self/maps") if "libflint" in line}
print(len(libraries), shared_version(flint) is not None, flint.fq_default_ctx(11, 7)(14))
"""

MISMATCH = """
import sage.all, flint
flint.__FLINT_VERSION__ = "2.9.0"
import sage_pisigma
"""

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="concerns the linker of Linux")


def run(program):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)


@pytest.mark.parametrize(
    "imports", ["sage_pisigma", "sage.all, sage_pisigma", "flint, sage_pisigma"]
)
def test_a_wheel_calls_its_own_flint(imports):
    """There is one library if python-flint was built for this Sage, and two if it is a wheel."""
    assert run(f"import {imports}\n{REPORT}").stdout in ("1 True 3\n", "2 False 3\n")


def test_a_binding_to_another_version_is_refused():
    error = run(MISMATCH).stderr
    assert "ImportError: python-flint was built for FLINT 2.9.0, but is bound to FLINT 3." in error
