"""Progress bars that appear only for long work, and only in a terminal or a notebook."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import Protocol, TypeVar

from sage.misc.lazy_import import LazyImport

# In a notebook without widgets, the import warns.
_AUTO = LazyImport("tqdm", "auto")

Item = TypeVar("Item")

#: Seconds of work before a bar appears.
DELAY = 2.0


class _Bar(Protocol):
    def update(self) -> object: ...

    def close(self) -> None: ...


def _is_watched() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel") or bool(sys.stderr and sys.stderr.isatty())


def _bar(label: str, total: int | None, done: int) -> _Bar | None:
    if not _is_watched():
        return None

    class Bar(_AUTO.tqdm):  # type: ignore[name-defined]
        monitor_interval = 0  # No thread is left behind.

    return Bar(desc=label, total=total, initial=done, leave=False)


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items, and count them on the screen once that has taken a while."""
    total = len(items) if total is None and isinstance(items, Sized) else total
    deadline, bar = time.monotonic() + DELAY, None
    try:
        for done, item in enumerate(items, 1):
            yield item
            if bar is not None:
                bar.update()
            elif time.monotonic() > deadline:
                deadline, bar = float("inf"), _bar(label, total, done)
    finally:
        if bar is not None:
            bar.close()
