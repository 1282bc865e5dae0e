"""Blocks to Markdown. Start reading at `writer`, which lays out lists and quotes.

`block_rules` and `tables` write one block. `inline` writes its content in three stages: `runs` nests the marks into a
list of `pieces`, `delimiters` chooses their markup, and `escaping` joins them. `html_fallback` writes the rest.
"""
