"""Stored documents while an authority has them open.

Start with `base`, which has what both kinds share. `steps/` and `yjs/` are the two kinds, and `cache` keeps them in
memory. `schemas`, `snapshots` and `watching` serve them all.
"""
