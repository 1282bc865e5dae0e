"""Timing and printing that the benchmarks share."""

import gc
import time
from collections.abc import Callable, Sequence


def best_seconds(run: Callable[[], object], rounds: int = 5, budget: float = 5.0) -> float:
    """Return the least processor time that `run` takes in `rounds` calls, stopping early after `budget` seconds."""
    times: list[float] = []
    while len(times) < rounds and sum(times) < budget:
        gc.collect()
        start = time.process_time()
        result = run()
        gc.collect(0)  # so that code which puts the collector off pays for it
        times.append(time.process_time() - start)
        del result
    return min(times)


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print a Markdown table."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        return f"{value:,}" if isinstance(value, int) else str(value)

    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(cell, row)) + " |")
    print()
