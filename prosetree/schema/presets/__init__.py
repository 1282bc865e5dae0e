"""The schemas of the editors that people run, and what the types of any schema mean.

`tiptap`, `blocknote` and `basic` each build one editor's schema. `meanings` tells the formats and the commands which
type of a schema is its heading, its list item or its bold, whether or not a preset made that schema.
"""
