"""Several server processes on one listening socket, under a parent that replaces any that dies."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from prometheus_client.multiprocess import mark_process_dead

from prosetree.collab.stores.base import log
from prosetree.errors import ProsetreeError

_RESTART_SECONDS = 1.0


def run_workers(count: int, serve: Callable[[], None]) -> None:
    """Run `serve` in `count` processes until a `KeyboardInterrupt`, and then wait for them to stop.

    They get SIGTERM, which ends them at once until `serve` has set a handler.
    """
    if "fork" not in multiprocessing.get_all_start_methods():
        raise ProsetreeError("this system cannot fork; in place of --workers, start several servers")
    # Nothing is written to this pipe. It closes when the parent stops, even if that is killed.
    orphaned, alive = os.pipe()

    def stop_with_parent() -> None:
        os.read(orphaned, 1)
        os.kill(os.getpid(), signal.SIGTERM)

    def work() -> None:
        # A `KeyboardInterrupt` is lost if it strikes a finalizer, as it may in an import, and the worker would go on.
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.close(alive)
        os.setpgrp()  # or a terminal's Ctrl-C and the parent's signal would count as two, which means "at once"
        threading.Thread(target=stop_with_parent, daemon=True).start()
        serve()

    workers: list[BaseProcess] = []
    try:
        while True:
            while len(workers) < count:
                workers.append(multiprocessing.get_context("fork").Process(target=work))
                workers[-1].start()
            wait([worker.sentinel for worker in workers])
            time.sleep(_RESTART_SECONDS)
            for worker in [each for each in workers if not each.is_alive()]:
                log.error(
                    "prosetree: the worker %s ended with the status %s, and is replaced", worker.pid, worker.exitcode
                )
                mark_process_dead(worker.pid)  # type: ignore[no-untyped-call]
                workers.remove(worker)
    finally:
        os.close(alive)
        os.close(orphaned)
        for worker in workers:
            if worker.pid:
                worker.join()
