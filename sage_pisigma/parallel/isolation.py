"""
Calls in a child process, which can be stopped and can die without harm.

PARI works only in the thread that started it, and FLINT cannot be interrupted. So a worker of an
executor never computes by itself. Each of its threads keeps one child, and passes it bytes.
"""

from __future__ import annotations

import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

_SERVE = "from sage_pisigma.parallel.isolation import serve; serve()"
_local = threading.local()


class WorkerDiedError(RuntimeError):
    """The process that computed a result ended without one."""


def pack(function: Callable[..., object], *args: object) -> bytes:
    return pickle.dumps((function, args))


def unpack(reply: bytes) -> Any:
    """Return the value of a call, or raise its error."""
    succeeded, value = pickle.loads(reply)
    if not succeeded:
        raise value
    return value


def _failure(error: BaseException) -> bytes:
    try:
        reply = pickle.dumps((False, error))
        pickle.loads(reply)
    except Exception:
        return pickle.dumps((False, RuntimeError(f"{type(error).__name__}: {error}")))
    return reply


def _exit_without(parent: int) -> None:
    """End this process once its parent is gone, which a long call would not notice."""
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def serve() -> None:
    """Answer calls on the connection named by the command line, until it is closed."""
    connection = Connection(int(sys.argv[1]))
    threading.Thread(target=_exit_without, args=(os.getppid(),), daemon=True).start()
    try:
        connection.send_bytes(b"")
        while request := connection.recv_bytes():
            try:
                function, args = pickle.loads(request)
                reply = pickle.dumps((True, function(*args)))
            except Exception as error:
                reply = _failure(error)
            connection.send_bytes(reply)
    except (EOFError, OSError, KeyboardInterrupt):
        pass


def _search_path() -> list[str]:
    """The folders from which this process imports. The current one comes in only if it has the package."""
    home, here = Path(__file__).resolve().parents[2], Path.cwd().resolve()
    return [str(p) for entry in sys.path if (p := Path(entry).resolve()) != here or p == home]


class _Child:
    def __init__(self) -> None:
        mine, theirs = socket.socketpair()
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(_search_path())}
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _SERVE, str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                env=environment,
            )
        self.connection, self.owner, self.is_ready = Connection(mine.detach()), os.getpid(), False
        self.stop = weakref.finalize(self, _stop, self.process, self.owner)


def _stop(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() == owner:
        process.kill()
        process.wait()


def call_isolated(request: bytes, timeout: float | None = None) -> bytes:
    """Answer a request from :func:`pack`. The time that the child needs to start does not count."""
    child = getattr(_local, "child", None)
    if child is None or child.owner != os.getpid() or child.process.poll() is not None:
        child = _local.child = _Child()
    reply = None
    try:
        if not child.is_ready:
            child.connection.recv_bytes()
            child.is_ready = True
        child.connection.send_bytes(request)
        if not child.connection.poll(timeout):
            return _failure(TimeoutError(f"there was no result within {timeout} seconds"))
        reply = child.connection.recv_bytes()
    except (EOFError, OSError):
        return _failure(
            WorkerDiedError(f"the worker process ended with the status {child.process.wait()}")
        )
    finally:
        # A child that owes an answer would give it to the next request.
        if reply is None:
            child.stop()
    return reply
