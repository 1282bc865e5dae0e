"""Documents that are edited through ProseMirror's steps.

Start with `document`. `batches` checks steps on their way into the log, and `resending` knows a batch that comes a
second time.
"""
