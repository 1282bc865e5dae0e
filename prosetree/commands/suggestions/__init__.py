"""Turning a rewrite into suggestions, and deciding on them. Start with `suggesting`.

suggesting  from a document and its rewrite to the document that holds the changes as suggestions
blocks      the changes to a run of blocks
pairing     which block is which
text        the changes to a line, and splits and joins
marker      the marks of new suggestions, and what could not become one
deciding    the commands that accept and reject

`conversions/suggestions` says how suggestions are spelled, and what resolving them gives.
"""
