"""
Keep the FLINT of python-flint apart from that of Sage.

A wheel of python-flint brings its own FLINT. Sage makes the symbols of another one global when it
loads Singular, and the dynamic linker prefers global symbols. Code compiled for one version of
FLINT would then call another, which crashes or computes wrongly.
"""

from __future__ import annotations

import ctypes
import importlib
import os
import sys
from types import ModuleType


def load_flint() -> None:
    """Import python-flint bound to the FLINT that it was built for, or raise ``ImportError``."""
    if hasattr(os, "RTLD_DEEPBIND"):
        flags = sys.getdlopenflags()
        sys.setdlopenflags(flags | os.RTLD_DEEPBIND)
        try:
            importlib.import_module("flint")
        finally:
            sys.setdlopenflags(flags)
    # Binding cannot be undone if something else imported it first, as SymPy does.
    flint = importlib.import_module("flint")
    built, found = flint.__FLINT_VERSION__, shared_version(flint)
    if found and found.split(".")[:2] != built.split(".")[:2]:
        raise ImportError(
            f"python-flint was built for FLINT {built}, but is bound to FLINT {found} of Sage. "
            "Start Sage again and import sage_pisigma before SymPy and flint, or build python-flint "
            "for this Sage: pip install --force-reinstall --no-binary python-flint python-flint"
        )


def shared_version(flint: ModuleType) -> str | None:
    """Return the version of the FLINT with global symbols, if python-flint calls that one."""
    process = ctypes.CDLL(None)
    if not hasattr(process, "flint_reset_num_workers"):
        return None
    # This setting is a plain integer. Set through the global symbol, it shows in the same library.
    workers, threads = process.flint_get_num_threads() - 1, flint.ctx.threads
    process.flint_reset_num_workers(workers + 1)
    try:
        is_shared = flint.ctx.threads != threads
    finally:
        process.flint_reset_num_workers(workers)
    text = ctypes.addressof(ctypes.c_char.in_dll(process, "flint_version"))
    return ctypes.string_at(text).decode() if is_shared else None
