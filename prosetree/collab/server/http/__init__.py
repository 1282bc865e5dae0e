"""The HTTP routes: `content` carries whole documents, `upkeep` has history and deletion, and `status` the probes."""
