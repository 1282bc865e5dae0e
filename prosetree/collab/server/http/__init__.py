"""The HTTP routes: `content` carries whole documents, `upkeep` has history and deletion, `moving` changes a document's
schema, and `status` has the probes."""
