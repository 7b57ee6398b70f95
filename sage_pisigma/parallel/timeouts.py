"""A time limit for one call."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .isolation import call_isolated, pack, unpack


def checked_timeout(timeout: Any) -> float | None:
    if timeout is not None and not float(timeout) > 0:
        raise ValueError(f"the timeout must be a positive number of seconds, not {timeout}")
    return None if timeout is None else float(timeout)


def within(timeout: Any, function: Callable[..., Any], *args: Any, executor: Any = None) -> Any:
    """Return the value of a call in a child process, or raise ``TimeoutError``."""
    if executor is not None:
        raise ValueError("timeout and executor cannot be combined here; solve_batch takes both")
    return unpack(call_isolated(pack(function, *args), checked_timeout(timeout)))
