"""Solving a list of problems, each by itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from sage.structure.sage_object import SageObject

from ..fields import storage
from ..interface.inputs import portable
from ..interface.recurrences import solve_recurrence
from ..parallel.isolation import pack, unpack
from ..parallel.mapping import as_finished, checked_executor
from ..parallel.progress import progress
from ..parallel.timeouts import checked_timeout
from .jobs import answer


class Failure(SageObject):
    """
    A problem of a batch that has no result. It is false, and prints its cause.

    EXAMPLES::

        sage: from sage_pisigma import solve_batch
        sage: failure, = solve_batch(['y(n+1) = y(n)^2 + 1'])
        sage: bool(failure), failure.kind()
        (False, 'bad input')
    """

    def __init__(self, kind: str, message: str) -> None:
        self._kind, self._message = kind, message

    def __reduce__(self) -> tuple[object, ...]:
        return restore_failure, (storage.VERSION, self._kind, self._message)

    def __bool__(self) -> bool:
        return False

    def _repr_(self) -> str:
        return f"Failure ({self._kind}): {self._message}"

    def kind(self) -> str:
        """
        Return ``'bad input'``, ``'unsupported'``, ``'timeout'`` or ``'crash'``.

        EXAMPLES::

            sage: from sage_pisigma import Failure
            sage: failure = Failure('timeout', 'no result after 60 s')
            sage: failure.kind()
            'timeout'
        """
        return self._kind

    def message(self) -> str:
        """
        Return the cause.

        EXAMPLES::

            sage: from sage_pisigma import Failure
            sage: failure = Failure('timeout', 'no result after 60 s')
            sage: failure.message()
            'no result after 60 s'
        """
        return self._message


def restore_failure(version: int, kind: str, message: str) -> Failure:
    """Rebuild a pickled failure. Stored pickles name this function."""
    storage.check_version(version)
    return Failure(kind, message)


def failure_of(error: Exception) -> Failure:
    kinds = (
        (TimeoutError, "timeout"),
        (NotImplementedError, "unsupported"),
        ((ValueError, TypeError), "bad input"),
    )
    kind = next((kind for classes, kind in kinds if isinstance(error, classes)), "crash")
    return Failure(kind, str(error) if kind != "crash" else f"{type(error).__name__}: {error}")


def _refuse(message: str) -> None:
    raise TypeError(message)


def _request(problem: Any) -> bytes:
    if not isinstance(problem, tuple):
        problem = (answer, problem) if isinstance(problem, str) else (problem,)
    is_call = bool(problem) and callable(problem[0]) and hasattr(problem[0], "__name__")
    try:
        problem = tuple(map(portable, problem))
        return pack(*problem) if is_call else pack(solve_recurrence, *problem)
    except Exception as error:
        return pack(_refuse, f"the problem cannot be sent to a worker: {error}")


def outcomes(
    problems: list[Any], executor: Any, timeout: float | None
) -> Iterator[tuple[int, Any]]:
    """Yield the position and the result or failure of each problem, as they finish."""
    replies = as_finished(
        checked_executor(executor), map(_request, problems), checked_timeout(timeout)
    )
    for position, reply in progress(replies, "problems", len(problems)):
        try:
            outcome = unpack(reply)
        except Exception as error:
            outcome = failure_of(error)
        yield position, outcome


def solve_batch(
    problems: Iterable[Any],
    *,
    executor: Any = None,
    timeout: float | None = None,
    on_result: Callable[[int, Any], None] | None = None,
) -> list[Any]:
    """
    Solve many problems, and return their results in the same order.

    Each runs in a child process. One that fails, runs out of time or kills its process gives a
    :class:`Failure`, and loses no other result.

    INPUT:

    - ``problems`` -- each is a text as for the command line, a tuple of arguments for
      :func:`solve_recurrence`, or a tuple of a function and its arguments, such as
      ``(summation, f, k, 0, n)``
    - ``executor`` -- a ``concurrent.futures`` executor or a Dask client; by default one problem
      runs at a time
    - ``timeout`` -- the seconds that each problem may take
    - ``on_result`` -- a function that gets the position and the result as each problem finishes

    EXAMPLES::

        sage: from sage_pisigma import solve_batch, summation
        sage: n, k = var('n k')
        sage: solve_batch(['y(n+1) = 2 y(n), y(0) = 1', 'y(n+1) = y(n)^2 + 1', (summation, k, k, 0, n)])
        [y(n) = 2^n   for n >= 0,
         Failure (bad input): the equation is not linear in y: it has the term y(n)^2,
         1/2*(n + 1)*n   for n >= 0]
    """
    if isinstance(problems, str):
        raise TypeError("the problems must be a list, not one text")
    results = {}
    for position, outcome in outcomes(list(problems), executor, timeout):
        results[position] = outcome
        if on_result:
            on_result(position, outcome)
    return [results[position] for position in range(len(results))]
