"""Documents that are edited through ProseMirror's steps.

Start with `document`. `batches` checks steps on their way into the log, `resending` knows a batch that comes a second
time, and `rebasing` carries a server-side edit over what was stored meanwhile.
"""
