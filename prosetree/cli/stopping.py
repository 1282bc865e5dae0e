"""Ending a bulk run on a signal, so that it leaves no worker process and no half-written file."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_SECONDS_TO_TIDY = 2


class Stopped(BaseException):
    """A signal has told this process to end. It is no `Exception`, so that it is not taken for a bad document."""


def _stop(number: int, frame: object) -> NoReturn:
    signal.signal(number, signal.SIG_IGN)  # A second one must not cut the tidying short.
    raise Stopped(number)


@contextmanager
def tidy_stop() -> Iterator[None]:
    """Let a signal that would end the process at once first unwind the body. A handler of the host's stays as it is."""
    is_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in _SIGNALS if is_main and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, _stop)
        yield
    except Stopped as stop:
        signal.signal(stop.args[0], signal.SIG_DFL)
        signal.raise_signal(stop.args[0])
        raise
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def end_with_parent() -> None:
    """Make this worker process end when the one that started it does, however that comes about."""
    for number in _SIGNALS:
        if callable(signal.getsignal(number)):  # A forked worker has its parent's handlers.
            signal.signal(number, signal.SIG_DFL)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_SECONDS_TO_TIDY)
        os._exit(1)
