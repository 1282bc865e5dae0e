"""Stored documents while an authority has them open.

Start with `base`, which has what both kinds share. `steps/` and `yjs/` are the two kinds, and `cache` keeps them in
memory. `rewrites` and `edits` store the server's own changes, `bounds` holds each change to the limits, and
`watching` hands it on.
"""
