"""Many calls on any ``concurrent.futures`` executor."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import Any, TypeVar

from .isolation import call_isolated, pack, unpack

Result = TypeVar("Result")


def checked_executor(executor: Any) -> Executor | None:
    """Return an executor. A Dask client stands for its own."""
    if hasattr(executor, "get_executor"):
        return executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"{executor!r} is no concurrent.futures executor")
    return executor


def as_finished(
    executor: Executor | None,
    requests: Iterable[bytes],
    timeout: float | None = None,
    ahead: int | None = None,
) -> Iterator[tuple[int, bytes]]:
    """
    Yield the position and the reply of each request, as they finish.

    At most ``ahead`` are waiting at a time. What the executor loses, because a worker died or it
    was shut down, is run here. So every request gets a reply of its own.
    """
    running: dict[Future[bytes], tuple[int, bytes]] = {}

    # Unlike ``wait``, this costs nothing for a long batch, and it hears of a cancelled future.
    done: SimpleQueue[Future[bytes]] = SimpleQueue()

    def finished() -> tuple[int, bytes]:
        position, request = running.pop(future := done.get())
        is_lost = future.cancelled() or future.exception() is not None
        return position, call_isolated(request, timeout) if is_lost else future.result()

    try:
        for position, request in enumerate(requests):
            try:
                future = (
                    None if executor is None else executor.submit(call_isolated, request, timeout)
                )
            except RuntimeError:
                future = None
            if future is None:
                yield position, call_isolated(request, timeout)
            else:
                running[future] = position, request
                future.add_done_callback(done.put)
            while len(running) == ahead or not done.empty():
                yield finished()
        while running:
            yield finished()
    finally:
        for future in running:
            future.cancel()


def in_order(
    executor: Executor,
    function: Callable[..., Result],
    arguments: Iterable[tuple[object, ...]],
    ahead: int | None = None,
) -> Iterator[Result]:
    """Yield the values of the calls in their order. The first that fails raises its error."""
    replies, following = {}, 0
    for position, reply in as_finished(
        executor, (pack(function, *args) for args in arguments), ahead=ahead
    ):
        replies[position] = reply
        while following in replies:
            yield unpack(replies.pop(following))
            following += 1
