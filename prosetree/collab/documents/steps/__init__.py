"""Documents that are edited through ProseMirror's steps.

Start with `document`. `batches` checks steps on their way into the log, `resending` knows a batch that comes a
second time, and `shifting` rebases one that is late. `turns` is the queue of the threads that submit.
"""
