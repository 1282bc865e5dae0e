"""Carrying a rewrite over to the document that it was made from.

Three versions take part: the `current` blocks, the `base` that came back when they were written out and read again,
and the `edited` ones. Where `current` differs from `base`, the format lost something or someone has edited since, and
that is kept. Where `edited` differs from `base`, the rewrite made a change, and that is applied.
"""
