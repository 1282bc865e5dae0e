"""Markdown to blocks. Start reading at `reader`.

`parser` sets up markdown-it, with `bare_links` and `east_asian` as plugins. `reader` and `inline` make blocks of its
tokens, and hand each stretch with HTML in it to `raw_html`.
"""
