"""What programs most often ask of a document, under any schema. The top package exports the public names.

`blocks` walks the blocks and lists the headings, `urls` lists and rewrites addresses, `words` counts words, and
`notebook` shows a document in Jupyter.
"""
