"""What the server counts for Prometheus. Each app has a registry of its own, and leaves the host's alone."""

import os

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

from prosetree.collab.documents.cache import Documents

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)


class Metrics:
    """With `PROMETHEUS_MULTIPROC_DIR` set, as `serve --workers` sets it, any worker answers for all."""

    def __init__(self, documents: Documents) -> None:
        self._documents = documents
        registry = self._registry = CollectorRegistry()

        def gauge(name: str, meaning: str, *labels: str) -> Gauge:
            return Gauge(f"prosetree_{name}", meaning, labels, registry=registry, multiprocess_mode="livesum")

        def counter(name: str, meaning: str, *labels: str) -> Counter:
            return Counter(f"prosetree_{name}", meaning, labels, registry=registry)

        self.connections = gauge("connections", "Open WebSockets.", "protocol")
        self.requests = counter("requests", "HTTP requests.", "route", "method", "status")
        self.refusals = counter("refusals", "Batches, updates and connections that were refused.", "code")
        self._changes = counter("changes", "Steps and Yjs updates that editors sent and that are durable.", "sync")
        self._commit_seconds = Histogram(
            "prosetree_commit_seconds", "The time to check and store.", ["sync"], registry=registry, buckets=_SECONDS
        )
        self._open_documents = gauge("open_documents", "Documents in memory.")
        self._cache_bytes = gauge("cache_bytes", "An estimate of the memory that they take.")
        ProcessCollector(registry=registry)

    def note_commit(self, sync: str, changes: int, seconds: float) -> None:
        self._changes.labels(sync).inc(changes)
        self._commit_seconds.labels(sync).observe(seconds)
        self._note_cache()

    def _note_cache(self) -> None:
        self._open_documents.set(len(self._documents))
        self._cache_bytes.set(self._documents.memory)

    def text(self) -> bytes:
        self._note_cache()
        if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            return generate_latest(self._registry)
        MultiProcessCollector(registry := CollectorRegistry())  # type: ignore[no-untyped-call]
        return generate_latest(registry)
