"""Property tests are seeded, so that every run tries the same examples."""

import os
import tempfile

from hypothesis import HealthCheck, settings

import sage_pisigma  # noqa: F401  (before any test imports Sage, SymPy or python-flint)

COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=30, **COMMON)
settings.register_profile("thorough", max_examples=400, **COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# The relations among constants are computed, and not taken from the user's cache.
CACHE = tempfile.TemporaryDirectory()
os.environ["PISIGMA_CACHE"] = CACHE.name
