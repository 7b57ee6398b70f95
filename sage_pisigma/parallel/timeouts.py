"""A time limit for one call."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from .isolation import call_isolated, pack, unpack

#: The longest wait, in seconds, that the system can time. A later limit is none.
_LONGEST = 2_000_000

Result = TypeVar("Result")


def checked_timeout(timeout: Any) -> float | None:
    if timeout is None:
        return None
    message = f"the timeout must be a positive number of seconds, not {timeout!r}"
    try:
        seconds = float(timeout)
    except (TypeError, ValueError):
        raise TypeError(message) from None
    if not seconds > 0:
        raise ValueError(message)
    return seconds if seconds <= _LONGEST else None


def within(
    timeout: object, function: Callable[..., Result], *args: object, executor: object = None
) -> Result:
    """Return the value of a call in a child process, or raise ``TimeoutError``."""
    if executor is not None:
        raise ValueError("timeout and executor cannot be combined here; solve_batch takes both")
    return unpack(call_isolated(pack(function, *args), checked_timeout(timeout)))
