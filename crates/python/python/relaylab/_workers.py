"""Worker threads that are kept between calls, since starting one is a fifth of a small call's time.

They are daemons. The threads of `concurrent.futures` are not, and would keep Python from exiting
until work that was interrupted has ended.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any, TypeAlias, TypeVar

from . import _native

T = TypeVar("T")
Inbox: TypeAlias = SimpleQueue[tuple[Callable[[], Any], Future[Any]]]

_idle: list[Inbox] = []
_is_forked = False


def _forget_threads() -> None:
    """A forked process has none of its parent's threads: neither these, nor the library's."""
    global _is_forked
    _is_forked = True
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_threads)


def start(work: Callable[[], T]) -> Future[T]:
    """Starts work on an idle thread, or on a new one if all are busy."""
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        threading.Thread(target=_serve, args=[inbox], name="relaylab", daemon=True).start()
    outcome: Future[T] = Future()
    inbox.put((work, outcome))
    return outcome


def _serve(inbox: Inbox) -> None:
    if _is_forked:
        _native.do_without_global_pools()
    while True:
        _do(*inbox.get())
        _idle.append(inbox)


def _do(work: Callable[[], T], outcome: Future[T]) -> None:
    try:
        outcome.set_result(work())
    except BaseException as error:  # noqa: BLE001 - it is raised again on the caller's thread
        outcome.set_exception(error)
