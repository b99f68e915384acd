"""Turning SIGTERM and Ctrl-C into a request to stop at the end of the step."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SIGNALS = (signal.SIGTERM, signal.SIGINT)


@contextmanager
def stop_requests() -> Iterator[Callable[[], bool]]:
    """Yields a function that tells whether this process was asked to stop."""
    asked: list[int] = []
    on_main_thread = threading.current_thread() is threading.main_thread()
    before = {
        kind: signal.signal(kind, lambda number, _: asked.append(number))
        for kind in _SIGNALS
        if on_main_thread
    }
    try:
        yield lambda: bool(asked)
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler or signal.SIG_DFL)
