"""Running the cycle collector in short pauses, for a server that has its process to itself.

Python collects when the number of objects has grown by some amount. In a busy server it hardly grows, since each future
and timer takes the place of an older one. So the young objects of thousands of connections pile up unseen, and when
a collection does come, it stops them all for a tenth of a second. Here the young are collected by the clock, while they
are few and still in the processor's cache.

What a closed connection leaves behind is old. A full collection finds it, as often as takes a thousandth of the time,
and also whenever the objects have grown by half since the last.
"""

import contextlib
import gc
import sys
import threading
import time
from collections.abc import Iterator

_YOUNG_SECONDS = 0.05
_COUNTING_SECONDS = 2.0
_FIRST_FULL_SECONDS, _FULL_SHARE = 30.0, 0.001
_THRESHOLDS = 20_000, 1, 2**30
"""Python's own collections only see to a burst of new objects, and are never full ones."""
_SWITCH_SECONDS = 0.001
"""While a thread exports a document, the event loop waits this long for the interpreter after each frame that it sends.
Python's own value is five times as much."""


@contextlib.contextmanager
def short_pauses() -> Iterator[None]:
    thresholds, interval, stop = gc.get_threshold(), sys.getswitchinterval(), threading.Event()
    thread = threading.Thread(target=_collect, args=(stop,), name="prosetree-collector", daemon=True)
    gc.set_threshold(*_THRESHOLDS)
    sys.setswitchinterval(_SWITCH_SECONDS)
    thread.start()
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        sys.setswitchinterval(interval)
        stop.set()
        thread.join()


def _collect(stop: threading.Event) -> None:
    blocks = sys.getallocatedblocks()
    counted_at = time.monotonic()
    due_at = counted_at + _FIRST_FULL_SECONDS
    while not stop.wait(_YOUNG_SECONDS):
        if not gc.isenabled():  # a large document is being built
            continue
        gc.collect(1)
        if (now := time.monotonic()) > counted_at + _COUNTING_SECONDS:
            counted_at = now
            if sys.getallocatedblocks() > 1.5 * blocks or now > due_at:
                started = time.thread_time()
                gc.collect()
                blocks, due_at = sys.getallocatedblocks(), now + (time.thread_time() - started) / _FULL_SHARE
